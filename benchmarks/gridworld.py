"""`python -m benchmarks.gridworld [METHOD ...]` prints the gridworlds' tables of reference scores.

It trains with the lessons' code, one run at a time on one core. It needs the extra `rl`.
"""

import statistics
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import gymnasium as gym
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.utils import LinearSchedule
from stable_baselines3.common.vec_env import VecNormalize
from threadpoolctl import threadpool_limits

from examples.instructors.lesson_code import definitions
from rankedpatrol_env.gridworld import nearest_snare

SMALL, LARGE = "RankedPatrolGrid-v0", "RankedPatrolGrid8x8-v0"
SEEDS = range(5)


class Method(NamedTuple):
    env_id: str
    name: str
    steps: int  # 0 if it plans, and so needs no seeds.
    find_policy: Callable[[Any, int, int], Any]  # From an environment, the steps and a seed.


def large_map_ppo(env: Any, steps: int, seed: int) -> Any:
    """The greedy actions of a PPO that was tuned for this map, where lesson 11's does badly."""
    copies = make_vec_env(lambda: gym.make(LARGE, observation="flat"), n_envs=32)
    envs = VecNormalize(copies, gamma=0.9)
    model = PPO(
        "MlpPolicy",
        envs,
        gamma=0.9,
        learning_rate=LinearSchedule(0.002, 0, 1),
        n_steps=128,
        batch_size=512,
        n_epochs=4,
        gae_lambda=0.8,
        policy_kwargs={"activation_fn": torch.nn.ReLU},
        seed=100 * seed,
        device="cpu",
    )

    def lower_the_entropy_bonus(*_: Any) -> bool:
        model.ent_coef = 0.3 * max(0, 1 - model.num_timesteps / steps)
        return True  # Go on training.

    model.learn(steps, callback=lower_the_entropy_bonus)
    every_obs = envs.normalize_obs(env.unwrapped.all_observations())
    return model.predict(every_obs, deterministic=True)[0]


def methods() -> Iterator[Method]:
    planning, control, approximation, gradients = map(definitions, (6, 8, 10, 11))

    def rule(env: Any, *_: int) -> Any:
        return nearest_snare(env)

    def policy_iteration(env: Any, *_: int) -> Any:
        return planning.policy_iteration(planning.read_model(env), 0.9)[-1]

    def tabular(name: str, env: Any, steps: int, seed: int) -> Any:
        return control.train(name, env, seed, steps // 200)[-1].argmax(axis=1)

    def approximate(name: str, env: Any, steps: int, seed: int) -> Any:
        flat = gym.make(env.spec.id, observation="flat")
        return approximation.greedy_policies(name, flat, steps, seed)[-1]

    def softmax(name: str, env: Any, steps: int, seed: int) -> Any:
        return gradients.learn(env, steps, seed, *gradients.TABULAR[name])[0]

    def ppo(env: Any, steps: int, seed: int) -> Any:
        return gradients.ppo(steps, seed)

    yield Method(SMALL, "Nearest snare", 0, rule)
    yield Method(SMALL, "Policy iteration", 0, policy_iteration)
    for name in control.METHODS:
        yield Method(SMALL, name, 500_000, partial(tabular, name))
    yield Method(SMALL, "DQN", 200_000, partial(approximate, "DQN"))
    for name in gradients.TABULAR:
        yield Method(SMALL, name, 200_000, partial(softmax, name))
    yield Method(SMALL, "PPO", 200_000, ppo)
    yield Method(LARGE, "Nearest snare", 0, rule)
    for steps in (1_500_000, 20_000_000):
        yield Method(LARGE, "Q-learning", steps, partial(approximate, "Table"))
    yield Method(LARGE, "Linear Q-learning", 1_500_000, partial(approximate, "Pairs"))
    yield Method(LARGE, "DQN", 1_500_000, partial(approximate, "DQN"))
    yield Method(LARGE, "PPO", 1_500_000, large_map_ppo)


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
            env: Any = gym.make(method.env_id)
            began = time.perf_counter()
            with threadpool_limits(1):
                scores.append(env.unwrapped.score(method.find_policy(env, method.steps, seed)))
            seconds.append(time.perf_counter() - began)
        cells = [method.env_id, method.name, "", f"{statistics.median(scores):.3f}", "", ""]
        if method.steps:
            cells[2] = f"{method.steps:,}"
            cells[4:] = f"{min(scores):.3f} to {max(scores):.3f}", f"{max(seconds):.0f} s"
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
