"""The task of assignment 2: the maps, the environment that a submission gets, and its scoring.

mark.py runs this file as a script, once for each submission.
"""

import json
import sys
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

import gymnasium as gym
import numpy as np

from rankedpatrol.experiments.isolation import isolated
from rankedpatrol.loading.user_code import UserCode
from rankedpatrol_env.gridworld import GridEnv
from rankedpatrol_env.gridworld.env import HORIZON

STEPS = 10_000
WALLS = (
    "...#.",
    ".#...",
    "..H#.",
    ".#...",
    ".....",
)
GROUPS = "1234"
LOWEST_RISK, HIGHEST_RISK = 0.02, 0.15
LOWEST_LAM, HIGHEST_LAM = 0.4, 0.6

Learner = Callable[[gym.Env[int, int], int, int], Any]


class SubmissionError(Exception):
    """A submission broke a rule of the assignment."""


def draw_map(seed: int) -> GridEnv:
    """The walls and the post of lesson 6, with the sites, the risks and λ drawn from the seed."""
    rng = np.random.default_rng(seed)
    symbols = np.array([list(row) for row in WALLS])
    sites = rng.choice(np.flatnonzero(symbols == "."), len(GROUPS), replace=False)
    symbols.flat[sites] = list(GROUPS)
    grid = GridEnv(
        desc=["".join(row) for row in symbols],
        risks=rng.uniform(LOWEST_RISK, HIGHEST_RISK, len(GROUPS)),
        lam=rng.uniform(LOWEST_LAM, HIGHEST_LAM),
    )
    grid.np_random = rng  # The snares and the slips come from the seed too.
    return grid


class BudgetedEnv(gym.Env[int, int]):
    """A gridworld's `reset`, `step` and spaces, for a limited number of steps in all."""

    def __init__(self, grid: GridEnv, steps: int) -> None:
        self.observation_space, self.action_space = grid.observation_space, grid.action_space
        self._grid, self._budget, self._steps_taken = grid, steps, 0
        self._left_in_episode = 0

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[int, dict[str, Any]]:
        """The seed is ignored, so that a submission cannot replay the same snares."""
        self._left_in_episode = HORIZON
        return self._grid.reset()

    def step(self, action: int) -> tuple[int, float, bool, bool, dict[str, Any]]:
        if self._steps_taken == self._budget:
            raise SubmissionError(
                f"the budget of {self._budget:,} steps is spent. Count your calls of env.step, "
                "and return a policy after at most `steps` of them"
            )
        if self._left_in_episode == 0:
            raise SubmissionError("call env.reset() first, and again when an episode is truncated")
        state, reward, terminated, _, info = self._grid.step(action)
        self._steps_taken += 1
        self._left_in_episode -= 1
        return state, reward, terminated, self._left_in_episode == 0, info

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(
            f"this environment has no {name!r}. A submission may use only reset, step, "
            "observation_space and action_space"
        )

    def __getstate__(self) -> NoReturn:
        raise SubmissionError("the environment cannot be copied: a copy would have a new budget")


def score_learner(learn: Learner, map_seed: int, steps: int, learner_seed: int) -> float:
    """Let `learn` explore one map, and score the policy that it returns, exactly."""
    grid = draw_map(map_seed)
    policy = learn(BudgetedEnv(grid, steps), steps, learner_seed)
    try:
        return grid.score(policy)
    except ValueError as error:
        raise SubmissionError(f"learn returned a policy that cannot be scored: {error}") from error


def score_file(path: Path, map_seeds: Sequence[int], steps: int) -> list[float]:
    """A score for each map. The file is loaded again for each, so no map can help with the next."""
    scores = []
    for run, map_seed in enumerate(map_seeds):
        with isolated(run), UserCode.from_file(path).activated() as module:
            if not callable(getattr(module, "learn", None)):
                raise SubmissionError("the file must define a function learn(env, steps, seed)")
            # The learner's seed is the run's number: the map's seed would give the map away.
            scores.append(score_learner(module.learn, map_seed, steps, learner_seed=run))
    return scores


def describe(error: BaseException, path: Path) -> str:
    """An error in a few words, with the last line of the submission that led to it."""
    text = str(error) if isinstance(error, SubmissionError) else f"{type(error).__name__}: {error}"
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if Path(frame.filename) == path]
    return (f"line {lines[-1]}: {text}" if lines else text)[:500]


def main() -> None:
    """Read a job from standard input, and write its outcome to the file that the job names."""
    job = json.load(sys.stdin)
    path = Path(job["submission"])
    outcome: dict[str, Any]
    try:
        outcome = {"status": "ok", "scores": score_file(path, job["map_seeds"], STEPS)}
    except (Exception, SystemExit) as error:
        outcome = {"status": "error", "message": describe(error, path)}
    Path(job["outcome"]).write_text(json.dumps(outcome), "utf-8")


if __name__ == "__main__":
    main()
