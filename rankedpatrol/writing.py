"""Writing files for users: names stay text in a spreadsheet, and no input is overwritten."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@")


def as_text(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and cell.lstrip().startswith(FORMULA_STARTS):
        return "'" + cell
    return cell


def as_csv(table: pd.DataFrame) -> str:
    """Only text beyond ASCII gets the byte-order mark that Excel needs."""
    safe = table.rename(columns=as_text)
    for name in safe.columns:
        if not pd.api.types.is_numeric_dtype(safe[name]):
            safe[name] = safe[name].map(as_text)
    text = safe.to_csv(index=False, lineterminator="\n")
    return text if text.isascii() else "\ufeff" + text


def protect_inputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse outputs that would overwrite an input, or each other."""
    read = [path for path in inputs if path is not None and path.exists()]
    targets: set[Path] = set()
    for output in filter(None, outputs):
        if output.is_dir():
            raise ValueError(f"{output} is a folder; give the name of a file")
        if output.exists() and any(
            output.samefile(path) or _is_table_in(output, path) for path in read
        ):
            raise ValueError(f"{output} is an input, and is never written to; choose another name")
        if output.resolve() in targets:
            raise ValueError(f"two outputs are both called {output}; choose another name for one")
        targets.add(output.resolve())


def _is_table_in(file: Path, folder: Path) -> bool:
    """Whether it may be part of an export that was given as a folder."""
    ours = file.suffix == ".json" and file.name != "datapackage.json"
    return folder.is_dir() and file.resolve().is_relative_to(folder.resolve()) and not ours
