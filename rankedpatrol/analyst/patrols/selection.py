"""Which rows of patrol records count, by `where`, and which are finds, by `find`."""

import collections
import dataclasses
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst.tables import filters, matching, names, numerals, people
from rankedpatrol.analyst.tables.findings import Findings, listing
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Bools
from rankedpatrol_env.support import checks

KINDS = re.compile(
    r"categor|typ|tip[eo]|kind|jenis|temuan|observation|threat|menace|amenaza|sign|trap|piege|"
    r"tramp|snare|gear|species|espec|method|activi|weapon|status|action|find|found|symbol|"
    r"transport"
)
DBF_TITLE = 10  # A shapefile cuts its headings to this length.


def may_be_shown(title: str) -> bool:
    """Only the values of such columns are printed, so that no person's name can be."""
    return bool(KINDS.search(names.heading(title))) and not people.may_name_people(title)


def column_called(sheet: Sheet, title: str) -> int | None:
    found = sheet.called(title)
    return sheet.called(title[:DBF_TITLE]) if found is None else found


@dataclasses.dataclass
class Selection:
    """It keeps what must be judged over all the files together."""

    find: Sequence[str]
    where: dict[str, list[str]]
    show: Sequence[str]  # Columns whose values are listed, whatever they may name.
    findings: Findings
    _contents: dict[str, collections.Counter[str]] = dataclasses.field(default_factory=dict)
    _unlisted: dict[str, None] = dataclasses.field(default_factory=dict)  # Searched, not shown.
    _shown: set[str] = dataclasses.field(default_factory=set)  # Those of `show` that a file has.
    _held: dict[str, set[str]] = dataclasses.field(default_factory=dict)  # In `where`'s columns.
    _met: set[tuple[str, str]] = dataclasses.field(default_factory=set)
    _finds: dict[str, int] = dataclasses.field(default_factory=dict)  # In each file with text.
    _unsearched: collections.Counter[tuple[str, str]] = dataclasses.field(
        default_factory=collections.Counter
    )

    def passing(self, sheet: Sheet) -> Bools:
        passing = np.ones(len(sheet.rows), np.bool_)
        for title, values in self.where.items():
            if (column := column_called(sheet, title)) is not None:
                matches = {value: filters.holding(sheet, column, value) for value in values}
                self._met |= {(title, value) for value, rows in matches.items() if rows.any()}
                shown = sheet.texts(column)[:100] if may_be_shown(title) else []
                self._held.setdefault(title, set()).update(shown)
                passing &= np.any(list(matches.values()), axis=0)
        return passing

    def finds(self, sheet: Sheet, columns: list[int], passing: Bools, describes: bool) -> Bools:
        """A file that `describes` what was seen, unlike a layer of tracks, should have some."""
        described = matching.describing(sheet, columns)
        worded = matching.textual(sheet, described)
        asked = {column_called(sheet, title) for title in self.show}
        self._shown |= {title for title in self.show if column_called(sheet, title) is not None}
        for k in range(len(sheet.header)):
            if k in asked or (k in described and may_be_shown(sheet.header[k])):
                self._tally(sheet, k, passing)
            elif k in worded and not sheet.is_missing(k).all():
                self._unlisted[sheet.header[k]] = None
        if not self.find:
            return np.zeros(len(passing), np.bool_)
        found = matching.rows_with(sheet, columns, self.find) & passing
        if found.any() or (describes and any(not sheet.is_missing(k).all() for k in worded)):
            self._finds[sheet.name] = self._finds.get(sheet.name, 0) + int(found.sum())
        of_people = [k for k in described if people.names_who_patrolled(sheet.header[k])]
        for k in (*matching.remarks(sheet, columns), *of_people):
            unsearched = sheet.where(k, matching.mentions(self.find)) & ~found & passing
            place = f"{sheet.header[k]!r}, which names people" if k in of_people else "a remark"
            self._unsearched[sheet.name, place] += int(unsearched.sum())
        return found

    def _tally(self, sheet: Sheet, column: int, passing: Bools) -> None:
        seen = self._contents.setdefault(sheet.header[column], collections.Counter())
        if len(seen) < 1000:
            values, codes = sheet.columns[column]
            counts = np.bincount(codes[passing], minlength=len(values)).tolist()
            for text, count in zip(sheet.texts(column), counts, strict=True):
                if count and text.casefold() not in numerals.MISSING:
                    seen[text] += count

    def contents(self) -> pd.DataFrame:
        """What the files hold. A column whose values may not be shown has one row, with none."""
        held = [(c, *pair) for c, seen in self._contents.items() for pair in seen.most_common()]
        held += [(title, "", 0) for title in self._unlisted]
        return pd.DataFrame(held, columns=["column", "value", "rows"])

    def conclude(self) -> None:
        """Once every file is read: refuse a `where` that met nothing, and tell what was found."""
        for title, values in self.where.items():
            if title not in self._held:
                raise ValueError(f"{option('where')}: none of the files has a column {title!r}")
            for value in values:
                if (title, value) not in self._met:
                    raise filters.no_such_value("any file", title, value, self._held[title])
        for title in set(self.show) - self._shown:
            raise ValueError(f"{option('show')}: none of the files has a column {title!r}")
        if not self.find:
            return
        for (name, place), count in (+self._unsearched).items():
            self.findings.caution(
                f"{name}: {count:,} rows have a word of {option('find')} only in {place}, and "
                "are no finds."
            )
        values, words = list(self.contents()["value"]), listing(self.find)
        if not any(self._finds.values()):
            near = checks.suggestion(self.find[0], values)
            self.findings.caution(
                f"no row matches {words}.{near} Without {option('find')}, the values are listed."
            )
            return
        if matched := list(dict.fromkeys(filter(matching.mentions(self.find), values))):
            self.findings.notes.append(f"{option('find')} matches {listing(matched, 20)}.")
        if barren := [name for name, count in self._finds.items() if not count]:
            self.findings.caution(
                f"no row of {listing(barren)} matches {words}. If another word is used "
                f"there, give {option('find')} that word too."
            )
