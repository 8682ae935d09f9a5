"""The arguments of `plan` that concern walks."""

from collections.abc import Mapping
from typing import NamedTuple

from rankedpatrol.analyst.geo.distances import Ruler
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.geo.grid_locations import Cells, how_to_get_a_grid
from rankedpatrol.analyst.patrols.log import PatrolLog
from rankedpatrol.analyst.planning.routes import pace
from rankedpatrol.analyst.planning.routes.posts import POST_ROLES, read_posts
from rankedpatrol.analyst.planning.routes.teams import OpenCells, team_of
from rankedpatrol.analyst.planning.routes.walks import Progress, Walks
from rankedpatrol.analyst.tables.reader import Reader, Table
from rankedpatrol.analyst.wording import option
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Bools
from rankedpatrol_env.support import checks


class WalkOptions(NamedTuple):
    posts: Table | None
    posts_sheet: str | None
    columns: Mapping[str, str | None]
    crs: str | None
    pace: float | None
    effort_unit: str | None

    def check(self, park: Park, budget: float | None) -> None:
        """A plan has a budget, or else posts and a park that can be walked."""
        budget_option, posts_option = option("budget"), option("posts")
        if budget is None and self.posts is None:
            raise ValueError(
                f"give {budget_option}, the effort to spend; or {posts_option}, to plan walks"
            )
        if self.posts is None:
            checks.number(budget_option, budget, 0)
            given = [role.option for role in POST_ROLES if self.columns.get(role.name)]
            for name in ("posts_sheet", "pace", "effort_unit"):
                if getattr(self, name) is not None:
                    given.append(option(name))
            if given:
                raise ValueError(f"{given[0]} is for a plan with {posts_option}; leave it out")
        elif budget is not None:
            raise ValueError(f"the posts' walks are the budget, so leave {budget_option} out")
        elif park.grid is None:
            raise ValueError(
                f"walks go from cell to cell, and this park has no grid; {how_to_get_a_grid()}"
            )
        elif park.effort_levels[0] > 0:
            raise ValueError(f"{posts_option} needs a park with 0 among its effort levels")

    def read(
        self, park: Park, log: PatrolLog, is_open: Bools, reader: Reader, progress: Progress | None
    ) -> Walks:
        cells, findings = Cells.of(park), reader.findings
        assert cells is not None
        assert self.posts is not None
        frame = Frame.of(cells, park.crs, self.crs, findings)
        rows = read_posts(self.posts, park, frame, reader, self.columns, self.posts_sheet)
        ground = OpenCells(cells, park.locations, is_open, Ruler.of(frame))
        teams = [team_of(row, ground, findings) for row in rows]
        speed = pace.choose(self.pace, self.effort_unit, log, findings)
        return Walks(park, ground, teams, speed, progress or (lambda done, total: None))
