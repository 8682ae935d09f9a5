"""What a cell of a table can hold."""

import dataclasses
import datetime
import numbers
import re
from typing import Any

import numpy as np


@dataclasses.dataclass(frozen=True)
class Echo:
    """A number in the lower rows of a merged cell. As a name it repeats; as an amount it is 0."""

    value: str | float

    def __str__(self) -> str:
        return str(self.value)


class Unsaved(str):
    """A formula whose result the workbook does not hold."""


class Coded(int):
    """A number that a workbook shows after letters. As a name it is `CT07`, and otherwise 7."""

    text: str

    def __str__(self) -> str:
        return self.text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Coded) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)


Cell = str | float | datetime.date | Echo


ID_FORMAT = re.compile(r'(?!0$)((?:"[^"\d]*"|\\\D|[ -])*)(0+)')  # As 000, or "CT-"00.


def as_id(text: str, number: int) -> Cell | None:
    """What a whole number that is shown as `text` stands for, if that is as `007` or `CT07`."""
    if not (parts := re.fullmatch(r"([^\W\d]\D*)?(\d+)", text)) or int(parts[2]) != number:
        return None
    if not parts[1]:
        return text if text != str(number) else None
    coded = Coded(number)
    coded.text = text
    return coded


def in_format(number: float, code: str) -> Cell | None:
    """A number under one of Excel's format codes, if that makes an id of it."""
    if not (parts := ID_FORMAT.fullmatch(code)) or number % 1 or not 0 <= number < 1e15:
        return None
    letters = re.sub(r'["\\]', "", parts[1])
    return as_id(f"{letters}{int(number):0{len(parts[2])}}", int(number))


def stored(cell: Cell) -> Cell:
    """The bare value, however a workbook shows or repeats it."""
    value = cell.value if isinstance(cell, Echo) else cell
    return int(value) if isinstance(value, Coded) else value


def typed(value: Any) -> Cell:
    """A value from a workbook or a DataFrame. A duration becomes text, such as `26:30:00`."""
    if isinstance(value, Coded):
        return value
    if isinstance(value, str | bool | np.ndarray):  # A map layer's attribute may be a list.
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
