# %% [markdown]
# # Solutions to lesson 9
#
# The map is simulated.

# %%
import gymnasium as gym
import numpy as np

from lesson_code import definitions
from rankedpatrol.exercises import check

EPISODES = 100
SEEDS = 5
SWEEPS = 60
DECISIONS = 200
SIMULATIONS = 100

lesson = definitions(9)

# %% [markdown]
# ## Exercise 1. A model from counts


# %%
def count_model(steps, n_states, n_actions):
    counts, sums = np.zeros((n_states, n_actions, n_states)), np.zeros((n_states, n_actions))
    for state, action, reward, next_state in steps:
        counts[state, action, next_state] += 1
        sums[state, action] += reward
    tries = np.maximum(counts.sum(axis=2), 1)
    return counts / tries[:, :, None], sums / tries


check(count_model)

# %% [markdown]
# ## Exercise 2. An expected update
#
# A common outcome is in the list many times, so a plain mean weights it rightly.


# %%
def expected_update(q, state, action, outcomes, gamma):
    targets = [
        reward if terminated else reward + gamma * q[next_state].max()
        for reward, next_state, terminated in outcomes
    ]
    q[state, action] = np.mean(targets)
    return q


check(expected_update)

# %% [markdown]
# ## Exercise 3. Selection with advice


# %%
def puct_action(counts, means, advice, c):
    bonuses = c * advice * np.sqrt(counts.sum()) / (1 + counts)
    return np.argmax(means + bonuses)


check(puct_action)

# %% [markdown]
# ## Question 1. What the model holds
#
# No. The exact solution of the same model scores about 0.1 more than Dyna-Q's table, and the paired
# interval lies above 0. That holds whether untried actions get a high value or a low one. Even so,
# the score is only about 0.9. Only a better model, or more steps, can close the rest of the gap.

# %%
env = gym.make("rankedpatrol_env:RankedPatrolGrid-v0")
grid = env.unwrapped


def solve(model, untried):
    q = np.full((grid.n_states, 5), untried)
    for _ in range(SWEEPS):
        for (state, action), outcomes in model.items():
            expected_update(q, state, action, outcomes, lesson.GAMMA)
    return q.argmax(axis=1)


runs = [lesson.train(env, lesson.LEARNERS["Dyna-Q"], EPISODES, seed) for seed in range(SEEDS)]
dyna = np.array([grid.score(policies[-1]) for policies, _ in runs])
lesson.report("Dyna-Q", dyna)
for untried in (0.0, -30.0):
    solved = np.array([grid.score(solve(model, untried)) for _, model in runs])
    lesson.report(f"Solved, untried at {untried:.0f}", solved)
    lesson.report("  minus Dyna-Q", solved - dyna)

# %% [markdown]
# ## Question 2. Searching the learnt model
#
# The search may ask about any action, so the model needs an answer for those never tried. Ours is
# cautious: the ranger stays in the same state, and gets the worst reward seen. With 100 simulations
# the loss rises from about 0.18 to 0.22. So at this budget, most of the loss is the search's own.

# %%
exact = grid.optimal_q(lesson.GAMMA)
loss = exact.max(axis=1, keepdims=True) - exact


def true_model(state, action):
    grid.s = state
    next_state, reward, *_ = grid.step(action)
    return reward, next_state


def mean_losses(model, rng):
    """The search's mean loss with the true model and with the learnt one, in the same states."""
    worst = min(reward for outcomes in model.values() for reward, _, _ in outcomes)

    def learnt_model(state, action):
        return lesson.draw(model.get((state, action), [(worst, state, False)]), rng)[:2]

    state, _ = env.reset(seed=int(rng.integers(2**31)))
    losses = []
    for _ in range(DECISIONS):
        for _ in range(50):
            _, state = true_model(state, exact[state].argmax())
        choices = [
            lesson.tree_search(m, state, SIMULATIONS, rng) for m in (true_model, learnt_model)
        ]
        losses.append(loss[state, choices])
    return np.mean(losses, axis=0)


losses = [mean_losses(model, np.random.default_rng(seed)) for seed, (_, model) in enumerate(runs)]
true, learnt = np.transpose(losses)
lesson.report("True model", true)
lesson.report("Learnt model", learnt)
lesson.report("Learnt - true", learnt - true)
