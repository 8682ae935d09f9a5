"""Patrol records as tables: SMART and EarthRanger exports, and any other dated points."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import coordinate_columns, coordinates
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.patrols import date_columns
from rankedpatrol.analyst.patrols.date_columns import DATE, TIME, When
from rankedpatrol.analyst.patrols.points import DatedPoints
from rankedpatrol.analyst.patrols.selection import Selection, column_called
from rankedpatrol.analyst.patrols.stamps import Stamps
from rankedpatrol.analyst.tables import names, repeats, totals
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import NONE, Sheet
from rankedpatrol.analyst.wording import column_option, option
from rankedpatrol_env.arrays import Floats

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
           "eventtype": ("events", True), "patrolsta": ("a SMART export", False)}  # fmt: skip


@dataclasses.dataclass
class TableReader:
    """Turns tables into points."""

    frame: Frame
    selection: Selection
    columns: Mapping[str, Sequence[str]]  # By role. Each file uses the first that it has.
    date_order: str | None
    left_out: set[str] = dataclasses.field(default_factory=set)  # Patrols that `where` removed.
    _used: set[str] = dataclasses.field(default_factory=set)

    @property
    def headings(self) -> dict[str, str]:
        """All that the user named, by which a header may be known."""
        return {f"{role} {k}": t for role, ts in self.columns.items() for k, t in enumerate(ts)}

    def read(
        self, sheets: Iterable[Sheet], xy: Floats | None = None, from_gpx: bool = False
    ) -> DatedPoints:
        """One file, in parts. For a map layer's one part, `xy` gives the rows' points."""
        parts, paths, stamps = [], dict[str, int](), None
        for sheet in sheets:
            if stamps is not None and not len(sheet.rows):
                continue
            self.choose_columns(sheet)
            when = date_columns.find(sheet)
            if xy is None and not from_gpx:
                totals.drop_undated(sheet, when.date)
            if stamps is None:
                stamps, first, date = (
                    Stamps(sheet.name, self.date_order, from_gpx),
                    sheet,
                    when.date,
                )
            parts.append(self._part(sheet, when, xy, stamps, paths))
        assert stamps is not None
        table = pd.concat(parts, ignore_index=True)
        stamps.decode(table)
        if (table["second"].fillna(0) == 0).all():  # Bare dates, saved as midnight.
            table[["second", "offset"]] = np.nan
        self._tell(first, date, table)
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

    def choose_columns(self, sheet: Sheet) -> None:
        """Give the sheet those of the user's columns that it has."""
        chosen = {}
        for role, titles in self.columns.items():
            for title in reversed(titles):
                if (column := column_called(sheet, title)) is not None or title == NONE:
                    self._used.add(title)
                    if column is None:
                        chosen[role] = NONE
                    elif role != "date" or not date_columns.is_passed_over(
                        sheet, column, role in chosen
                    ):
                        chosen[role] = sheet.header[column]
        sheet.chosen = chosen | ({"patrol": NONE} if sheet.chosen.get("patrol") == NONE else {})

    def _part(
        self, sheet: Sheet, when: When, xy: Floats | None, stamps: Stamps, paths: dict[str, int]
    ) -> pd.DataFrame:
        passing, patrol, columns = self.selection.passing(sheet), sheet.find(PATROL), None
        if xy is not None:
            x, y = xy.T
        elif columns := coordinate_columns.find(sheet, (), needed=True):
            x, y = coordinates.in_frame(sheet, columns, self.frame).T
        else:
            raise coordinate_columns.absent(sheet)
        day, second, offset = date_columns.moments(sheet, when.date, when.time, stamps, passing)
        used = {when.date, when.time, patrol, *(columns or ())}
        others = [k for k in range(len(sheet.header)) if k not in used]
        table = {
            "x": x, "y": y, "day": day, "second": second, "offset": offset,
            "path": _paths(sheet, patrol, paths),
            "find": self.selection.finds(sheet, others, passing, describes=xy is None),
            "wanted": passing, "row": sheet.rows,
        }  # fmt: skip
        if (leg := sheet.column(*LEG)) is not None:
            table["leg"] = repeats.hashed(sheet, [leg])
        if members := repeats.member_columns(sheet):
            table["member"] = repeats.hashed(sheet, members)
            table["record"] = repeats.hashed(sheet, repeats.id_columns(sheet))
        if xy is not None and when.last_day is not None:
            last = date_columns.moments(sheet, when.last_day, None, stamps, passing)
            table["last_day"], table["last_second"], _ = last
        return pd.DataFrame(table)

    def _tell(self, sheet: Sheet, date: int, table: pd.DataFrame) -> None:
        used = ("date", date), ("patrol", sheet.find(PATROL))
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
