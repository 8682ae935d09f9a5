# %% [markdown]
# # Solutions to lesson 5
#
# All parks here are simulated.

# %%
import matplotlib.pyplot as plt
import numpy as np
import torch

import rankedpatrol
from lesson_code import definitions

SEEDS = 30
ROUNDS = 500
TRAINING_SEEDS = 5
TRAINING_ROUNDS = 20_000
lesson = definitions(5)

torch.set_num_threads(1)


def runs(**settings):
    return [lesson.train(run, TRAINING_ROUNDS, **settings) for run in range(TRAINING_SEEDS)]


# %% [markdown]
# ## 1. A discount that is not needed
#
# With $\gamma = 0.99$, an action's advantage includes the rewards of later rounds. The action had
# no effect on those, so they add noise and no signal. The gradient points the same way on average,
# but more rounds are needed to see it.

# %%
small = runs(**lesson.SMALL)
lesson.draw(small, "gamma = 0")
lesson.draw(runs(gamma=0.99, **lesson.SMALL), "gamma = 0.99")
plt.xlabel("Rounds of training")
plt.ylabel("Objective (simulated)")
plt.legend()
plt.show()

# %% [markdown]
# ## 2. A larger park
#
# PPO suffers. RankedCUCB gets a find or a miss from every location, so a larger park gives it more
# data in each round, and its share hardly moves. PPO still gets one reward, which now holds the
# noise of four times as many locations.

# %%
large_park = lesson.SMALL | {"n_locations": 24, "budget": 8}
for park, trained in ((lesson.SMALL, small), (large_park, runs(**large_park))):
    names = ["random", "optimal", "ranked-cucb"]
    rows = rankedpatrol.compare(names, seeds=SEEDS, horizon=ROUNDS, **park).summary
    rows = rows.set_index("agent")
    ends = rows.loc["ranked-cucb", ["final_objective_low", "final_objective_high"]]
    zero, one = rows["objective"]["random"], rows["objective"]["optimal"]
    low, high = (ends - zero) / (one - zero)
    ppo = (np.array([curve[-1] for _, curve in trained]) - zero) / (one - zero)
    print(f"{park['n_locations']} locations: RankedCUCB [{low:.2f}, {high:.2f}]", end=", ")
    print(f"PPO {np.median(ppo):.2f} ({ppo.min():.2f} to {ppo.max():.2f})")

# %% [markdown]
# ## 3. A park that it never met
#
# The pretrained policy loses to BayesPatrol by far, and to RankedCUCB too. It learnt that a short
# visit tells much about a long one, which is false here. Its speed came from a prior, and a wrong
# prior costs more than none. Five more trainings
# [do the same](../../docs/agents.md#other-suites-and-a-real-map).

# %%
names = ["ppo-pretrained", "bayes-patrol", "ranked-cucb"]
results = rankedpatrol.compare(names, park="threshold", seeds=SEEDS, horizon=ROUNDS)
columns = ["agent", "against", "regret", "regret_low", "regret_high"]
print(results.differences("ppo-pretrained")[columns].round())
