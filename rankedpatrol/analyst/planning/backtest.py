"""Whether to believe a plan: replay the log, and predict each later round from the earlier ones."""

import dataclasses
import itertools
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np
from scipy import special

from agents.parts.hazard_model import chance
from rankedpatrol.analyst.patrols.log import PatrolLog
from rankedpatrol_env.arrays import Bools, Floats, Ints

ENOUGH = 20  # Finds, and visits with none, among those that are predicted.
TO_LEARN_FROM = 3  # Finds before the first prediction.
GROUPS = 20  # Of locations, for the intervals.
CLOSE = 0.05  # A prediction this near its count agrees, however narrow a long log's interval is.


class Forecaster(Protocol):
    def fit(self, n_rounds: int) -> None:
        """Learn from the log's first `n_rounds` rounds."""

    def at(self, location: Ints, effort: Floats) -> tuple[Floats, Floats]:
        """The mean and standard deviation of each visit's chance of a find."""


class Estimate(NamedTuple):
    """A number with its 95% interval. `f"{estimate:.2f}"` gives text such as `0.70 [0.62, 0.78]`.

    Attributes:
        value: The number.
        low: The lower end of the interval.
        high: The upper end.
    """

    value: float
    low: float
    high: float

    def __format__(self, style: str) -> str:
        return f"{self.value:{style}} [{self.low:{style}}, {self.high:{style}}]"


class Score(NamedTuple):
    """One measure of a backtest, on which higher is better. Each attribute is an `Estimate`.

    Attributes:
        model: The measure for the estimates that the plan rests on.
        effort_alone: The measure for a forecast that knows each visit's effort, but not its place.
        gain: `model` minus `effort_alone`.
    """

    model: Estimate
    effort_alone: Estimate
    gain: Estimate


@dataclasses.dataclass(frozen=True)
class Backtest:
    """How well the estimates predicted each later round of the log from the earlier rounds.

    A visit is one location's effort in one round. The test needs 20 predicted visits with a find
    and 20 without, at three locations or more.

    Attributes:
        verdict: "better" if the estimates beat a forecast from effort alone on both measures, with
            95% intervals above zero; otherwise "no better"; or "cannot tell" for too short a log.
        rounds: The number of rounds that there are to predict.
        visits: The number of visits in those rounds.
        finds: The number of those visits with a find.
        auc: A `Score` of the chance that a visit with a find was ranked above a visit without.
            Guessing gives 0.5. None if the verdict is "cannot tell".
        log_score: A `Score` of the mean logarithm of the chance that was given to what happened.
            None if the verdict is "cannot tell".
        bands: (name, predicted finds, an `Estimate` of the observed finds) for each third of the
            visits by their predicted chance, and then for all. Empty if the verdict is "cannot
            tell".
    """

    verdict: str
    rounds: int
    visits: int
    finds: int
    auc: Score | None = None
    log_score: Score | None = None
    bands: tuple[tuple[str, float, Estimate], ...] = ()

    @property
    def agrees(self) -> bool:
        """Whether each band's prediction is in the interval of its count, or within 5% of it.

        It is also True if there are no bands, so look at `verdict` first.
        """
        return all(
            seen.low <= predicted <= seen.high or abs(predicted - seen.value) <= CLOSE * seen.value
            for _, predicted, seen in self.bands
        )

    def in_words(self) -> str:
        """The result as a few sentences."""
        tested = f"{self.visits:,} visits in {self.rounds:,} rounds, {self.finds:,} with a find"
        if self.verdict == "cannot tell":
            return (
                "The log cannot tell whether the estimates deserve trust. It tests them "
                f"on {tested}, "
                f"and that takes {ENOUGH} with a find and {ENOUGH} without, at several locations."
            )
        judged = "better than" if self.verdict == "better" else "no better than"
        fit = "agree" if self.agrees else "do not agree, so take the chances as a ranking only"
        one_gains = any(score and score.gain.low > 0 for score in (self.auc, self.log_score))
        if one_gains and self.verdict != "better":
            fit += ". One of the two measures does favour them, so a longer log may tell otherwise"
        return (
            f"On {tested}, each predicted from earlier rounds, the estimates did {judged} a "
            f"forecast from effort alone. Predicted and observed finds {fit}."
        )


def backtest(log: PatrolLog, new_forecaster: Callable[[], Forecaster]) -> Backtest:
    first = (
        log.round[log.found][TO_LEARN_FROM - 1] + 1
        if log.found.sum() >= TO_LEARN_FROM
        else log.n_rounds
    )
    tested = log.round >= first
    found, where = log.found[tested], log.location[tested]
    size = len(np.unique(log.round[tested])), len(found), int(found.sum())
    if min(found.sum(), (~found).sum()) < ENOUGH or len(np.unique(where)) < 3:
        return Backtest("cannot tell", *size)

    model, alone = (chances[tested] for chances in _predictions(log, new_forecaster(), first))
    _, group = np.unique(where, return_inverse=True)
    auc, log_score = (
        _score(measure, model, alone, found, group % GROUPS) for measure in (_auc, _log_score)
    )
    third = np.searchsorted(np.quantile(model, [1 / 3, 2 / 3]), model)
    parts = [
        *(
            (f"{name} third", third == k)
            for k, name in enumerate(["Least likely", "Middle", "Likeliest"])
        ),
        ("All", third >= 0),
    ]
    bands = tuple(
        (name, float(model[rows].sum()), _count(found[rows])) for name, rows in parts if rows.any()
    )
    better = auc.gain.low > 0 and log_score.gain.low > 0
    return Backtest("better" if better else "no better", *size, auc, log_score, bands)


def _predictions(log: PatrolLog, forecaster: Forecaster, first: int) -> tuple[Floats, Floats]:
    """For each visit: the forecaster's chance and that of effort alone, at the effort walked."""
    fits = np.clip(100_000 // log.n_locations, 3, 36)  # A fit of a huge park takes a while.
    cuts = np.unique(np.linspace(first, log.n_rounds, fits + 1).astype(np.int64))
    model, alone = np.full((2, len(log.found)), np.nan)
    log_effort = np.log(log.effort)
    for start, end in itertools.pairwise(cuts):
        past, now = log.round < start, (log.round >= start) & (log.round < end)
        base, power = _effort_alone(log_effort[past], log.found[past])
        alone[now] = chance(base + power * log_effort[now])
        forecaster.fit(start)
        model[now] = forecaster.at(log.location[now], log.effort[now])[0]
    return np.clip(model, 1e-6, 1 - 1e-6), np.clip(alone, 1e-6, 1 - 1e-6)


def _effort_alone(log_effort: Floats, found: Bools) -> tuple[float, float]:
    """a and b for the chance 1 − exp(−e^a effort^b), the same at every location."""
    from scipy.optimize import minimize

    middle = float(log_effort.mean())
    x, bins = np.unique((log_effort - middle).round(2), return_inverse=True)
    finds, misses = np.bincount(bins, found, len(x)), np.bincount(bins, ~found, len(x))

    def loss(ab: Floats) -> float:
        hazard = np.exp(np.clip(ab[0] + ab[1] * x, -30, 3))
        vague_prior = (ab[0] + 2) ** 2 / 18 + 2 * (ab[1] - 0.75) ** 2
        return float(misses @ hazard - finds @ np.log(-np.expm1(-hazard)) + vague_prior)

    a, b = minimize(loss, [np.log((found.sum() + 0.5) / len(found)), 0.75], method="Nelder-Mead").x
    return float(a - b * middle), float(b)


def _auc(chances: Floats, found: Bools) -> float:
    others, finds = np.sort(chances[~found]), chances[found]
    beaten = np.searchsorted(others, finds, "left") + np.searchsorted(others, finds, "right")
    return float(beaten.mean() / 2 / len(others)) if len(others) and len(finds) else 0.5


def _log_score(chances: Floats, found: Bools) -> float:
    return float(np.log(np.where(found, chances, 1 - chances)).mean())


def _score(
    measure: Callable[[Floats, Bools], float],
    model: Floats,
    alone: Floats,
    found: Bools,
    group: np.ndarray,
) -> Score:
    """With jackknife intervals over groups of locations, since one place's visits are alike."""
    count = group.max() + 1
    kept = [group >= 0, *(group != k for k in range(count))]
    scores = np.array([[measure(c[rows], found[rows]) for c in (model, alone)] for rows in kept])
    whole, *without = np.column_stack([scores, scores[:, 0] - scores[:, 1]])
    half = special.stdtrit(count - 1, 0.975) * np.sqrt((count - 1) * np.var(without, axis=0))
    return Score(
        *(Estimate(v, v - h, v + h) for v, h in zip(whole.tolist(), half.tolist(), strict=True))
    )


def _count(found: Bools) -> Estimate:
    """The finds, and Clopper and Pearson's interval for how many were to be expected."""
    k, n = int(found.sum()), len(found)
    low = special.betaincinv(k, n - k + 1, 0.025) if k else 0.0
    high = special.betaincinv(k + 1, n - k, 0.975) if k < n else 1.0
    return Estimate(k, float(n * low), float(n * high))
