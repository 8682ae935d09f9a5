"""A plan's walks one at a time, as the files and the page give them to a team."""

import itertools
from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.planning.planner import Plan
from rankedpatrol_env.arrays import Floats

AMOUNTS = ("travel_km", "search_km", "search_minutes")


class Walk(NamedTuple):
    post: str
    number: int  # Among the post's walks, from 1.
    locations: list[str]  # This and the rest have an entry for each point, from the post and back.
    xy: Floats  # In the park's coordinates.
    travel_km: Floats  # From the point before.
    search_km: Floats
    search_minutes: Floats

    @property
    def name(self) -> str:
        return f"{self.post}, walk {self.number}"

    @property
    def summary(self) -> str:
        travel = f"{self.travel_km.sum():.1f} km of route"
        if not (minutes := round(self.search_minutes.sum())):
            return f"{travel}, with no stop to search"
        km = round(self.search_km.sum(), 2)
        return f"{travel}, and {minutes} min of searching (about {km:g} km)"


def each_walk(plan: Plan) -> list[Walk]:
    """Steps that stay in one place are joined into one point, with all their searching."""
    if plan.routes is None:
        return []
    titles = ["longitude", "latitude"] if plan.park.coordinate_unit == "degrees" else ["x", "y"]
    posts, numbers, locations = (plan.routes[c].tolist() for c in ("post", "walk", "location"))
    xy, amounts = plan.routes[titles].to_numpy(), plan.routes[list(AMOUNTS)].to_numpy()
    starts = [*np.flatnonzero(plan.routes["step"] == 0), len(posts)]
    return [
        _joined(Walk(posts[a], numbers[a], locations[a:b], xy[a:b], *amounts[a:b].T))
        for a, b in itertools.pairwise(starts)
    ]


def by_post(walks: list[Walk]) -> dict[str, list[Walk]]:
    posts: dict[str, list[Walk]] = {}
    for walk in walks:
        posts.setdefault(walk.post, []).append(walk)
    return posts


def search_in_words(minutes: float) -> str:
    return f"Search here for {minutes:.0f} min" if round(minutes) else ""


def _joined(walk: Walk) -> Walk:
    is_new_point = walk.travel_km > 0
    is_new_point[0] = True
    is_new_point[-1] |= is_new_point.sum() == 1  # A walk that never moves still has two ends.
    firsts = np.flatnonzero(is_new_point)
    amounts = (np.add.reduceat(getattr(walk, name), firsts) for name in AMOUNTS)
    locations = [walk.locations[k] for k in firsts]
    return Walk(walk.post, walk.number, locations, walk.xy[firsts], *amounts)
