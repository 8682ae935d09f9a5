"""One run: one agent, one scenario, one seed."""

import contextlib
import dataclasses
import math
import operator
import threading
import time
import traceback
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agents.registry import OPTIMAL
from rankedpatrol.experiments import isolation
from rankedpatrol.experiments.scenarios import Scenario
from rankedpatrol.loading.entrants import Entrant
from rankedpatrol_env import RankedPatrolEnv, objective
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.simulation.coming_round import CoupledWorldError
from rankedpatrol_env.support import compiled

CURVES = ("objective", "regret", "expected_snares", "priority")
BOUND = "objective_bound"
COUPLED = "coupled"  # A run's `numbers` hold only this key if Optimal met a coupled world.
STORED = "stored"  # They also hold this key if the run came with the package.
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
    seconds: float = 0.0  # The agent's own CPU time, for a round.
    curves: NDArray[np.float32] | None = None  # (points, CURVES)
    effort: Floats | None = None  # The mean at each location, if a map was asked for.
    failed_round: int | None = None  # 0 if the agent could not be built.
    traceback: str | None = None


def bin_width(horizon: int) -> int:
    return math.ceil(horizon / MAX_POINTS)


def run(
    scenario: Scenario, entrant: Entrant, seed: int, with_map: bool = False, told: int | None = None
) -> Run:
    """Play an episode. Whatever the agent does wrong is recorded, not raised.

    The agent, and the global generators, get the seed `told` if there is one.
    """
    compiled.compile_from_now()  # Or the time of a round would be the interpreter's.
    with _ONE_AT_A_TIME:
        while True:
            governed = isolation.governed()
            result = _attempt(scenario, entrant, seed, with_map, seed if told is None else told)
            # A library that the agent was first to load was neither seeded nor held to one thread.
            if isolation.governed() <= governed:
                return result


def _attempt(scenario: Scenario, entrant: Entrant, seed: int, with_map: bool, told: int) -> Run:
    result = Run(scenario.name, scenario.lam, entrant.label, seed)
    with isolation.isolated(told), contextlib.ExitStack() as stack:
        env = scenario.make(seed)
        episode = _Episode(env, seed, with_map)
        try:
            isolation.seed_globals(0)  # What a module draws as it loads is the same in every run.
            factory = stack.enter_context(entrant.recipe.opened(env))
            isolation.seed_globals(told)
            agent = factory(entrant.problem_in(env), seed=told, **scenario.options_of(entrant))
            episode.play(agent, result)
            if scenario.traits.optimum_has_bound and entrant.label == OPTIMAL:
                result.numbers[BOUND] = agent.upper_bound()
        except (Exception, SystemExit) as error:
            if isinstance(error, CoupledWorldError) and (
                entrant.knows_truth or entrant.knows_family
            ):
                result.numbers = {COUPLED: True}
                return result
            result.failed_round = episode.round
            result.traceback = traceback.format_exc().encode(errors="backslashreplace").decode()
    return result


class _Episode:
    def __init__(self, env: RankedPatrolEnv, seed: int, with_map: bool) -> None:
        self.env, self.with_map = env, with_map
        self.obs, _ = env.reset(seed=seed)
        self.round, self.seconds = 0, 0.0
        self.effort = np.zeros(env.true_problem.n_locations)

    def play(self, agent: Any, result: Run) -> None:
        problem = self.env.true_problem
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
        step, clock = self.env.step, time.process_time
        efforts = self.env.true_problem.effort_levels
        obs, rows, benefits = self.obs, [], []
        began = clock()  # Reading it is slow, so `observe` and the next `act` are timed together.
        for _ in range(rounds):
            self.round += 1
            action = agent.act(obs)
            self.seconds += clock() - began
            obs, reward, _, _, info = step(action)
            if self.with_map:
                self.effort += efforts[obs["levels"]]
            rows.append(_scores(info))
            benefits.append(info["benefit"])
            began = clock()
            agent.observe(obs, reward)
        self.seconds += clock() - began
        self.obs, benefit = obs, np.array(benefits)
        return np.column_stack([rows, objective.kendall_tau(benefit), benefit])
