"""Lesson 3. The environment knows the priority, and the frontier is drawn first."""

import numpy as np

from rankedpatrol.exercises.answer import Answer, Case
from rankedpatrol.exercises.checks.problem import played, random_park
from rankedpatrol_env import Park


def check_priority(answer: Answer, rng: np.random.Generator) -> None:
    for n_groups in (5, 3):
        n_locations = int(rng.integers(4, 9))
        while True:  # Until the groups are far from their order, and far from its reverse.
            park = random_park(rng, n_groups, n_locations)
            info = played(park, action := np.full(n_locations, 2))
            benefit, priority = info["benefit"], info["priority"]
            if np.diff(benefit).min() < -0.01 < 0.01 < min(np.diff(benefit).max(), abs(priority)):
                break
        in_order = Park(park.density[np.argsort(-benefit)], park.detection)
        answer.expect(
            Case((benefit, n_locations), priority),
            {
                "The sign is wrong. Subtract the less vulnerable group's benefit.": -priority,
                "The number of locations is left out.": priority / n_locations,
                "The factor 2 is left out: there are K (K - 1) / 2 pairs.": priority / 2,
                "It takes the size of each gap. A gap the wrong way round must count against it.": (
                    played(in_order, action)["priority"]
                ),
            },
        )


def check_pareto_frontier(answer: Answer, rng: np.random.Generator) -> None:
    frontier = np.cumsum(rng.uniform(1, 2, (4, 2)), axis=0) * [1, -1] + [0, 4]
    frontier[1] = frontier[0] + [0.1, -0.8]  # In a dent, so that no mix of the aims would pick it.
    worse = frontier - rng.uniform(0.01, 0.05, (4, 2))
    level = frontier[2:] - 0.03 * np.eye(2)  # Equal to a better point in one aim.
    points, order = (
        np.vstack([frontier, frontier[:1], worse, worse[:1] - 1, level]),
        rng.permutation(12),
    )
    on_it = np.arange(12) < 5
    answer.expect(
        Case((points[order],), on_it[order]),
        {
            "It seeks less of each aim. More is better.": Case((-points[order],), on_it[order]),
            "It marks the points that are dominated.": ~on_it[order],
            "It keeps a point that ties in one aim and loses in the other. That is dominated.": (
                on_it | (np.arange(12) > 9)
            )[order],
            "It lets equal points dominate each other. One must have more of an aim.": np.isin(
                order, [1, 2, 3]
            ),
            "It lets a point dominate itself. One must have more of an aim.": np.zeros(12),
        },
    )
