"""What a user is told about the files that were read."""

import dataclasses
from collections.abc import Iterable

import numpy as np
import pandas as pd


class Refusal(ValueError):
    """An error in our own words, raised from within a library's reading of a file."""


@dataclasses.dataclass
class Findings:
    notes: list[str] = dataclasses.field(default_factory=list)
    cautions: list[str] = dataclasses.field(default_factory=list)  # Each is a note too.
    skips: list[tuple[str, int, str]] = dataclasses.field(default_factory=list)

    def caution(self, text: str) -> None:
        """A guess or a loss that changes the result. These are shown apart from the notes."""
        self.notes.append(text)
        self.cautions.append(text)

    def skipped(self) -> pd.DataFrame:
        """Each row that was not used: its file, its number and the reason."""
        return pd.DataFrame(sorted(self.skips), columns=["file", "row", "reason"])


def listing(items: Iterable[object], most: int = 8) -> str:
    """The first few, quoted if they are text."""
    shown = [repr(item) for item in items]
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def ranges(rows: Iterable[int]) -> list[str]:
    """Rising numbers as `["2", "5-9"]`."""
    numbers = np.fromiter(rows, np.int64)
    ends = np.flatnonzero(np.diff(numbers, append=-1) != 1)
    starts = np.concatenate([[0], ends[:-1] + 1])
    pairs = zip(numbers[starts].tolist(), numbers[ends].tolist(), strict=True)
    return [str(first) if first == last else f"{first}-{last}" for first, last in pairs]


def rows_in_words(rows: Iterable[int], most: int = 12) -> str:
    """Rising numbers as `row 2` or `rows 2, 5-9`."""
    listed = ranges(rows)
    noun = "rows" if len(listed) > 1 or "-" in listed[0] else "row"
    more = ", ..." if len(listed) > most else ""
    return f"{noun} {', '.join(listed[:most])}{more}"
