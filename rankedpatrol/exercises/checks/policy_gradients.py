"""Lesson 11. Each result is drawn first, and the arguments are then set so that it comes true."""

import numpy as np

from rankedpatrol.exercises import mistakes
from rankedpatrol.exercises.answer import Answer, Case
from rankedpatrol_env.arrays import Bools


def check_log_policy_gradient(answer: Answer, rng: np.random.Generator) -> None:
    policy, action = rng.dirichlet(np.full(3, 4)), int(rng.integers(3))
    # A gradient for each action. Their mean under the policy is 0, and no shift can change them.
    gradients = rng.normal(size=(3, 5))
    gradients[-1] = -policy[:-1] @ gradients[:-1] / policy[-1]
    features, right = gradients + rng.normal(size=5), gradients[action]
    theta = np.linalg.lstsq(features, np.log(policy) + rng.uniform(1, 2), rcond=None)[0]
    answer.expect(
        Case((theta, features, action), right),
        {
            "It leaves out the gradient of the softmax's denominator.": features[action],
            "It has only this action's term of the denominator. Every action has a term.": (
                (1 - policy[action]) * features[action]
            ),
            "It averages the actions evenly, and not with the policy's probabilities.": (
                right - gradients.mean(axis=0)
            ),
            "That is the gradient of the probability, and not of its logarithm.": (
                policy[action] * right
            ),
            "The sign is wrong: that gradient makes the action less likely.": -right,
        },
    )


def check_gae(answer: Answer, rng: np.random.Generator) -> None:
    gamma, decay = rng.uniform(0.7, 0.85), rng.uniform(0.3, 0.6)
    flags = [*rng.permutation([[0, 0]] * 6 + [[0, 1], [1, 0], [1, 1]]), [0, 0]]
    terminated, truncated = np.array(flags, bool).T
    ended, never = terminated | truncated, np.zeros(10, bool)
    advantages, (values, next_values) = rng.normal(0, 2, 10), rng.uniform(3, 9, (2, 10))
    values[1:] = np.where(ended[:-1], values[1:], next_values[:-1])

    def case(
        discount: float = gamma,
        fade: float = gamma * decay,
        worthless: Bools = terminated,
        cut: Bools = ended,
    ) -> Case:
        errors = advantages - fade * ~cut * np.append(advantages[1:], 0)
        rewards = errors + values - discount * ~worthless * next_values
        return Case((rewards, values, next_values, terminated, truncated, gamma, decay), advantages)

    runs_on = "It carries the next episode's advantages back into an episode that has ended."
    answer.expect(
        case(),
        {
            mistakes.LOST_DISCOUNT: case(1, decay),
            mistakes.FIXED_DISCOUNT: case(0.9, 0.9 * decay),
            "The discount is lost in the TD error.": case(discount=1),
            "The discount is lost in the sum: each step back takes gamma too.": case(fade=decay),
            "It does not use `trace_decay`, and acts as if that were 1.": case(fade=gamma),
            "Those are the TD errors alone, as if `trace_decay` were 0.": case(fade=0),
            mistakes.TRUNCATION_AS_TERMINATION: case(worthless=ended),
            mistakes.VALUE_AFTER_TERMINATION: case(worthless=never),
            runs_on: case(cut=never),
            f"{runs_on} Truncation ends an episode too.": case(cut=terminated),
            "Those are the lambda-returns. An advantage is that less the state's value.": (
                advantages + values
            ),
        },
    )


def check_clipped_surrogate(answer: Answer, rng: np.random.Generator) -> None:
    clip, old = rng.uniform(0.25, 0.4), rng.uniform(0.1, 0.5, 6)
    # Three good actions and three bad ones, each with a ratio below, within and above the limits.
    ratios = np.tile([0.4, 1, 1.7], 2) + rng.uniform(-0.15, 0.15, 6)
    limited = np.array([1 - clip, ratios[1], 1 + clip, 1 - clip, ratios[4], 1 + clip])
    terms = np.append(rng.uniform(7, 9, 3), rng.uniform(-4, -2, 3))
    advantages = terms / np.where([0, 0, 1, 1, 0, 0], limited, ratios)
    new, mean = ratios * old, terms.mean()

    def if_limited(*steps: int) -> float:
        return float(advantages @ np.where(np.isin(range(6), steps), limited, ratios) / 6)

    answer.expect(
        Case((new, old, advantages, clip), mean),
        {
            mistakes.MISSING_RATIO: advantages.mean(),
            "The importance ratio is missing: it uses the new probability alone.": Case(
                (ratios, old, advantages, clip), mean
            ),
            mistakes.INVERTED_RATIO: Case((old, new, advantages, clip), mean),
            "It takes `new` and `old` for logarithms. They are probabilities.": Case(
                (np.log(new), np.log(old), advantages, clip), mean
            ),
            "It never clips the ratio.": if_limited(),
            "It always clips. Take the lesser of the two terms.": if_limited(0, 2, 3, 5),
            "It takes the greater of the two terms. Take the lesser.": if_limited(0, 5),
            "It takes the lesser ratio. Multiply by the advantage first, since that may be "
            "negative.": if_limited(2, 5),
            "It adds the steps up. Take their mean.": 6 * mean,
            "The sign is wrong. Return the surrogate, and not a loss to minimise.": -mean,
        },
    )
