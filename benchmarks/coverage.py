"""How often our 95% intervals hold the truth: `python -m benchmarks.coverage`.

The runs of many tuning seeds stand for the whole population, and samples are drawn from them.
"""

from collections.abc import Sequence

import numpy as np

import rankedpatrol
from rankedpatrol.experiments import statistics
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.support.seeding import FIRST_TRAINING_SEED

AGENTS = ("ranked-cucb", "epsilon-greedy", "lizard", "static")
FIELD_AGENTS, FIELD_POPULATION = ("field-patrol", "ranked-cucb", "static"), 100
POPULATION, SAMPLES, SIZES = 200, 4000, (4, 5, 10, 30)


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


def populations(agents: Sequence[str], suite: str, count: int, *measures: str) -> list[Floats]:
    """Each measure, with a row for each agent and scenario."""
    seeds = range(FIRST_TRAINING_SEED, FIRST_TRAINING_SEED + count)
    table = rankedpatrol.compare(agents, suite=suite, seeds=seeds, jobs=-1).table
    runs = table.pivot(index=["agent", "scenario", "lam"], columns="seed", values=list(measures))
    return [runs[measure].to_numpy() for measure in measures]


def main() -> None:
    regrets, scores = populations(AGENTS, "standard-v0", POPULATION, "regret", "score")
    [field_scores] = populations(FIELD_AGENTS, "field-v0", FIELD_POPULATION, "score")
    [learnt] = populations(AGENTS, "skills-v0", FIELD_POPULATION, "learning_score")
    headlines = statistics.over_scenarios(np.array(np.split(learnt, len(AGENTS))))
    normal = np.random.default_rng(0).normal(size=(1, 10**6))
    print("| Interval | " + " | ".join(f"{size} seeds" for size in SIZES) + " |")
    for title, method, cases in (
        ("Mean of normal data", of_means, normal),
        ("Mean regret", of_means, regrets),
        ("Mean learning score, one scenario", of_means, learnt),
        ("Leaderboard of skills-v0", of_means, headlines),
        ("Interquartile mean of normal data", of_interquartile_means, normal[None]),
        ("Interquartile mean score, one scenario", of_interquartile_means, scores[::3, None]),
        ("Leaderboard of standard-v0", of_interquartile_means, np.split(scores, len(AGENTS))),
        (
            "Leaderboard of field-v0",
            of_interquartile_means,
            np.split(field_scores, len(FIELD_AGENTS)),
        ),
    ):
        shares = np.array([[method(one, size) for one in cases] for size in SIZES])
        worst = (f" ({row.min():.1%})" if len(row) > 1 else "" for row in shares)
        cells = (f"{row.mean():.1%}{least}" for row, least in zip(shares, worst, strict=True))
        print(f"| {title} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
