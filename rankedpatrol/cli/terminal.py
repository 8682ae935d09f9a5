"""Printing. Everything goes out as plain text, so a name such as `[red]` stays a name."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console


def _console(stderr: bool = False) -> "Console":
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def say(text: str = "", *, stderr: bool = False) -> None:
    """Print lines of text, with control characters spelt out."""
    from rankedpatrol_env.text import printable

    _console(stderr).print("\n".join(map(printable, text.split("\n"))), soft_wrap=True)


def fail(message: str) -> None:
    say(f"Error: {message}", stderr=True)


def show_table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: int = 1
) -> None:
    """Print a table whose first `text_columns` are words and the rest numbers. No cell is cut."""
    from rich import box
    from rich.table import Table

    from rankedpatrol_env.text import printable

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for k, name in enumerate(header):
        justify = "left" if k < text_columns else "right"
        table.add_column(printable(name), justify=justify, overflow="fold")  # type: ignore[arg-type]
    for row in rows:
        table.add_row(*("\n".join(map(printable, cell.split("\n"))) for cell in row))
    console = _console()
    if not console.is_terminal:
        console.width = 10_000  # A pipe or a file has no edge to wrap at.
    say(f"\n{title}")
    console.print(table)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, and the function to call with (done, total)."""
    from rich import progress

    console = _console(stderr=True)
    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
        console=console,
        refresh_per_second=4,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
