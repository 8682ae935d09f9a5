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
LEG = 64  # Steps. The compiled search keeps a path as legs, so that a step copies only the last.
SLOTS = 64  # Each cell caches its count of earlier visits for this many legs.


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
    # A path is its unfinished leg, and `before`: its last whole leg, as a row of `legs`.
    paths, before = np.zeros((*shape, min(steps, LEG)), np.int32), np.full(shape, -1)
    size = len(neighbours) * width
    legs = np.empty(((steps - 1) // LEG * size, LEG), np.int32)
    links = np.empty(len(legs), np.int64)  # The leg before each, or −1.
    counted = np.full((len(neighbours), SLOTS if len(legs) else 0, 2), -1)  # A leg, and a count.
    moves, places = np.zeros(width, np.int64), np.zeros(width, np.int64)  # Of the paths kept.
    scores[0, 0, 0] = 0
    for step in range(steps):
        old, new, in_leg = step % 2, 1 - step % 2, step % LEG
        if step and not in_leg:  # Every path has finished a leg.
            for k in range(size):
                leg, cell, rank = (step // LEG - 1) * size + k, k // width, k % width
                links[leg], before[old, cell, rank] = before[old, cell, rank], leg
                for j in range(LEG):
                    legs[leg, j] = paths[old, cell, rank, j]
        for cell in range(cells_by_step[step]):
            kept, most = 0, EMPTY  # `most` bounds what a visit to this cell can gain.
            for k in range(min(visits[cell], gains.shape[1] - 1), gains.shape[1]):
                most = max(most, gains[cell, k])
            for move in range(STAY, -1, -1):
                source = neighbours[cell, move]
                for place in range(0 if source == NOWHERE else width):
                    so_far = scores[old, source, place]
                    to_beat = scores[new, cell, width - 1] if kept == width else EMPTY
                    if so_far == EMPTY or so_far + most <= to_beat:
                        break
                    if walked[old, source, place] + lengths[cell, move] > spare[cell]:
                        continue
                    earlier = visits[cell]
                    if step >= LEG:  # Many paths share their earlier legs, so the count is kept.
                        leg = before[old, source, place]
                        slot = leg & (SLOTS - 1)
                        if counted[cell, slot, 0] != leg:
                            counted[cell, slot, 0], count = leg, 0
                            while leg >= 0:
                                for k in range(LEG):
                                    count += legs[leg, k] == np.int32(cell)
                                leg = links[leg]
                            counted[cell, slot, 1] = count
                        earlier += counted[cell, slot, 1]
                    for k in range(in_leg):
                        earlier += paths[old, source, place, k] == np.int32(cell)
                    score, rank = so_far + gains[cell, min(earlier, gains.shape[1] - 1)], kept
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
                before[new, cell, rank] = before[old, source, place]
                for k in range(in_leg):
                    paths[new, cell, rank, k] = paths[old, source, place, k]
                paths[new, cell, rank, in_leg] = cell
            for rank in range(kept, width):
                scores[new, cell, rank] = EMPTY
    walk, leg = np.empty(steps, np.int64), before[steps % 2, 0, 0]  # Join the best path's legs.
    for step in range(steps - 1, -1, -1):
        if step // LEG == (steps - 1) // LEG:
            walk[step] = paths[steps % 2, 0, 0, step % LEG]
        else:
            walk[step], leg = legs[leg, step % LEG], leg if step % LEG else links[leg]
    return walk


_search = twins(_search_in_numpy, _search_compiled)
