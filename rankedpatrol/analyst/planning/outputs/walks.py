"""A plan's walks one at a time, as the files and the page give them to a team."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from rankedpatrol.analyst.planning.planner import Plan
from rankedpatrol_env.arrays import Floats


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
    return [_joined(rows, titles) for _, rows in plan.routes.groupby(["post", "walk"], sort=False)]


def by_post(walks: list[Walk]) -> dict[str, list[Walk]]:
    posts: dict[str, list[Walk]] = {}
    for walk in walks:
        posts.setdefault(walk.post, []).append(walk)
    return posts


def search_in_words(minutes: float) -> str:
    return f"Search here for {minutes:.0f} min" if round(minutes) else ""


def _joined(rows: pd.DataFrame, titles: list[str]) -> Walk:
    is_new_point = rows["travel_km"].to_numpy() > 0
    is_new_point[0] = True
    is_new_point[-1] |= is_new_point.sum() == 1  # A walk that never moves still has two ends.
    firsts = np.flatnonzero(is_new_point)
    amounts = rows[["travel_km", "search_km", "search_minutes"]].to_numpy()
    return Walk(
        rows["post"].iloc[0],
        int(rows["walk"].iloc[0]),
        rows["location"].iloc[firsts].tolist(),
        rows[titles].to_numpy()[firsts],
        *np.add.reduceat(amounts, firsts).T,
    )
