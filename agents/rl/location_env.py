"""The training ground of `ppo-pretrained`: many parks, in which each location is one learner.

PPO sees every location as an environment of its own, and all of them share one network. In place
of the budget, effort has a price, which follows demand so that about the budget is spent. A
location buys the level that its index says is worth most at that price, and its reward is how far
short of the truly best level that falls. This is its own part of the noise-free regret, which the
park's total would bury among all the others. The network never sees the price, so its best answer
is an honest index, and in play the oracle turns such indexes into a patrol that fits.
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
from rankedpatrol_env.oracle.knapsack import relax

N_LOCATIONS = 25
HOLD = 12  # An answer holds for one round more after each so many rounds.
PRICE_STEP = 0.3  # How far the price moves, at each step, to where it would clear the budget.


class _Batch:
    """A few parks that share their settings, and so end their episodes together."""

    def __init__(self, rng: np.random.Generator, copies: int, park: str, first: bool) -> None:
        # The first episodes are of all lengths, so that the batches are soon out of step.
        self.horizon = self.rounds_left = int(2 ** rng.uniform(2 if first else 7.5, 9.7))
        self.envs = RankedPatrolVectorEnv(
            copies,
            park=park,
            park_seed=None,  # Such parks have seeds from FIRST_TRAINING_SEED upwards.
            n_locations=N_LOCATIONS,
            horizon=self.horizon,
            lam=rng.uniform(0.15, 1),
            budget=N_LOCATIONS,  # It never binds: the price stands in for it.
        )
        self.envs.reset(seed=int(rng.integers(2**62)))
        levels, self.load = self.envs.problems[0].effort_levels, 0.2 * 2 ** rng.uniform(-1.5, 1)
        self.bands = Bands(levels)
        self.weights = np.array([problem.weights for problem in self.envs.problems])
        self.values = self.weights[..., None] * np.array([p.detection for p in self.envs.parks])
        self.budget = Budget.of(levels, self.load * N_LOCATIONS, N_LOCATIONS)
        self.prices = self._prices(self.values)
        self.visits, self.finds = np.zeros((2, *self.values.shape))
        self.places = np.indices(self.weights.shape)

    def _prices(self, tables: Floats) -> Floats:
        """For each park, the price at which its locations would buy just the budget."""
        return np.array([relax(table, *self.budget)[1] for table in tables])[:, None, None]

    def features(self) -> Singles:
        self.seen = self.bands.features(
            self.visits, self.finds, self.weights, self.load, self.rounds_left - 1
        )
        return self.seen.reshape(-1, N_FEATURES)

    def play(self, answers: Singles) -> tuple[Floats, float]:
        """Each location's reward, and a park's mean shortfall in one round.

        An answer holds for more rounds as the episode ages and less changes. An episode is then
        some fifty steps, so training meets many parks and γ reaches far.
        """
        index = self.bands.index(self.seen, answers.reshape(*self.weights.shape, -1))
        bids, costs = self.weights[..., None] * index, self.prices * self.budget.costs
        patrols, surplus = (bids - costs).argmax(axis=-1), self.values - costs
        self.prices += PRICE_STEP * (self._prices(bids) - self.prices)
        arms = (*self.places, patrols)
        rounds = min(self.rounds_left, 2 + (self.horizon - self.rounds_left) // HOLD)
        self.finds[arms] += np.sum([self.envs.step(patrols)[0]["snares"] for _ in range(rounds)], 0)
        self.visits[arms] += rounds
        self.rounds_left -= rounds
        shortfall = surplus[arms] - surplus.max(axis=-1)
        return rounds * shortfall.ravel(), -float(shortfall.sum(axis=1).mean())


class LocationEnv(VectorEnv[Singles, Singles, NDArray[Any]]):
    """`n_batches` × `copies` parks, from `families` in turn."""

    def __init__(self, families: tuple[str, ...], n_batches: int, copies: int) -> None:
        self.families = [families[k % len(families)] for k in range(n_batches)]
        self.copies = copies
        self.num_envs = n_batches * copies * N_LOCATIONS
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
