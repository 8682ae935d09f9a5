# %% [markdown]
# # Solutions to lesson 2
#
# All parks here are simulated.

# %%
import numpy as np
from scipy import stats

from lesson_code import definitions

SEEDS = 30
ROUNDS = 500
lesson = definitions(2)


def total_regrets(agent_class):
    return lesson.regrets(agent_class, SEEDS, ROUNDS).sum(axis=1)


# %% [markdown]
# ## 1. Without pairing
#
# For two agents' regrets $X$ and $Y$ on one park,
#
# $$\text{Var}(X - Y) = \text{Var} X + \text{Var} Y - 2 \, \text{Cov}(X, Y).$$
#
# A hard park is hard for both agents, so the covariance is positive. An unpaired test takes it as
# 0, and its interval is wider.

# %%
plain, sharing = total_regrets(lesson.UCB), total_regrets(lesson.LipschitzUCB)
for name, test in {"paired": stats.ttest_rel, "unpaired": stats.ttest_ind}.items():
    low, high = test(plain, sharing).confidence_interval()
    print(f"{name:8} [{low:.0f}, {high:.0f}]")
print(f"The correlation is {np.corrcoef(plain, sharing)[0, 1]:.2f}.")

# %% [markdown]
# ## 2. The paper's radius
#
# At $T = 500$ it is $\sqrt{3 \ln 500 / \ln 10} = 2.85$ times ours, so an arm needs eight times the
# visits to get the same bound. The agent explores for longer, and its regret is about a fifth
# higher.


# %%
class Printed(lesson.MyRankedCUCB):
    def radius(self, n):
        return np.sqrt(3 * np.log(self.problem.horizon) / (2 * n))


def print_change(name, agent_class, usual):
    mean, half_width = lesson.interval(total_regrets(agent_class) - usual)
    print(f"{name}: {mean:+.0f} ± {half_width:.0f}, from a regret of {usual.mean():.0f}")


usual = total_regrets(lesson.MyRankedCUCB)
print_change("The paper's radius", Printed, usual)

# %% [markdown]
# ## 3. Narrower radii
#
# Both lower the regret over 500 rounds. The risk is Greedy's. A bound that falls below the truth
# can hide the best arm for good, and then regret grows in proportion to the rounds. To show that,
# plot the regret in a round over a long episode, as the lesson does, and look at the worst parks as
# well as the mean.


# %%
class Half(lesson.MyRankedCUCB):
    def radius(self, n):
        return super().radius(n) / 2


class Quarter(lesson.MyRankedCUCB):
    def radius(self, n):
        return super().radius(n) / 4


print_change("Half", Half, usual)
print_change("A quarter", Quarter, usual)

# %% [markdown]
# ## 4. Hoeffding's inequality
#
# With our radius, $2 n r^2 = \ln 10$, so a bound is wrong with a probability of at most 1/10. That
# does not fall as the episode grows, so it gives no guarantee. With the paper's,
# $2 n r^2 = 3 \ln T$, and the probability is at most $T^{-3}$. Even summed over every arm, every
# count of visits and every round, the expected number of wrong bounds then stays bounded. The proof
# needs that, and exercise 2 shows what it costs.
