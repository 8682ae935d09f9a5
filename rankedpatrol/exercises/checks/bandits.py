"""Lesson 2. The checks count choices, build rewards from estimates, and measure a gradient."""

import numpy as np
from scipy.optimize import approx_fprime
from scipy.special import log_softmax

from rankedpatrol.exercises.answer import Answer, Case, Wrong, shown
from rankedpatrol_env.arrays import Floats

N_ARMS = 4


def check_epsilon_greedy_arm(answer: Answer, rng: np.random.Generator) -> None:
    def shares(values: Floats, epsilon: float, draws: int = 200) -> Floats:
        arms = [answer.numbers((), values, epsilon, rng).item() for _ in range(draws)]
        if strays := set(arms) - set(range(N_ARMS)):
            raise Wrong(f"It returned {shown(strays.pop())}, which is no arm's number from 0 to 3.")
        return np.bincount(np.array(arms, int), minlength=N_ARMS) / draws

    values = np.roll(np.sort(rng.uniform(-3, -1, N_ARMS)), rng.integers(1, N_ARMS))
    best, tied = values.argmax(), np.minimum(values, np.sort(values)[-2])
    greedy, random = shares(values, 0.0), shares(values, 1.0)
    if greedy[values.argmin()] == 1:
        raise Wrong("At epsilon = 0 it takes the worst arm, and not the best.")
    if random[best] == 1:
        swapped = "It has the two cases swapped: epsilon is the probability of a random arm."
        raise Wrong(swapped if greedy[best] < 1 else "It never explores, even at epsilon = 1.")
    if greedy[best] < 1 or shares(tied, 0.0)[tied < tied.max()].any():
        raise Wrong("At epsilon = 0 it should always take a best arm, and it took another.")
    missed = np.flatnonzero(random == 0).tolist()
    if missed == [best]:
        raise Wrong("Its random choice leaves out the best arm. Draw from all the arms.")
    if missed:
        raise Wrong(f"At epsilon = 1 it never chose the arms {missed}. Draw from all the arms.")

    epsilon = rng.uniform(0.4, 0.6)
    seen = shares(values, epsilon, 2_000)
    if (abs(np.delete(seen, best) - epsilon / N_ARMS) > 0.05).any():  # At least 6.2 sd.
        raise Wrong(
            f"At epsilon = {epsilon:.2f}, each arm but the best should get a share of about "
            f"{epsilon / N_ARMS:.2f}. The best was arm {best}, and the shares were {shown(seen)}."
        )


def check_recency_weighted_average(answer: Answer, rng: np.random.Generator) -> None:
    alpha, initial = rng.uniform(0.2, 0.4), rng.uniform(2, 4)
    estimates = rng.uniform(0, 1, rng.integers(3, 7))

    def rewards(start: float = initial, step: float = alpha) -> Floats:
        """The rewards that lead through the estimates."""
        path = np.append(start, estimates)
        return np.asarray(path[:-1] + np.diff(path) / step)

    def case(given: Floats) -> Case:
        return Case((given, alpha, initial), estimates[-1])

    answer.expect(
        case(rewards()),
        {
            "That is the plain mean, which gives old rewards as much weight as new ones.": (
                rewards().mean()
            ),
            "It starts at 0, and not at `initial`.": case(rewards(start=0)),
            "It swaps the weights. The new reward gets alpha.": case(rewards(step=1 - alpha)),
            "It takes the rewards newest first.": case(rewards()[::-1]),
            "It adds alpha times the reward. It should add alpha times the reward's distance from "
            "the estimate.": initial + alpha * rewards().sum(),
        },
    )


def check_gradient_bandit_update(answer: Answer, rng: np.random.Generator) -> None:
    before, arm = rng.permutation(N_ARMS) / 2 + rng.uniform(0.1, 0.4), int(rng.integers(N_ARMS))
    alpha, (reward, baseline) = rng.uniform(0.2, 0.6), rng.permutation([1.5, 4]) + rng.random(2)
    slope = np.asarray(approx_fprime(before, log_softmax))[arm]
    change, pulled = alpha * (reward - baseline) * slope, np.arange(N_ARMS) == arm
    answer.expect(
        Case((before, arm, reward, baseline, alpha), before + change),
        {
            "It leaves out the baseline.": before + alpha * reward * slope,
            "It leaves out the step size.": before + change / alpha,
            "It moves the wrong way. A reward above the baseline should raise the pulled arm.": (
                before - change
            ),
            "It changes only the pulled arm. The others move too.": before + change * pulled,
            "The other arms move the same way as the pulled one. They should move against it.": (
                before + np.where(pulled, change, -change)
            ),
            "It returns the change. Add that to the preferences.": change,
            "Subtract the greatest preference only to find the probabilities, and not from the "
            "result.": before + change - before.max(),
        },
    )
