"""A patrol post as the route oracle sees it: its walks, and the ground that they can reach."""

import dataclasses
from collections.abc import Callable, Sequence

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.geography.neighbours import MOVES, NOWHERE, places_in

Ruler = Callable[[Ints, Ints], Floats]  # The lengths of moves between locations, in steps.


@dataclasses.dataclass(frozen=True, eq=False)
class Post:
    """The cells within reach are numbered from 0, the post's own, in order of their steps home.

    In the environment every move is one step long. On real ground a move can be a little longer,
    as from a post that is off its cell's middle, so each walk also keeps to `longest`.
    """

    walks: int
    steps: int  # In each walk.
    longest: float  # The most that the lengths of a walk's moves may add up to.
    locations: Ints  # (cells,): each cell's location in the park.
    neighbours: Ints  # (cells, 5): the cell that each move leads to, or NOWHERE.
    lengths: Floats  # (cells, 5): of those moves.
    steps_home: Ints  # (cells,): the fewest moves to the post.
    length_home: Floats  # (cells,): the least length of that many moves to the post.

    @classmethod
    def at(
        cls,
        location: int,
        walks: int,
        steps: int,
        neighbours: Ints,
        ruler: Ruler | None = None,
        longest: float | None = None,
    ) -> "Post":
        """Search outwards from `location`, over the park's (N, 5) `neighbours`."""
        ruler, longest = ruler or _one_step_each, (steps if longest is None else longest) + 1e-9
        rings, home = [np.array([location])], [np.zeros(1)]
        while len(rings) <= steps // 2:
            ring, lengths = _next_ring(rings, home[-1], neighbours, ruler)
            if not (in_reach := 2 * lengths <= longest).any():
                break
            rings.append(ring[in_reach])
            home.append(lengths[in_reach])

        locations = np.concatenate(rings)
        cells = places_in(locations, neighbours[locations])
        lengths = ruler(np.repeat(locations, len(MOVES)), locations[cells].ravel())
        return cls(
            walks=walks,
            steps=steps,
            longest=longest,
            locations=locations,
            neighbours=cells,
            lengths=lengths.reshape(cells.shape),
            steps_home=np.repeat(np.arange(len(rings)), [len(ring) for ring in rings]),
            length_home=np.concatenate(home),
        )

    def cells_by_step(self) -> Ints:
        """How many cells each step can end in. They are the first that many."""
        taken = np.arange(1, self.steps + 1)
        return np.searchsorted(self.steps_home, np.minimum(taken, self.steps - taken), "right")


class Ground:
    """The cells within reach of several posts, numbered on from one post to the next.

    A location that two posts can reach is two cells, since its way home differs.
    """

    def __init__(self, posts: Sequence[Post]) -> None:
        self.locations = np.concatenate([post.locations for post in posts])
        self.steps_home = np.concatenate([post.steps_home for post in posts])
        self.homes = np.flatnonzero(self.steps_home == 0)  # Each post's own cell.
        self.walks, self.steps = np.array([(post.walks, post.steps) for post in posts]).T
        self.neighbours = np.vstack(
            [
                np.where(post.neighbours == NOWHERE, NOWHERE, post.neighbours + home)
                for post, home in zip(posts, self.homes, strict=True)
            ]
        )


def _one_step_each(start: Ints, end: Ints) -> Floats:
    return np.asarray(start != end, np.float64)


def _next_ring(
    rings: list[Ints], length_home: Floats, neighbours: Ints, ruler: Ruler
) -> tuple[Ints, Floats]:
    """The locations one move further out than the last ring, and their lengths home."""
    targets = neighbours[rings[-1]]
    source, move = np.nonzero((targets != NOWHERE) & ~np.isin(targets, np.concatenate(rings)))
    ring, place = np.unique(targets[source, move], return_inverse=True)
    lengths = np.full(len(ring), np.inf)
    np.minimum.at(lengths, place, length_home[source] + ruler(rings[-1][source], ring[place]))
    return ring, lengths
