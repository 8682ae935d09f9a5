# %% [markdown]
# # 1. The problem
#
# Rangers have a few hours a round to spread over a park. More hours in a place give a better
# chance of finding a snare there, but nobody knows how good that chance is until they go and look.
# The problem is that of [a 2022 paper](../docs/paper.md), and the park in this lesson is simulated.
# [One table](../examples/notation.md) lists the symbols of all the lessons.
#
# ## Aims
#
# - Play a Gymnasium environment: `reset`, `step`, the observation and the reward.
# - Work out a patrol's expected reward and its regret by hand.
# - See why finding many snares and protecting the rarest animals are different aims.
#
# ## The idea
#
# A *patrol* gives each location $i$ an effort $\beta_i$, and the efforts may add up to the budget
# $B$. The chance of finding a snare there is $\mu_i(\beta_i)$. These *detection curves* are hidden.
# Each location also has a known weight $\Gamma_i$, which says what a find there is worth. The
# reward of a round is the sum of the weights of its finds, so its mean is the *objective*:
#
# $$f(\beta) = \sum_i \Gamma_i \, \mu_i(\beta_i), \qquad \sum_i \beta_i \le B.$$
#
# A patrol's *regret* is what it loses against the best patrol $\beta^*$ within the budget:
#
# $$\text{regret} = f(\beta^*) - f(\beta).$$

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np

from rankedpatrol.exercises import check
from rankedpatrol_env import solve

env = gym.make("RankedPatrol-v0", render_mode="rgb_array")
obs, info = env.reset(seed=0)
problem = env.unwrapped.problem  # What a planner knows.
park = env.unwrapped.park  # The truth. We may peek at it; an agent may not.
print(problem)

# %% [markdown]
# ## Maps
#
# The groups are ranked, most vulnerable first. Compare the elephants with the snares.

# %%
figure, panels = plt.subplots(1, 5, figsize=(12, 2.8))
for panel, name, density in zip(panels, problem.groups, problem.density, strict=False):
    panel.imshow(density.reshape(5, 5), cmap="Greens", origin="lower")
    panel.set(title=name, xticks=[], yticks=[])
panels[-1].imshow(park.detection[:, -1].reshape(5, 5), cmap="Reds", origin="lower")
panels[-1].set(title="risk (simulated)", xticks=[], yticks=[])
plt.show()

# %% [markdown]
# ## A patrol by hand
#
# An action gives each location a level, from 0 (no effort) to 10 (an effort of 1). The budget is 5,
# so the levels may sum to 50. Let us give full effort to the five cells with the most elephants.

# %%
action = np.zeros(25, dtype=int)
action[np.argsort(problem.density[0])[-5:]] = 10
obs, reward, terminated, truncated, info = env.step(action)
print(f"Found {obs['snares'].sum()} snares, for a reward of {reward:.2f}.")
print(f"On average this patrol earns {info['objective']:.2f}: {info['regret']:.2f} below the best.")
plt.figure(figsize=(9.6, 5.6))
plt.imshow(env.render())
plt.axis("off")
plt.show()

# %% [markdown]
# ## What a step does
#
# A round is three lines: look up the chances, draw the snares, and weigh them. The manual shows
# [the environment's own code](../docs/model.md#a-round) for it.

# %%
chances = park.detection[np.arange(25), action]  # μ
snares = np.random.default_rng(0).random(25) < chances
reward = problem.weights @ snares  # Σ Γ_i snares_i

objective = problem.weights @ chances  # The mean of the reward: equation 8 of the paper.
print(f"By hand the objective is {objective:.4f}, and the step said {info['objective']:.4f}.")

# %% [markdown]
# ## The projection
#
# A patrol that is over budget is cut down to the nearest one that fits. The observation shows what
# was really done, and that is what an agent must learn from.

# %%
too_much = np.array([10] * 5 + [3] * 10 + [0] * 10)
obs, *_, info = env.step(too_much)
print("asked:   ", too_much.tolist(), "sum", too_much.sum())
print("executed:", obs["levels"].tolist(), "sum", obs["levels"].sum())

# %% [markdown]
# ## Why snares and elephants pull apart
#
# Let $d_{gi}$ be the share of group $g$ that lives at location $i$. The group's *benefit* is the
# chance of a find where one of its animals lives:
#
# $$\text{benefit}_g = \sum_i d_{gi} \, \mu_i(\beta_i).$$
#
# *Priority* rewards a patrol for giving more benefit to a more vulnerable group than to a less
# vulnerable one. It comes to $\sum_i u_i \mu_i$, where $u_i$ is positive if location $i$ holds
# mostly vulnerable animals. A number $\lambda$ from 0 to 1 mixes the two aims:
#
# $$\Gamma_i = \lambda + (1 - \lambda) \, u_i.$$
#
# `solve` finds the best patrol for any table of values. Here are two perfect patrols: one for
# snares alone, and one for priority alone.

# %%
plt.figure(figsize=(7, 3.5))
for shift, name, weights in (
    (-0.2, "for snares", problem.location_weights),  # 1 at every location.
    (0.2, "for priority", problem.priority_weights),  # The u of the formula above.
):
    patrol = solve(weights[:, None] * park.detection, problem.effort_levels, problem.budget)
    *_, info = env.step(patrol)
    label = f"{name}: {info['expected_snares']:.1f} snares a round"
    plt.bar(np.arange(4) + shift, info["benefit"], width=0.4, label=label)
plt.xticks(range(4), problem.groups)
plt.ylabel("Benefit (simulated)")
plt.legend()
plt.show()

# %% [markdown]
# ## What to notice
#
# - In this park the snares are where the wild pigs are, and the elephants keep away. So the patrol
#   that finds the most snares does most for the animal that needs it least.
# - One round's reward can be far from the objective. The reward is a noisy sample, and the
#   objective is its mean.
# - We chose these patrols by peeking at the curves. An agent must learn them from its finds, which
#   is lesson 2.

# %% [markdown]
# ## Exercises
#
# Fill in each function, and run its cell. `check` tries your answer on random inputs, and says what
# is wrong with it. From a shell, `rankedpatrol check examples/01_the_problem.py` checks them all,
# without running the lesson. It takes a saved notebook too.
#
# ### 1. Play an episode
#
# `reset` returns the first observation and an info. An episode is over when `step` says that it has
# *terminated*, by reaching its natural end, or that it was *truncated*, by a time limit.


# %%
def play_episode(env, policy):
    """Play one episode, with `policy(observation)` as each action. Returns its total reward."""
    # Your code here.


check(play_episode)

# %% [markdown]
# ### 2. Each group's benefit


# %%
def benefits(density, detection, action):
    """`density[g, i]` is a share, and `detection[i, j]` the chance of a find at level j.

    `action[i]` is location i's level. Returns an array with each group's benefit.
    """
    # Your code here.


check(benefits)

# %% [markdown]
# ### 3. The best patrol of two locations
#
# `solve` does this for any number of locations. For two, you can try every pair of levels.


# %%
def best_pair(values, efforts, budget):
    """Level j takes an effort of `efforts[j]`, and at location i it earns `values[i, j]`.

    Level 0 takes no effort and earns nothing. Returns two levels that earn the most together, with
    efforts that sum to at most `budget`.
    """
    # Your code here.


check(best_pair)

# %% [markdown]
# ## Questions
#
# 1. Spread the budget evenly, with level 2 everywhere. Is that better than the patrol by hand? Plot
#    `park.detection.T` to see why.
# 2. Draw `problem.weights` as a map. Why does the best patrol never visit a negative cell?
# 3. Find the standard deviation of the reward of the patrol by hand. How many rounds would it take
#    to measure that patrol's objective to within 0.1, with 95% confidence?
