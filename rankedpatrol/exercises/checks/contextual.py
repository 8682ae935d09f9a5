"""Lesson 5. The checks invert directly, measure the moments of draws, and measure a gradient."""

from collections.abc import Callable

import numpy as np
from scipy.special import expit, log_expit

from rankedpatrol.exercises.answer import Answer, Case, Wrong, shown
from rankedpatrol_env.arrays import Floats

DRAWS = 1_000
NUDGE = 1e-5  # For finite differences.


def check_sherman_morrison(answer: Answer, rng: np.random.Generator) -> None:
    visits = rng.uniform(0.2, 0.6, (4, 3)) * rng.choice([-1, 1], (4, 3))
    before, after = (np.linalg.inv(np.eye(3) + seen.T @ seen) for seen in (visits[:-1], visits))
    x, fall = visits[-1], before - after
    spread = x @ before @ x
    answer.expect(
        Case((before, x), after),
        {
            "It adds the correction. A visit makes the inverse smaller.": before + fall,
            "It leaves out the denominator.": before - fall * (1 + spread),
            "Its denominator lacks the 1.": before - fall * (1 + spread) / spread,
            "Its numerator is one number, and should be a matrix. For 1-D arrays, `a @ a.T` is the "
            "inner product: use `np.outer`.": before - np.trace(fall),
        },
    )
    # The formula also serves a weight that is known for certain, where no inverse exists.
    if not answer.gives(Case((np.pad(before, (0, 1)), np.append(x, 1)), np.pad(after, (0, 1)))):
        raise Wrong(
            "It is right for 3 features, but not for 4 and a singular matrix. Use the formula, "
            "which inverts nothing and serves any number of features."
        )


def check_linear_thompson_draw(answer: Answer, rng: np.random.Generator) -> None:
    mean, c = rng.uniform(1, 2, 2), rng.uniform(2.5, 3.5)
    matrix = rng.uniform(30, 50) * np.array([[1, 0.9], [0.9, 1]])
    sums, inverse = matrix @ mean, np.linalg.inv(matrix)
    draws = np.array([answer.numbers((2,), matrix, sums, c, rng) for _ in range(DRAWS)])
    covariance, root = c**2 * inverse, c * np.linalg.cholesky(inverse)
    if _are_from(draws, mean, covariance):
        return
    if (draws == draws[0]).all():
        raise Wrong("It returns the same weights every time. Draw them with `rng`.")
    usual = {
        "Its mean is `sums`. The mean is the ridge regression's weights.": (sums, covariance),
        "Its mean is 0. Add the ridge regression's weights.": (0 * mean, covariance),
        "Its covariance uses the matrix, and not the matrix's inverse.": (mean, c**2 * matrix),
        "Its covariance has c, and should have c squared.": (mean, c * inverse),
        "It leaves out c.": (mean, inverse),
        "It draws each weight on its own. They are correlated.": (mean, covariance * np.eye(2)),
        "It multiplies the noise by the inverse, and not by a square root of the inverse.": (
            mean,
            covariance @ inverse,
        ),
        "Its Cholesky factor is transposed.": (mean, root.T @ root),
    }
    raise Wrong(
        next((message for message, moments in usual.items() if _are_from(draws, *moments)), "")
        or f"Its draws have the mean {shown(draws.mean(axis=0))} and the covariance "
        f"{shown(np.cov(draws.T))}.\nThey should have {shown(mean)} and {shown(covariance)}."
    )


def _are_from(draws: Floats, mean: Floats, covariance: Floats) -> bool:
    """Whether the draws have those moments. Normal ones that do fail less than once in 10^7."""
    standard = np.linalg.solve(np.linalg.cholesky(covariance), (draws - mean).T)
    second_moments = standard @ standard.T / DRAWS
    return bool(
        abs(standard.mean(axis=1)).max() < 0.2 and abs(second_moments - np.eye(2)).max() < 0.3
    )


def check_logistic_step(answer: Answer, rng: np.random.Generator) -> None:
    for find in (0, 1):
        _try_step(answer, rng, find)


def _try_step(answer: Answer, rng: np.random.Generator, find: int) -> None:
    x, alpha, sign = rng.uniform(1.2, 2, 3), rng.uniform(0.2, 0.6), 2 * find - 1
    weights = rng.choice([-1, 1]) * rng.uniform(0.3, 0.4, 3)

    def step_up(objective: Callable[[float], float]) -> Floats:
        nudges = NUDGE * np.eye(len(x))
        rises = [objective((weights + h) @ x) - objective((weights - h) @ x) for h in nudges]
        return np.asarray(alpha * np.array(rises) / (2 * NUDGE))

    step = step_up(lambda z: log_expit(sign * z))
    answer.expect(
        Case((weights, x, find, alpha), weights + step),
        {
            "It steps down the gradient. A likelihood should go up.": weights - step,
            "It leaves out the step size.": weights + step / alpha,
            "It moves every weight alike. The gradient has the features as a factor.": (
                weights + step / x
            ),
            "Its exponent has the wrong sign.": weights + step * np.exp(sign * weights @ x),
            "Its estimate is linear, and not logistic.": (
                weights + step_up(lambda z: -((find - z) ** 2) / 2)
            ),
            "That step lowers the squared error. Take the gradient of the log likelihood.": (
                weights + step_up(lambda z: -((find - expit(z)) ** 2) / 2)
            ),
            "It returns the step. Add that to the weights.": step,
        },
    )
