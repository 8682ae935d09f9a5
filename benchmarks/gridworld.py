"""`python -m benchmarks.gridworld [METHOD ...]` prints the table of scores in docs/gridworld.md.

It trains with the code of lessons 8 to 10, one run at a time on one core. It needs the extra `rl`.
"""

import statistics
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import gymnasium as gym
from threadpoolctl import threadpool_limits

from examples.instructors.lesson_code import definitions
from rankedpatrol_env.gridworld import nearest_snare

SMALL, LARGE = "RankedPatrolGrid-v0", "RankedPatrolGrid8x8-v0"
SEEDS = range(5)


class Method(NamedTuple):
    env_id: str
    name: str
    steps: int  # 0 if it plans, and so needs no seeds.
    score: Callable[[str, int, int], float]  # From the id, the steps and a training seed.


def methods() -> Iterator[Method]:
    planning, tables, networks = map(definitions, (8, 9, 10))

    def scored(find_policy: Callable[..., Any]) -> Callable[[str, int, int], float]:
        def score(env_id: str, steps: int, seed: int) -> float:
            env: Any = gym.make(env_id)
            return float(env.unwrapped.score(find_policy(env, steps, seed)))

        return score

    def policy_iteration(env: Any, *_: int) -> Any:
        return planning.policy_iteration(planning.read_model(env), 0.9)[-1]

    def value_iteration(env: Any, *_: int) -> Any:
        return planning.value_iteration(planning.read_model(env), 0.9)[-1].argmax(axis=1)

    def tabular(method: Any) -> Callable[[str, int, int], float]:
        return scored(
            lambda env, steps, seed: tables.train(method, env, seed, steps // 200)[-1].argmax(1)
        )

    def last_of(curve: Callable[..., Any]) -> Callable[[str, int, int], float]:
        return lambda *arguments: curve(*arguments)[-1][1]

    def deep(new_model: Any) -> Callable[[str, int, int], float]:
        return last_of(lambda env_id, steps, seed: networks.train(new_model(env_id, seed), steps))

    rule = scored(lambda env, *_: nearest_snare(env))
    yield Method(SMALL, "Nearest snare", 0, rule)
    yield Method(SMALL, "Policy iteration", 0, scored(policy_iteration))
    yield Method(SMALL, "Value iteration", 0, scored(value_iteration))
    for name, method in tables.METHODS.items():
        yield Method(SMALL, name, 200 * tables.EPISODES, tabular(method))
    yield Method(SMALL, "REINFORCE", networks.REINFORCE_STEPS, last_of(networks.reinforce))
    yield Method(SMALL, "DQN", networks.SMALL_STEPS, deep(networks.new_dqn))
    yield Method(LARGE, "Nearest snare", 0, rule)
    for steps in (500_000, 1_500_000, 20_000_000):
        yield Method(LARGE, "Q-learning", steps, last_of(networks.q_learning))
    yield Method(LARGE, "DQN", 1_500_000, deep(networks.new_dqn))
    yield Method(LARGE, "PPO", 1_500_000, deep(networks.new_ppo))


def main(names: list[str]) -> None:
    every = list(methods())
    known = dict.fromkeys(method.name for method in every)
    if set(names) - known.keys():
        sys.exit(f"choose among {', '.join(known)}")
    print("| Map | Method | Steps | Score | Range | Slowest run |\n|---|---|---|---|---|---|")
    for method in every:
        if names and method.name not in names:
            continue
        scores, seconds = [], []
        for seed in SEEDS if method.steps else [0]:
            began = time.perf_counter()
            with threadpool_limits(1):
                scores.append(method.score(method.env_id, method.steps, seed))
            seconds.append(time.perf_counter() - began)
        cells = [method.env_id, method.name, "", f"{statistics.median(scores):.3f}", "", ""]
        if method.steps:
            cells[2] = f"{method.steps:,}"
            cells[4:] = f"{min(scores):.3f} to {max(scores):.3f}", f"{max(seconds):.0f} s"
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
