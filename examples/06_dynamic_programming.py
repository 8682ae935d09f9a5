# %% [markdown]
# # 6. Dynamic programming
#
# In a bandit problem, today's action does not change tomorrow. From now on it does. One ranger
# walks a small, simulated map and lifts snares. We know the rules exactly, so we can compute the
# best way to patrol without taking a single step.
#
# ## Aims
#
# - Say what a Markov decision process is, and read one from its transition table.
# - Find a policy's values and the best policy, by policy iteration and value iteration.
# - See how the best policy depends on the discount $\gamma$, and on the reward.
#
# ## The idea
#
# At step $t$ an agent sees a state $S_t$ and takes an action $A_t$. It gets a reward $R_{t+1}$, and
# reaches the state $S_{t+1}$. The states have the *Markov property* if what comes next depends only
# on the present state and action, and not on how the agent got there. Then the problem is a *Markov
# decision process* (MDP), and two tables describe it: $p(s' \mid s, a)$, the probability of each
# next state $s'$, and $r(s, a)$, the expected reward.
#
# A *policy* $\pi(a \mid s)$ is the probability of each action in each state. The *discount*
# $\gamma < 1$ says how much a reward counts when it comes one step later. The agent wants a high
# *return*:
#
# $$G_t = R_{t+1} + \gamma R_{t+2} + \gamma^2 R_{t+3} + \cdots$$
#
# A state's *value* $v_\pi(s)$ is the expected return from there, under $\pi$. By the Markov
# property, the value of taking action $a$ first is one step's *look-ahead*:
#
# $$q_\pi(s, a) = r(s, a) + \gamma \, \sum_{s'} p(s' \mid s, a) \, v_\pi(s').$$
#
# *Dynamic programming* starts from a guess $V$, looks ahead to get $Q$, gets a better $V$ from
# that, and repeats until the values stop changing.
#
# ## The problem
#
# Four groups of animals each live at one *site*, and group 1 is the most vulnerable. Here is the
# map, a few steps into an episode.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np

from rankedpatrol.exercises import check
from rankedpatrol_env.gridworld import nearest_snare

env = gym.make("RankedPatrolGrid-v0", render_mode="rgb_array")
env.reset(seed=1)
for action in [4] * 15 + [0]:  # Stay at the post for a while, and then go north.
    env.step(action)
plt.figure(figsize=(8, 4.8), layout="constrained")
plt.imshow(env.render())
plt.axis("off")
plt.show()

# %% [markdown]
# In each step:
#
# 1. Each empty site gets a snare with its group's *risk*.
# 2. The ranger moves north, east, south or west, or stays. One move in five slips, and fails.
# 3. A snare in the ranger's cell is lifted.
# 4. Each snare that still stands costs its site's weight $\Gamma$. The reward is minus that cost.
#
# A state is the ranger's cell and the sites that hold a snare: 21 cells × 16 patterns make 336
# states. The cell alone would not have the Markov property, because the next reward depends on
# which snares were left standing earlier. Sites 0 to 3 are those of groups 1 to 4.
#
# The table `P[s][a]` lists what can follow action $a$ in state $s$. The manual describes it, with
# [the other exact tools](../docs/gridworld.md).

# %%
grid = env.unwrapped  # The environment without Gymnasium's wrappers.
state = grid.encode(cell=1, snares=[0, 1, 3])  # Cells and sites count from 0, in reading order.
for probability, next_state, reward, _ in grid.P[state][3]:  # West, to site 0.
    cell, snares = grid.decode(next_state)
    print(f"p = {probability:.2f}: cell {cell}, snares at {snares}, reward {reward:.2f}")

# %% [markdown]
# Every algorithm below is built on the look-ahead from $V$ to $Q$. We copy the table into two
# arrays, so that the look-ahead is one line. This ranger's task never terminates, so we can ignore
# each outcome's `terminated`.


# %%
def read_model(env):
    """p[s, a, s'], the transition probabilities, and r[s, a], the expected rewards."""
    table = env.unwrapped.P
    n_states, n_actions = len(table), env.action_space.n
    p, r = np.zeros((n_states, n_actions, n_states)), np.zeros((n_states, n_actions))
    for s in range(n_states):
        for a in range(n_actions):
            for probability, next_state, reward, _ in table[s][a]:
                p[s, a, next_state] += probability
                r[s, a] += probability * reward
    return p, r


def look_ahead(model, values, gamma):
    p, r = model
    return r + gamma * (p @ values)


model = read_model(env)

# %% [markdown]
# ## Policy evaluation
#
# A state's value is the mean of its actions' values under the policy. To find $v_\pi$, start from
# zero, and repeat this *sweep* over all states until nothing changes:
#
# $$V(s) \leftarrow \sum_a \pi(a \mid s) \, Q(s, a).$$


# %%
def policy_evaluation(model, policy, gamma, tolerance=1e-9):
    """`policy[s, a]` is a probability. Returns the value of each state."""
    values = np.zeros(len(policy))
    while True:
        new_values = (policy * look_ahead(model, values, gamma)).sum(axis=1)
        if abs(new_values - values).max() < tolerance:
            return new_values
        values = new_values


random_policy = np.full((grid.n_states, 5), 0.2)
rule = np.eye(5)[nearest_snare(env)]  # "Walk to the nearest snare, and stay if there is none."

figure, panels = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained")
for panel, name, policy in zip(
    panels, ["Random", "Nearest snare"], [random_policy, rule], strict=True
):
    values = policy_evaluation(model, policy, gamma=0.9)
    grid.draw_policy(policy, snares=[0, 3], values=values, ax=panel)
    panel.set_title(f"{name}: score {grid.score(policy):.2f}")
plt.show()

# %% [markdown]
# Each picture shows 21 of the 336 states: those with snares at the two red loops. An arrow is a
# move and a dot is "stay". An arrow into a wall stays too.
#
# The *score* is a policy's expected total reward over an episode of 200 steps, with no discount. It
# is scaled so that random actions get 0, and the best that is possible gets 1. The rule "walk to
# the nearest snare" is hard to beat, though it ignores which animals are at risk.
#
# ## Policy iteration
#
# The *greedy* policy $\pi'$ takes the action with the greatest $q_\pi$, and is worth at least as
# much as $\pi$ in every state:
#
# $$\pi'(s) = \arg\max_a q_\pi(s, a).$$
#
# Policy iteration evaluates and improves in turn. When no action can be improved, the policy is
# optimal.


# %%
def policy_iteration(model, gamma):
    """Returns every policy on the way, as an action for each state. The last is optimal."""
    n_states, n_actions = model[1].shape
    states = np.arange(n_states)
    policies = [np.zeros(n_states, dtype=int)]  # Always north.
    while True:
        actions = policies[-1]
        values = policy_evaluation(model, np.eye(n_actions)[actions], gamma)
        q = look_ahead(model, values, gamma)
        # Keep an action that ties for best, or rounding could swap equal actions for ever.
        improvable = q.max(axis=1) > q[states, actions] + 1e-7
        if not improvable.any():
            return policies
        policies.append(np.where(improvable, q.argmax(axis=1), actions))


improving = policy_iteration(model, gamma=0.9)
print("Scores on the way:", *(f"{grid.score(policy):.3f}" for policy in improving))

# %% [markdown]
# ## Value iteration
#
# Why finish evaluating a policy that we are about to replace? Under the best policy, a state is
# worth as much as its best action: $v_*(s) = \max_a q_*(s, a)$. This is *Bellman's optimality
# equation*. Value iteration uses it as its sweep, and you will write it in exercise 2:
#
# $$V(s) \leftarrow \max_a Q(s, a).$$
#
# ## What γ does
#
# A ranger looks about $1 / (1 - \gamma)$ steps ahead. Each policy below is optimal for its own
# $\gamma$, and all are scored on the same undiscounted episode.

# %%
figure, panels = plt.subplots(1, 3, figsize=(13, 3.8), layout="constrained")
for panel, gamma in zip(panels, [0.5, 0.7, 0.9], strict=True):
    best = policy_iteration(model, gamma)[-1]
    values = policy_evaluation(model, np.eye(5)[best], gamma)
    grid.draw_policy(best, snares=[0], values=values, ax=panel)
    panel.set_title(f"γ = {gamma}: score {grid.score(best):.2f}")
plt.show()

# %% [markdown]
# The only snare threatens group 1. Look at the two corners on the right. The short-sighted ranger
# stays at those sites, to guard against a snare that may come, and does not go to the real one.
#
# ## What λ does
#
# A site's *priority* $u_i$ runs from 2 for group 1 down to −2 for group 4. Its weight is
#
# $$\Gamma_i = \lambda + (1 - \lambda) \, u_i.$$
#
# At $\lambda = 1$ all snares are alike, and a lower $\lambda$ puts the vulnerable groups first. To
# see the effect, we follow each best policy through an episode, by the probability of each state:
#
# $$\Pr(S_{t+1} = s') = \sum_s \Pr(S_t = s) \, p(s' \mid s, \pi(s)).$$


# %%
def share_of_time_snared(env, model, actions):
    """For each site, the expected share of an episode's steps that end with a snare there."""
    grid = env.unwrapped
    states = range(len(actions))
    sites = range(len(grid.sites))
    snared = np.array([[site in grid.decode(s)[1] for site in sites] for s in states])
    transitions = model[0][states, actions]
    distribution, total = np.eye(len(actions))[env.reset()[0]], 0
    for _ in range(200):
        distribution = distribution @ transitions
        total += distribution @ snared
    return total / 200


snared = {}
plt.figure(figsize=(7, 3.6), layout="constrained")
for shift, lam in zip([-0.27, 0, 0.27], [1, 0.8, 0.5], strict=True):
    other = gym.make("RankedPatrolGrid-v0", lam=lam)
    other_model = read_model(other)
    best = policy_iteration(other_model, gamma=0.9)[-1]
    snared[lam] = shares = share_of_time_snared(other, other_model, best)
    plt.bar(np.arange(1, 5) + shift, shares, width=0.27, label=f"$\\lambda$ = {lam}")
    print(f"lam = {lam}: weights {other.unwrapped.weights.round(2)}, snared {shares.round(2)}")
plt.xticks(range(1, 5), [f"Group {group}" for group in range(1, 5)])
plt.ylabel("Share of time snared (simulated)")
plt.legend()
plt.show()

# %% [markdown]
# ## What to notice
#
# Every figure here is exact, so none needs seeds or an interval.
#
# - There are $5^{336}$ ways to choose an action for each state. Policy iteration tries fewer than
#   ten, and beats the nearest-snare rule.
# - The discount is part of the problem. With a small $\gamma$, the optimal policy is short-sighted.
# - At $\lambda = 0.5$ group 4's weight is negative, so the best policy *leaves* its snare standing.
#   The algorithm did just what the reward asked. Check a reward as carefully as you check code.

# %% [markdown]
# ## Exercises
#
# Fill in each function, and run its cell. From a shell,
# `rankedpatrol check examples/06_dynamic_programming.py` checks them all. The checks use other MDPs
# than our map, with `p[s, a, s']` and `r[s, a]` as above.
#
# ### 1. Policy evaluation with no sweeps
#
# Average $p$ and $r$ over the policy's actions, to get a matrix $p_\pi$ and a vector $r_\pi$. Then
# $v_\pi = r_\pi + \gamma \, p_\pi v_\pi$ is a system of linear equations, for `np.linalg.solve`.


# %%
def solve_values(p, r, policy, gamma):
    """`policy[s, a]` is a probability. Returns the value of each state."""
    # Your code here.


check(solve_values)

# %% [markdown]
# ### 2. Value iteration


# %%
def value_iteration(p, r, gamma):
    """Returns two arrays: each state's optimal value, to within 1e-4, and a best action for it."""
    # Your code here.


check(value_iteration)

# %% [markdown]
# ### 3. A ranger who knows the time
#
# With no step left, every state is worth 0. One sweep with no discount turns the best values for
# $n$ steps left into those for $n + 1$. This is *backward induction*.


# %%
def backward_induction(p, r, steps):
    """Returns each state's best expected sum of the next `steps` rewards, with no discount."""
    # Your code here.


check(backward_induction)

# %% [markdown]
# ## Questions
#
# 1. Draw the best policy with `snares=[]`. The nearest-snare rule stays wherever it is. What does
#    the best policy do? How much does the rule gain by copying it in just those states?
# 2. Find the $\lambda$ at which group 4's weight is 0. For how much of the time is its site snared
#    just below that $\lambda$, and just above?
# 3. Even $\gamma = 0.999$ scores a little under 1. Why? Use your `backward_induction`.
