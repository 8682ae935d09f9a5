import gymnasium as gym
import numpy as np

from rankedpatrol_env import Park
from rankedpatrol_env.geography import Grid

ID = "RankedPatrolRoutes-v0"


def test_random_moves_are_legal_from_every_post():
    """The posts are in opposite corners, so a move that is legal at one leaves from the other."""
    env = gym.make(ID, n_locations=9, posts=[0, 8], walks=2, walk_length=4)
    env.reset(seed=0)
    problem, rng = env.unwrapped.problem, np.random.default_rng(0)
    assert not any(env.step(problem.random_moves(rng))[4]["projected"] for _ in range(20))


def test_a_default_post_outside_the_park_moves_to_the_nearest_cell_in_a_straight_line():
    """The park spans 40 × 40 cells, far from its grid's origin, and lacks the post at (7, 10).

    The cell (9, 12) is √8 from there, and the cell (10, 10) is 3.
    """
    posts = [(9, 12), (20, 10), (33, 10), (7, 30), (20, 30), (33, 30)]
    cells = np.array([*posts, (10, 10), (0, 0), (39, 39)]) + np.array([100, 50])
    grid = Grid(500, "metres", "metres")
    park = Park([[1] * 9], coordinates=grid.centres(cells), coordinate_unit="metres", grid=grid)
    assert gym.make(ID, park=park).unwrapped.problem.posts == (0, 1, 2, 3, 4, 5)
