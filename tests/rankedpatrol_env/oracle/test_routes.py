"""The route oracle, its beam search and its bound, against exhaustive search."""

import itertools

import numpy as np
import pytest

from rankedpatrol_env.geography.neighbours import neighbours
from rankedpatrol_env.oracle.posts import Ground, Post
from rankedpatrol_env.oracle.route_bound import upper_bound
from rankedpatrol_env.oracle.routes import best_walks

CELLS = np.array([(x, y) for y in range(3) for x in range(4) if (x, y) != (1, 1)], float)
NEIGHBOURS = neighbours(CELLS, None)
N = len(CELLS)


def all_walks(post, steps):
    """Every closed walk, from the coordinates alone."""
    walks = [[post]]
    for _ in range(steps):
        walks = [
            [*w, i] for w in walks for i in range(N) if abs(CELLS[i] - CELLS[w[-1]]).sum() <= 1
        ]
    return [walk[1:] for walk in walks if walk[-1] == post]


def worth(values, visits):
    return values[np.arange(N), np.minimum(visits, values.shape[1] - 1)].sum(axis=-1)


def exhaustive(values, teams):
    totals = np.zeros((1, N), int)
    for post, walks, steps in teams:
        each = np.unique([np.bincount(w, minlength=N) for w in all_walks(post, steps)], axis=0)
        for _ in range(walks):
            totals = np.unique((totals[:, None] + each).reshape(-1, N), axis=0)
    return worth(values, totals).max()


def drawn_values(kind, seed):
    rng = np.random.default_rng(seed)
    if kind == "any":
        return rng.normal(size=(N, 4))
    weights = rng.lognormal(size=N) - (kind == "some negative")
    return np.outer(weights, 1 - 0.6 ** np.arange(4))


def planned(values, teams, **options):
    routes = best_walks(values, [Post.at(*team, NEIGHBOURS) for team in teams], **options)
    for (post, walks, steps), own in zip(teams, routes, strict=True):
        assert own.shape == (walks, steps)
        assert all(walk in all_walks(post, steps) for walk in own.tolist())
    return worth(values, np.bincount(np.concatenate([r.ravel() for r in routes]), minlength=N))


@pytest.mark.parametrize("kind", ["diminishing", "some negative", "any"])
@pytest.mark.parametrize("steps", [1, 2, 5, 6])
def test_a_wide_beam_finds_the_best_single_walk(kind, steps):
    for seed in range(3):
        values, teams = drawn_values(kind, seed), [(2, 1, steps)]
        assert planned(values, teams, widths=[200]) == pytest.approx(exhaustive(values, teams))


@pytest.mark.parametrize(
    ("kind", "least_share", "loosest"), [("diminishing", 0.99, 1.02), ("some negative", 0.98, 1.5)]
)
def test_the_best_walks_lie_between_the_oracles_and_the_bound(kind, least_share, loosest):
    teams, rows = [(0, 2, 4), (6, 1, 5)], []
    ground = Ground([Post.at(*team, NEIGHBOURS) for team in teams])
    for seed in range(8):
        values = drawn_values(kind, seed)
        found, best = planned(values, teams), exhaustive(values, teams)
        bound = upper_bound(values, ground, found)
        assert found - 1e-9 <= best <= bound + 1e-9
        rows.append((found, best, bound))
    found, best, bound = np.mean(rows, axis=0)
    assert least_share * best <= found
    assert bound <= loosest * best


def test_the_bound_holds_for_any_values_and_however_poor_the_walks_that_guide_it():
    teams = [(0, 2, 3), (6, 1, 4)]
    ground = Ground([Post.at(*team, NEIGHBOURS) for team in teams])
    for seed, shortfall in itertools.product(range(4), (0, 5)):
        values = drawn_values("any", seed)
        best = exhaustive(values, teams)
        assert upper_bound(values, ground, best - shortfall) >= best - 1e-9


def test_a_walk_crosses_worthless_ground_to_search_where_it_pays():
    values = np.zeros((N, 4))
    values[3] = 0, 5, 9, 12
    [[walk]] = best_walks(values, [Post.at(0, 1, 8, NEIGHBOURS)])
    assert walk.tolist() == [1, 2, 3, 3, 3, 2, 1, 0]


@pytest.mark.parametrize("kind", ["diminishing", "some negative", "any"])
def test_a_later_pass_keeps_an_earlier_walk_that_is_better(kind):
    """A wide beam finds the best walk, and the narrow beam after it often finds a worse one."""
    teams = [(2, 1, 6)]
    for seed in range(12):
        values = drawn_values(kind, seed)
        assert planned(values, teams, widths=[200, 1]) == pytest.approx(exhaustive(values, teams))


def test_posts_take_turns_on_the_ground_that_they_share():
    """Posts 0 and 2 both reach cell 1, which pays for two visits. Only post 0 reaches cell 4.

    If post 0 planned both its walks first, it would take both visits, and the total would be 20.
    """
    values = np.zeros((N, 4))
    values[1], values[3], values[4] = (0, 10, 19, 19), (0, 1, 1, 1), (0, 5, 5, 5)
    teams = [(0, 2, 2), (2, 1, 2)]
    assert planned(values, teams) == exhaustive(values, teams) == 19 + 5


def long_eastwards(start, end):
    return abs(CELLS[start] - CELLS[end]) @ (1.3, 1.0)


def test_a_walk_keeps_to_its_length_where_moves_are_longer_than_a_step():
    post = Post.at(0, 1, 6, NEIGHBOURS, long_eastwards, longest=6.5)
    assert 3 not in post.locations  # It is three steps away, and 7.8 there and back.
    fitting = [w for w in all_walks(0, 6) if long_eastwards([0, *w[:-1]], w).sum() <= 6.5]
    for seed in range(5):
        values = drawn_values("diminishing", seed)
        [[walk]] = best_walks(values, [post], widths=[200])
        best = max(worth(values, np.bincount(w, minlength=N)) for w in fitting)
        assert walk.tolist() in fitting
        assert worth(values, np.bincount(walk, minlength=N)) == pytest.approx(best)


@pytest.mark.parametrize("kind", ["diminishing", "any", "tied"])
def test_numpy_and_the_compiled_twin_choose_the_same_walks(kind, in_numpy):
    posts = [Post.at(0, 3, 11, NEIGHBOURS), Post.at(6, 2, 8, NEIGHBOURS, long_eastwards, 8.2)]
    for seed in range(4):
        values = drawn_values("any", seed).round() if kind == "tied" else drawn_values(kind, seed)
        compiled = best_walks(values, posts)
        with in_numpy():
            plain = best_walks(values, posts)
        assert all(map(np.array_equal, compiled, plain))


def test_the_scale_of_the_values_and_ground_out_of_reach_change_nothing():
    values, posts = drawn_values("diminishing", 0), [Post.at(0, 2, 4, NEIGHBOURS)]
    other = values * 2.0**-70
    other[CELLS.sum(axis=1) > 2] = np.nan
    assert np.array_equal(best_walks(values, posts), best_walks(other, posts))
