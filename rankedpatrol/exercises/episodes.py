"""What the checks of TD(0), Q-learning and SARSA share. Each function there plays one episode."""

from collections.abc import Callable

import numpy as np

from rankedpatrol.exercises import mistakes
from rankedpatrol.exercises.answer import Wrong, close
from rankedpatrol.exercises.environments import Scripted
from rankedpatrol_env.arrays import Floats


def updates_build_on_each_other(
    learn: Callable[[Scripted, float], Floats], n_actions: int, rng: np.random.Generator
) -> bool:
    """Whether three steps in one state give the discounted sum of their three rewards.

    `learn(env, gamma)` starts from 0, uses a step size of 1, and returns that state's value.
    """
    gamma, reward = rng.uniform(0.5, 0.8, 2)
    env = Scripted([0] * 4, [reward] * 3, n_actions, terminates=False)
    return close(learn(env, gamma), reward * (1 - gamma**3) / (1 - gamma))


def try_exploring(missed: float, epsilon: float) -> None:
    """`missed` is the share of 2,000 steps with no best action, where half the actions are best."""
    if abs(missed - epsilon / 2) > 0.05:  # 5.9 sd.
        raise Wrong(
            f"At epsilon = {epsilon:.2f}, it should miss the best actions in about "
            f"{epsilon / 2:.0%} of these steps, and did in {missed:.0%}. With probability epsilon "
            "it should draw from all actions, and otherwise take a best one."
        )


def try_last_target(added: float, if_truncated: float, terminates: bool) -> None:
    """The last step's target should add `if_truncated` to its reward, or 0 after termination."""
    if close(added, 0 if terminates else if_truncated):
        return
    if close(added, if_truncated):
        raise Wrong(mistakes.VALUE_AFTER_TERMINATION)
    if close(added, 0):
        raise Wrong(mistakes.TRUNCATION_AS_TERMINATION)
    raise Wrong("The update for the episode's last step is missing or wrong.")


def try_two_episodes(play: Callable[[Scripted], object], n_actions: int) -> None:
    """Two episodes should not get the same random numbers.

    `play` acts at random for one episode, in an environment whose only state is 0.
    """
    envs = [Scripted([0] * 101, [0.0] * 100, n_actions, terminates=False) for _ in range(2)]
    for env in envs:
        play(env)
    first, second = envs
    if first.last_seed is not None and first.last_seed == second.last_seed:
        raise Wrong(
            "It resets with the same seed each time, so every episode would get the same random "
            "numbers. Call `reset` with no seed."
        )
    if first.actions == second.actions:
        raise Wrong("It draws the same actions in every episode. Use `rng`, and set no seed.")
