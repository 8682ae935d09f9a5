import numpy as np
import pytest

RANDOM = "rng.integers(len(values))"
EPSILON_GREEDY = [
    ("two cases swapped", "< epsilon", "> epsilon"),
    ("never explores", "rng.random() < epsilon", "False"),
    ("always take a best arm", "< epsilon", "< 0.2"),
    ("the worst arm", "argmax", "argmin"),
    ("no arm's number", "np.argmax", "np.max"),
    ("no arm's number", RANDOM, "rng.choice(values)"),
    ("leaves out the best arm", RANDOM, "rng.choice(np.argsort(values)[:-1])"),
    ("never chose the arms [3]", RANDOM, "rng.integers(len(values) - 1)"),
    ("should get a share", "< epsilon", "< epsilon**3"),
]
RECENCY = [
    ("plain mean", "return estimate", "return rewards.mean()"),
    ("starts at 0", "= initial", "= 0"),
    ("swaps the weights", "alpha * ", "(1 - alpha) * "),
    ("newest first", "in rewards", "in rewards[::-1]"),
    ("alpha times the reward.", "(reward - estimate)", "reward"),
    ("It returned", "in rewards", "in rewards[:-1]"),
]
GRADIENT = [
    ("leaves out the baseline", "(reward - baseline)", "reward"),
    ("leaves out the step size", "alpha * ", ""),
    ("wrong way", "preferences + alpha", "preferences - alpha"),
    ("only the pulled arm", "(pulled - policy)", "pulled * (1 - policy)"),
    ("the same way", "(pulled - policy)", "abs(pulled - policy)"),
    ("returns the change", "preferences + alpha", "alpha"),
    ("not from the result", "return preferences", "return preferences - preferences.max()"),
    ("It returned", "policy /= policy.sum()", "pass"),
    ("It returned", "(pulled - policy)", "(pulled - policy[arm])"),
]


@pytest.mark.parametrize(("words", "old", "new"), EPSILON_GREEDY)
def test_a_mistake_in_the_choice_is_named(rejects, words, old, new):
    rejects(2, "epsilon_greedy_arm", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), RECENCY)
def test_a_mistake_in_the_average_is_named(rejects, words, old, new):
    rejects(2, "recency_weighted_average", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), GRADIENT)
def test_a_mistake_in_the_gradient_bandit_is_named(rejects, words, old, new):
    rejects(2, "gradient_bandit_update", words, (old, new))


def test_other_draws_and_tie_breaking_are_right(accepts):
    def epsilon_greedy_arm(values, epsilon, rng):
        best = values == values.max()
        chances = epsilon / len(values) + (1 - epsilon) * best / best.sum()
        return int(rng.multinomial(1, chances).argmax())

    accepts(epsilon_greedy_arm)


def test_a_closed_form_and_an_update_in_place_are_right(accepts):
    def recency_weighted_average(rewards, alpha, initial):
        ages = np.arange(len(rewards))[::-1]
        return (1 - alpha) ** len(rewards) * initial + alpha * (1 - alpha) ** ages @ rewards

    def gradient_bandit_update(preferences, arm, reward, baseline, alpha):
        step = alpha * (reward - baseline)
        preferences -= step * np.exp(preferences) / np.exp(preferences).sum()
        preferences[arm] += step
        return preferences.tolist()

    accepts(recency_weighted_average)
    accepts(gradient_bandit_update)
