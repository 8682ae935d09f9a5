import numpy as np
import pytest

FORMULA = "inverse - np.outer(direction, direction) / (1 + x @ direction)"
SHERMAN_MORRISON = [
    ("adds the correction", "inverse - ", "inverse + "),
    ("leaves out the denominator", " / (1 + x @ direction)", ""),
    ("lacks the 1", "1 + x", "x"),
    ("inner product", "np.outer(direction, direction)", "direction @ direction.T"),
    ("inverts nothing", FORMULA, "np.linalg.inv(np.linalg.inv(inverse) + np.outer(x, x))"),
    ("It returned", "np.outer(direction, direction)", "np.outer(x, x)"),
]
DRAW = "rng.multivariate_normal(mean, covariance)"
THOMPSON = [
    ("same weights every time", DRAW, "mean"),
    ("mean is `sums`", "inverse @ sums", "sums"),
    ("mean is 0", "inverse @ sums", "0 * sums"),
    ("not the matrix's inverse", "c**2 * inverse", "c**2 * matrix"),
    ("c squared", "c**2", "c"),
    ("leaves out c", "c**2 * ", ""),
    ("on its own", DRAW, "rng.normal(mean, np.sqrt(np.diag(covariance)))"),
    ("square root", DRAW, "mean + c * inverse @ rng.normal(size=len(mean))"),
    ("transposed", DRAW, "mean + rng.normal(size=len(mean)) @ np.linalg.cholesky(covariance)"),
    ("Its draws have the mean", "c**2", "c**4"),
]
LOGISTIC = [
    ("steps down", "weights + alpha", "weights - alpha"),
    ("leaves out the step size", "alpha * ", ""),
    ("every weight alike", ") * x", ")"),
    ("wrong sign", "-weights @ x", "weights @ x"),
    ("linear, and not logistic", "find - chance", "find - weights @ x"),
    ("squared error", ") * x", ") * chance * (1 - chance) * x"),
    ("returns the step", "weights + alpha", "alpha"),
    ("It returned", "find - chance", "1 - chance"),
]


@pytest.mark.parametrize(("words", "old", "new"), SHERMAN_MORRISON)
def test_a_mistake_in_the_inverse_is_named(rejects, words, old, new):
    rejects(5, "sherman_morrison", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), THOMPSON)
def test_a_mistake_in_the_draw_is_named(rejects, words, old, new):
    rejects(5, "linear_thompson_draw", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), LOGISTIC)
def test_a_mistake_in_the_logistic_step_is_named(rejects, words, old, new):
    rejects(5, "logistic_step", words, (old, new))


def test_another_way_to_draw_is_right(accepts):
    def linear_thompson_draw(matrix, sums, c, rng):
        noise = np.linalg.cholesky(matrix) @ rng.standard_normal(len(sums))
        return np.linalg.solve(matrix, sums + c * noise).tolist()

    accepts(linear_thompson_draw)


def test_updates_in_place_are_right(accepts):
    def sherman_morrison(inverse, x):
        column = x[:, None]
        inverse -= inverse @ column @ column.T @ inverse / (1 + column.T @ inverse @ column)
        return inverse

    def logistic_step(weights, x, find, alpha):
        odds = np.exp(np.dot(x, weights))
        weights += alpha * x * (1 if find else -odds) / (1 + odds)
        return weights

    accepts(sherman_morrison)
    accepts(logistic_step)
