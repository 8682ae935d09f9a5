"""Lesson 12. The weights are drawn first, and two policies are then made up to produce them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rankedpatrol.exercises import mistakes
from rankedpatrol.exercises.answer import Answer, Case
from rankedpatrol_env.arrays import Floats

EPISODES, STEPS = 3, 4
OWN_RATIO = "It uses each step's own ratio alone. A weight is the product of the ratios so far."


class Log(NamedTuple):
    """The lesson's log."""

    states: NDArray[np.intp]
    actions: NDArray[np.intp]
    rewards: Floats
    next_states: NDArray[np.intp]


def _made_up(
    ratios: Floats, rewards: Floats, rng: np.random.Generator
) -> tuple[Log, Floats, Floats]:
    """A log that meets no state twice, and a target and a behaviour policy with those ratios."""
    path = rng.permutation(EPISODES * (STEPS + 1)).reshape(EPISODES, -1)
    log = Log(path[:, :-1], rng.integers(2, size=ratios.shape), rewards, path[:, 1:])
    chances, policies = rng.uniform(0.05, 0.15, ratios.shape), np.full((2, path.size, 2), 0.5)
    for policy, taken in zip(policies, [chances * ratios, chances], strict=True):
        policy[log.states, log.actions], policy[log.states, 1 - log.actions] = taken, 1 - taken
    return log, policies[0], policies[1]


def _before(weights: Floats) -> Floats:
    """Each step's weight one step earlier."""
    return np.hstack([np.ones((EPISODES, 1)), weights[:, :-1]])


def _try_estimate(
    answer: Answer,
    rng: np.random.Generator,
    divisor: Callable[[Floats], Floats | int],
    other_divisors: dict[str, Callable[[Floats], Floats | int]],
) -> None:
    """Draw each reward's part in the estimate. `divisor` gives what the weights are divided by."""
    gamma, parts = rng.uniform(0.5, 0.8), rng.normal(0, 3, (EPISODES, STEPS))
    parts += rng.uniform(0.1, 0.2) - parts.mean()  # They nearly cancel, so mistakes lie far apart.
    weights = rng.uniform(0.4, 2, parts.shape)
    ratios = weights / _before(weights)

    def case(
        used: Floats = weights, discount: float = gamma, by: Floats | int | None = None
    ) -> Case:
        rewards = parts * (divisor(used) if by is None else by) / used / discount ** np.r_[:STEPS]
        return Case((*_made_up(ratios, rewards, rng), gamma), parts.sum())

    answer.expect(
        case(),
        {
            mistakes.MISSING_RATIO: case(np.ones_like(weights)),
            mistakes.INVERTED_RATIO: case(1 / weights),
            OWN_RATIO: case(ratios),
            "It gives every reward the weight of the whole episode.": case(weights[:, -1:]),
            "A reward's weight lacks the ratio of the action that earned it.": (
                case(_before(weights))
            ),
            mistakes.LOST_DISCOUNT: case(discount=1),
            mistakes.FIXED_DISCOUNT: case(discount=0.9),
            mistakes.DISCOUNTED_REWARD: gamma * parts.sum(),
            **{message: case(by=other(weights)) for message, other in other_divisors.items()},
        },
    )


def check_per_decision(answer: Answer, rng: np.random.Generator) -> None:
    _try_estimate(answer, rng, len, {"It adds the episodes up. Take their mean.": lambda _: 1})


def check_weighted_per_decision(answer: Answer, rng: np.random.Generator) -> None:
    usual: dict[str, Callable[[Floats], Floats | int]] = {
        "It divides by the number of episodes, which is the ordinary form.": len,
        "It divides by the sum of all steps' weights. Each step has its own sum.": np.sum,
        "It divides by the last step's weights. Each step has its own sum.": (
            lambda weights: weights[:, -1].sum()
        ),
    }
    _try_estimate(answer, rng, lambda weights: weights.sum(axis=0), usual)


def check_effective_sizes(answer: Answer, rng: np.random.Generator) -> None:
    """The size depends only on the weights' variance, relative to the square of their mean."""
    sizes, noise = EPISODES * rng.uniform(0.87, 0.97, STEPS), rng.normal(size=(EPISODES, STEPS))
    standard = (noise - noise.mean(axis=0)) / noise.std(axis=0)
    weights = rng.uniform(0.8, 1.2, STEPS) * (1 + np.sqrt(EPISODES / sizes - 1) * standard)
    rewards = rng.uniform(-3, -1, weights.shape)
    log, target, behaviour = _made_up(weights / _before(weights), rewards, rng)
    answer.expect(
        Case((log, target, behaviour), sizes),
        {
            mistakes.MISSING_RATIO: np.full(STEPS, EPISODES),
            mistakes.INVERTED_RATIO: Case((log, behaviour, target), sizes),
            OWN_RATIO: Case(_made_up(weights, rewards, rng), sizes),
            "It gives a share of the episodes, and not their number. Use sums, not means.": (
                sizes / EPISODES
            ),
            "The sum above the line should be squared.": sizes / weights.sum(axis=0),
        },
    )
