# %% [markdown]
# # 9. Planning with a learnt model
#
# Q-learning uses each step once, and throws it away. When steps are costly, as a ranger's are, it
# is better to keep them and think about them again. The map is the simulated one of lesson 6.
#
# ## Aims
#
# - Learn a model from experience, and plan with it by Dyna-Q.
# - See why a random world needs a model that keeps more than the last outcome.
# - Plan for one decision by Monte Carlo tree search, and mark its choices against the exact values.
#
# ## The idea
#
# A *model* is anything that predicts what follows an action. Lesson 6 had a *distribution model*,
# which lists every outcome with its probability. A *sample model* only draws one outcome: a reward
# $R$ and a next state $s'$. That is all that Q-learning's update needs, with a step size $\alpha$:
#
# $$Q(s, a) \leftarrow Q(s, a) + \alpha \, (R + \gamma \max_{a'} Q(s', a') - Q(s, a)).$$
#
# With a real outcome, this update is *learning*. With a model's outcome, it is *planning*. Planning
# costs computing time, but no steps. It can improve a whole table in the background, as Dyna-Q
# does. Or it can spend all its time on the state that the agent is in, as a tree search does.

# %%
import itertools
import math

import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

from rankedpatrol.exercises import check

GAMMA = 0.9
EPISODES = 100  # Of 200 steps each.
SEEDS = 10
DECISIONS = 80  # For each seed of the tree search.
SIMULATIONS = 1_000

env = gym.make("rankedpatrol_env:RankedPatrolGrid-v0")
grid = env.unwrapped  # For marking.

# %% [markdown]
# ## Dyna-Q
#
# After each real step, Dyna-Q updates $Q$ and stores the outcome in its model. It then makes $n$
# more updates. Each draws a state and action that it has tried, and asks the model for an outcome.
# With $n = 0$ it is Q-learning.
#
# The book's model gives the last outcome of each state and action, because its maze has no chance
# in it. Here moves slip and snares appear at random, so our model draws from a list of all the
# outcomes so far. We try the book's model too.


# %%
def update(q, state, action, outcome, alpha):
    reward, next_state, terminated = outcome
    target = reward if terminated else reward + GAMMA * q[next_state].max()
    q[state, action] += alpha * (target - q[state, action])


def dyna_q(env, q, model, alpha, epsilon, rng, n, use_all):
    """Play one episode. `model[state, action]` is a list of outcomes. Changes `q` and `model`."""
    state, _ = env.reset()
    tried, done = list(model), False
    while not done:
        action = rng.integers(q.shape[1]) if rng.random() < epsilon else q[state].argmax()
        next_state, reward, terminated, truncated, _ = env.step(action)
        outcome = reward, next_state, terminated
        update(q, state, action, outcome, alpha)
        if (state, action) not in model:
            model[state, action] = []
            tried.append((state, action))
        model[state, action].append(outcome)
        for _ in range(n):
            pair = draw(tried, rng)
            update(q, *pair, draw(model[pair], rng) if use_all else model[pair][-1], alpha)
        state, done = next_state, terminated or truncated


def draw(items, rng):
    return items[int(rng.random() * len(items))]  # Much faster than rng.choice.


# %% [markdown]
# ## A fair race
#
# Beating a badly tuned rival shows nothing. So each learner had the same search, on seeds from
# 10,000, over 450 settings: of $\alpha$, of $\varepsilon$, of whether they fall to 0, and of the
# table's first value. The aim was the final score. For all three it was best to let $\alpha$ fall.

# %%
LEARNERS = {  # n, use_all, and then the first alpha, first epsilon, last epsilon and first value.
    "Q-learning": (0, True, 1.0, 0.3, 0.3, -15.0),
    "Last outcome": (10, False, 0.1, 1.0, 0.0, -10.0),
    "Dyna-Q": (10, True, 0.6, 0.6, 0.0, 0.0),
}


def train(env, settings, episodes, seed):
    """Returns the greedy policy after each episode, and the final model."""
    n, use_all, first_alpha, first_epsilon, last_epsilon, first_value = settings
    rng = np.random.default_rng(seed)
    env.reset(seed=int(rng.integers(2**31)))  # Later resets go on from this seed.
    q = np.full((env.observation_space.n, env.action_space.n), first_value)
    model, policies = {}, []
    for episode in range(episodes):
        remaining = 1 - episode / episodes
        epsilon = last_epsilon + (first_epsilon - last_epsilon) * remaining
        dyna_q(env, q, model, first_alpha * remaining, epsilon, rng, n, use_all)
        policies.append(q.argmax(axis=1))
    return policies, model


def interval(samples):
    """The mean over the first axis, and the low and the high end of its 95% interval."""
    mean = np.mean(samples, axis=0)
    half_width = stats.t.ppf(0.975, len(samples) - 1) * stats.sem(samples, axis=0)
    return mean, mean - half_width, mean + half_width


def report(name, samples):
    print("  {:28} {:6.3f}  (95% interval {:.3f} to {:.3f})".format(name, *interval(samples)))


# %%
marked = np.linspace(1, EPISODES, 12).astype(int)  # The episodes after which we score the policy.
final = {}
plt.figure(figsize=(7, 3.8), layout="constrained")
print("Final score, and paired differences")
for name, settings in LEARNERS.items():
    runs = [train(env, settings, EPISODES, seed)[0] for seed in range(SEEDS)]
    scores = np.array([[grid.score(policies[count - 1]) for count in marked] for policies in runs])
    mean, low, high = interval(scores)
    plt.plot(marked * grid.horizon, mean, label=name)
    plt.fill_between(marked * grid.horizon, low, high, alpha=0.2)
    final[name] = scores[:, -1]
    report(name, final[name])
for first, second in itertools.combinations(reversed(LEARNERS), 2):
    report(f"{first} - {second}", final[first] - final[second])
plt.gca().set(xlabel="Steps on the simulated map", ylabel="Score, with its 95% interval")
plt.legend()
plt.show()

# %% [markdown]
# ## Monte Carlo tree search
#
# A tree search keeps no table between decisions. It runs many *simulations* from the present state,
# and then picks one action. Each *node* of its tree holds a count $N(s, a)$ and a mean return
# $Q(s, a)$ for every action. A simulation has four stages:
#
# 1. **Selection.** While it is at a node, choose an action as a bandit would.
# 2. **Expansion.** At the first state that has no node, add one.
# 3. **Rollout.** From there, act at random to the end of the simulation.
# 4. **Backup.** At each node on the way, average the return that followed into the action's mean.
#
# Selection uses lesson 2's UCB, where $N(s)$ is the sum of the node's counts and $c$ is the weight
# of the bonus. It tries each action once, and then takes the action with the greatest
#
# $$Q(s, a) + c \, \sqrt{\frac{\ln N(s)}{N(s, a)}}.$$
#
# A node here is a state with a number of steps left, so paths that meet share their counts.
#
# **This search is given the true model**, and not a learnt one: a second copy of the environment,
# which it may put in any state. So its mistakes are the search's own, and it is no fair rival to
# Dyna-Q. It sees only samples, and never the probabilities.

# %%
DEPTH = 7  # The steps of a simulation.
BONUS = 4.0  # c. It and the depth were tuned on seed 10,000.
simulator = gym.make("rankedpatrol_env:RankedPatrolGrid-v0").unwrapped


def true_model(state, action):
    simulator.s = state
    next_state, reward, *_ = simulator.step(action)  # This task never terminates.
    return reward, next_state


def select(counts, means):
    if 0 in counts:
        return counts.index(0)
    log_visits = math.log(sum(counts))
    return max(range(5), key=lambda a: means[a] + BONUS * math.sqrt(log_visits / counts[a]))


def simulate(tree, sample, state, steps, rng):
    """One simulation's return. It grows `tree`, and `sample` is a model like `true_model`."""
    if steps == 0:
        return 0.0
    if (state, steps) not in tree:
        tree[state, steps] = [0] * 5, [0.0] * 5
        total = 0.0
        for t in range(steps):  # The rollout.
            reward, state = sample(state, draw(range(5), rng))
            total += GAMMA**t * reward
        return total
    counts, means = tree[state, steps]
    action = select(counts, means)
    reward, next_state = sample(state, action)
    total = reward + GAMMA * simulate(tree, sample, next_state, steps - 1, rng)
    counts[action] += 1
    means[action] += (total - means[action]) / counts[action]
    return total


def tree_search(sample, state, simulations, rng):
    """The action with the best mean return. It needs six simulations to try them all."""
    tree = {}
    for _ in range(simulations):
        simulate(tree, sample, state, DEPTH, rng)
    return np.argmax(tree[state, DEPTH][1])


# %% [markdown]
# ## Marking the search
#
# The *loss* of choosing $a$ in $s$ is $v_*(s) - q_*(s, a)$, which is 0 for a best action. We follow
# the optimal ranger, and ask the search for a decision at every 50th step.

# %%
exact = grid.optimal_q(GAMMA)
loss = exact.max(axis=1, keepdims=True) - exact
budgets = [10, SIMULATIONS // 10, SIMULATIONS]
losses = np.zeros((SEEDS, 1 + len(budgets)))
for seed in range(SEEDS):
    rng, state = np.random.default_rng(seed), grid.encode(grid.post)
    simulator.reset(seed=int(rng.integers(2**31)))
    for _ in range(DECISIONS):
        for _ in range(50):
            _, state = true_model(state, exact[state].argmax())
        choices = [tree_search(true_model, state, budget, rng) for budget in budgets]
        losses[seed] += np.append(loss[state].mean(), loss[state, choices]) / DECISIONS

print("Mean loss of a decision, and paired differences")
for column, name in enumerate(["Random action"] + [f"{budget} simulations" for budget in budgets]):
    report(name, losses[:, column])
    if column > 0:
        report("  minus the row before", losses[:, column] - losses[:, column - 1])

# %% [markdown]
# ## What to notice
#
# - **Planning gets more from each step.** After 20,000 steps, Dyna-Q scores well above a Q-learning
#   that was tuned as carefully. It pays with eleven updates a step, in place of one.
# - **The model must suit the world.** With as many updates, the last-outcome model scores well
#   below the model that draws from all outcomes.
# - **The search improves with more simulations, but slowly.** Each tenfold increase lowers the
#   loss. Yet 1,000 simulations of the true model leave over a tenth of a random action's loss.
# - Dyna-Q's score is still well below 1. Question 1 asks why, and
#   [assignment 2](assignment_gridworld/README.md) asks you to learn from still fewer steps.
#
# ## Exercises
#
# Fill in each function, and run its cell. From a shell,
# `rankedpatrol check examples/09_planning_with_a_learnt_model.py` checks them all.
#
# ### 1. A model from counts
#
# Turn steps into a distribution model. Estimate $p(s' \mid s, a)$ by the share of the tries of $a$
# in $s$ that led to $s'$, and $r(s, a)$ by their mean reward. Leave an untried pair's entries at 0.


# %%
def count_model(steps, n_states, n_actions):
    """Each step is (state, action, reward, next_state). Returns p[s, a, s'] and r[s, a]."""
    # Your code here.


check(count_model)

# %% [markdown]
# ### 2. An expected update
#
# Dyna-Q's *sample update* draws one outcome. An *expected update* averages Q-learning's target over
# all the stored outcomes of a state and action. That mean replaces the entry, with no step size.


# %%
def expected_update(q, state, action, outcomes, gamma):
    """`outcomes` is a list of (reward, next_state, terminated). Returns the updated `q`."""
    # Your code here.


check(expected_update)

# %% [markdown]
# ### 3. Selection with advice
#
# AlphaGo's search takes advice from a policy $\pi$. Its rule, PUCT, has no special case for untried
# actions, and takes the action with the greatest
#
# $$Q(s, a) + c \, \pi(a \mid s) \, \frac{\sqrt{N(s)}}{1 + N(s, a)}.$$


# %%
def puct_action(counts, means, advice, c):
    """The arrays hold N, Q and pi for each action of a node. Returns any action that is best."""
    # Your code here.


check(puct_action)

# %% [markdown]
# ## Questions
#
# 1. Solve Dyna-Q's final model exactly, by sweeps of your `expected_update`. Had Dyna-Q got all
#    that it could from its steps?
# 2. Give the search Dyna-Q's learnt model in place of the true one. What must you decide about
#    actions that were never tried? How much does the loss grow?
