"""Printing. Everything goes out as plain text, so a name such as `[red]` stays a name."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd
    from rich.console import Console

    from rankedpatrol_env.support.files import Output

MAX_RANGES = 1_000


def _console(stderr: bool = False) -> "Console":
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def say(text: str = "", *, stderr: bool = False) -> None:
    """Print lines of text, with control characters spelt out."""
    from rankedpatrol_env.support.text import printable

    _console(stderr).print("\n".join(map(printable, text.split("\n"))), soft_wrap=True)


def fail(message: str) -> None:
    say(f"Error: {message}", stderr=True)


def show_table(
    title: str,
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    words: Sequence[int] = (0,),
    key: Sequence[str] = (),
) -> None:
    """Print a table with text in the columns `words` and numbers in the rest. No cell is cut.

    A number's second line, its interval, goes beside it where the terminal is wide enough. Where
    it is too narrow even for the names, each goes on a line above its row.
    """
    from rich import box
    from rich.table import Table

    from rankedpatrol_env.support.text import printable

    cells = [[printable(c) if k in words else c for k, c in enumerate(row)] for row in rows]
    names, console = [printable(name) for name in header], _console()
    if not console.is_terminal:
        console.width = 10_000  # A pipe or a file has no edge to wrap at.
    columns = list(zip(names, *cells, strict=True))
    one_line = [2 + max(map(len, column)) for column in columns]
    two_lines = [2 + max(map(len, "\n".join(column).split("\n"))) for column in columns]
    say(f"\n{title}")
    if tuple(words) == (0,) and sum(two_lines[1:]) <= console.width < sum(two_lines) - 2:
        say("".join(map(str.rjust, names[1:], two_lines[1:])))
        for name, *numbers in cells:
            say(name)
            for line in itertools.zip_longest(*(c.split("\n") for c in numbers), fillvalue=""):
                say("".join(map(str.rjust, line, two_lines[1:])))
    else:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for k, name in enumerate(names):
            table.add_column(name, justify="left" if k in words else "right", overflow="fold")
        joint = " " if sum(one_line) <= console.width else "\n"
        for row in cells:
            table.add_row(*(cell.replace("\n", joint) for cell in row))
        console.print(table)
    for sentence in key:
        say(sentence)


def show_findings(notes: Sequence[str], skipped: "pd.DataFrame", cautions: Sequence[str]) -> None:
    """Print how files were understood, and each row that was not used."""
    from rankedpatrol.analyst.tables.findings import ranges
    from rankedpatrol_env.support.text import printable

    for note in notes:
        if note not in cautions:
            say(printable(note))
    for (file, reason), rows in skipped.groupby(["file", "reason"], sort=False)["row"]:
        listed = ranges(rows)
        more = f", ... ({len(rows):,} in all)" if len(listed) > MAX_RANGES else ""
        where = f"row{'s' if len(rows) > 1 else ''} {', '.join(listed[:MAX_RANGES])}{more}"
        say(printable(f"{file}: not used, because {reason}: {where}"))


@contextmanager
def after_writing(outputs: "Sequence[Output]", cautions: Sequence[str]) -> Iterator[None]:
    """Write the files, let the block print, and end with the cautions, where they will be seen.

    A failed write is raised only then, since all that is printed holds for its rescued copy too.
    """
    from rankedpatrol_env.support import files
    from rankedpatrol_env.support.text import printable

    failure = None
    try:
        files.write_all(outputs)
    except OSError as error:
        failure = error
    yield
    if failure is None:
        say(f"\nWrote {', '.join(str(path) for path, _ in outputs)}.")
    if cautions:
        say("\nCheck these, because they change the result:")
    for caution in cautions:
        say(f"  Warning: {printable(caution)}")
    if failure is not None:
        raise failure


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, and the function to call with (done, total)."""
    from rich import progress

    console = _console(stderr=True)
    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
        console=console,
        refresh_per_second=4,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task = bar.add_task(description, total=None)

    def update(done: int, total: int) -> None:
        if total:  # No bar is drawn for input that is refused, or when nothing is left to do.
            bar.update(task, completed=done, total=total)
            bar.start()

    try:
        yield update
    finally:
        if bar.live.is_started:
            bar.stop()
