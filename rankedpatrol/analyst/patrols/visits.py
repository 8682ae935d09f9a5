"""From the points that were read to the km and the finds of each cell and round."""

import collections
import dataclasses
import datetime

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo.distances import Ruler
from rankedpatrol.analyst.geo.grid_locations import Cells
from rankedpatrol.analyst.patrols import effort, paths
from rankedpatrol.analyst.patrols.points import DatedPoints
from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol.analyst.tables.repeats import first_copies
from rankedpatrol.analyst.wording import column_option
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Ints

NEAR = 0.2  # Of a cell's side. A find this near a walked cell belongs to that cell.
SAME_SPOT = 10.0  # Metres between two files' records of one find.
LONGEST_PATROL = 14  # Days. A track with no times may bear only the date on which it began.


@dataclasses.dataclass
class Visits:
    park: Park
    cells: Cells
    ruler: Ruler
    spelling: str
    limits: effort.Limits
    findings: Findings
    rounds: dict[str, int] = dataclasses.field(default_factory=dict)

    def build(self, records: list[DatedPoints], needs_effort: bool) -> pd.DataFrame:
        for one in records:
            location = self.cells.at(one.table[["x", "y"]].to_numpy()).astype(np.int32)
            one.table = one.table.assign(location=location)
            one.report(one.table[location < 0], "a place outside the park's cells", self.findings)
        km = self._effort(records)
        if outside := km[km.index.get_level_values("location") < 0].sum():
            self.findings.caution(
                f"{outside:,.2f} km of patrol lie outside the park's cells, and are left out."
            )
        table = km[(km.index.get_level_values("location") >= 0) & (km >= 0.0005)].to_frame("effort")
        if needs_effort and not len(table):
            raise ValueError(
                "no patrol in these files passes through the park, so there is no effort. Events, "
                "such as EarthRanger's, need their tracks too, as GPX or a line layer"
                + f". {(self.findings.cautions or self.findings.notes)[-1]}"
            )
        table["snares"] = self._finds(records, table.index)
        self.findings.notes.append(
            f"{table['effort'].sum():,.1f} km and {table['snares'].sum():,} finds, in "
            f"{table.index.unique('round').size:,} rounds and "
            f"{table.index.unique('location').size:,} cells."
        )
        table = table.reset_index().round({"effort": 3})
        table["round"] = np.array(list(self.rounds), object)[table["round"]]
        table = table.sort_values(["round", "location"], ignore_index=True)
        return table.assign(location=np.array(self.park.locations, object)[table["location"]])

    def _round_of(self, days: "pd.Series[int]") -> Ints:
        distinct, of_day = np.unique(days, return_inverse=True)
        labels = (datetime.date.fromordinal(d).strftime(self.spelling) for d in distinct.tolist())
        rounds = [self.rounds.setdefault(label, len(self.rounds)) for label in labels]
        return np.array(rounds, np.int64)[of_day]

    def _effort(self, records: list[DatedPoints]) -> "pd.Series[float]":
        """From tracks; and on a patrol's days that have none, from its waypoints."""
        breaks = collections.Counter[str]()
        for one in records:
            if one.is_track and (count := paths.date_lines(one, records, self.ruler)):
                self.findings.caution(
                    f"{one.name}: {count:,} lines span several days. Their km are dated by their "
                    "patrol's waypoints, or else shared evenly among those days."
                )
        tracks = self._merged([one for one in records if one.is_track])
        km = self._walk(tracks, True, breaks)
        days_before = LONGEST_PATROL if tracks["second"].isna().any() else 1
        del tracks
        waypoints = self._merged([one for one in records if not one.is_track and one.paths])
        if len(km):
            waypoints = waypoints[~paths.on_a_track(waypoints, km.index, days_before)]
        timed = waypoints["second"].notna()
        adrift = ~timed & timed.groupby([waypoints["path"], waypoints["day"]]).transform("any")
        if n_adrift := (adrift & (waypoints["path"] >= 0)).sum():
            self.findings.caution(
                f"{n_adrift:,} waypoints have no time, unlike the rest of their patrol's day, so "
                "no path is drawn to them."
            )
        joined = self._walk(waypoints[~adrift], False, breaks)
        if len(joined) and len(km):
            self.findings.caution(
                f"On {joined.index.unique('day').size:,} days a patrol has no track, so its "
                f"waypoints are joined: {joined.sum():,.1f} km."
            )
        for one in records:
            if len(joined) and one.paths == [""] and not one.is_track:
                self.findings.caution(
                    f"{one.name} names no patrols, so its points are joined as one. If "
                    f"not, set {column_option('patrol')}."
                )
        source = "tracks" if len(km) else "straight lines between each patrol's waypoints"
        drift = f" {breaks['drift']:,} steps are the drift of a GPS at rest."
        self.findings.notes.append(
            f"Effort is from {source}. Paths are broken at {breaks['gaps']:,} gaps of over "
            f"{self.limits.hours:g} hours, and at {breaks['jumps']:,} jumps faster than "
            f"{self.limits.speed:g} km/h.{drift if breaks['drift'] else ''}"
        )
        daily = pd.concat([km, joined]).reset_index()
        rounds = pd.Series(self._round_of(daily["day"]), name="round")
        return daily.groupby([rounds, "location"])["km"].sum()

    def _merged(self, records: list[DatedPoints]) -> pd.DataFrame:
        points, repeats = paths.merged(records, self.ruler)
        if repeats:
            self.findings.notes.append(
                f"{repeats:,} walks repeat another file's or member's, and count once."
            )
        return points

    def _walk(
        self, points: pd.DataFrame, is_track: bool, breaks: collections.Counter[str]
    ) -> "pd.Series[float]":
        steps = effort.joined(points, self.ruler, self.limits, is_track, breaks)
        xy, day, second = (
            points[["x", "y"]].to_numpy(),
            *(points[key].to_numpy()[steps] for key in ("day", "second")),
        )
        if is_track:
            keys = [day, second, *xy[steps].T.round(5), *xy[steps + 1].T.round(5)]
            first = first_copies(keys, points["file"].to_numpy()[steps], ~np.isnan(second))
            if not first.all():
                self.findings.notes.append(
                    f"{(~first).sum():,} steps repeat another track's, and count once."
                )
            steps = steps[first]
        return effort.walked(
            self.cells, self.ruler, xy[steps], xy[steps + 1], points["day"].to_numpy()[steps]
        )

    def _finds(self, records: list[DatedPoints], visits: pd.Index) -> Ints:
        kept = ["x", "y", "day", "location", "find", "wanted", "row"]
        of_files = [
            one.table.loc[one.table["find"], kept].assign(file=k)
            for k, one in enumerate(records)
            if one.table["find"].any()
        ]
        if not of_files:
            return np.zeros(len(visits), np.int64)
        finds = pd.concat(of_files)
        xy = finds[["x", "y"]].to_numpy()
        first = first_copies([self._spots(finds)], finds["file"].to_numpy())
        if not first.all():
            self.findings.notes.append(
                f"{(~first).sum():,} finds repeat another file's, and count once."
            )
        finds, xy = finds[first & (finds["location"] >= 0)], xy[first & (finds["location"] >= 0)]
        reach = NEAR * self.cells.grid.sides(self.cells.grid.cells(xy))
        visit, rounds = np.full(len(finds), -1), self._round_of(finds["day"])
        for shift in sorted(
            np.ndindex(3, 3), key=lambda shift: np.abs(np.subtract(shift, 1)).sum()
        ):
            there = self.cells.at(xy + reach * np.subtract(shift, 1))
            found = visits.get_indexer(pd.MultiIndex.from_arrays([rounds, there]))
            visit = np.where(visit < 0, found, visit)
        for k, lost in finds[visit < 0].groupby("file"):
            records[int(str(k))].report(lost, "no effort near them in their round", self.findings)
        return np.bincount(visit[visit >= 0], minlength=len(visits))

    def _spots(self, finds: pd.DataFrame) -> Ints:
        """A number shared by finds of one day and spot, though exports differ in their digits."""
        from scipy import sparse, spatial

        if finds["file"].nunique() < 2:
            return np.arange(len(finds))
        xy = self.ruler.metres(self.cells.centres[:1], finds[["x", "y"]].to_numpy())
        places = np.column_stack([xy.round(), finds["day"] * 10 * SAME_SPOT])
        distinct, of_find = np.unique(places, axis=0, return_inverse=True)
        pairs = spatial.KDTree(distinct).query_pairs(SAME_SPOT, output_type="ndarray")
        links = sparse.coo_array((np.ones(len(pairs)), pairs.T), (len(distinct),) * 2)
        return np.asarray(
            sparse.csgraph.connected_components(links, directed=False)[1][of_find.ravel()], np.int64
        )
