"""From a post's km on the ground to the steps and the cells that the route oracle plans with.

A step is one cell's side of walking. It takes a team to a neighbouring cell, or is spent searching.
Routes run between the middles of cells, except that in its own cell a route runs to the post.
"""

import math
from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.geo.distances import Ruler
from rankedpatrol.analyst.geo.grid_locations import Cells
from rankedpatrol.analyst.planning.routes.posts import PostRow
from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol.analyst.wording import amount, option
from rankedpatrol_env.arrays import Bools, Floats, Ints
from rankedpatrol_env.geography.neighbours import NOWHERE, neighbours
from rankedpatrol_env.oracle.posts import Post

MAX_STEPS = 400  # In a walk. The search's time grows as the fourth power of this.
TOLERANCE = 0.005  # A move that is within this share of a step's length counts as exactly one step.


class OpenCells:
    """A gridded park's open cells, and the distances between them."""

    def __init__(self, cells: Cells, names: tuple[str, ...], is_open: Bools, ruler: Ruler) -> None:
        self.cells, self.names, self.is_open, self.ruler = cells, names, is_open, ruler
        beside = neighbours(cells.centres, cells.grid)
        self.neighbours = np.where(is_open[beside], beside, NOWHERE)
        # On a grid in degrees, cells are narrower than they are high. The step is their height.
        middle = np.median(cells.centres, axis=0, keepdims=True)
        height = ruler.kilometres(middle, np.add(middle, (0, cells.grid.height)))[0]
        self.step_km = float(f"{height:.6g}")


class Team(NamedTuple):
    """The walks of one row of the posts."""

    row: PostRow
    post: Post
    start: Floats  # Where the steps begin: the post, or the middle of the cell that it joins.
    approach_km: float  # From a post outside the park to `start`. For one inside, 0.

    def points(self, locations: Ints, ground: OpenCells) -> Floats:
        return _points(locations, int(self.post.locations[0]), self.start, ground)


def team_of(row: PostRow, ground: OpenCells, findings: Findings) -> Team:
    """Raises a ValueError if the post cannot make such a walk."""
    home, start, approach = _joined(row, ground)
    step, km = ground.step_km, row.km - 2 * approach
    steps = math.floor(km / step + 1e-9)
    _check(row, home, approach, steps, ground)

    def in_steps(origins: Ints, ends: Ints) -> Floats:
        points = (_points(locations, home, start, ground) for locations in (origins, ends))
        lengths = ground.ruler.kilometres(*points) / step
        # Searching uses a whole step's km, except at the post. So if the way out of the post's cell
        # is longer than a step, the walk makes up for it by a shorter search at the post.
        is_stay_away = (origins == ends) & (ends != home)
        return np.where(is_stay_away | (abs(lengths - 1) <= TOLERANCE), 1.0, lengths)

    post = Post.at(home, row.walks, steps, ground.neighbours, in_steps, longest=km / step)
    team = Team(row, post, start, approach)
    _report(team, ground, findings)
    return team


def _joined(row: PostRow, ground: OpenCells) -> tuple[int, Floats, float]:
    """The post's cell, the point where its steps begin, and the km to that point."""
    if (home := int(ground.cells.at(row.place[None])[0])) >= 0:
        return home, row.place, 0.0
    centres = ground.cells.centres
    km = ground.ruler.kilometres(np.broadcast_to(row.place, centres.shape), centres)
    home = int(km.argmin())
    return home, centres[home], float(km[home])


def _check(row: PostRow, home: int, approach: float, steps: int, ground: OpenCells) -> None:
    name, step = f"the post {row.name!r}", ground.step_km
    if row.km < step * (1 - 1e-9):
        raise ValueError(
            f"{name} has walks of {row.km:g} km, which is too short for one step: a cell is "
            f"{amount(step)} km across. Lengthen them, or use a smaller {option('cell_size')}"
        )
    if steps < 1:
        raise ValueError(
            f"{name} is too far away: it is {amount(approach)} km from the middle of the park's "
            f"nearest cell, so a walk needs {amount(2 * approach + step)} km, and its walks are "
            f"{row.km:g} km. Check its coordinates, and that x and y are not swapped"
        )
    if steps > MAX_STEPS:
        raise ValueError(
            f"{name} has walks of {row.km:,g} km, which is {steps:,} steps of {amount(step)} km, "
            f"and the limit is {MAX_STEPS}. Check that they are km, or use a larger "
            f"{option('cell_size')}"
        )
    if not ground.is_open[home]:
        raise ValueError(
            f"{name} {'joins the park' if approach else 'is'} in {ground.names[home]}, which is "
            "closed. Open that cell, or give the post 0 walks"
        )


def _points(locations: Ints, home: int, start: Floats, ground: OpenCells) -> Floats:
    return np.where((locations == home)[:, None], start, ground.cells.centres[locations])


def _report(team: Team, ground: OpenCells, findings: Findings) -> None:
    row, post, name = team.row, team.post, f"The post {team.row.name!r}"
    if team.approach_km:
        findings.caution(
            f"{name} is outside the park. It joins it at {ground.names[post.locations[0]]}, "
            f"{amount(team.approach_km)} km away, so {amount(2 * team.approach_km)} km come off "
            f"each walk of {row.km:g} km."
        )
    if len(post.locations) == 1:
        findings.caution(
            f"{name} cannot leave its own cell on a walk of {row.km:g} km: no open cell is near "
            "enough to get there and back."
        )
    if (spare := post.longest - post.steps) > 0.25:
        findings.notes.append(
            f"{name} has {post.steps} steps of {amount(ground.step_km)} km in a walk of "
            f"{row.km:g} km. The {amount(spare * ground.step_km)} km left over count as no effort."
        )
