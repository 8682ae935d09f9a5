"""Walks as a table of points: `Plan.routes`."""

import collections
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst.planning.explanations import coordinate_columns
from rankedpatrol.analyst.planning.routes.pace import Pace
from rankedpatrol.analyst.planning.routes.teams import OpenCells, Team
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Floats, Ints

LEAST_SEARCH = 0.02  # Of a step. Less is rounding.


def as_table(
    park: Park, ground: OpenCells, pace: Pace, teams: Sequence[Team], routes: Sequence[Ints]
) -> pd.DataFrame:
    """`routes` holds, for each team, the locations in which the steps of its walks end."""
    parts: list[dict[str, Ints | Floats]] = []
    posts, counts = [], collections.Counter[str]()
    for team, walks in zip(teams, routes, strict=True):
        for walk in walks:
            counts[team.row.name] += 1
            parts.append(points := _points_of(walk, team, ground))
            points["walk"] = np.full(len(points["step"]), counts[team.row.name])
            posts += [team.row.name] * len(points["step"])
    column = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    table = pd.DataFrame(
        {
            "post": posts,
            "walk": column["walk"],
            "step": column["step"],
            "location": np.array(park.locations, object)[column["location"].astype(np.int64)],
            **coordinate_columns(park, column["xy"].astype(np.float64)),
            "effort": (column["is_step"] * ground.step_km * pace.effort_of_a_km).round(9),
            "travel_km": column["travel_km"].round(4),
            "search_km": column["search_km"].round(4),
            "search_minutes": (60 * column["search_km"] / pace.km_an_hour).round(1),
        }
    )
    order = np.argsort(pd.factorize(table["post"])[0], kind="stable")  # A post's rows may be apart.
    return table.iloc[order].reset_index(drop=True)


def _points_of(walk: Ints, team: Team, ground: OpenCells) -> dict[str, Ints | Floats]:
    """From the post and back. Each point has the travel that leads to it, and the search there."""
    locations, is_step = np.append(walk[-1], walk), np.append(0.0, np.ones(len(walk)))
    xy = team.points(locations, ground)
    if team.approach_km:
        xy = np.vstack([team.row.place, xy, team.row.place])
        locations, is_step = np.pad(locations, 1, "edge"), np.pad(is_step, 1)
    travel = np.append(0, ground.ruler.kilometres(xy[:-1], xy[1:]))

    # Away from the post, what a step does not need for travel is for searching.
    step_km, is_home = ground.step_km, locations == walk[-1]
    search = np.where(is_home | np.roll(is_home, 1), 0, np.maximum(step_km - travel, 0))
    if search.sum() > (left := max(team.row.km - travel.sum(), 0)):
        search *= left / search.sum()
    # The rest of the steps' km belong to the post's cell, and are searched there on the way back.
    rest = 2 * team.approach_km + len(walk) * step_km - travel.sum() - search.sum()
    search[np.flatnonzero(is_step)[-1]] = max(rest, 0)
    search[search <= LEAST_SEARCH * step_km] = 0
    return {
        "step": np.arange(len(xy)),
        "location": locations,
        "xy": xy,
        "is_step": is_step,
        "travel_km": travel,
        "search_km": search,
    }
