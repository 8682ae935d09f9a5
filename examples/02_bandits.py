# %% [markdown]
# # 2. From greedy to UCB to RankedCUCB
#
# We start from a greedy agent, and reach Algorithm 1 of [the paper](../docs/paper.md) in three
# small steps. The parks are simulated.
#
# ## Aims
#
# - Write a greedy agent, and see how it fails.
# - Add optimism, and then use the shape of the curves to explore less.
# - Measure what each step gains, with an interval that says whether the gain is real.
#
# ## The idea
#
# Every pair of a location $i$ and an effort level $j$ is an *arm*, with an unknown chance
# $\mu_{ij}$ of a find. A patrol pulls one arm at each location, and sees the result of each. This
# is called a *combinatorial semi-bandit*. All four agents give each arm an *index* $U_{ij}$, which
# stands in for its chance, and each location a weight $w_i$. Then they take the patrol within the
# budget that maximises
#
# $$\sum_i w_i \, U_{i j_i},$$
#
# where $j_i$ is the level at location $i$. They differ only in $U$ and $w$.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

from rankedpatrol_env import solve

SEEDS = 30
ROUNDS = 500
LONG_SEEDS = 12
LONG_ROUNDS = 5000

# %% [markdown]
# ## Greedy
#
# Count each arm's visits $n_{ij}$ and finds $y_{ij}$, and trust the average. An untried arm gets a
# rough guess. The weights are the objective's own, $w_i = \Gamma_i$.
#
# $$U_{ij} = \hat\mu_{ij} = \frac{y_{ij}}{n_{ij}}.$$


# %%
class Greedy:
    def __init__(self, problem, seed=None):
        self.problem, self.t = problem, 1
        self.visits = np.zeros((problem.n_locations, problem.n_levels))
        self.finds = np.zeros_like(self.visits)

    def index(self):
        guess = self.problem.effort_levels / 2
        return np.where(self.visits > 0, self.finds / np.maximum(self.visits, 1), guess)

    def weights(self):
        return self.problem.weights

    def act(self, obs):
        values = self.weights()[:, None] * self.index()
        values[:, 0] = 0  # No effort finds nothing.
        return solve(values, self.problem.effort_levels, self.problem.budget)

    def observe(self, obs, reward):
        arms = np.arange(self.problem.n_locations), obs["levels"]
        self.visits[arms] += 1
        self.finds[arms] += obs["snares"]
        self.t += 1


# %% [markdown]
# ## UCB
#
# One unlucky visit makes Greedy give up on an arm for good. So be optimistic: add a *radius* that
# shrinks with the visits. The sum is an *upper confidence bound* (UCB), and an untried arm counts
# as a sure find. These are the paper's Equations 9 and 10, with the radius of its authors' program:
#
# $$\text{UCB}_{ij} = \hat\mu_{ij} + \sqrt{\frac{\ln 10}{2 \, n_{ij}}}.$$


# %%
class UCB(Greedy):
    def radius(self, n):
        return np.sqrt(np.log(10) / (2 * n))

    def index(self):
        n = np.maximum(self.visits, 1)
        mean = np.where(self.visits > 0, self.finds / n, 1)
        mean[:, 0] = 0
        return mean + self.radius(n)


# %% [markdown]
# ## Levels that share what they know
#
# Let $\psi_j$ be the effort of level $j$. A curve never falls as the effort grows, and its slope is
# at most $L$, the *Lipschitz constant*. So the bound at any level $k$ gives a bound at level $j$,
# and we keep the lowest (Equation 11):
#
# $$U_{ij} = \min_k \big[ \text{UCB}_{ik} + L \, \max(0, \psi_j - \psi_k) \big].$$


# %%
class LipschitzUCB(UCB):
    def index(self):
        effort = self.problem.effort_levels
        allowance = self.problem.lipschitz * np.maximum(0, effort[:, None] - effort)  # [j, k]
        return (super().index()[:, None, :] + allowance).min(axis=2)


# %% [markdown]
# ## RankedCUCB
#
# Early estimates are too rough to rank species by, so the paper phases in the priority $p_i$ of
# lesson 1. As the round $t$ grows, $w_i$ tends to $\Gamma_i$ (Equation 13):
#
# $$w_i = \lambda + (1 - \lambda)(1 - t^{-1/3}) \, p_i.$$


# %%
class MyRankedCUCB(LipschitzUCB):
    def weights(self):
        lam, epsilon = self.problem.lam, self.t ** (-1 / 3)
        return lam + (1 - lam) * (1 - epsilon) * self.problem.priority_weights


# %% [markdown]
# That is the whole of [`agents/ranked_cucb.py`](../agents/ranked_cucb.py).
#
# ## What each step gains
#
# Parks differ by more than some of these steps gain. So every agent plays the same 30 parks with
# the same random numbers, and we take the difference park by park. This is a *paired* comparison.
# If its 95% interval holds 0, we cannot say that the step changed anything.


# %%
def regrets(agent_class, seeds, rounds):
    """The regret of every round, with a row for each park."""
    table = np.zeros((seeds, rounds))
    for seed in range(seeds):
        env = gym.make("RankedPatrol-v0", park="synthetic", park_seed=seed, horizon=rounds)
        agent = agent_class(env.unwrapped.problem, seed=seed)
        obs, _ = env.reset(seed=seed)
        for t in range(rounds):
            obs, reward, _, _, info = env.step(agent.act(obs))
            agent.observe(obs, reward)
            table[seed, t] = info["regret"]
    return table


def interval(values):
    """The mean over the parks, and the half-width of Student's 95% interval."""
    return values.mean(axis=0), stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)


STEPS = {
    "Optimism": (Greedy, UCB),
    "Levels that share": (UCB, LipschitzUCB),
    "Priority phased in": (LipschitzUCB, MyRankedCUCB),
}

# %%
totals = {}
for agent_class in (Greedy, UCB, LipschitzUCB, MyRankedCUCB):
    totals[agent_class] = regrets(agent_class, SEEDS, ROUNDS).sum(axis=1)
    mean, half_width = interval(totals[agent_class])
    print(f"{agent_class.__name__:18} regret {mean:5.0f} ± {half_width:.0f}")

plt.figure(figsize=(7, 2.6), layout="constrained")
for name, (before, after) in STEPS.items():
    mean, half_width = interval(totals[before] - totals[after])
    print(f"{name:18} saves  {mean:5.0f} ± {half_width:.0f}")
    plt.errorbar(mean, name, xerr=half_width, fmt="o", color="C0", capsize=4)
plt.axvline(0, color="black", linewidth=1)
plt.xlabel(f"Regret saved in {ROUNDS} rounds, with 95% intervals (simulated parks)")
plt.margins(y=0.25)
plt.gca().invert_yaxis()
plt.show()

# %% [markdown]
# ## The long run
#
# So far optimism has only cost us. But it is an investment, so we now play ten times as long, and
# plot the regret *in a round*. An agent that keeps learning drives it towards 0.

# %%
plt.figure(figsize=(7, 4), layout="constrained")
block_ends, last_block = np.arange(1, 11) * LONG_ROUNDS // 10, {}
for agent_class in (Greedy, MyRankedCUCB):
    table = regrets(agent_class, LONG_SEEDS, LONG_ROUNDS)
    blocks = table.reshape(LONG_SEEDS, 10, -1).mean(axis=2)  # Ten blocks of rounds.
    last_block[agent_class] = blocks[:, -1]
    mean, half_width = interval(blocks)
    plt.plot(block_ends, mean, "o-", label=agent_class.__name__)
    plt.fill_between(block_ends, mean - half_width, mean + half_width, alpha=0.2)
plt.xlabel("Round")
plt.ylabel("Regret in a round, with 95% intervals\n(simulated parks)")
plt.ylim(bottom=0)
plt.legend()
plt.show()

mean, half_width = interval(last_block[Greedy] - last_block[MyRankedCUCB])
print(f"At the end, Greedy loses {mean:.3f} ± {half_width:.3f} more in each round.")

# %% [markdown]
# ## What to notice
#
# - Over 500 rounds Greedy wins clearly. There are 250 arms to explore, and that is expensive.
# - Sharing between levels wins back about a quarter of that cost.
# - Phasing in the priority costs a little here. It is there for the paper's proof. The two agents'
#   own intervals overlap, so only the paired difference shows this.
# - Greedy soon stops improving, and RankedCUCB does not. The right amount of exploring depends on
#   how long you will play.

# %% [markdown]
# ## Exercises
#
# 1. Take the interval of the step "Levels that share" *without* pairing, with
#    `scipy.stats.ttest_ind`. How much wider is it, and why?
# 2. The paper prints the radius $\sqrt{3 \ln T / 2n}$ for an episode of $T$ rounds. Put it in. What
#    does it cost over 500 rounds?
# 3. Try radii of a half and a quarter of ours. What do they gain, and what do you risk?
# 4. Hoeffding's inequality says that $\mu$ exceeds $\hat\mu + r$ with a probability of at most
#    $e^{-2 n r^2}$. What does that give for our radius, and for the paper's?
