import math

import numpy as np
import pytest

from examples.instructors.lesson_code import definitions
from rankedpatrol.exercises.checks.logs import Log

PRODUCT = "ratios.cumprod(axis=1)"
IN_THE_WEIGHTS = [
    ("ratio is missing", PRODUCT, "np.ones_like(ratios)"),
    ("upside down", PRODUCT, f"1 / {PRODUCT}"),
    ("own ratio alone", PRODUCT, "ratios"),
    ("It returned", PRODUCT, "ratios.cumprod(axis=0)"),
]
IN_AN_ESTIMATE = [
    *IN_THE_WEIGHTS,
    ("weight of the whole episode", PRODUCT, "ratios.prod(axis=1, keepdims=True)"),
    ("action that earned it", PRODUCT, f"{PRODUCT} / ratios"),
    ("discount is lost", "gamma **", "1 **"),
    ("discount of 0.9", "gamma **", "0.9 **"),
    ("first reward too", "np.arange(len(means))", "np.arange(1, len(means) + 1)"),
]
PER_DECISION = [*IN_AN_ESTIMATE, ("adds the episodes up", ".mean(", ".sum(")]
WEIGHTED = [
    *IN_AN_ESTIMATE,
    ("the ordinary form", "weights.sum(axis=0)", "len(weights)"),
    ("all steps' weights", "weights.sum(axis=0)", "weights.sum()"),
    ("last step's weights", "weights.sum(axis=0)", "weights[:, -1].sum()"),
]
SIZES = [
    *IN_THE_WEIGHTS,
    ("a share of the episodes", ".sum(", ".mean("),
    ("should be squared", ") ** 2", ")"),
]


@pytest.mark.parametrize(("words", "old", "new"), PER_DECISION)
def test_a_mistake_in_per_decision_is_named(rejects, words, old, new):
    rejects(12, "per_decision", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), WEIGHTED)
def test_a_mistake_in_weighted_per_decision_is_named(rejects, words, old, new):
    rejects(12, "weighted_per_decision", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), SIZES)
def test_a_mistake_in_effective_sizes_is_named(rejects, words, old, new):
    rejects(12, "effective_sizes", words, (old, new))


def test_the_checks_log_has_the_lessons_fields():
    assert Log._fields == definitions(12).Log._fields


def test_loops_and_logarithms_are_right(accepts):
    def per_decision(log, target, behaviour, gamma):
        returns = []
        for episode in zip(*log, strict=True):
            total = 0
            for s, a, reward, _ in reversed(list(zip(*episode, strict=True))):
                total = target[s][a] / behaviour[s][a] * (reward + gamma * total)
            returns.append(total)
        return math.fsum(returns) / len(returns)

    def weighted_per_decision(log, target, behaviour, gamma):
        weights, total = 1, 0
        for t, (s, a) in enumerate(zip(log.states.T, log.actions.T, strict=True)):
            weights = weights * target[s, a] / behaviour[s, a]
            total += gamma**t * np.average(log.rewards[:, t], weights=weights)
        return total

    def effective_sizes(log, target, behaviour):
        weights = np.exp(np.log(target / behaviour)[log.states, log.actions].cumsum(axis=1))
        return [1 / sum((column / sum(column)) ** 2) for column in weights.T]

    for function in (per_decision, weighted_per_decision, effective_sizes):
        accepts(function)
