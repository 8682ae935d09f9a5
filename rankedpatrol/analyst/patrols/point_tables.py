"""Patrol records as tables: SMART and EarthRanger exports, and any other dated points."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import coordinates, projections
from rankedpatrol.analyst.patrols.points import Clock, DatedPoints, second_of_day
from rankedpatrol.analyst.patrols.selection import Selection, column_called
from rankedpatrol.analyst.tables import names, numeric, totals
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import NONE, Sheet
from rankedpatrol.analyst.wording import column_option, option
from rankedpatrol_env.arrays import Bools, Floats, Ints

# The short forms are those of a shapefile, which cuts each heading to ten characters.
DATE = names.Role.of(
    "date",
    "waypointdate waypointd reportedat recordedat fixtime",
    "datetime timestamp",
    "date datum fecha data tanggal eventdate observationdate patrolday",
    "patroldate patroldat day begin eventtime",
    "time starttime startdate patrolstartdate patrolsta",
)
LAST_DAY = ("patrolenddate", "patrolend", "enddate", "endtime", "end")
TIME = names.Role.of("time", "waypointtime waypointt", "time hora heure")
PATROL = names.Role.of(
    "patrol",
    "patrolid patrol patrolno patrolnumber patrolserial patrolserialnumber",
    "trackid track tripid segmentid patrolname",
    "subjectid subject subjectname deviceid device teamid team",
)
LEG = ("patrollegid", "patrolleg", "legid", "leg")
ROLES = (DATE, TIME, PATROL, names.X, names.Y)
# A heading that only this source has, and whether its rows are events with no path between them.
SOURCES = {"waypointid": ("a SMART export", False), "reporttype": ("EarthRanger events", True),
           "eventtype": ("events", True)}  # fmt: skip


@dataclasses.dataclass
class TableReader:
    """Turns tables into points."""

    frame: projections.Frame
    selection: Selection
    columns: Mapping[str, Sequence[str]]  # By role. Each file uses the first that it has.
    date_order: str | None
    crs: str | None  # Of tables in metres.
    left_out: set[str] = dataclasses.field(default_factory=set)  # Patrols that `where` removed.
    _used: set[str] = dataclasses.field(default_factory=set)

    @property
    def headings(self) -> dict[str, str]:
        """All that the user named, by which a header may be known."""
        return {f"{role} {k}": t for role, ts in self.columns.items() for k, t in enumerate(ts)}

    def read(
        self, sheets: Iterable[Sheet], xy: Callable[[Sheet], Floats] | None = None
    ) -> DatedPoints:
        """One file, in parts. `xy` gives the rows' points, if no columns do."""
        parts, paths, clock = [], dict[str, int](), None
        for sheet in sheets:
            self._choose_columns(sheet)
            totals.drop_undated(sheet, sheet.require(DATE))
            if clock is None:
                clock, first = Clock(sheet.name, self.date_order), sheet
            parts.append(self._part(sheet, xy, clock, paths))
        assert clock is not None
        table = pd.concat(parts, ignore_index=True)
        days = clock.ordinals()
        for key in {"day", "last_day"}.intersection(table):
            table[key] = days[table[key]]
        if (table["second"].fillna(0) == 0).all():  # Bare dates, saved as midnight.
            table["second"] = np.nan
        self._tell(first, table)
        if not table["wanted"].all():
            # A patrol that is partly wanted keeps its other rows, at which its path is broken.
            partly = table["path"].isin(table["path"][table["wanted"]]) & (table["path"] >= 0)
            self.left_out |= set(np.array([*paths, ""])[table["path"][~partly].unique()]) - {""}
            table = table[table["wanted"] | partly]
        return DatedPoints(first.name, table, list(paths), is_track=False)

    def check_columns(self) -> None:
        for role, titles in self.columns.items():
            for title in set(titles) - self._used:
                raise ValueError(
                    f"none of the files has a column {title!r} for {column_option(role)}"
                )

    def _choose_columns(self, sheet: Sheet) -> None:
        chosen = {}
        for role, titles in self.columns.items():
            for title in reversed(titles):
                if (column := column_called(sheet, title)) is not None or title == NONE:
                    chosen[role] = NONE if column is None else sheet.header[column]
                    self._used.add(title)
        sheet.chosen = chosen | ({"patrol": NONE} if sheet.chosen.get("patrol") == NONE else {})

    def _part(
        self,
        sheet: Sheet,
        xy: Callable[[Sheet], Floats] | None,
        clock: Clock,
        paths: dict[str, int],
    ) -> pd.DataFrame:
        date, passing = sheet.require(DATE), self.selection.passing(sheet)
        time, patrol = sheet.find(TIME, (date,)), sheet.find(PATROL)
        columns = coordinates.coordinate_columns(sheet, (), needed=True) if xy is None else None
        x, y = (self._points(sheet, columns) if xy is None else xy(sheet)).T
        days, seconds = _moments(sheet, date, time, clock, passing)
        others = sorted({*range(len(sheet.header))} - {date, time, patrol, *(columns or ())})
        table = {
            "x": x, "y": y, "day": days, "second": seconds, "path": _paths(sheet, patrol, paths),
            "find": self.selection.finds(sheet, others, passing, describes=xy is None),
            "wanted": passing, "row": sheet.rows,
        }  # fmt: skip
        if (leg := sheet.column(*LEG)) is not None:
            labels = np.array(list(map(names.key, sheet.texts(leg))), object)
            table["leg"] = pd.util.hash_array(labels).astype(np.int32)[sheet.columns[leg].codes]
        last = sheet.column(*LAST_DAY)
        if (
            xy
            and last is not None
            and names.heading(sheet.header[date]) in {*DATE.tiers[-1], "begin"}
        ):
            table["last_day"], _ = _moments(sheet, last, None, clock, passing)
        return pd.DataFrame(table)

    def _points(self, sheet: Sheet, columns: tuple[int, int] | None) -> Floats:
        x, y = columns or (sheet.require(names.X), sheet.require(names.Y))
        xy = np.column_stack([numeric.positions(sheet, k) for k in (x, y)])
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
            (~large & ~np.isnan(xy[:, 0]), "degrees", projections.DEGREES),
        ):
            if not rows.any() or (unit == frame.unit and (source is None or frame.crs is None)):
                continue
            if source is None or frame.crs is None:
                problem = (
                    f"{{}} is in {unit}, and the park is in {frame.unit}. Name the metres' "
                    f"projection, as in {option('crs', 'EPSG:32736')}"
                )
                raise sheet.error(rows, x, problem)
            xy[rows] = projections.transformed(xy[rows], source, frame.crs)
        return xy

    def _tell(self, sheet: Sheet, table: pd.DataFrame) -> None:
        used = ((role.name, sheet.find(role)) for role in (DATE, PATROL))
        columns = ", ".join(f"{role} in {sheet.header[k]!r}" for role, k in used if k is not None)
        sheet.note(f"read as {_source(sheet)[0]}: {len(table):,} rows, {columns}.")
        if not table["wanted"].all():
            sheet.note(f"{option('where')} keeps {table['wanted'].sum():,} of {len(table):,} rows.")
        if lacking := [t for t in self.selection.where if column_called(sheet, t) is None]:
            sheet.caution(
                f"it has no column {listing(lacking)}, so that {option('where')} removes nothing "
                "here."
            )
        if (table["path"] >= 0).any() and (alone := (table["wanted"] & (table["path"] < 0)).sum()):
            sheet.caution(f"{alone:,} rows name no patrol, so no path is drawn to them.")


def _moments(
    sheet: Sheet, date: int, time: int | None, clock: Clock, passing: Bools
) -> tuple[Ints, Floats]:
    """Each row's code for its day, and its second of that day."""
    cells, of_row = sheet.columns[date]
    days, seconds = clock.split(cells)
    days, seconds = days[of_row], seconds[of_row]
    if time is not None:
        cells, of_row = sheet.columns[time]
        own = np.array(list(map(second_of_day, cells)))[of_row]
        if (unread := np.isnan(own) & ~sheet.is_missing(time) & passing).any():
            problem = (
                f"{{}} is not a time; write it as 14:30, or set {column_option('time', 'none')}"
            )
            raise sheet.error(unread, time, problem)
        seconds = np.where(np.isnan(own), seconds, own)
    return days, seconds


def _paths(sheet: Sheet, patrol: int | None, paths: dict[str, int]) -> np.ndarray:
    """Each row's place among the `paths`, which it adds to; or −1 for a row that is on none."""
    asked = sheet.chosen.get("patrol")
    if asked == NONE or (_source(sheet)[1] and not asked):
        return np.full(len(sheet.rows), -1, np.int32)
    if patrol is None:
        return np.full(len(sheet.rows), paths.setdefault("", len(paths)), np.int32)
    keys = map(names.key, sheet.texts(patrol))
    found = [paths.setdefault(key, len(paths)) if key else -1 for key in keys]
    return np.array(found, np.int32)[sheet.columns[patrol].codes]


def _source(sheet: Sheet) -> tuple[str, bool]:
    """Its name, and whether its rows are events. With a patrol's id they are its waypoints."""
    marked = (kind for mark, kind in SOURCES.items() if sheet.column(mark) is not None)
    name, events = next(marked, ("dated points", False))
    return name, events and sheet.column(*PATROL.tiers[0], *PATROL.tiers[1]) is None
