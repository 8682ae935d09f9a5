"""`python docs/images/animations.py [NAME ...]` draws the GIF of each environment's page."""

import sys
from collections.abc import Callable, Container, Iterator
from pathlib import Path
from typing import Any

import gymnasium as gym
import numpy as np
from PIL import Image

import agents
from rankedpatrol_env import objective, solve

Frames = Iterator[Any]
LEARNING_ROUNDS = (1, 2, 3, 5, 10, 20, 40, *range(60, 501, 40))  # An agent changes most early on.


def agent_frames(env_id: str, agent_name: str, shown: Container[int], **arguments: Any) -> Frames:
    """The frames of the rounds that are `shown`."""
    env: Any = gym.make(env_id, render_mode="rgb_array", **arguments)
    agent, (obs, _) = agents.make(agent_name, env.unwrapped.problem, seed=0), env.reset(seed=0)
    for t in range(1, env.unwrapped.horizon + 1):
        action = agent.act(obs)
        if isinstance(env.action_space, gym.spaces.Box):
            action = 2 * env.unwrapped.effort_levels[action] - 1
        obs, reward, *_ = env.step(action)
        agent.observe(obs, reward)
        if t in shown:
            yield env.render()


def best_patrol_frames(env_id: str, **arguments: Any) -> Frames:
    """The best patrol of each round, as the poachers move."""
    env: Any = gym.make(env_id, render_mode="rgb_array", **arguments).unwrapped
    env.reset(seed=0)
    for _ in range(12):
        values = env.problem.weights[:, None] * env.current_detection()
        env.step(solve(values, env.effort_levels, env.budget))
        yield env.render()


def frontier_frames() -> Frames:
    """The best patrol at each λ, from 1 down to 0."""
    env: Any = gym.make("RankedPatrolMO-v0", n_locations=100, budget=12, render_mode="rgb_array")
    env.reset(seed=0)
    problem, curves = env.unwrapped.problem, env.unwrapped.park.detection
    for lam in np.linspace(1, 0, 11):
        weights = objective.weights(lam, problem.priority_weights, problem.location_weights)
        env.step(solve(weights[:, None] * curves, problem.effort_levels, problem.budget))
        yield env.render()


def gridworld_frames(env_id: str) -> Frames:
    """Forty steps of the optimal ranger, after a wait in which snares are set."""
    env: Any = gym.make(env_id, observation="index", render_mode="rgb_array")
    policy, (state, _) = env.unwrapped.optimal_q(0.9).argmax(axis=1), env.reset(seed=0)
    for t in range(60):
        state = env.step(policy[state] if t >= 20 else 4)[0]
        if t >= 20:
            yield env.render()


LARGER_PARK: dict[str, Any] = {"n_locations": 100, "budget": 12}
ANIMATIONS: dict[str, Callable[[], Frames]] = {
    "patrol": lambda: agent_frames(
        "RankedPatrol-v0", "bayes-patrol", LEARNING_ROUNDS, **LARGER_PARK
    ),
    "field": lambda: agent_frames("RankedPatrolField-v0", "field-patrol", range(1, 37, 3)),
    "seasonal": lambda: agent_frames(
        "RankedPatrolSeasonal-v0", "bayes-patrol", range(1, 201, 10), period=200, **LARGER_PARK
    ),
    "weather": lambda: best_patrol_frames("RankedPatrolWeather-v0", **LARGER_PARK),
    "deterrence": lambda: best_patrol_frames("RankedPatrolDeterrence-v0"),
    "snares": lambda: agent_frames("RankedPatrolSnares-v0", "stock-patrol", range(1, 21)),
    "routes": lambda: agent_frames("RankedPatrolRoutes-v0", "field-patrol", range(1, 37, 4)),
    "continuous": lambda: agent_frames(
        "RankedPatrolContinuous-v0", "bayes-patrol", LEARNING_ROUNDS, observation="dict"
    ),
    "multi-objective": frontier_frames,
    "grid": lambda: gridworld_frames("RankedPatrolGrid-v0"),
    "grid8x8": lambda: gridworld_frames("RankedPatrolGrid8x8-v0"),
}


def save(frames: list[Any], path: Path) -> None:
    """All frames share one palette, so that the file holds only the pixels that change."""
    palette = Image.fromarray(np.vstack(frames[:: len(frames) // 4])).quantize(200)
    first, *rest = (
        Image.fromarray(frame).quantize(palette=palette, dither=Image.Dither.NONE)
        for frame in frames
    )
    first.save(path, save_all=True, append_images=rest, duration=400, loop=0)


if __name__ == "__main__":
    for name in sys.argv[1:] or ANIMATIONS:
        save(list(ANIMATIONS[name]()), Path(__file__).with_name(f"{name}.gif"))
