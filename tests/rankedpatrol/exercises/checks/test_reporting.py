import numpy as np
import pytest
from scipy import stats

INTERVAL = [
    ("theirs minus mine", "mine - theirs", "theirs - mine"),
    ("high end first", "0.975", "0.025"),
    ("normal quantile", "stats.t.ppf(0.975, n - 1)", "1.96"),
    ("`ddof=1`", "ddof=1", ""),
    ("does not divide", " / np.sqrt(n)", ""),
    ("not by its square root", "np.sqrt(n)", "n"),
    ("90% interval", "0.975", "0.95"),
    ("n degrees of freedom", "n - 1", "n"),
    ("unpaired", "differences.std(ddof=1)", "np.sqrt(mine.var(ddof=1) + theirs.var(ddof=1))"),
    ("It returned", "differences.std", "differences.var"),
    ("It returned", "mine - theirs", "mine"),
]
POSTERIOR = [
    ("leaves out the prior", "np.log(prior) + ", ""),
    ("only the finds", "1 - chances", "1"),
    ("swaps the likelihoods", "chances, 1 - chances", "1 - chances, chances"),
    ("only the last visit", ".sum(axis=1)", "[:, -1]"),
    ("returns logarithms", "posterior / posterior.sum()", "np.log(posterior / posterior.sum())"),
    ("do not add up to 1", " / posterior.sum()", ""),
    ("rounds to 0", "logs - logs.max()", "logs"),
    ("rounds to 0", "np.log(likelihoods).sum(axis=1)", "np.log(likelihoods.prod(axis=1))"),
    ("It returned", "np.log(prior)", "prior"),
]


@pytest.mark.parametrize(("words", "old", "new"), INTERVAL)
def test_a_mistake_in_the_interval_is_named(rejects, words, old, new):
    rejects(4, "paired_interval", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), POSTERIOR)
def test_a_mistake_in_the_posterior_is_named(rejects, words, old, new):
    rejects(4, "curve_posterior", words, (old, new))


def test_scipys_interval_and_a_posterior_visit_by_visit_are_right(accepts):
    def paired_interval(mine, theirs):
        return stats.ttest_rel(mine, theirs).confidence_interval()

    def curve_posterior(curves, prior, levels, finds):
        for level, find in zip(levels, finds, strict=True):
            prior *= curves[:, level] if find else 1 - curves[:, level]
            prior /= np.sum(prior)
        return list(prior)

    accepts(paired_interval)
    accepts(curve_posterior)
