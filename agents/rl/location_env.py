"""The training ground of `ppo-pretrained`: many parks, in which each location is one learner.

PPO sees every location as an environment of its own, and all of them share one network. The
answers are bids for effort, which the oracle settles. A location's reward is the noise-free value
of its effort, less that effort's cost at the price that the bids set, against the best that it
could have done at that price. That tells each location what it did wrong, where the park's total
would bury this among all the others. And as in a second-price auction, the best bid is the truth:
at a fixed price, the locations would learn to outbid each other without end.
"""

from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from agents.rl.features import N_BANDS, N_FEATURES, REACH, Bands
from rankedpatrol_env import RankedPatrolVectorEnv
from rankedpatrol_env.arrays import Bools, Floats, Singles
from rankedpatrol_env.oracle.budget import Budget
from rankedpatrol_env.oracle.knapsack import knapsack, relax


class _Batch:
    """A few parks that share their settings, and so end their episodes together."""

    def __init__(self, rng: np.random.Generator, copies: int, park: str, first: bool) -> None:
        # The first episodes are of all lengths, so that the batches are soon out of step.
        self.rounds_left = int(rng.integers(20 if first else 300, 700))
        self.envs = RankedPatrolVectorEnv(
            copies,
            park=park,
            park_seed=None,  # Such parks have seeds from FIRST_TRAINING_SEED upwards.
            horizon=self.rounds_left,
            lam=rng.uniform(0.15, 1),
            budget=round(5 * 2 ** rng.uniform(-1.5, 1), 1),
        )
        self.envs.reset(seed=int(rng.integers(2**62)))
        problem = self.envs.problems[0]
        self.bands = Bands(problem.effort_levels)
        self.load = problem.budget / problem.n_locations
        self.budget = Budget.of(problem.effort_levels, problem.budget, problem.n_locations)
        self.weights = np.array([problem.weights for problem in self.envs.problems])
        curves = np.array([park.detection for park in self.envs.parks])
        self.values = self.weights[..., None] * curves
        self.visits, self.finds = np.zeros((2, *curves.shape))
        self.places = np.indices(self.weights.shape)

    def features(self) -> Singles:
        self.seen = self.bands.features(
            self.visits, self.finds, self.weights, self.load, self.rounds_left - 1
        )
        return self.seen.reshape(-1, N_FEATURES)

    def play(self, answers: Singles) -> tuple[Floats, float]:
        """Each location's reward, and the parks' mean regret."""
        index = self.bands.index(self.seen, answers.reshape(*self.weights.shape, -1))
        bids = self.weights[..., None] * index
        patrols = [knapsack(table, *self.budget) for table in bids]
        prices = np.array([relax(table, *self.budget)[1] for table in bids])
        surplus = self.values - prices[:, None, None] * self.budget.costs
        obs, _, _, _, info = self.envs.step(np.array(patrols))
        arms = (*self.places, obs["levels"])
        self.visits[arms] += 1
        self.finds[arms] += obs["snares"]
        self.rounds_left -= 1
        return (surplus[arms] - surplus.max(axis=-1)).ravel(), float(info["regret"].mean())


class LocationEnv(VectorEnv[Singles, Singles, NDArray[Any]]):
    """`n_batches` × `copies` parks of 25 locations, from `families` in turn."""

    def __init__(self, families: tuple[str, ...], n_batches: int, copies: int) -> None:
        self.families = [families[k % len(families)] for k in range(n_batches)]
        self.copies = copies
        self.num_envs = n_batches * copies * 25
        self.metadata = {"autoreset_mode": AutoresetMode.SAME_STEP}
        self.single_observation_space = gym.spaces.Box(-4, 4, (N_FEATURES,))
        self.single_action_space = gym.spaces.Box(-REACH, REACH, (1 + N_BANDS,))
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self.regret = 0.0  # The last round's, averaged over the parks.

    def reset(self, *, seed: Any = None, options: Any = None) -> tuple[Singles, dict[str, Any]]:
        super().reset(seed=seed[0] if isinstance(seed, list) else seed)
        self._batches = [_Batch(self.np_random, self.copies, f, True) for f in self.families]
        return self._features(), {}

    def _features(self) -> Singles:
        return np.concatenate([batch.features() for batch in self._batches])

    def step(self, actions: Singles) -> tuple[Singles, Floats, Bools, Bools, dict[str, Any]]:
        answers = np.split(actions, len(self._batches))
        rewards, regrets = zip(*map(_Batch.play, self._batches, answers), strict=True)
        self.regret = float(np.mean(regrets))
        ended = np.array([batch.rounds_left == 0 for batch in self._batches])
        for k in np.flatnonzero(ended):
            self._batches[k] = _Batch(self.np_random, self.copies, self.families[k], False)
        # The rounds left are among the features, so the horizon is a true end.
        terminated = np.repeat(ended, self.num_envs // len(ended))
        return self._features(), np.concatenate(rewards), terminated, np.zeros_like(terminated), {}
