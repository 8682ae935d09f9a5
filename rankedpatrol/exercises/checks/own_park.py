"""Lesson 14. The running totals and the errors are drawn first, and the log is built from them."""

import numpy as np

from rankedpatrol.exercises.answer import Answer, Case


def check_expanding_forecasts(answer: Answer, rng: np.random.Generator) -> None:
    # The two counts of a Beta distribution, at the start and after each round.
    hits, misses = np.sort(rng.choice(np.arange(1, 40), (2, 7), replace=False)) + 1
    hits[0] = misses[0] = 1
    means, finds, visits = hits / (hits + misses), np.diff(hits), np.diff(hits + misses)
    alone = np.diff([hits, misses]) + 1  # The counts after each round by itself.
    answer.expect(
        Case((finds, visits), means[:-1]),
        {
            "A round's forecast has seen that round's finds. Use only earlier rounds.": means[1:],
            "Every forecast has seen the whole log. Use only earlier rounds.": np.full(
                6, means[-1]
            ),
            "It uses the one round before. Use all the rounds before.": np.append(
                0.5, alone[0, :-1] / alone[:, :-1].sum(axis=0)
            ),
        },
    )


def check_brier_score(answer: Answer, rng: np.random.Generator) -> None:
    forecasts, visits = rng.uniform(0.1, 0.9, 5), rng.permutation(5) + 2
    finds = rng.integers(1, visits)
    # A forecast's mean squared error is its squared bias plus the variance of the results.
    shares = finds / visits
    bias, variance = (forecasts - shares) ** 2, shares * (1 - shares)
    score = np.average(bias + variance, weights=visits)
    answer.expect(
        Case((forecasts, finds, visits), score),
        {
            "It returns the sum over the visits. Take the mean.": score * visits.sum(),
            "It divides by the rounds. Divide by the visits.": score * visits.mean(),
            "It gives every round the same weight. Give every visit the same weight.": np.mean(
                bias + variance
            ),
            "It compares each forecast with the round's share of finds. Each visit's result is 0 "
            "or 1.": bias.mean(),
            "It takes a square root, and the Brier score has none.": np.sqrt(score),
        },
    )
