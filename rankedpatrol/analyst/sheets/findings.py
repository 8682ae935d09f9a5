"""What a user is told about the files that were read."""

import dataclasses
from collections.abc import Iterable

import numpy as np
import pandas as pd


@dataclasses.dataclass
class Findings:
    notes: list[str] = dataclasses.field(default_factory=list)
    skips: list[tuple[str, int, str]] = dataclasses.field(default_factory=list)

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
