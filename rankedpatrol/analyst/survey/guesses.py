"""Columns that the user did not name: guessed by heading, and then checked against the values."""

import re
from collections.abc import Iterable

from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.tables.sheet import Sheet

Used = tuple[int | None, ...]
# A web address, a photo's file, or a Kobo point with its altitude and accuracy.
NO_PLACE = re.compile(
    r"\w+://.*|.*\.(jpe?g|png|tiff?|mp4|avi|mov|wav)|(-?\d+(\.\d+)? ){3}\d+(\.\d+)?"
)


def usual_columns(sheet: Sheet, role: names.Role) -> list[int]:
    headings = list(map(names.heading, sheet.header))
    return [k for tier in role.tiers for k, heading in enumerate(headings) if heading in tier]


def location(sheet: Sheet, used: Used) -> int | None:
    if sheet.column("waypointid") is not None:  # In SMART's exports a station is a team's base.
        used = (*used, sheet.column("station"), sheet.column("stationname"))
    while (column := sheet.find(names.LOCATION, used)) is not None:
        if sheet.chosen.get("location"):
            break
        filled = ~sheet.where(column, lambda text: not text)
        if 2 * sheet.where(column, NO_PLACE.fullmatch).sum() <= filled.sum():
            break
        sheet.caution(
            f"{sheet.header[column]!r} holds files, links or GPS readings, not locations."
        )
        used = (*used, column)
    return column


def within(sheet: Sheet, stratum: int, column: int) -> int:
    """Add a column of locations whose names differ only within a stratum."""
    title = f"{sheet.header[stratum]} and {sheet.header[column]}"
    return sheet.joined(title, stratum, column, "{} / {}".format)


def shared_key(sheet: Sheet, title: str | None, known: list[str]) -> int:
    """In a second table, the column that holds the most of the `known` locations."""
    wanted = set(map(names.loose, known))
    lookup = names.Lookup(sheet.header)
    named, *halves = map(lookup.find, [title or "\0", *(title or "").split(" and ")])
    if named is None and len(halves) == 2 and halves[0] is not None and halves[1] is not None:
        named = within(sheet, halves[0], halves[1])
    likely = [*([] if named is None else [named]), *usual_columns(sheet, names.LOCATION)]

    def held(column: int) -> int:
        return len(wanted.intersection(map(names.loose, sheet.texts(column))))

    best = max(likely or [0], key=held)
    if likely and held(best) and (best == named or not is_vague(sheet.header[best])):
        return sheet.check_saved(best)
    best = max([best, *range(len(sheet.header))], key=held)
    most = held(best)
    for k in range(len(sheet.header)) if most > 1 else ():
        if held(k) == most and (sheet.row_texts(k) != sheet.row_texts(best)).any():
            raise ValueError(
                f"{sheet.name}: the locations could be in {sheet.header[best]!r} or in "
                f"{sheet.header[k]!r}. Give the right one the heading {title or 'location'!r}"
            )
    return sheet.check_saved(best)


def is_vague(title: str) -> bool:
    """Whether a heading, such as `id`, could name locations but need not."""
    return names.heading(title) in names.LOCATION.tiers[-1]


def is_wide(sheet: Sheet, species: Iterable[str]) -> bool:
    """Whether the table has a column for each species, and not a row for each sighting."""
    return any(map(names.Lookup(sheet.header).find_all, species))
