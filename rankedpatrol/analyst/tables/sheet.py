"""A table that has been read: its columns, as names and numbers, with errors that say where."""

import dataclasses
import functools
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from rankedpatrol.analyst.tables import names, numerals
from rankedpatrol.analyst.tables.cells import Cell, Unsaved, stored
from rankedpatrol.analyst.tables.findings import Findings, listing, rows_in_words
from rankedpatrol_env.arrays import Bools, Ints
from rankedpatrol_env.support import checks

NONE = "none"  # A user gives this as a column's name to say that there is no such column.


def as_text(cell: Cell) -> str:
    return (
        str(int(cell)) if isinstance(cell, float) and cell.is_integer() else names.clean(str(cell))
    )


class Column(NamedTuple):
    """Row r holds `values[codes[r]]`, so each distinct cell is parsed only once."""

    values: list[Cell]
    codes: NDArray[np.int32]


@dataclasses.dataclass
class Sheet:
    name: str
    header: list[str]
    rows: Ints  # The number of each row in the file.
    columns: list[Column]
    findings: Findings
    chosen: Mapping[str, str | None]  # The columns that the user named, by role.
    decimal: str | None = None  # The mark that the user named.
    comma_separated: bool = False
    worksheet: str | None = None
    parts: Column | None = None  # In a stack of tables, the name of each row's own.

    def note(self, text: str) -> None:
        self.findings.notes.append(f"{self.name}: {text}")

    def caution(self, text: str, rows: Bools | None = None) -> None:
        """`{}` stands for the `rows`. If there are none, nothing is said."""
        if rows is None:
            self.findings.caution(f"{self.name}: {text}")
        for name, numbers in () if rows is None else self.row_numbers(rows):
            self.findings.caution(f"{name}: {text.replace('{}', rows_in_words(numbers), 1)}")

    def skip(self, rows: Bools, reason: str) -> None:
        for name, numbers in self.row_numbers(rows):
            self.findings.skips += [(name, row, reason) for row in numbers]

    def row_numbers(self, rows: Bools) -> list[tuple[str, list[int]]]:
        """For each file that has some of the `rows`: its name, and their numbers in it."""
        files, codes = self.parts or ([self.name], np.zeros(len(self.rows), np.int32))
        return [
            (str(files[k]), self.rows[rows & (codes == k)].tolist()) for k in np.unique(codes[rows])
        ]

    def keep(self, rows: Bools) -> None:
        if rows.all():
            return
        self.rows = self.rows[rows]
        self.parts = self.parts and Column(self.parts.values, self.parts.codes[rows])
        for k, (values, codes) in enumerate(self.columns):
            used, renumbered = np.unique(codes[rows], return_inverse=True)
            self.columns[k] = Column([values[v] for v in used], renumbered.astype(np.int32))

    def add(self, title: str, values: Iterable[Cell], codes: ArrayLike) -> int:
        """Append a column that was worked out from others, and give its place."""
        self.header.append(title)
        self.columns.append(Column(list(values), np.asarray(codes, np.int32)))
        return len(self.header) - 1

    def joined(self, title: str, first: int, second: int, join: Callable[[str, str], str]) -> int:
        """Append a column made of the texts of two."""
        left, right = self.texts(first), self.texts(second)
        both = self.columns[first].codes.astype(np.int64) * len(right) + self.columns[second].codes
        codes, pairs = pd.factorize(both)
        texts = (
            join(left[pair // len(right)], right[pair % len(right)]) for pair in pairs.tolist()
        )
        return self.add(title, texts, codes)

    def column(self, *headings: str) -> int | None:
        """The first of these that it has. They are spelt as `names.heading` gives them."""
        known = [names.heading(title) for title in self.header]
        return next((known.index(heading) for heading in headings if heading in known), None)

    def where(self, column: int, test: Callable[[str], object]) -> Bools:
        """The rows whose text, as `names.key` gives it, passes a test."""
        passing = np.array([bool(test(names.key(text))) for text in self.texts(column)], np.bool_)
        return np.asarray(passing[self.columns[column].codes])

    def is_missing(self, column: int) -> Bools:
        return self.where(column, numerals.MISSING.__contains__)

    def holds_numbers(self, column: int) -> bool:
        """Whether most filled cells are numbers."""
        numeric = self.where(column, lambda text: numerals.readings(text.rstrip("% ")))
        filled = ~self.is_missing(column)
        return bool(2 * (numeric & filled).sum() > filled.sum())

    def check_saved(self, column: int) -> int:
        values, codes = self.columns[column]
        if Unsaved in set(map(type, values)):
            unsaved = np.array([isinstance(cell, Unsaved) for cell in values])[codes]
            problem = "{} is a formula with no saved result. Open the workbook in Excel or "
            raise self.error(unsaved, column, problem + "LibreOffice, recalculate it and save it")
        return column

    def error(self, rows: Bools, column: int, problem: str) -> ValueError:
        """An error at the first of `rows`. `{}` in `problem` stands for the cell."""
        first, others = int(rows.argmax()), int(rows.sum()) - 1
        values, codes = self.columns[column]
        cell = repr(str(values[codes[first]])[:80])
        more = f" ({others:,} more rows are like it)" if others else ""
        [(name, [row])] = self.row_numbers(np.arange(len(rows)) == first)
        return ValueError(
            f"{name}, row {row}, column {self.header[column]!r}: "
            f"{problem.replace('{}', cell, 1)}{more}"
        )

    def called(self, title: str) -> int | None:
        """The column with a heading that the user gave."""
        fits = self._each_once(names.Lookup(self.header).find_all(title))
        return fits[0] if len(fits) == 1 else None

    def _each_once(self, columns: list[int]) -> list[int]:
        """A heading may stand twice, as when tables are pasted side by side, if its cells agree."""
        first: dict[str, int] = {}
        for k in columns:
            other = first.setdefault(self.header[k], k)
            if other != k and (self.row_texts(other) != self.row_texts(k)).any():
                raise ValueError(
                    f"{self.name}: the heading {self.header[k]!r} stands twice, over columns "
                    f"{other + 1} and {k + 1}, and their cells differ. Rename one of them"
                )
        return list(first.values())

    def find(self, role: names.Role, besides: tuple[int | None, ...] = ()) -> int | None:
        """The column that the user named for a role, or else the one with a usual name."""
        if (wanted := self.chosen.get(role.name)) is not None:
            if (found := self.called(wanted)) is None:
                if wanted == NONE:
                    return None
                raise ValueError(
                    f"{self.name} has no column {wanted!r} for {role.option}."
                    f"{checks.suggestion(wanted, self.header)} "
                    f"Its columns are {listing(self.header, 20)}"
                )
            return self.check_saved(found)
        headings = {
            k: names.heading(name) for k, name in enumerate(self.header) if k not in besides
        }
        for tier in role.tiers:
            fits = self._each_once([k for k, heading in headings.items() if heading in tier])
            if len(fits) > 1:
                raise ValueError(
                    f"{self.name}: the {role.name} column could be any of "
                    f"{listing(self.header[k] for k in fits)}; choose with {role.option}"
                )
            if fits:
                return self.check_saved(fits[0])
        return None

    def require(self, role: names.Role, besides: tuple[int | None, ...] = ()) -> int:
        if (found := self.find(role, besides)) is None:
            raise ValueError(
                f"{self.name} has no {role.name} column among {listing(self.header, 20)}; "
                f"name it with {role.option}"
            )
        return found

    def texts(self, column: int) -> list[str]:
        """The distinct cells of a column as clean text, in the order of `Column.values`."""
        return list(map(as_text, self.columns[column].values))

    def row_texts(self, column: int) -> NDArray[np.str_]:
        return np.array(self.texts(column), np.str_)[self.columns[column].codes]

    def labels(self, column: int) -> tuple[list[str], Ints]:
        """The distinct names in order of appearance, and each row's place among them, or −1."""
        found: dict[str, int] = {}
        spellings: list[str] = []
        places, joined = [], []
        for text in self.texts(column):
            place = found.setdefault(names.key(text), len(spellings)) if text else -1
            if place == len(spellings):
                spellings.append(text)
            elif text and text != spellings[place]:
                joined.append(text)
            places.append(place)
        if joined:
            self.note(f"{listing(joined)} differ from earlier names only in case, and join them.")
        return spellings, np.array(places, np.int64)[self.columns[column].codes]

    @functools.cached_property
    def decimal_marks(self) -> set[str]:
        """The decimal marks of the columns that hold only numbers."""
        marks: set[str] = set()
        for column in self.columns:
            readings = [numerals.readings(cell) for cell in column.values[:1000]]
            if all(readings):
                marks |= {next(iter(found)) for found in readings if len(found) == 1}
        return marks

    def locate(self, column: int, known: Sequence[str], others: str | None = None) -> Ints:
        """Each row's place among the `known` locations.

        Any other name is an error, unless `others` gives the reason to skip its row with −1.
        """
        lookup, (cells, codes) = names.Lookup(known), self.columns[column]
        unpadded = names.Lookup([re.sub(r"^0+(?=\d+$)", "", name) for name in known])
        places, padded = [], []
        for k, text in enumerate(self.texts(column)):
            place = lookup.find(text)
            if place is None:  # Our own CSV files put an apostrophe before a name such as =A1.
                place = lookup.find(text.removeprefix("'"))
            if place is None:  # A workbook may show 7 as CT07.
                place = lookup.find(as_text(stored(cells[k])))
            if place is None and text.isdecimal() and (place := unpadded.find(text)) is not None:
                padded.append(f"{text} as {known[place]}")
            if place is None and others is None:
                near = checks.suggestion(text, known) or f" The park has {listing(known)}."
                problem = "{} is not a location of the park." + near if text else "it is empty"
                raise self.error(codes == k, column, problem)
            places.append(-1 if place is None else place)
        if padded:
            self.note(f"leading zeros are missing, so read {listing(padded)}.")
        found = np.array(places, np.int64)[codes]
        if others is not None and -1 in places:
            self.skip(found < 0, others)
            unmatched = [known[k] for k in sorted(set(range(len(known))) - set(places))]
            strangers = [
                t for t, place in zip(self.texts(column), places, strict=True) if place < 0
            ]
            for text in strangers[:10]:
                if near := checks.suggestion(text, unmatched):
                    self.note(f"{text!r} is not a location of the park.{near}")
        return np.asarray(found)
