# %% [markdown]
# # Solutions to lesson 10
#
# The maps are simulated. These solutions need the extra `rl`. Only exercise 3 trains a network.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
import torch

from lesson_code import definitions

SEEDS = 5
BATCHES = 10  # Of 16 episodes each, in exercise 2.
STEPS = 320_000  # In exercise 3.
SITES = 8  # How many to try in exercise 5.

lesson = definitions(10)
torch.set_num_threads(1)

# %% [markdown]
# ## 1. Counting what is learnt
#
# With 50 cells and $n$ sites, the table has $5 \times 50 \times 2^n$ entries. That is 64,000 for
# 8 sites, and 1,024,000 for 12.
#
# The network has $50 + n$ inputs, two hidden layers of 128 units, and 5 outputs. A layer from $i$
# units to $j$ has $(i + 1) \, j$ weights, counting its biases. That is 24,709 in all for 8 sites,
# and 25,221 for 12. Each site doubles the table, and adds only 128 weights to the network.


# %%
def table_size(n_sites):
    return 5 * 50 * 2**n_sites


def network_size(n_sites):
    return (50 + n_sites + 1) * 128 + (128 + 1) * 128 + (128 + 1) * 5


for n_sites in (8, 12):
    print(f"{n_sites:2} sites: table {table_size(n_sites):9,}, network {network_size(n_sites):,}")

# %% [markdown]
# ## 2. What a baseline does
#
# In one state, write $\pi_a$ for the probability of action $a$. A baseline $b$ takes
# $b \, \nabla \log \pi_a$ from the gradient. Since $\pi_a \nabla \log \pi_a = \nabla \pi_a$, the
# expected value of that term is
#
# $$b \sum_a \nabla \pi_a = b \, \nabla 1 = 0.$$
#
# Our baseline is not quite independent of the action, because an episode is one of the 16 in its
# own mean. That multiplies the expected gradient by 15/16, and leaves its direction unchanged.
#
# The variance does change. No return here is positive, so without a baseline nearly every action
# that is taken is pushed down, and most of those pushes are noise. Below, the policy is one linear
# layer that starts at 0. Over five seeds, the baseline divides the variance by 20 to 25.


# %%
def gradient_variances(seed):
    """The variance between batches, summed over the weights: without the baseline, and with it."""
    torch.manual_seed(seed)
    envs = gym.make_vec(lesson.SMALL, 16, observation="flat")
    envs.reset(seed=100 * seed)
    network = torch.nn.Linear(envs.single_observation_space.shape[0], 5, bias=False)
    torch.nn.init.zeros_(network.weight)
    gradients = []
    for _ in range(BATCHES):
        states, actions, returns = lesson.play_episodes(envs, network)
        pair = []
        for advantages in (returns, returns - returns.mean(dim=1, keepdim=True)):
            policy = torch.distributions.Categorical(logits=network(states))
            objective = (advantages * policy.log_prob(actions)).mean()
            pair.append(torch.autograd.grad(objective, network.weight)[0].numpy())
        gradients.append(pair)
    return np.var(gradients, axis=0, ddof=1).sum(axis=(1, 2))


ratios = [np.divide(*gradient_variances(seed)) for seed in range(SEEDS)]
print(f"The baseline divides the variance by {min(ratios):.0f} to {max(ratios):.0f}.")

# %% [markdown]
# ## 3. REINFORCE without the entropy bonus
#
# Without the bonus, each run has almost stopped improving by the first point of its curve, and
# where it stops depends on the seed: the five end between 0.07 and 0.57. With the bonus, the runs
# improve for longer, and all five end between 0.55 and 0.57.
#
# So at this budget the bonus removes the bad runs, and does not improve the best. A policy that is
# nearly certain of its action seldom tries another, and so gets little evidence that another is
# better. Neither setting is good yet. With the bonus and a million steps, five seeds score
# [0.93 to 0.97](../../docs/environments/grid.md#reference-scores).

# %%
plt.figure(figsize=(7, 4), layout="constrained")
for colour, beta in (("C4", 0.7), ("C7", 0)):
    curves = np.array([lesson.reinforce(lesson.SMALL, STEPS, seed, beta) for seed in range(SEEDS)])
    steps, scores = curves[0, :, 0], curves[:, :, 1]
    lines = plt.plot(steps, scores.T, ".-", color=colour)
    lines[0].set_label(f"First $\\beta$ = {beta}")
    print(f"first_beta = {beta:.1f}: final scores {np.sort(scores[:, -1]).round(3)}")
plt.title(f"REINFORCE on the simulated small map: each of {SEEDS} seeds")
plt.xlabel("Steps")
plt.ylabel("Score")
plt.ylim(top=1)
plt.legend(loc="upper left")
plt.show()

# %% [markdown]
# ## 4. PPO's clip
#
# For $D_t = 1$ the term is $\min(\rho_t, 1.2)$. Its slope is 1 at 0.5 and at 1, and 0 at 1.5. For
# $D_t = -1$ it is $-\max(\rho_t, 0.8)$. Its slope is 0 at 0.5, and −1 at 1 and at 1.5.
#
# So a step stops teaching once its action's probability has moved 20% in the direction that the
# advantage asks for. A probability that has moved the wrong way is still pulled back. The clip
# removes the reason to move further, but it is not a hard limit: other steps share the weights.

# %%
slopes = {}
for advantage in (1, -1):
    ratio = torch.tensor([0.5, 1.0, 1.5], requires_grad=True)
    torch.minimum(ratio * advantage, ratio.clamp(0.8, 1.2) * advantage).sum().backward()
    slopes[advantage] = ratio.grad.tolist()
    print(f"Advantage {advantage:2}: slopes {slopes[advantage]}")

# %% [markdown]
# ## 5. Overlooking one site
#
# Bit $k$ of a state's index says whether site $k$ holds a snare. Clear that bit, and look up the
# optimal action of the state that results.
#
# Overlooking a single site lowers the score from 0.996 to between 0.83 and 0.93. The sites of
# groups 1 and 2 cost most, although their risks are the lowest: their weights are high, and a snare
# that is overlooked stands until the ranger happens to pass. PPO's five seeds score 0.86 to 0.87,
# so PPO loses about as much as one overlooked site costs. A score alone cannot show that this is
# the cause. For that, draw the policy.


# %%
def overlooking(actions, site):
    return actions[np.arange(len(actions)) & ~(1 << site)]


grid = gym.make(lesson.LARGE).unwrapped
best = grid.optimal_q(lesson.GAMMA).argmax(axis=1)
print(f"Seeing every site: score {grid.score(best):.3f}")
for site in range(SITES):
    place, score = grid.cells[grid.sites[site]], grid.score(overlooking(best, site))
    print(f"Overlooking site {site} (group {grid.groups[site]}, at {place}): score {score:.3f}")
