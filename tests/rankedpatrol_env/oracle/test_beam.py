import numpy as np
import pytest

from rankedpatrol_env.geography import planar
from rankedpatrol_env.geography.neighbours import neighbours
from rankedpatrol_env.oracle.beam import LEG, best_walk
from rankedpatrol_env.oracle.posts import Post


@pytest.mark.parametrize("steps", [LEG - 1, LEG, LEG + 1, 2 * LEG, 3 * LEG + 7])
def test_walks_of_several_legs_are_the_same_in_both_twins(steps, in_numpy):
    """Some gains grow with the visits, and some are negative."""
    rng, post = (
        np.random.default_rng(steps),
        Post.at(20, 1, steps, neighbours(planar.grid(64), None)),
    )
    gains, visits = rng.integers(-300, 1000, (64, 5)), rng.integers(2, size=64)
    gains[:, -1] = 0
    compiled = best_walk(post, gains, visits, 4)
    with in_numpy():
        assert best_walk(post, gains, visits, 4).tolist() == compiled.tolist()
