"""What every agent looks like."""

import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env import Problem, checks
from rankedpatrol_env.arrays import Ints, Observation
from rankedpatrol_env.seeding import stream


class Agent:
    """One object serves one episode. Your own class needs these three methods, and no base class.

    An agent learns from `obs["levels"]`, the patrol that was executed, never from what it asked
    for. So `observe` may be called without `act`, to replay a log.
    """

    def __init__(self, problem: Problem, seed: int | None = None) -> None:
        self.problem = problem
        self.rng = stream(seed, "agent")

    def act(self, obs: Observation) -> Ints:
        """The next patrol: a level index for each location, or moves if it must be walked."""
        raise NotImplementedError

    def observe(self, obs: Observation, reward: float) -> None:
        """Learn from the round that was just played."""

    def warm_start(self, levels: ArrayLike, snares: ArrayLike) -> None:
        """Learn from past patrols, each argument rounds × N, as if they had just been observed."""
        problem = self.problem
        levels = checks.indices("levels", levels, ("rounds", problem.n_locations), problem.n_levels)
        snares = checks.indices("snares", snares, levels.shape, 2)
        impossible = np.argwhere(snares & (problem.effort_levels[levels] == 0))
        if len(impossible):
            raise ValueError(f"snares{impossible[0].tolist()} is a find with no effort")
        for patrol, finds in zip(levels, snares.astype(np.int8), strict=True):
            self.observe({"levels": patrol, "snares": finds}, float(problem.weights @ finds))
