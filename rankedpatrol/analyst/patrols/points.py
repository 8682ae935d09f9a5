"""Dated points, whatever file they came from."""

import dataclasses
from typing import Any

import pandas as pd

from rankedpatrol.analyst.tables.findings import Findings


@dataclasses.dataclass
class DatedPoints:
    """The points of one file or layer, in its own order. The `table` has these columns:

    - x and y, NaN with no fix;
    - day, as an ordinal; second of that day, NaN if not given; and offset, in hours from UTC, NaN
      for the park's own time;
    - path, a place in `paths`, or −1 for a point on none;
    - find, and whether the user's `where` wanted it.

    A table's points also have their row, and may have a leg, a member and a record's id. A map
    layer's vertices have their line, the second at which that began, and perhaps its last_day and
    last_second.
    """

    name: str
    table: pd.DataFrame
    paths: list[str]
    is_track: bool  # Whether its paths were recorded as they were walked, and are not waypoints.

    def drop(self, bad: Any, reason: str, findings: Findings) -> None:
        if bad.any():
            self.report(self.table[bad], reason, findings)
            self.table = self.table[~bad]

    def report(self, lost: pd.DataFrame, reason: str, findings: Findings) -> None:
        """Warn of points that are not used. `reason` follows "points have", as "no date" does."""
        if not len(lost := lost[lost["wanted"]]):
            return
        finds = f", {lost['find'].sum():,} of them finds" if lost["find"].any() else ""
        first = ""
        if "row" in lost:
            findings.skips += [
                (self.name, row, f"it has {reason}") for row in lost["row"][:10_000].tolist()
            ]
        elif "line" in lost:
            first = f" The first is on feature {lost['line'].iloc[0]}."
        else:
            first = f" The first is point {lost.index[0] + 1:,}."
        findings.caution(f"{self.name}: {len(lost):,} points have {reason}{finds}.{first}")
