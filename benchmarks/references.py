"""`python -m benchmarks.references [ID ...]` prints the reference scores of docs/environments/.

Each environment has its default arguments, and so plays park 0 of its family.
"""

import sys
from collections.abc import Iterator
from typing import Any

import gymnasium as gym
import numpy as np

import rankedpatrol
from rankedpatrol.experiments.statistics import estimate
from rankedpatrol_env import solve

SEEDS = 10
MULTI_OBJECTIVE = "RankedPatrolMO-v0"
AGENTS = {
    "RankedPatrol-v0": ["optimal", "bayes-patrol", "ranked-cucb", "prior-only", "random"],
    "RankedPatrolField-v0": ["optimal", "field-patrol", "ranked-cucb", "prior-only", "random"],
    "RankedPatrolSeasonal-v0": ["optimal", "bayes-patrol", "ranked-cucb", "prior-only", "random"],
    "RankedPatrolDeterrence-v0": ["myopic", "bayes-patrol", "ranked-cucb", "prior-only", "random"],
    "RankedPatrolSnares-v0": ["optimal", "stock-patrol", "ranked-cucb", "prior-only", "random"],
    "RankedPatrolRoutes-v0": ["optimal", "field-patrol", "ranked-cucb", "prior-only", "random"],
    "RankedPatrolWeather-v0": ["optimal", "bayes-patrol", "ranked-cucb", "prior-only", "random"],
    "RankedPatrolContinuous-v0": [],
}


def sampled_return(env_id: str, seed: int) -> float:
    """The expected return of an episode of `action_space.sample()`."""
    env: Any = gym.make(env_id)
    env.reset(seed=seed)
    env.action_space.seed(seed)
    rounds = range(env.unwrapped.horizon)
    return sum(env.step(env.action_space.sample())[4]["objective"] for _ in rounds)


def with_interval(values: Any, digits: int) -> str:
    ends = estimate(np.asarray(values))
    mean, low, high = (f"{number:,.{digits}f}".replace("-", "−") for number in ends)
    return mean if low == high else f"{mean} [{low}, {high}]"


def agents_table(env_id: str) -> Iterator[str]:
    yield "| Agent | Return | Score |\n|---|---|---|"
    if names := AGENTS[env_id]:
        runs = rankedpatrol.compare(names, env=env_id, park_seed=0, seeds=SEEDS).table
        horizon = gym.make(env_id).get_wrapper_attr("horizon")
        for name in names:
            own = runs[runs["agent"] == name]
            returns, scores = horizon * own["objective"], own["score"]
            yield f"| `{name}` | {with_interval(returns, 0)} | {with_interval(scores, 2)} |"
    sampled = [sampled_return(env_id, seed) for seed in range(SEEDS)]
    yield f"| `action_space.sample()` | {with_interval(sampled, 0)} | |"


def frontier_table() -> Iterator[str]:
    yield "| λ | Snares | Priority |\n|---|---|---|"
    for lam in (1, 0.75, 0.5, 0.25, 0):
        env: Any = gym.make(MULTI_OBJECTIVE, lam=lam).unwrapped
        env.reset(seed=0)
        values = env.problem.weights[:, None] * env.park.detection
        info = env.step(solve(values, env.problem.effort_levels, env.budget))[4]
        snares, priority = (env.horizon * info[key] for key in ("expected_snares", "priority"))
        yield f"| {lam} | {snares:,.0f} | {priority:,.0f} |".replace("-", "−")


def main(asked: list[str]) -> None:
    known = [*AGENTS, MULTI_OBJECTIVE]
    if set(asked) - set(known):
        sys.exit(f"choose among {', '.join(known)}")
    for env_id in asked or known:
        rows = frontier_table() if env_id == MULTI_OBJECTIVE else agents_table(env_id)
        print(f"\n{env_id}\n", *rows, sep="\n", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
