"""Lesson 4. The interval or the posterior is drawn first, and the data are then made to fit it."""

import numpy as np
from scipy import stats

from rankedpatrol.exercises.answer import Answer, Case, Wrong, close
from rankedpatrol_env.arrays import Floats, Ints

N_CURVES, N_LEVELS = 3, 4


def check_paired_interval(answer: Answer, rng: np.random.Generator) -> None:
    n, centre, error = int(rng.integers(5, 9)), rng.uniform(0.5, 1), rng.uniform(0.05, 0.15)
    theirs = rng.permutation(n) + rng.random(n)
    mine = theirs + centre + error * np.sqrt(n) * stats.zscore(rng.normal(size=n), ddof=1)

    def ends(scale: float = 1, level: float = 0.95, degrees: float = n - 1) -> Floats:
        return np.array(stats.t.interval(level, degrees, centre, scale * error))

    # An unpaired interval is far wider here, and stays the same when the parks are reordered.
    width = max(np.ptp(answer.numbers((2,), mine, theirs)), 2 * np.ptp(ends()))
    unpaired = Case((mine, np.roll(theirs, 1)), centre + np.array([-width, width]) / 2)
    answer.expect(
        Case((mine, theirs), ends()),
        {
            "It takes theirs minus mine. It should be mine minus theirs.": -ends()[::-1],
            "It returns the high end first.": ends()[::-1],
            "It uses the normal quantile, 1.96, which is too small for a few parks.": ends(
                degrees=np.inf
            ),
            "Its standard deviation divides by n. Give `std` the argument `ddof=1`.": ends(
                scale=np.sqrt(1 - 1 / n)
            ),
            "It does not divide by the square root of n.": ends(scale=np.sqrt(n)),
            "It divides by n, and not by its square root.": ends(scale=1 / np.sqrt(n)),
            "That is a 90% interval. A 95% one leaves 2.5% on each side.": ends(level=0.9),
            "Its quantile has n degrees of freedom, and should have n - 1.": ends(degrees=n),
            "That interval is unpaired. Take the differences first, park by park.": unpaired,
        },
    )


def check_curve_posterior(answer: Answer, rng: np.random.Generator) -> None:
    posterior = rng.dirichlet(np.full(N_CURVES, 10))
    curves = np.sort(rng.uniform(0.1, 0.9, (N_CURVES, N_LEVELS)))
    levels, finds = rng.integers(N_LEVELS, size=7), rng.permutation([0, 0, 0, 0, 1, 1, 1])

    def case(counted: slice | Ints = slice(None), results: Ints = finds) -> Case:
        prior = _prior_for(posterior, curves, levels[counted], results[counted])
        return Case((curves, prior, levels, finds), posterior)

    result = answer.numbers(posterior.shape, *case().arguments)
    if not close(result.sum(), 1) and close(result / (result.sum() or 1), posterior):
        raise Wrong("Its probabilities are in the right proportions, but do not add up to 1.")
    likelihood = posterior / case().arguments[1]
    answer.expect(
        case(),
        {
            "It leaves out the prior.": likelihood / likelihood.sum(),
            "It counts only the finds. A visit with no find is evidence too.": case(
                np.flatnonzero(finds)
            ),
            "It swaps the likelihoods of a find and of no find.": case(results=1 - finds),
            "It counts only the last visit.": case(slice(-1, None)),
            "It returns logarithms, and not probabilities.": np.log(posterior),
        },
    )

    curves = rng.uniform(0.49, 0.51, curves.shape)  # So alike that many visits rule none out.
    levels, finds = rng.integers(N_LEVELS, size=2_000), rng.integers(2, size=2_000)
    long = Case((curves, _prior_for(posterior, curves, levels, finds), levels, finds), posterior)
    if not answer.gives(long):
        raise Wrong(
            "It is right for 7 visits, but not for 2,000, whose likelihood rounds to 0. Add "
            "logarithms, and subtract the largest sum before you take the exponential."
        )


def _prior_for(posterior: Floats, curves: Floats, levels: Ints, finds: Ints) -> Floats:
    """The prior that those visits turn into that posterior."""
    visits, found = np.bincount(levels, None, N_LEVELS), np.bincount(levels, finds, N_LEVELS)
    prior = posterior / np.prod(stats.binom.pmf(found, visits, curves), axis=1)
    return np.asarray(prior / prior.sum())
