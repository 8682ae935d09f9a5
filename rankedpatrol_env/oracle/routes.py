"""The route oracle: closed walks from posts, for given values of each (location, level).

A location's level is the number of steps that end in it, over all walks, up to the greatest level.
Finding the best walks is NP-hard, so this is a search. It plans one walk at a time on what the
other walks leave to gain (`beam.py`), and goes over all the walks several times. `route_bound.py`
says how far from the best the result can be.
"""

from collections.abc import Callable, Sequence

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.oracle.beam import best_walk
from rankedpatrol_env.oracle.posts import Post

WIDTHS = (1, 1, 2, 12)  # Of the beam in each pass. Chosen on the tuning parks.
PRECISION = 2**40  # Values are counted in this many parts of the greatest within a post's reach.


def best_walks(
    values: Floats,
    posts: Sequence[Post],
    widths: Sequence[int] = WIDTHS,
    after_each_walk: Callable[[], None] = lambda: None,
) -> list[Ints]:
    """For each post, a (walks, steps) array of the locations in which the steps end.

    Only the rows of the (N, J) `values` that are within reach of a post are read.
    """
    tables = [_in_whole_numbers(values[post.locations]) for post in posts]
    gains = [np.diff(table, append=table[:, -1:]) for table in tables]
    visits = np.zeros(len(values), np.int64)
    # The posts take turns, so that none uses up the ground that it shares with another.
    turns = sorted((walk, p) for p, post in enumerate(posts) for walk in range(post.walks))
    chosen: dict[tuple[int, int], Ints] = {}
    for width in widths:
        for walk, p in turns:
            post, old = posts[p], chosen.get((p, walk))
            if old is not None:
                np.subtract.at(visits, post.locations[old], 1)
            others = visits[post.locations]
            new = best_walk(post, gains[p], others, width)
            if old is not None and _worth(old, tables[p], others) > _worth(new, tables[p], others):
                new = old
            np.add.at(visits, post.locations[new], 1)
            chosen[p, walk] = new
            after_each_walk()
    return [
        post.locations[[chosen[p, walk] for walk in range(post.walks)]]
        for p, post in enumerate(posts)
    ]


def levels_of(routes: Ints, n_locations: int, n_levels: int) -> Ints:
    """Each location's level under walks whose steps end in `routes`."""
    return np.minimum(np.bincount(routes.ravel(), minlength=n_locations), n_levels - 1)


def _in_whole_numbers(values: Floats) -> Ints:
    gained = values - values[:, :1]
    return np.asarray(np.rint(gained / (abs(gained).max() or 1.0) * PRECISION), np.int64)


def _worth(walk: Ints, table: Ints, others: Ints) -> int:
    """What a walk adds to the visits of the `others`."""
    top, own = table.shape[1] - 1, np.bincount(walk)
    cells = np.flatnonzero(own)
    before, after = (np.minimum(others[cells] + extra, top) for extra in (0, own[cells]))
    return int((table[cells, after] - table[cells, before]).sum())
