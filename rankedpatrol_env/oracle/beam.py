"""The best walk from one post, by beam search: in plain NumPy, and as its compiled twin.

After each step, the search keeps the `width` best paths that end in each cell. A path's score
counts its own revisits, so the third visit to a cell earns what a third visit adds. Gains are whole
numbers, so paths that visit the same cells in another order tie exactly, and only one is kept.
"""

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.geography.neighbours import NOWHERE, STAY
from rankedpatrol_env.oracle.posts import Post
from rankedpatrol_env.support.compiled import kernel, twins

EMPTY = -(2**62)  # The score of a place in the beam that holds no path.


def best_walk(post: Post, gains: Ints, visits: Ints, width: int) -> Ints:
    """The cell in which each step ends.

    `gains[cell, k]` is what a visit adds after k others, and its last column serves all later
    visits. `visits` are those that the other walks make to each cell.
    """
    spare = post.longest - post.length_home
    arguments = post.neighbours, post.lengths, spare, post.cells_by_step(), gains, visits, width
    return _search(*arguments).astype(np.int64)


def _search_in_numpy(
    neighbours: Ints,
    lengths: Floats,
    spare: Floats,
    cells_by_step: Ints,
    gains: Ints,
    visits: Ints,
    width: int,
) -> Ints:
    """`spare` is the greatest length with which a path may arrive in each cell."""
    # One more row than there are cells stays empty. It is the row that NOWHERE, −1, points to.
    shape = len(neighbours) + 1, width
    scores, walked = np.full(shape, EMPTY), np.zeros(shape)
    paths = np.zeros((*shape, len(cells_by_step)), np.int32)
    scores[0, 0] = 0
    for step, count in enumerate(cells_by_step):
        # Extend each path in each neighbour of a cell into that cell. Staying comes first.
        cells, sources = np.arange(count)[:, None, None], neighbours[:count, ::-1]
        revisits = (paths[sources, :, :step] == cells[..., None]).sum(axis=-1)
        earlier = np.minimum(visits[cells] + revisits, gains.shape[1] - 1)
        length = walked[sources] + lengths[:count, ::-1, None]
        is_legal = (scores[sources] != EMPTY) & (length <= spare[cells])
        score = np.where(is_legal, scores[sources] + gains[cells, earlier], EMPTY)

        # Keep each cell's best `width` different scores.
        cells, score = cells[:, 0], score.reshape(count, -1)
        order = np.argsort(-score, axis=1, kind="stable")
        ranked = score[cells, order]
        ranked[:, 1:][ranked[:, 1:] == ranked[:, :-1]] = EMPTY
        best = np.argsort(-ranked, axis=1, kind="stable")[:, :width]
        move, place = np.divmod(order[cells, best], width)
        scores[:count], walked[:count] = ranked[cells, best], length[cells, move, place]
        paths[:count] = paths[sources[cells, move], place]
        paths[:count, :, step] = cells
    return np.array(paths[0, 0])


@kernel
def _search_compiled(
    neighbours: Ints,
    lengths: Floats,
    spare: Floats,
    cells_by_step: Ints,
    gains: Ints,
    visits: Ints,
    width: int,
) -> Ints:
    steps, shape = len(cells_by_step), (2, len(neighbours), width)  # Before a step, and after it.
    scores, walked = np.full(shape, EMPTY), np.zeros(shape)
    paths = np.zeros((*shape, steps), np.int32)
    moves, places = np.zeros(width, np.int64), np.zeros(width, np.int64)  # Of the paths kept.
    scores[0, 0, 0] = 0
    for step in range(steps):
        old, new = step % 2, 1 - step % 2
        for cell in range(cells_by_step[step]):
            kept = 0
            for move in range(STAY, -1, -1):
                source = neighbours[cell, move]
                for place in range(0 if source == NOWHERE else width):
                    if scores[old, source, place] == EMPTY:
                        break
                    if walked[old, source, place] + lengths[cell, move] > spare[cell]:
                        continue
                    earlier = visits[cell]
                    for before in range(step):
                        earlier += paths[old, source, place, before] == cell
                    gain = gains[cell, min(earlier, gains.shape[1] - 1)]
                    score, rank = scores[old, source, place] + gain, kept
                    while rank > 0 and scores[new, cell, rank - 1] < score:
                        rank -= 1
                    if rank == width or (rank > 0 and scores[new, cell, rank - 1] == score):
                        continue
                    kept = min(kept + 1, width)
                    for lower in range(kept - 1, rank, -1):
                        scores[new, cell, lower] = scores[new, cell, lower - 1]
                        moves[lower], places[lower] = moves[lower - 1], places[lower - 1]
                    scores[new, cell, rank], moves[rank], places[rank] = score, move, place
            for rank in range(kept):
                move, place = moves[rank], places[rank]
                source = neighbours[cell, move]
                walked[new, cell, rank] = walked[old, source, place] + lengths[cell, move]
                for before in range(step):
                    paths[new, cell, rank, before] = paths[old, source, place, before]
                paths[new, cell, rank, step] = cell
            for rank in range(kept, width):
                scores[new, cell, rank] = EMPTY
    return np.copy(paths[steps % 2, 0, 0])


_search = twins(_search_in_numpy, _search_compiled)
