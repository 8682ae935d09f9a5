"""Patrol records as tables: SMART and EarthRanger exports, and any other dated points."""

import collections
import dataclasses
import re
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst import gis
from rankedpatrol.analyst.importing import places
from rankedpatrol.analyst.records.points import Clock, Points, second_of_day
from rankedpatrol.analyst.sheets import filters, matching, names, numerals
from rankedpatrol.analyst.sheets.findings import listing
from rankedpatrol.analyst.sheets.sheet import NONE, Sheet
from rankedpatrol_env.arrays import Bools, Floats

DATE = names.Role.of(
    "date",
    "waypointdate reportedat recordedat fixtime",
    "datetime timestamp",
    "date datum fecha data eventdate observationdate patrolday",
    "patroldate day begin eventtime",
    "time starttime startdate patrolstartdate",
)
TIME = names.Role.of("time", "waypointtime", "time hora heure")
PATROL = names.Role.of(
    "patrol",
    "patrolid patrol patrolno patrolnumber patrolserial patrolserialnumber",
    "trackid track tripid segmentid patrolname",
    "subjectid subject subjectname deviceid device teamid team",
)
ROLES = (DATE, TIME, PATROL, names.X, names.Y)
# A heading that only this source has, and whether its rows are events with no path between them.
SOURCES = {"waypointid": ("a SMART export", False), "reporttype": ("EarthRanger events", True),
           "eventtype": ("events", True)}  # fmt: skip
# Only the values of such columns are listed, so that no person's name can be.
KINDS = re.compile(
    r"categor|typ|tipo|kind|observation|threat|menace|amenaza|sign|trap|piege|tramp|snare|species|"
    r"espec|method|activi|weapon|status|action|find|found"
)


@dataclasses.dataclass
class TableReader:
    """Turns tables into points, and keeps what must be judged over all the files together."""

    frame: gis.Frame
    find: Sequence[str]
    where: dict[str, list[str]]
    date_order: str | None
    crs: str | None  # Of tables in metres.
    contents: dict[str, collections.Counter[str]] = dataclasses.field(default_factory=dict)
    left_out: set[str] = dataclasses.field(default_factory=set)  # Patrols that --where removed.
    _held: dict[str, set[str]] = dataclasses.field(default_factory=dict)  # In --where's columns.
    _met: set[tuple[str, str]] = dataclasses.field(default_factory=set)

    def read(self, sheets: Iterable[Sheet], xy: Callable[[Sheet], Floats] | None = None) -> Points:
        """One file, in parts. `xy` gives the rows' points, if no columns do."""
        parts, paths, clock, counts = [], dict[str, int](), None, collections.Counter[str]()
        for sheet in sheets:
            if clock is None:
                clock, first = Clock(sheet.name, self.date_order), sheet
            counts["rows"] += len(sheet.rows)
            parts.append(self._part(sheet, xy, clock, paths, counts))
        assert clock is not None
        table = pd.concat(parts, ignore_index=True)
        table["day"] = clock.ordinals()[table["day"]]
        self._tell(first, counts, len(table))
        return Points(first.name, table, list(paths), is_track=False)

    def _part(
        self,
        sheet: Sheet,
        xy: Callable[[Sheet], Floats] | None,
        clock: Clock,
        paths: dict[str, int],
        counts: collections.Counter[str],
    ) -> pd.DataFrame:
        date = sheet.require(DATE)
        time, patrol = sheet.find(TIME, (date,)), sheet.find(PATROL)
        patrols = [""] if patrol is None else list(map(names.key, sheet.texts(patrol)))
        codes = (
            np.zeros(len(sheet.rows), np.int64) if patrol is None else sheet.columns[patrol].codes
        )
        passing = self._passing(sheet)
        self.left_out |= {patrols[k] for k in np.setdiff1d(codes[~passing], codes[passing])} - {""}
        columns = places.coordinate_columns(sheet, (), needed=True) if xy is None else None
        points = self._points(sheet, columns) if xy is None else xy(sheet)

        days, seconds = (
            part[sheet.columns[date].codes] for part in clock.split(sheet.columns[date].values)
        )
        if time is not None:
            cells, of_row = sheet.columns[time]
            own = np.array(list(map(second_of_day, cells)))[of_row]
            if (unread := np.isnan(own) & ~sheet.is_missing(time) & passing).any():
                problem = "{} is not a time; write it as 14:30, or set --time-column none"
                raise sheet.error(unread, time, problem)
            seconds = np.where(np.isnan(own), seconds, own)
        joinable = _source(sheet)[1] is False and sheet.chosen.get("patrol") != NONE
        path = np.array(
            [
                paths.setdefault(p, len(paths)) if joinable and (p or patrol is None) else -1
                for p in patrols
            ],
            np.int32,
        )
        others = [
            k for k in range(len(sheet.header)) if k not in (date, time, patrol, *(columns or ()))
        ]
        found = self._finds(sheet, others, passing, counts)
        table = {"x": points[:, 0], "y": points[:, 1], "day": days, "second": seconds}
        return pd.DataFrame(table | {"path": path[codes], "find": found, "row": sheet.rows})[
            passing
        ]

    def _points(self, sheet: Sheet, columns: tuple[int, int] | None) -> Floats:
        x, y = columns or (sheet.require(names.X), sheet.require(names.Y))
        xy = np.column_stack([sheet.numbers(k, signed=True, small=True) for k in (x, y)])
        no_fix = np.any(
            [(abs(xy - value) < 1e-6).all(axis=1) for value in (0, -999, -9999)], axis=0
        )
        xy[no_fix | np.isnan(xy).any(axis=1)] = np.nan
        frame, large = self.frame, np.asarray((abs(xy) > 360).any(axis=1))
        # A park's exports may change unit from one file to the next, or even within one.
        if frame.unit == "metres" and abs(frame.sample).min() < 10_000 and frame.crs is None:
            return xy  # A plot's own grid.
        for rows, unit, source in (
            (large, "metres", self.crs),
            (~large & ~np.isnan(xy[:, 0]), "degrees", gis.DEGREES),
        ):
            if not rows.any() or (unit == frame.unit and (source is None or frame.crs is None)):
                continue
            if source is None or frame.crs is None:
                problem = f"{{}} is in {unit}, and the park is in {frame.unit}. Name the "
                raise sheet.error(rows, x, problem + "metres' projection, as in --crs EPSG:32736")
            xy[rows] = gis.transformed(xy[rows], source, frame.crs)
        return xy

    def _passing(self, sheet: Sheet) -> Bools:
        passing, lookup = np.ones(len(sheet.rows), np.bool_), names.Lookup(sheet.header)
        for title, values in self.where.items():
            if (column := lookup.find(title)) is not None:
                matches = {value: filters.holding(sheet, column, value) for value in values}
                self._met |= {(title, value) for value, rows in matches.items() if rows.any()}
                self._held.setdefault(title, set()).update(sheet.texts(column)[:100])
                passing &= np.any(list(matches.values()), axis=0)
        return passing

    def _finds(
        self, sheet: Sheet, columns: list[int], passing: Bools, counts: collections.Counter[str]
    ) -> Bools:
        for k in matching.describing(sheet, columns):
            title = sheet.header[k]
            if KINDS.search(names.heading(title)) and len(self.contents.get(title, ())) < 1000:
                tally = np.bincount(
                    sheet.columns[k].codes[passing], minlength=len(sheet.columns[k].values)
                )
                for text, count in zip(sheet.texts(k), tally.tolist(), strict=True):
                    if count and text.casefold() not in numerals.MISSING:
                        self.contents.setdefault(title, collections.Counter())[text] += count
        if not self.find:
            return np.zeros(len(passing), np.bool_)
        found = matching.rows_with(sheet, columns, self.find)
        for k in matching.remarks(sheet, columns):
            counts["remarks"] += int(
                (sheet.where(k, matching.mentions(self.find)) & ~found & passing).sum()
            )
        return found

    def _tell(self, sheet: Sheet, counts: Mapping[str, int], kept: int) -> None:
        used = ((role.name, sheet.find(role)) for role in (DATE, PATROL))
        columns = ", ".join(f"{role} in {sheet.header[k]!r}" for role, k in used if k is not None)
        sheet.note(f"read as {_source(sheet)[0]}: {counts['rows']:,} rows, {columns}.")
        if kept < counts["rows"]:
            sheet.note(f"--where keeps {kept:,} of {counts['rows']:,} rows.")
        if lacking := [
            title for title in self.where if names.Lookup(sheet.header).find(title) is None
        ]:
            sheet.caution(
                f"it has no column {listing(lacking)}, so that --where removes nothing here."
            )
        if counts["remarks"]:
            sheet.caution(
                f"{counts['remarks']:,} rows have a word of --find only in a remark, and "
                "are no finds."
            )

    def check_where(self) -> None:
        for title, values in self.where.items():
            if title not in self._held:
                raise ValueError(f"--where: none of the files has a column {title!r}")
            for value in values:
                if (title, value) not in self._met:
                    raise filters.no_such_value("any file", title, value, self._held[title])


def _source(sheet: Sheet) -> tuple[str, bool]:
    name, events = next(
        (kind for mark, kind in SOURCES.items() if sheet.column(mark) is not None),
        ("dated points", False),
    )
    return name, events and sheet.find(PATROL) is None
