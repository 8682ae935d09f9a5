"""Lesson 13. The answer is drawn first, and the input is built so that it comes true."""

import numpy as np

from rankedpatrol.exercises import mistakes
from rankedpatrol.exercises.answer import Answer, Case
from rankedpatrol.exercises.checks.dynamic_programming import rewards_for, transitions


def check_lagrangian_bound(answer: Answer, rng: np.random.Generator) -> None:
    prices, budget, rounds = np.sort(rng.uniform(0.5, 2, 4)), rng.uniform(2, 4), rng.integers(5, 20)
    bounds, shares = rng.uniform(200, 300, 4), rng.dirichlet(np.ones(3), 4)

    def case(refund: float, parts: float = 1) -> Case:
        own_values = parts * shares * (bounds - refund * prices)[:, None]
        return Case((own_values, prices, budget, int(rounds)), bounds.min())

    answer.expect(
        case(budget * rounds),
        {
            "It takes the greatest bound. Each price gives one, so the least is the best.": (
                bounds.max()
            ),
            "It leaves out the refund of what the budget would cost.": case(0),
            "It refunds one round's budget. Every round has a budget.": case(budget),
            "It subtracts the refund. The locations have paid that already.": case(
                -budget * rounds
            ),
            "It takes the mean over the locations. Add them up.": case(budget * rounds, parts=3),
        },
    )


def check_whittle_index(answer: Answer, rng: np.random.Generator) -> None:
    # With a discount below 1/2, there is just one price at which the two actions tie.
    gamma, index, state = rng.uniform(0.3, 0.45), rng.uniform(3, 7), int(rng.integers(3))
    p, values = transitions(rng, 4, 2), np.append(rng.uniform(1, 4, 3), 0)
    gaps = rng.permuted(rng.uniform(0.3, 1, (4, 2)) * [0, 1], axis=1)
    gaps[state], gaps[-1] = 0, [0, index]  # Patrolling in the last state earns only its cost.

    def case(discount: float) -> Case:
        r = rewards_for(p, values, -gaps, discount) + np.array([0, index])
        return Case((p, r, state, gamma), index)

    answer.expect(
        case(gamma),
        {
            "It compares this round's rewards alone. A patrol changes the next state too.": case(0),
            mistakes.LOST_DISCOUNT: case(1),
            "Its search ends at 0. Raise the price while patrolling is still better.": 0,
            "Its search ends at 10. Raise the price only while patrolling is still better.": 10,
        },
        tolerance=1e-4,
    )
