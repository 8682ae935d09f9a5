"""Which columns of a table hold its coordinates."""

import re
from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.tables import names, numerals, numeric
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import coordinate_options
from rankedpatrol_env.arrays import Floats

# Words that mark a coordinate within a longer heading, such as a question's name.
GEOGRAPHIC = ({"longitude", "lon", "long", "lng"}, {"latitude", "lat"})
PLANE = ({"easting", "x"}, {"northing", "y"})

# As GIS programs write a point in text: `POINT (30.01 -2.02)`, perhaps with a height.
_NUMBER = r"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|nan)"
_SRID = re.compile(r"\s*srid=(\d+);", re.IGNORECASE)
WKT_POINT = re.compile(
    rf"\s*(?:srid=\d+;)?(?:\w+ empty|point ?z?m?\s*\(\s*{_NUMBER}\s+{_NUMBER}(?:\s[^,()]*)?\))\s*",
    re.IGNORECASE,
)
WKT_OTHER = re.compile(
    r"(srid=\d+;)?(multipoint|(multi)?(linestring|polygon)) ?z?m? ?\(", re.IGNORECASE
)


class Columns(NamedTuple):
    x: int
    y: int  # The same as x for a column of `POINT (x y)`.


def find(sheet: Sheet, besides: tuple[int | None, ...], needed: bool) -> Columns | None:
    """Several candidates are an error if coordinates are `needed`, and else a warning."""
    x, y = sheet.find(names.X, besides), sheet.find(names.Y, besides)
    if (one := y if x is None else x) is not None:
        if _mostly(sheet, one, WKT_POINT):
            return Columns(one, one)
        return Columns(sheet.require(names.X, besides), sheet.require(names.Y, besides))
    if sheet.chosen.get("x"):
        return None
    others = [k for k in range(len(sheet.header)) if k not in besides]
    pairs = (
        _prefixed_pairs(sheet, besides)
        or _e_and_n(sheet, besides)
        or [(k, k) for k in others if _mostly(sheet, k, WKT_POINT)]
    )
    if len(pairs) > 1:
        titles = listing(
            " and ".join(sheet.header[k] for k in dict.fromkeys(pair)) for pair in pairs
        )
        doubt = f"the coordinates could be {titles}; choose with {coordinate_options()}"
        if needed:
            raise ValueError(f"{sheet.name}: {doubt}")
        sheet.caution(f"{doubt}.")
    return Columns(*pairs[0]) if len(pairs) == 1 else None


def absent(sheet: Sheet) -> ValueError:
    """The error for a table that needs coordinates, and has none."""
    for k, title in enumerate(sheet.header):
        if _mostly(sheet, k, WKT_OTHER):
            return ValueError(
                f"{sheet.name}: {title!r} holds lines or other shapes, and only POINT (x y) is "
                "read from a table. Save the table as GeoJSON or GeoPackage, or give it a row "
                "for each point"
            )
    return ValueError(
        f"{sheet.name} has no coordinates among {listing(sheet.header, 20)}; name their columns "
        f"with {coordinate_options()}"
    )


def values(sheet: Sheet, columns: Columns) -> Floats:
    """Each row's x and y as they are written, with NaN where one is missing."""
    if columns.x != columns.y:
        return np.column_stack([numeric.positions(sheet, k) for k in columns])
    cells, codes = sheet.columns[columns.x]
    matches = [WKT_POINT.fullmatch(str(cell)) for cell in cells]
    others = np.array([bool(WKT_OTHER.match(str(cell))) for cell in cells], np.bool_)[codes]
    sheet.caution("a line or a polygon is no point, so there is no place in {}.", others)
    unread = np.array([not match for match in matches], np.bool_)[codes] & ~others
    if unread.any() and (unread := unread & ~sheet.is_missing(columns.x)).any():
        raise sheet.error(unread, columns.x, "{} is not a point, such as POINT (30.01 -2.02)")
    pairs = [match.groups("nan") if match else ("nan", "nan") for match in matches]
    return np.array(pairs, np.float64).reshape(-1, 2)[codes]


def declared_crs(sheet: Sheet, columns: Columns) -> str | None:
    """The projection that points such as `SRID=32736;POINT (500500 9000500)` name."""
    first = (_SRID.match(str(cell)) for cell in sheet.columns[columns.x].values[:100])
    code = next((int(match[1]) for match in first if match), 0)
    return None if code in (0, 4326) else f"EPSG:{code}"


def _mostly(sheet: Sheet, column: int, pattern: re.Pattern[str]) -> bool:
    cells = [str(cell) for cell in sheet.columns[column].values[:100]]
    given = [text for text in cells if text.strip().casefold() not in numerals.MISSING]
    return bool(given) and 2 * sum(bool(pattern.match(text)) for text in given) >= len(given)


def _e_and_n(sheet: Sheet, besides: tuple[int | None, ...]) -> list[tuple[int, int]]:
    east, north = sheet.column("e"), sheet.column("n")
    if east is None or north is None or {east, north} & {*besides}:
        return []
    return [(east, north)] if sheet.holds_numbers(east) and sheet.holds_numbers(north) else []


def _prefixed_pairs(sheet: Sheet, besides: tuple[int | None, ...]) -> list[tuple[int, int]]:
    """Columns of numbers whose headings differ only as `easting` does from `northing`."""
    titles = {k: names.words(title) for k, title in enumerate(sheet.header) if k not in besides}
    for marks in (GEOGRAPHIC, PLANE):
        xs, ys = (
            {
                tuple(w for w in own if w not in side): k
                for k, own in titles.items()
                if side & {*own}
            }
            for side in marks
        )
        pairs = [(xs[rest], ys[rest]) for rest in xs if rest in ys and "bbox" not in rest]
        if pairs := [pair for pair in pairs if all(map(sheet.holds_numbers, pair))]:
            return pairs
    return []
