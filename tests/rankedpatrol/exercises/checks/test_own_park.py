import numpy as np
import pytest

MEAN = "squares.sum() / visits.sum()"
FORECAST = "(earlier_finds + 1) / (earlier_visits + 2)"
FORECASTS = [
    ("that round's finds", "(finds.cumsum() + 1) / (visits.cumsum() + 2)"),
    ("whole log", "[(sum(finds) + 1) / (sum(visits) + 2)] * len(finds)"),
    ("one round before", "[0.5, *((finds + 1) / (visits + 2))[:-1]]"),
    ("It returned [nan", "earlier_finds / earlier_visits"),
]
SCORES = [
    ("Take the mean", "squares.sum()"),
    ("divides by the rounds", "squares.mean()"),
    ("every round the same weight", "(squares / visits).mean()"),
    ("share of finds", "((forecasts - finds / visits) ** 2).mean()"),
    ("square root", f"np.sqrt({MEAN})"),
]


@pytest.mark.parametrize(("words", "new"), FORECASTS)
def test_a_mistake_in_the_forecasts_is_named(rejects, words, new):
    rejects(14, "expanding_forecasts", words, (FORECAST, new))


@pytest.mark.parametrize(("words", "new"), SCORES)
def test_a_mistake_in_the_score_is_named(rejects, words, new):
    rejects(14, "brier_score", words, (MEAN, new))


def test_answers_that_are_written_otherwise_are_right(accepts):
    def expanding_forecasts(finds, visits):
        return [(sum(finds[:t]) + 1) / (sum(visits[:t]) + 2) for t in range(len(finds))]

    def brier_score(forecasts, finds, visits):
        results = np.concatenate([np.arange(n) < y for y, n in zip(finds, visits, strict=True)])
        return np.mean((np.repeat(forecasts, visits) - results) ** 2)

    accepts(expanding_forecasts)
    accepts(brier_score)
