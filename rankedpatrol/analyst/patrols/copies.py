"""One walk that a single file stores several times, most often once for each member of the team."""

import dataclasses

import numpy as np
import pandas as pd

from rankedpatrol.analyst.patrols.paths import SAME_TIME
from rankedpatrol.analyst.patrols.points import DatedPoints
from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol.analyst.tables.repeats import first_copies, firsts
from rankedpatrol.analyst.wording import option


def once_for_all_members(points: DatedPoints, findings: Findings) -> DatedPoints:
    """For waypoints and events."""
    table = points.table
    if "member" not in table or table["member"].nunique() < 2:
        return points
    same = ("path", "day", "second", "x", "y", "find", "wanted", "record")
    first = first_copies([table[key].to_numpy() for key in same], table["member"].to_numpy())
    if not first.all():
        told = f"{points.name}: {(~first).sum():,} rows repeat another member's, and count once."
        if table["find"][~first].any():
            findings.caution(f"{told} {table['find'][~first].sum():,} of them are finds.")
        else:
            findings.notes.append(told)
    points = dataclasses.replace(points, table=table[first])
    _check_handsets(points, findings)
    return points


def _check_handsets(points: DatedPoints, findings: Findings) -> None:
    """If each member has a handset, a path through all their points zigzags among them."""
    timed = points.table.loc[points.table["second"].notna() & (points.table["path"] >= 0)]
    timed = timed[["path", "day", "second", "member"]].sort_values(["path", "day", "second"])
    takes_a_turn = (timed["member"].diff() != 0) & (timed["second"].diff().abs() < SAME_TIME / 3)
    turns = takes_a_turn.groupby([timed["path"], timed["day"]]).agg(["sum", "mean"])
    if count := ((turns["sum"] >= 20) & (turns["mean"] > 0.8)).sum():
        findings.caution(
            f"{points.name}: on {count:,} days a patrol's path goes to and fro among its members' "
            f"points, which overstates the km. Keep one member's, with {option('where')}."
        )


def distinct_lines(name: str, lines: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Lines with the same `vertices`, patrol, leg, date and time are one walk."""
    lines = lines.assign(outing=_outings(lines))
    when = [key for key in ("vertices", "outing", "last_day") if key in lines]
    who = [key for key in ("path", "leg") if key in lines]
    first = firsts([lines[key].to_numpy() for key in (*when, *who)])
    if not first.all():
        findings.notes.append(
            f"{name}: {(~first).sum():,} lines repeat another of the same patrol and date, and "
            "count once."
        )
    lines = lines[first]
    if again := (~firsts([lines[key].to_numpy() for key in when])).sum():
        findings.caution(
            f"{name}: {again:,} lines have the same points and date as another patrol's or leg's, "
            "and count again. If they are one walk, remove the copies."
        )
    return lines


def _outings(lines: pd.DataFrame) -> "pd.Series[int]":
    """A number shared by the lines that start on one day, within minutes of one another."""
    starts = lines[["day", "second"]].fillna(-86_400).sort_values(["day", "second"])
    is_new = (starts["day"].diff() != 0) | (starts["second"].diff() > SAME_TIME)
    return is_new.astype(np.int64).cumsum()


def by_member(lines: pd.DataFrame) -> list[pd.DataFrame]:
    """Each patrol's first member's lines, then its second member's, and so on.

    Members may each carry a handset. Read as separate files, their lines count as one walk. The
    lines come from `distinct_lines`.
    """
    if "member" not in lines:
        return [lines]
    nth = lines.groupby(["path", "outing"])["member"].rank("dense")
    return [own for _, own in lines.groupby(nth)] or [lines]
