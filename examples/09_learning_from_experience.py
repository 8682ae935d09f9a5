# %% [markdown]
# # 9. Learning from experience
#
# In lesson 8 we planned with the transition table. A real ranger has no such table: nobody knows
# the risks. Here the agent sees only its states and rewards. In this lesson you will:
#
# - write Monte Carlo control, SARSA and Q-learning;
# - score what each has learnt against the exact optimum, with no sampling noise;
# - see how much of a result depends on the random seed.
#
# It goes with chapters 5 and 6 of Sutton and Barto. The map is made up.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np

from rankedpatrol_env.gridworld import nearest_snare

GAMMA = 0.9
EPISODES = 2_500  # Of 200 steps each: half a million steps.
SEEDS = 3  # docs/gridworld.md reports five.

env = gym.make("RankedPatrolGrid-v0")
grid = env.unwrapped  # Only for scoring. The agents use `reset` and `step` alone.

# %% [markdown]
# ## One idea, three targets
# All three methods keep a table $Q(s, a)$, which estimates the *return* after action $a$ in state
# $s$: the discounted sum of the rewards that follow. After taking $A_t$ in $S_t$, they move that
# entry towards a target, at a *learning rate* $\alpha$:
#
# $$Q(S_t, A_t) \leftarrow Q(S_t, A_t) + \alpha \, [\text{target} - Q(S_t, A_t)].$$
#
# They differ only in the target. And all three explore *$\varepsilon$-greedily*: with probability
# $\varepsilon$ they act at random, and otherwise they take the action with the greatest $Q$.


# %%
def epsilon_greedy(q, state, epsilon, rng):
    if rng.random() < epsilon:
        return rng.integers(q.shape[1])
    return q[state].argmax()


# %% [markdown]
# ## Monte Carlo
# Play a whole episode, which ends at step $T$. The target is the return that really followed:
#
# $$G_t = R_{t+1} + \gamma R_{t+2} + \dots + \gamma^{T - t - 1} R_T = R_{t+1} + \gamma G_{t+1}.$$
#
# This is the *every-visit* form, which updates a pair each time that it occurs.


# %%
def monte_carlo(env, q, alpha, epsilon, rng):
    """Play one episode, and then update `q` in place."""
    state, _ = env.reset()
    episode, done = [], False
    while not done:
        action = epsilon_greedy(q, state, epsilon, rng)
        next_state, reward, terminated, truncated, _ = env.step(action)
        episode.append((state, action, reward))
        state, done = next_state, terminated or truncated
    target = 0.0
    for state, action, reward in reversed(episode):
        target = reward + GAMMA * target
        q[state, action] += alpha * (target - q[state, action])


# %% [markdown]
# ## SARSA
# A return adds up many random rewards, so its variance is high. A *temporal-difference* method
# takes one real reward, and lets its own estimate stand for the rest.
# SARSA uses the action that it will really take next:
#
# $$\text{target} = R_{t+1} + \gamma \, Q(S_{t+1}, A_{t+1}).$$
#
# An episode here is *truncated* by a time limit, and never *terminated*: the snares go on after
# step 200. So the last target keeps its second term. Only a terminal state is worth 0.


# %%
def sarsa(env, q, alpha, epsilon, rng):
    """Play one episode, and update `q` in place after every step."""
    state, _ = env.reset()
    action, done = epsilon_greedy(q, state, epsilon, rng), False
    while not done:
        next_state, reward, terminated, truncated, _ = env.step(action)
        next_action = epsilon_greedy(q, next_state, epsilon, rng)
        target = reward if terminated else reward + GAMMA * q[next_state, next_action]
        q[state, action] += alpha * (target - q[state, action])
        state, action, done = next_state, next_action, terminated or truncated


# %% [markdown]
# ## Q-learning
# Q-learning uses the best next action, whichever one it then takes:
#
# $$\text{target} = R_{t+1} + \gamma \max_a Q(S_{t+1}, a).$$
#
# So it is *off-policy*: it learns the optimal values while it behaves in another way. SARSA and
# Monte Carlo are *on-policy*: they learn the values of the exploring policy itself.


# %%
def q_learning(env, q, alpha, epsilon, rng):
    """Play one episode, and update `q` in place after every step."""
    state, _ = env.reset()
    done = False
    while not done:
        action = epsilon_greedy(q, state, epsilon, rng)
        next_state, reward, terminated, truncated, _ = env.step(action)
        target = reward if terminated else reward + GAMMA * q[next_state].max()
        q[state, action] += alpha * (target - q[state, action])
        state, done = next_state, terminated or truncated


# %% [markdown]
# ## Learning curves
# The rate $\alpha$ falls to 0, so that the noise averages out at the end, and $\varepsilon$ falls
# from 0.5 to 0.1. Monte Carlo's targets are noisier, so it does best with a smaller $\alpha$.
# The table starts at 0, above every true value, so an untried action looks good and gets tried.
#
# We keep 25 copies of the table along the way, and score the greedy policy of each.


# %%
FIRST_ALPHA = {monte_carlo: 0.1, sarsa: 0.2, q_learning: 0.2}


def train(method, env, seed, episodes):
    """Returns 25 evenly spaced copies of Q. The last is the final one."""
    rng = np.random.default_rng(seed)
    env.reset(seed=int(rng.integers(2**31)))  # Later resets go on from this seed.
    q, copies = np.zeros((env.observation_space.n, env.action_space.n)), []
    for episode in range(episodes):
        remaining = 1 - episode / episodes
        method(env, q, FIRST_ALPHA[method] * remaining, 0.1 + 0.4 * remaining, rng)
        while len(copies) < 25 * (episode + 1) // episodes:
            copies.append(q.copy())
    return copies


# %%
METHODS = {"Monte Carlo": monte_carlo, "SARSA": sarsa, "Q-learning": q_learning}
runs = {
    name: [train(method, env, seed, EPISODES) for seed in range(SEEDS)]
    for name, method in METHODS.items()
}

# %%
steps = np.arange(1, 26) * EPISODES * 200 / 25
best_values = grid.optimal_q(GAMMA).max(axis=1)
start, _ = env.reset()
rule_score = grid.score(nearest_snare(env))

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
for name, tables in runs.items():
    scores = np.array([[grid.score(q.argmax(axis=1)) for q in copies] for copies in tables])
    estimates = np.array([[q[start].max() for q in copies] for copies in tables])
    for panel, curves in ((left, scores), (right, estimates)):
        panel.plot(steps, np.median(curves, axis=0), label=name)
        panel.fill_between(steps, curves.min(axis=0), curves.max(axis=0), alpha=0.2)
    last = scores[:, -1]
    print(f"{name:13} {np.median(last):.3f}, from {last.min():.3f} to {last.max():.3f}")
print(f"Nearest snare {rule_score:.3f}")
left.axhline(1, color="black", linestyle="--", label="Exact optimum")
left.axhline(rule_score, color="grey", linestyle=":", label="Nearest snare")
left.set(xlabel="Steps", ylabel="Score of the greedy policy")
right.axhline(best_values[start], color="black", linestyle="--")
right.set(xlabel="Steps", ylabel="Estimated value of the first state")
left.legend()
figure.suptitle(f"Median and range of {SEEDS} seeds, on a simulated map")
plt.show()

# %% [markdown]
# What to notice:
#
# - **Left.** SARSA and Q-learning need half a million steps to match the rule "walk to the nearest
#   snare". Where the bands overlap, three seeds are too few to say which method is better.
# - **Right.** Q-learning heads for the optimal value, though it never stops exploring. The
#   on-policy methods estimate a lower one, because they count the cost of their own random moves.
#   That cost shrinks as $\varepsilon$ falls.
#
# ## What did Q-learning learn?
# The agent can only learn about states that it meets. The top row has one snare, which is common.
# The bottom row has three, which a good ranger seldom lets happen.

# %%
learnt, exact = runs["Q-learning"][0][-1], grid.optimal_q(GAMMA)
figure, panels = plt.subplots(2, 2, figsize=(9.5, 7.6), layout="constrained")
for row, snares in zip(panels, ([3], [0, 1, 2]), strict=True):
    for panel, name, q in zip(row, ["Q-learning", "Exact"], [learnt, exact], strict=True):
        grid.draw_policy(q.argmax(axis=1), snares, values=q.max(axis=1), ax=panel)
        panel.set_title(name)
    row[0].collections[0].set_clim(row[1].collections[0].get_clim())  # One colour scale a row.
plt.show()

# %% [markdown]
# Some arrows differ, and yet the score is high. A wrong action costs little if it is almost as good
# as the best, or if its state is seldom met. Inside the red loops nothing is learnt: no step ends
# with the ranger on a snare, so those states never occur.

# %% [markdown]
# ## Exercises
# 1. Keep $\alpha$ at 0.2 throughout. What happens to the end of the curve, and why?
# 2. Start the table at −30, below the true values. Which methods suffer, and can $\varepsilon$
#    make up for it?
# 3. Keep $\varepsilon$ at 1, so that the ranger always walks at random. Predict which method's
#    greedy policy suffers least, and then check. Why does even that one suffer?
# 4. Write Expected SARSA, whose target averages $Q(S_{t+1}, a)$ over the exploring policy.
# 5. Monte Carlo's returns are cut short near step 200, so they are too close to 0. Skip the updates
#    for the last 30 steps. Does that help?
# 6. Judge a final policy by the mean return of ten played episodes. How far is that from
#    `grid.evaluate`, and could it tell these three methods apart?
