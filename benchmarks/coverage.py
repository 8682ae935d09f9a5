"""How often our 95% intervals hold the truth: `python -m benchmarks.coverage`.

The runs of many tuning seeds stand for the whole population, and samples are drawn from them.
"""

import numpy as np

import rankedpatrol
from rankedpatrol.experiments import statistics
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.seeding import FIRST_TRAINING_SEED

AGENTS = ("ranked-cucb", "epsilon-greedy", "lizard", "static")
POPULATION, SAMPLES, SIZES = 200, 4000, (5, 10, 30)


def of_means(population: Floats, size: int) -> float:
    samples = np.random.default_rng(size).choice(population, (SAMPLES, size))
    _, low, high = statistics.estimate(samples).T
    return float(np.mean((low <= population.mean()) & (population.mean() <= high)))


def of_interquartile_means(population: Floats, size: int) -> float:
    """`population` is (scenarios, seeds)."""
    picks = np.random.default_rng(size).integers(population.shape[1], size=(SAMPLES, size))
    _, low, high = np.array([statistics.interquartile_mean(population[:, k]) for k in picks]).T
    truth = statistics.interquartile_mean(population)[0]
    return float(np.mean((low <= truth) & (truth <= high)))


def main() -> None:
    seeds = range(FIRST_TRAINING_SEED, FIRST_TRAINING_SEED + POPULATION)
    table = rankedpatrol.compare(AGENTS, suite="standard-v0", seeds=seeds, jobs=-1).table
    regrets, scores = (
        table.pivot(index=["agent", "scenario", "lam"], columns="seed", values=measure).to_numpy()
        for measure in ("regret", "score")
    )
    normal = np.random.default_rng(0).normal(size=(1, 10**6))
    print("| Interval | " + " | ".join(f"{size} seeds" for size in SIZES) + " |")
    for title, method, populations in (
        ("Mean of normal data", of_means, normal),
        ("Mean regret", of_means, regrets),
        ("Interquartile mean of normal data", of_interquartile_means, normal[None]),
        ("Interquartile mean score, one scenario", of_interquartile_means, scores[::3, None]),
        ("Leaderboard of the suite", of_interquartile_means, np.split(scores, len(AGENTS))),
    ):
        shares = np.array([[method(one, size) for one in populations] for size in SIZES])
        worst = (f" ({row.min():.1%})" * (len(row) > 1) for row in shares)
        cells = (f"{row.mean():.1%}{least}" for row, least in zip(shares, worst, strict=True))
        print(f"| {title} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
