"""Writing CSV files in which users' names stay text."""

import pandas as pd

from rankedpatrol_env import files

FORMULA_STARTS = ("=", "+", "-", "@")


def as_text(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and cell.lstrip().startswith(FORMULA_STARTS):
        return "'" + cell
    return cell


def write_csv(table: pd.DataFrame, path: files.PathLike) -> None:
    """Write a table atomically. Only text beyond ASCII gets the byte-order mark that Excel needs."""
    safe = table.rename(columns=as_text)
    for name in safe.columns:
        if not pd.api.types.is_numeric_dtype(safe[name]):
            safe[name] = safe[name].map(as_text)
    text = safe.to_csv(index=False, lineterminator="\n")
    files.write_text(path, text if text.isascii() else "\ufeff" + text)
