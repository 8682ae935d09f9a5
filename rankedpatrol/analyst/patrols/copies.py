"""One walk that a single file stores several times, most often once for each member of the team."""

import dataclasses

import pandas as pd

from rankedpatrol.analyst.patrols.points import DatedPoints
from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol.analyst.tables.repeats import first_copies, firsts


def once_for_all_members(points: DatedPoints, findings: Findings) -> DatedPoints:
    """For waypoints and events."""
    table = points.table
    if "member" not in table or table["member"].nunique() < 2:
        return points
    keys = [table[key].to_numpy() for key in ("path", "day", "second", "x", "y", "find", "wanted")]
    first = first_copies(keys, table["member"].to_numpy())
    if not first.all():
        told = f"{points.name}: {(~first).sum():,} rows repeat another member's, and count once."
        if table["find"][~first].any():
            findings.caution(f"{told} {table['find'][~first].sum():,} of them are finds.")
        else:
            findings.notes.append(told)
    return dataclasses.replace(points, table=table[first])


def distinct_lines(name: str, lines: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Lines with the same `vertices`, patrol, leg, date and time are one walk."""
    when = [key for key in ("vertices", "day", "second", "last_day") if key in lines]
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
            f"{name}: {again:,} lines have the very points and date of another patrol's or leg's, "
            "and count again. If they are one walk, remove the copies."
        )
    return lines


def by_member(lines: pd.DataFrame) -> list[pd.DataFrame]:
    """Each patrol's first member's lines, then its second member's, and so on.

    Members may each carry a handset. Read as separate files, their lines count as one walk.
    """
    if "member" not in lines:
        return [lines]
    nth = lines.groupby(["path", "day"])["member"].rank("dense")
    return [own for _, own in lines.groupby(nth)] or [lines]
