"""What a cell of a table can hold."""

import dataclasses
import datetime
import numbers
from typing import Any


@dataclasses.dataclass(frozen=True)
class Echo:
    """A number in the lower rows of a merged cell. As a name it repeats; as an amount it is 0."""

    value: str | float

    def __str__(self) -> str:
        return str(self.value)


class Unsaved(str):
    """A formula whose result the workbook does not hold."""


Cell = str | float | datetime.date | Echo


def typed(value: Any) -> Cell:
    """A value from a workbook or a DataFrame. A duration becomes text, such as `26:30:00`."""
    if isinstance(value, str | bool):
        return str(value)
    if value is None or str(value) in ("<NA>", "NaT") or value != value:
        return ""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        number = float(value)
        return int(number) if abs(number) < 1e15 and number.is_integer() else number
    return value if isinstance(value, datetime.date) else str(value)
