"""One run: one agent, one scenario, one seed."""

import contextlib
import dataclasses
import functools
import math
import operator
import random
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from rankedpatrol.experiments.entrants import Entrant
from rankedpatrol.experiments.scenarios import SNARES, Scenario
from rankedpatrol_env import RankedPatrolEnv, compiled, objective
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.seeding import stream

CURVES = ("objective", "regret", "expected_snares", "priority")
BOUND = "objective_bound"
MAX_POINTS = 500  # A longer curve is averaged over bins of rounds.
FINAL_ROUNDS = 10
BLOCK = 500  # Rounds held at once, so that memory does not grow with the horizon.

_scores = operator.itemgetter(*CURVES, "projected")
_ONE_AT_A_TIME = threading.Lock()  # A Dask worker has threads, and they share global generators.


@dataclasses.dataclass
class Run:
    scenario: str
    lam: float
    agent: str
    seed: int
    numbers: dict[str, float] = dataclasses.field(default_factory=dict)
    seconds: float = 0.0  # The agent's own time, for a round.
    curves: NDArray[np.float32] | None = None  # (points, CURVES)
    effort: Floats | None = None  # The mean at each location, if a map was asked for.
    failed_round: int | None = None  # 0 if the agent could not be built.
    traceback: str | None = None


def bin_width(horizon: int) -> int:
    return math.ceil(horizon / MAX_POINTS)


def run(scenario: Scenario, entrant: Entrant, seed: int, with_map: bool = False) -> Run:
    """Play an episode. Whatever the agent does wrong is recorded, not raised."""
    compiled.compile_from_now()  # Or the time of a round would be the interpreter's.
    result = Run(scenario.name, scenario.lam, entrant.label, seed)
    env = scenario.make(seed)
    episode = _Episode(env, seed, with_map)
    with _ONE_AT_A_TIME, contextlib.ExitStack() as stack:
        try:
            factory = stack.enter_context(entrant.recipe.opened(env))
            stack.enter_context(_repeatable(seed))
            agent = factory(env.problem, seed=seed, **entrant.options)
            episode.play(agent, result)
            if (scenario.env, entrant.label) == (SNARES, "optimal"):
                result.numbers[BOUND] = agent.upper_bound()
        except (Exception, SystemExit):
            result.failed_round, result.traceback = episode.round, traceback.format_exc()
    return result


class _Episode:
    def __init__(self, env: RankedPatrolEnv, seed: int, with_map: bool) -> None:
        self.env, self.with_map = env, with_map
        self.obs, _ = env.reset(seed=seed)
        self.round, self.seconds = 0, 0.0
        self.effort = np.zeros(env.problem.n_locations)

    def play(self, agent: Any, result: Run) -> None:
        problem = self.env.problem
        horizon, width = problem.horizon, bin_width(problem.horizon)
        names = [*CURVES, "projected", "kendall_tau", *(f"benefit_{g}" for g in problem.groups)]
        totals, final = np.zeros(len(names)), np.empty((0, len(names)))
        curves = np.zeros((math.ceil(horizon / width), len(CURVES)))
        for first in range(0, horizon, BLOCK):
            block = self._block(agent, min(BLOCK, horizon - first))
            totals += block.sum(axis=0)
            np.add.at(curves, (first + np.arange(len(block))) // width, block[:, : len(CURVES)])
            final = np.vstack([final, block[-FINAL_ROUNDS:]])[-FINAL_ROUNDS:]

        result.numbers = dict(zip(names, (totals / horizon).tolist(), strict=True))
        result.numbers["regret"] = float(totals[names.index("regret")])
        for name in ("objective", "expected_snares", "priority"):
            result.numbers[f"final_{name}"] = float(final[:, names.index(name)].mean())
        rounds_in_bin = np.minimum(width, horizon - width * np.arange(len(curves)))
        result.curves = (curves / rounds_in_bin[:, None]).astype(np.float32)
        result.seconds = self.seconds / horizon
        result.effort = self.effort / horizon if self.with_map else None

    def _block(self, agent: Any, rounds: int) -> Floats:
        """A row for each round. The agent gets the observation and the reward, never the info."""
        step, clock, efforts = self.env.step, time.perf_counter, self.env.problem.effort_levels
        obs, rows, benefits = self.obs, [], []
        for _ in range(rounds):
            self.round += 1
            began = clock()
            action = agent.act(obs)
            acted = clock()
            obs, reward, _, _, info = step(action)
            if self.with_map:
                self.effort += efforts[obs["levels"]]
            stepped = clock()
            agent.observe(obs, reward)
            self.seconds += acted - began + clock() - stepped
            rows.append(_scores(info))
            benefits.append(info["benefit"])
        self.obs, benefit = obs, np.array(benefits)
        return np.column_stack([rows, objective.kendall_tau(benefit), benefit])


@contextlib.contextmanager
def _repeatable(seed: int) -> Iterator[None]:
    """Seed the global generators and use one thread, so no run depends on what ran beside it."""
    own = int(stream(seed, "global").integers(2**32))
    with contextlib.ExitStack() as undo:
        undo.callback(random.setstate, random.getstate())
        undo.callback(np.random.set_state, np.random.get_state())  # noqa: NPY002
        random.seed(own)
        np.random.seed(own)  # noqa: NPY002
        if torch := sys.modules.get("torch"):
            undo.callback(torch.set_rng_state, torch.get_rng_state())
            undo.callback(torch.set_num_threads, torch.get_num_threads())
            torch.default_generator.manual_seed(own)
            torch.set_num_threads(1)
        undo.enter_context(_thread_pools(len(sys.modules)).limit(limits=1, user_api="blas"))
        yield


@functools.lru_cache(maxsize=1)
def _thread_pools(n_modules: int) -> Any:
    """Finding them is slow, so look again only when something new has been imported."""
    return ThreadpoolController()
