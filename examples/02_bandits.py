# %% [markdown]
# # 2. Bandits: from greedy to RankedCUCB
#
# We write the methods of Sutton and Barto's chapter 2, and go on to Algorithm 1 of
# [the paper](../docs/paper.md). The parks are simulated.
#
# ## Aims
#
# - Explore in four ways: optimistic initial values, random actions, a bonus and posterior sampling.
# - Tune each method, and measure what it has learnt against an agent that never learns.
#
# ## The idea
#
# Each pair of a location $i$ and an effort level $j$ is an *arm*, with an unknown chance of a find.
# A patrol pulls one arm at each location, and sees each result: a *combinatorial semi-bandit*. Our
# agents give each arm an *index* $I_{ij}$, which stands in for its chance. With $\Gamma_i$ as a
# location's weight and $j_i$ as its level, they play the patrol within the budget that maximises
#
# $$\sum_i \Gamma_i \, I_{i j_i}.$$

# %%
from functools import partial

import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import agents
from rankedpatrol.exercises import check
from rankedpatrol_env import solve

SEEDS = 30
TUNING_SEEDS = 15
ROUNDS = 500

# %% [markdown]
# ## Greedy and ε-greedy
#
# Count each arm's visits $N_{ij}$ and finds $Y_{ij}$. Greedy's index is the mean result,
# $Q_{ij} = Y_{ij} / N_{ij}$. Each agent has one `setting`, and Greedy's is the *initial value* of
# an untried arm. A high value makes it try the arms, but one unlucky visit can still make it give
# up on an arm for good. So *ε-greedy* plays a random patrol with probability $\varepsilon$, which
# is its setting. Its initial value is 1.


# %%
class Greedy:
    def __init__(self, problem, seed=None, setting=1.0):
        self.problem, self.setting, self.t = problem, setting, 1
        self.rng = np.random.default_rng(seed)
        self.visits = np.zeros((problem.n_locations, problem.n_levels))
        self.finds = np.zeros_like(self.visits)

    def means(self, untried):
        return np.where(self.visits > 0, self.finds / np.maximum(self.visits, 1), untried)

    def index(self):
        return self.means(untried=self.setting)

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


class EpsilonGreedy(Greedy):
    def index(self):
        return self.means(untried=1)

    def act(self, obs):
        if self.rng.random() < self.setting:
            return agents.Random(self.problem, seed=self.rng.integers(10**9)).act(obs)
        return super().act(obs)


# %% [markdown]
# ## UCB and Thompson sampling
#
# These two explore where they are least sure. *UCB* (upper confidence bound) adds a *radius*, which
# shrinks with an arm's visits and grows with the round $t$. Its setting is $c$. An untried arm
# counts as one visit with a find, since `solve` cannot add up infinite indices.
#
# $$I_{ij} = Q_{ij} + c \sqrt{\frac{\ln t}{N_{ij}}}$$
#
# *Thompson sampling* draws each index from the arm's *posterior*: the distribution of its chance,
# given its results. From a uniform prior that is $\text{Beta}(1 + Y_{ij}, 1 + N_{ij} - Y_{ij})$. We
# divide both parameters by $c^2$, so $c = 1$ is the exact method, and a smaller $c$ explores less.


# %%
class UCB(Greedy):
    def radius(self, visits):
        return self.setting * np.sqrt(np.log(self.t) / visits)

    def index(self):
        means = self.means(untried=1)
        means[:, 0] = 0
        return means + self.radius(np.maximum(self.visits, 1))


class Thompson(Greedy):
    def index(self):
        misses = self.visits - self.finds
        return self.rng.beta((1 + self.finds) / self.setting**2, (1 + misses) / self.setting**2)


# %% [markdown]
# ## Two steps to RankedCUCB
#
# First, let the levels share what they know. Let $\psi_j$ be the effort of level $j$. A curve never
# falls as the effort grows, and its slope is at most $L$, the *Lipschitz constant*. So the bound at
# any level $k$ gives a bound at level $j$, and we keep the lowest (the paper's Equation 11):
#
# $$I_{ij} = \min_k \big[ \text{UCB}_{ik} + L \, \max(0, \psi_j - \psi_k) \big].$$
#
# Second, take the radius of the authors' program, $c \sqrt{\ln 10 / (2 N_{ij})}$, where they have
# $c = 1$. And since early estimates are too rough to rank species by, phase in lesson 1's priority
# $u_i$. In place of $\Gamma_i$, use $\lambda + (1 - \lambda)(1 - t^{-1/3}) \, u_i$ (Equation 13).
# That is the whole of [`agents/ranked_cucb.py`](../agents/ranked_cucb.py).


# %%
class LipschitzUCB(UCB):
    def index(self):
        effort = self.problem.effort_levels
        allowance = self.problem.lipschitz * np.maximum(0, effort[:, None] - effort)  # [j, k]
        return (super().index()[:, None, :] + allowance).min(axis=2)


class RankedCUCB(LipschitzUCB):
    def radius(self, visits):
        return self.setting * np.sqrt(np.log(10) / (2 * visits))

    def weights(self):
        lam, phase = self.problem.lam, 1 - self.t ** (-1 / 3)
        return lam + (1 - lam) * phase * self.problem.priority_weights


# %% [markdown]
# ## Tune each method
#
# We use two families of parks, whose maps say nothing of the snares. In `landscape-v1` the curves
# are smooth. In `camps` they are low, but three locations hide a poachers' camp that only a high
# effort finds. We tune on the parks from seed 10,000, with five values for each method.


# %%
def regrets(make_agent, family, seeds, rounds):
    """The regret of every round, with a row for each seed's park."""
    table = np.zeros((len(seeds), rounds))
    for row, seed in enumerate(seeds):
        env = gym.make("RankedPatrol-v0", park=family, park_seed=seed, lam=0.8, horizon=rounds)
        agent = make_agent(env.unwrapped.problem, seed=seed)
        obs, _ = env.reset(seed=seed)
        for t in range(rounds):
            obs, reward, _, _, info = env.step(agent.act(obs))
            agent.observe(obs, reward)
            table[row, t] = info["regret"]
    return table


FAMILIES = ["landscape-v1", "camps"]
SETTINGS = {
    Greedy: [0.25, 0.5, 1, 2, 4],
    EpsilonGreedy: [0.003, 0.01, 0.03, 0.1, 0.3],
    UCB: [0.003, 0.01, 0.03, 0.1, 0.3],
    Thompson: [0.01, 0.03, 0.1, 0.3, 1],
    LipschitzUCB: [0.025, 0.05, 0.1, 0.2, 0.4],
    RankedCUCB: [0.0625, 0.125, 0.25, 0.5, 1],
}
tuned, tuning_seeds = {}, range(10_000, 10_000 + TUNING_SEEDS)
figure, panels = plt.subplots(1, 2, figsize=(10, 3.8), sharey=True, layout="constrained")
for family, panel in zip(FAMILIES, panels, strict=True):
    for method, settings in SETTINGS.items():
        runs = [regrets(partial(method, setting=s), family, tuning_seeds, ROUNDS) for s in settings]
        totals = np.sum(runs, axis=2).mean(axis=1)
        tuned[family, method] = settings[totals.argmin()]
        panel.semilogx(settings, totals, "o-", label=method.__name__)
    panel.set(title=f"{family} (simulated)", xlabel="Setting", ylabel=f"Regret in {ROUNDS} rounds")
figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right")
plt.show()

# %% [markdown]
# ## What each has learnt
#
# `prior-only` knows what a family's parks are like on average, and never sees a find. A run's
# *learning score* is 1 minus its regret over that of `prior-only` on the same park. So it is 0 for
# an agent that gains nothing from its finds, and 1 for an agent that knew the truth from the start.
#
# Every agent plays the same 30 new parks with the same random numbers, and we take differences park
# by park. This is a *paired* comparison. If a difference's 95% interval holds 0, we cannot say
# which agent is better. The last two rows are the methods as published, with $c = 1$.


# %%
def interval(values):
    """The mean over the parks and Student's 95% interval, as text."""
    low, high = stats.ttest_1samp(values, 0).confidence_interval()
    return f"{values.mean():+.2f} [{low:+.2f}, {high:+.2f}]"


PUBLISHED = [(Thompson, 1), (RankedCUCB, 1)]
scores = {}
for family in FAMILIES:
    prior_only = partial(agents.make, "prior-only", family=family)
    floor = regrets(prior_only, family, range(SEEDS), ROUNDS).sum(axis=1)
    print(f"\n{family}: prior-only has a regret of {floor.mean():.0f}, and a learning score of 0.")
    print(f"{'':13} setting  regret  {'learning score':22}minus UCB's")
    methods = [UCB, Greedy, EpsilonGreedy, Thompson, LipschitzUCB, RankedCUCB]
    for method, setting in [*((m, tuned[family, m]) for m in methods), *PUBLISHED]:
        total = regrets(partial(method, setting=setting), family, range(SEEDS), ROUNDS).sum(axis=1)
        scores[family, method, setting] = score = 1 - total / floor
        gain = "" if method is UCB else interval(score - scores[family, UCB, tuned[family, UCB]])
        print(f"{method.__name__:13} {setting:7} {total.mean():7.0f}  {interval(score)}  {gain}")

# %% [markdown]
# ## What to notice
#
# - Once tuned, every method learns: each interval of the learning score lies above 0.
# - On the smooth parks, Greedy, ε-greedy and Thompson sampling all end close to UCB. For Greedy, a
#   high initial value is exploration enough.
# - On `camps` the way of exploring matters. UCB beats both Greedy and ε-greedy.
# - Thompson sampling and RankedCUCB, as published, explore too much for 500 rounds and 275 arms.
#   On both families they do far better with a smaller $c$.
# - More structure is not always better. On the smooth parks, sharing between levels loses to plain
#   UCB, and so does RankedCUCB. Question 2 looks for the reason.
#
# ## Exercises
#
# Fill in each function, and run its cell. From a shell, `rankedpatrol check examples/02_bandits.py`
# checks them all. These three are for the book's bandit, which pulls one arm $a$ in a round.
#
# ### 1. An ε-greedy choice
#
# With probability $\varepsilon$, choose uniformly among all the arms. Otherwise choose a best one.


# %%
def epsilon_greedy_arm(values, epsilon, rng):
    """An arm's number, given an array of the arms' values and a NumPy Generator to draw with."""
    # Your code here.


check(epsilon_greedy_arm)

# %% [markdown]
# ### 2. A recency-weighted average
#
# If an arm's chance changes, old results mislead. So move the estimate $Q$ towards each reward $R$
# by a constant step size $\alpha$ (section 2.5): $Q \leftarrow Q + \alpha (R - Q)$.


# %%
def recency_weighted_average(rewards, alpha, initial):
    """The estimate after an array of rewards, oldest first. It starts at `initial`."""
    # Your code here.


check(recency_weighted_average)

# %% [markdown]
# ### 3. The gradient bandit
#
# This method (section 2.8) keeps a *preference* $\theta_a$ for each arm, and pulls the arm with a
# probability $\pi(a)$ in proportion to $e^{\theta_a}$. It compares the reward with a *baseline*
# $\bar R$. The pulled arm's preference gains $\alpha (R - \bar R)(1 - \pi(a))$, and each other arm
# $a'$ loses $\alpha (R - \bar R) \, \pi(a')$. Use the probabilities from before the update.


# %%
def gradient_bandit_update(preferences, arm, reward, baseline, alpha):
    """The array of preferences after one pull of `arm`."""
    # Your code here.


check(gradient_bandit_update)

# %% [markdown]
# ## Questions
#
# 1. Play `camps` for 5,000 rounds with Greedy, and with UCB at $c = 0.03$ and at $c = 0.3$. Whose
#    regret in a round is still falling? Is the best $c$ for 500 rounds still the best?
# 2. Compare `LipschitzUCB` with `UCB` on `landscape-v1`, at $c = 0.03$ and at $c = 0.6$. When does
#    sharing help? Count how often each agent's indices lie below the true chances.
# 3. After $N$ visits, an arm's chance exceeds $Q + \sqrt{\ln 10 / (2N)}$ with a probability of at
#    most 1/10, by Hoeffding's inequality. The paper has $3 \ln T$ in place of $\ln 10$, for $T$
#    rounds. What probability does that give, and what does it cost?
