"""The work that is timed."""

import itertools
import tempfile
from typing import Any
from unittest import mock

import gymnasium as gym
import numpy as np

import agents
from agents.registry import knows_truth
from benchmarks.timing import Timer, timed
from rankedpatrol_env import solve
from rankedpatrol_env.gridworld import GridEnv
from rankedpatrol_env.support.compiled import compile_from_now

ID = "RankedPatrol-v0"


def steps(env_id: str, count: int = 10_000, **arguments: Any) -> Timer:
    """Steps through `gym.make` with random actions drawn beforehand, resets included."""
    env = gym.make(env_id, **arguments)
    env.reset(seed=0)
    env.action_space.seed(0)
    actions = [env.action_space.sample() for _ in range(count)]

    def work() -> None:
        for action in actions:
            _, _, terminated, truncated, _ = env.step(action)
            if terminated or truncated:
                env.reset()

    return timed(work, count)


def batched_steps(copies: int, env_id: str = ID, **arguments: Any) -> Timer:
    """A whole episode of each copy, and its autoreset, for each step of one copy."""
    envs, horizon = gym.make_vec(env_id, copies, **arguments), arguments.get("horizon", 500)
    envs.reset(seed=0)
    envs.action_space.seed(0)
    actions = [envs.action_space.sample() for _ in range(32)]

    def work() -> None:
        for t in range(horizon + 1):
            envs.step(actions[t % len(actions)])

    return timed(work, horizon * copies)


def solves(n: int, count: int, method: str = "knapsack", repeats: int = 1) -> Timer:
    """The optimum of `count` different synthetic parks, with B = N / 5."""
    envs: list[Any] = [
        gym.make(ID, park="synthetic", park_seed=seed, n_locations=n).unwrapped
        for seed in range(count)
    ]
    tables = [env.problem.weights[:, None] * env.park.detection for env in envs] * repeats
    levels = envs[0].problem.effort_levels

    def work() -> None:
        for values in tables:
            solve(values, levels, n / 5, method)

    return timed(work, len(tables))


def episode(name: str, seed: int = 0, env_id: str = ID, **arguments: Any) -> None:
    """The bare loop: act, step, observe."""
    env: Any = gym.make(env_id, park_seed=seed, **arguments)
    truth = {"park": env.unwrapped.park} if knows_truth(name) else {}
    agent = agents.make(name, env.unwrapped.problem, seed, **truth)
    obs, _ = env.reset(seed=seed)
    for _ in range(env.unwrapped.problem.horizon):
        obs, reward, *_ = env.step(agent.act(obs))
        agent.observe(obs, reward)


def rounds(name: str, n: int = 25, horizon: int = 500, **arguments: Any) -> Timer:
    """The rounds of one episode with B = N / 5, set-up included."""
    size = {"n_locations": n, "budget": n / 5, "horizon": horizon}
    return timed(lambda: episode(name, **size, **arguments), horizon)


def field_rounds(name: str, n: int = 1600) -> Timer:
    """The 36 rounds of a `field` park with B = 0.3 N, set-up included."""
    size = {"n_locations": n, "budget": 0.3 * n}
    return timed(lambda: episode(name, 0, "RankedPatrolField-v0", **size), 36)


def field_episodes() -> Timer:
    """Whole FieldPatrol episodes, once one has loaded the libraries and the kernels."""
    compile_from_now()
    episode("field-patrol", 0, "RankedPatrolField-v0")
    return timed(lambda: [episode("field-patrol", k, "RankedPatrolField-v0") for k in (1, 2)], 2)


def gridworld_scores(form: str) -> Timer:
    """The first score on a new 8 × 8 map, so with the random and the best return to find too."""
    rng = np.random.default_rng(0)
    layers = [rng.normal(size=shape) for shape in ((58, 128), (128, 128), (128, 5))]

    def network(obs: Any) -> Any:
        for layer in layers[:-1]:
            obs = np.maximum(obs @ layer, 0)
        return (obs @ layers[-1]).argmax()

    policy = {"table": rng.integers(5, size=12_800), "function": network}[form]

    def work() -> None:
        env: Any = gym.make("RankedPatrolGrid8x8-v0")
        env.unwrapped.score(policy)

    return timed(work)


def walled_off_values() -> Timer:
    return timed(lambda: GridEnv(desc=["1.H#.", "2..#."], risks=[0.02, 0.1]).optimal_q(0.9999))


def parks(n: int) -> Timer:
    return timed(lambda: gym.make(ID, n_locations=n, budget=n / 5))


class Idle:
    """The cheapest agent, which makes the most of what a comparison costs beyond its episodes."""

    def __init__(self, problem: Any, seed: int | None = None) -> None:
        self.patrol = np.zeros(problem.n_locations, np.int64)

    def act(self, obs: Any) -> Any:
        return self.patrol

    def observe(self, obs: Any, reward: float) -> None:
        pass


def skills_episodes() -> Timer:
    """The bare loops of `Idle` on 30 seeds, with no wrapper of Gymnasium's."""
    from rankedpatrol.experiments.suites import SUITES

    def work() -> None:
        for scenario, seed in itertools.product(SUITES["skills-v0"].scenarios, range(30)):
            env = scenario.make(seed)
            agent, (obs, _) = Idle(env.problem, seed), env.reset(seed=seed)
            for _ in range(env.problem.horizon):
                obs, reward, *_ = env.step(agent.act(obs))
                agent.observe(obs, reward)

    return timed(work)


def skills_comparisons() -> Timer:
    """The same through `compare`, beside every stored rival, with all but the figures and page."""
    import rankedpatrol
    from rankedpatrol.report import writer

    def work() -> None:
        no_figures = mock.patch.object(writer, "_figures_and_page", return_value=[])
        with tempfile.TemporaryDirectory() as out, no_figures:
            repr(rankedpatrol.compare([Idle], suite="skills-v0", out=out))

    return timed(work)
