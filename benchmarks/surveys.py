"""What a thin survey costs a plan, and what `smooth="auto"` wins back.

    python -m benchmarks.surveys
    python -m benchmarks.surveys TABLE COLUMN

The first simulates surveys of `field` parks, and plans with the risk known. The second thins a real
map: TABLE has a row a cell, with coordinates, terrain, and in COLUMN a count of sightings.
"""

import dataclasses
import sys
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

from rankedpatrol import import_park, plan
from rankedpatrol_env import Park, Problem, solve
from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.families import field

SEEDS, LIFTED_SEEDS = 200, 50  # A lift takes most of a second.
CELLS, GROUPS, LEVELS, BUDGET, LAM = 1600, 4, np.array([0.0, 1, 2, 4, 8]), 480, 0.5
SIGHTINGS, REAL_SIGHTINGS = (10, 40, 200, 2000), (10, 40, 200, 500)


def densities(park: Park, counts: Floats) -> dict[str, Floats]:
    """What `import_park` makes of these (G, N) counts, in each way."""
    assert park.coordinates is not None
    cells = {"cell": park.locations}
    places = dict(zip(("easting", "northing"), park.coordinates.T, strict=True))
    survey = pd.DataFrame(cells | places | dict(zip(park.groups, counts, strict=True)))
    terrain = pd.DataFrame(park.features).add_prefix("feature ").assign(**cells)

    def imported(features: pd.DataFrame | None) -> Floats:
        return import_park(survey, park.groups, smooth="auto", features=features).park.density

    return {
        "Raw counts": counts,
        "Ignoring the animals": np.ones_like(counts),
        "`--smooth auto`": imported(None),
        "`--smooth auto`, with terrain": imported(terrain),
    }


def papers_patrol(park: Park) -> Ints:
    """The best patrol for the paper's objective, which `plan --no-lift` gives."""
    weights = Problem.from_park(park, BUDGET, horizon=1, lam=LAM).weights
    return solve(weights[:, None] * np.asarray(park.detection), LEVELS, BUDGET)


def lifted_patrol(park: Park) -> Ints:
    return LEVELS.searchsorted(plan(park, budget=BUDGET, lam=LAM, agent="optimal").table["effort"])


def benefits(patrol: Callable[[Park], Ints], seed: int, sightings: int) -> dict[str, float]:
    """The first group's true benefit from each patrol, as a share of that on the true densities."""
    rng = np.random.default_rng(seed)
    park = field.draw(rng, CELLS, GROUPS, LEVELS, find_rate=0.05)

    def benefit(density: Floats) -> float:
        levels = patrol(dataclasses.replace(park, density=density))
        return float(park.density[0] @ np.asarray(park.detection)[range(CELLS), levels])

    counts, on_truth = rng.multinomial(sightings, park.density), benefit(park.density)
    return {way: benefit(density) / on_truth for way, density in densities(park, counts).items()}


def shares_in_best_tenth(park: Park, total: int, seed: int, sightings: int) -> dict[str, float]:
    """Of the first group's other sightings, in the cells that each density ranks highest."""
    rng, everything = np.random.default_rng(seed), np.rint(total * park.density[0]).astype(np.int64)
    kept = rng.multivariate_hypergeometric(everything, sightings)
    others, ties = everything - kept, rng.random(len(kept))
    return {
        way: others[np.lexsort((ties, -density[0]))[: len(kept) // 10]].sum() / others.sum()
        for way, density in densities(park, kept[None]).items()
    }


def show(
    title: str,
    trial: Callable[[int, int], dict[str, float]],
    sizes: Iterable[int],
    seeds: int = SEEDS,
) -> None:
    """A Markdown table of means over the seeds, each with half of its 95% interval."""
    runs = {size: pd.DataFrame([trial(seed, size) for seed in range(seeds)]) for size in sizes}
    t = stats.t.ppf(0.975, seeds - 1)
    print(f"| {title} | {' | '.join(f'{size:,}' for size in runs)} |\n|---|{'---|' * len(runs)}")
    for way in next(iter(runs.values())):
        cells = (f"{run[way].mean():.2f} ± {t * run[way].sem():.2f}" for run in runs.values())
        print(f"| {way} | {' | '.join(cells)} |", flush=True)
    print()


def main(words: list[str]) -> None:
    if not words:
        show("The paper's patrol", partial(benefits, papers_patrol), SIGHTINGS)
        show("With the lift", partial(benefits, lifted_patrol), SIGHTINGS, LIFTED_SEEDS)
        return
    table, column = words
    real = import_park(table, [column], features=table)
    (total,) = map(round, real.totals.values())
    sizes = [size for size in REAL_SIGHTINGS if size < total]
    show("Sightings", partial(shares_in_best_tenth, real.park, total), sizes)


if __name__ == "__main__":
    main(sys.argv[1:])
