import numpy as np
import pytest

GRADIENT = "features[action] - policy @ features"
SOFTMAX = [
    ("softmax's denominator", GRADIENT, "features[action]"),
    ("only this action's term", GRADIENT, "(1 - policy[action]) * features[action]"),
    ("averages the actions evenly", "policy @ features", "features.mean(axis=0)"),
    ("not of its logarithm", GRADIENT, f"policy[action] * ({GRADIENT})"),
    ("sign is wrong", GRADIENT, f"-({GRADIENT})"),
]
ENDED = "terminated[t] or truncated[t]"
GAE = [
    ("as if gamma were 1", "gamma * ", ""),
    ("lost in the TD error", "gamma * np.where", "np.where"),
    ("lost in the sum", "gamma * trace_decay", "trace_decay"),
    ("as if that were 1", "trace_decay * ", ""),
    ("TD errors alone", "trace_decay * ", "0 * "),
    ("truncation for termination", "where(terminated", "where(terminated | truncated"),
    ("value of a terminal state", "np.where(terminated, 0, next_values)", "next_values"),
    ("an episode that has ended", ENDED, "False"),
    ("Truncation ends an episode too", ENDED, "terminated[t]"),
    ("lambda-returns", "return advantages", "return advantages + values"),
]
LESSER = "np.minimum(ratios * advantages, clipped * advantages)"
SURROGATE = [
    ("as if the two policies were the same", "new / old", "np.ones(len(new))"),
    ("new probability alone", "new / old", "new"),
    ("upside down", "new / old", "old / new"),
    ("for logarithms", "new / old", "np.exp(new - old)"),
    ("never clips", LESSER, "(ratios * advantages)"),
    ("always clips", LESSER, "(clipped * advantages)"),
    ("takes the greater", "np.minimum", "np.maximum"),
    ("lesser ratio", LESSER, "(np.minimum(ratios, clipped) * advantages)"),
    ("Take their mean", ".mean()", ".sum()"),
    ("sign is wrong", "return ", "return -"),
]


@pytest.mark.parametrize(("words", "old", "new"), SOFTMAX)
def test_a_mistake_in_the_softmaxs_gradient_is_named(rejects, words, old, new):
    rejects(11, "log_policy_gradient", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), GAE)
def test_a_mistake_in_the_advantages_is_named(rejects, words, old, new):
    rejects(11, "gae", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), SURROGATE)
def test_a_mistake_in_the_surrogate_is_named(rejects, words, old, new):
    rejects(11, "clipped_surrogate", words, (old, new))


def test_answers_from_the_definitions_are_right(accepts):
    def log_policy_gradient(theta, features, action):
        def log_policy(theta):
            return features[action] @ theta - np.log(np.exp(features @ theta).sum())

        steps = 1e-5 * np.eye(len(theta))
        return [(log_policy(theta + h) - log_policy(theta - h)) / 2e-5 for h in steps]

    def gae(rewards, values, next_values, terminated, truncated, gamma, trace_decay):
        errors = rewards + gamma * next_values * (1 - terminated) - values
        episodes = np.split(errors, 1 + np.flatnonzero(terminated | truncated))
        return [
            sum((gamma * trace_decay) ** k * error for k, error in enumerate(episode[t:]))
            for episode in episodes
            for t in range(len(episode))
        ]

    def clipped_surrogate(new, old, advantages, clip):
        return np.mean(np.minimum(new / old * advantages, advantages + clip * abs(advantages)))

    accepts(log_policy_gradient)
    accepts(gae)
    accepts(clipped_surrogate)
