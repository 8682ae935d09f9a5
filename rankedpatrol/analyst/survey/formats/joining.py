"""A standard export's two tables, of records and of places, and the column that joins them."""

import numpy as np

from rankedpatrol.analyst.survey import guesses
from rankedpatrol.analyst.survey.formats.description import Format
from rankedpatrol.analyst.tables import filters, names, numerals
from rankedpatrol.analyst.tables.sheet import NONE, Column, Sheet

MAX_DEPTH = 8  # Of events within events.


def settle(
    sheet: Sheet, places: Sheet | None, form: Format, where: dict[str, list[str]]
) -> Sheet | None:
    """Choose each table's column of locations, and its rows. Gives `places` if it describes them.

    `where` and the user's column of locations may name a column of either table.
    """
    asked, tables = sheet.chosen.get("location"), _keyed(sheet, places, form)
    if places is None or len(tables) < 2:
        filters.apply(sheet, where)
        own = None if asked else _own_column(sheet, form)
        column = _keys(tables, form)[0] if own is None and tables else own
        usual = _without_key(sheet) if column is None else sheet.header[column]
        sheet.chosen = {**sheet.chosen, "location": asked or usual}
        return None

    key, other = _keys(tables, form)
    _inherit(places, other, form, sheet.texts(key))
    has = names.Lookup(places.header).find
    for title in (*where, *form.borrowed, asked or sheet.header[key]):
        if (column := has(title)) is not None and names.Lookup(sheet.header).find(title) is None:
            ids, labels = places.row_texts(other), places.row_texts(column)
            label_of = dict(zip(map(names.key, ids), labels.tolist(), strict=True))
            values = (label_of.get(names.key(text), "") for text in sheet.texts(key))
            sheet.add(places.header[column], values, sheet.columns[key].codes)
    for title, wanted in where.items():
        if (column := has(title)) is not None and not places.is_missing(column).all():
            places.keep(
                np.any([filters.holding(places, column, value) for value in wanted], axis=0)
            )
    filters.apply(sheet, where)
    for table, column in ((sheet, key), (places, other)):
        table.chosen = {**table.chosen, "location": asked or table.header[column]}
    return places if asked is None or has(asked) is not None else None


def _keyed(sheet: Sheet, places: Sheet | None, form: Format) -> list[tuple[Sheet, int]]:
    """The tables that have the format's column of locations, each with that column."""
    headings = form.location.split()
    if places is not None:
        for heading in (*headings, *form.joins.split()):
            key, other = sheet.column(heading), places.column(heading)
            if key is not None and other is not None and not sheet.is_missing(key).all():
                return [(sheet, key), (places, other)]
    for key in map(sheet.column, headings):
        if key is not None and (len(headings) == 1 or not sheet.is_missing(key).any()):
            return [(sheet, key)]
    return []


def _keys(tables: list[tuple[Sheet, int]], form: Format) -> list[int]:
    """Each table's column of locations: with its stratum, if two strata share a name."""
    strata = [sheet.column(form.within) if form.within else None for sheet, _ in tables]
    pairs = zip(tables, strata, strict=True)
    joined = [guesses.within(sheet, k, key) for (sheet, key), k in pairs if k is not None]
    shared = (len(s.columns[-1].values) > len(s.columns[key].values) for s, key in tables)
    return joined if None not in strata and any(shared) else [key for _, key in tables]


def _own_column(sheet: Sheet, form: Format) -> int | None:
    """A column such as `site`, which its owner added to a format that keeps its places apart."""
    usual = (names.LOCATION.tiers[0] | names.LOCATION.tiers[1]) - {*form.location.split()}
    found = [
        k
        for k, title in enumerate(sheet.header)
        if names.heading(title) in usual
        and not (sheet.is_missing(k) | sheet.where(k, guesses.NO_PLACE.fullmatch)).any()
    ]
    return found[0] if form.places and len(found) == 1 else None


def _without_key(sheet: Sheet) -> str | None:
    x, locality = sheet.column(*names.X.tiers[0]), sheet.column("locality")
    if x is not None and not sheet.is_missing(x).all():
        return NONE
    return None if locality is None else sheet.header[locality]


def _inherit(places: Sheet, key: int, form: Format, in_survey: list[str]) -> None:
    """Give an event with no coordinates its parent's. A mere parent is no location."""
    parent, x, y = (
        places.column(*h) for h in ([form.parent or ""], names.X.tiers[0], names.Y.tiers[0])
    )
    if form.parent is None or parent is None:
        return
    own = places.column(*form.joins.split())
    ids, parents, keys = map(places.row_texts, (key if own is None else own, parent, key))
    row_of = {name: row for row, name in enumerate(ids) if name.casefold() not in numerals.MISSING}
    above = np.array([row_of.get(name, row) for row, name in enumerate(parents)], np.int64)
    if x is not None and y is not None:
        source, lacking = np.arange(len(above)), places.is_missing(x)
        for _ in range(MAX_DEPTH):
            source = np.where(lacking[source], above[source], source)
        for k in (x, y):
            places.columns[k] = Column(places.columns[k].values, places.columns[k].codes[source])
    places.keep(~np.isin(ids, parents) | np.isin(keys, in_survey))
