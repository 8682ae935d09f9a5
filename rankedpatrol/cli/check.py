"""`rankedpatrol check`."""

import contextlib
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from rankedpatrol.cli import terminal


def command(
    file: Annotated[Path, typer.Argument(help="A lesson, as a script or as a saved notebook.")],
    names: Annotated[
        list[str] | None,
        typer.Argument(help="The exercises to check. By default, all in the file."),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(min=0, help="Seeds the inputs. By default they are new each time.")
    ] = None,
) -> None:
    """Check your answers to a lesson's exercises, without running the lesson.

    It runs only your functions and the lines that they depend on. It exits 0 if all are right.
    """
    from rankedpatrol.exercises import checking, loading
    from rankedpatrol.exercises.checks import by_exercise

    statements = loading.read(file)
    defined = [name for name in loading.function_names(statements) if name in by_exercise()]
    names = names or loading.checked_names(statements) or defined
    if not names:
        raise ValueError(f"{file} has no function with the name of an exercise")
    for name in names:
        checking.find_check(name)
    os.environ["MPLBACKEND"] = "agg"  # A line that an answer depends on may show a picture.
    sys.path.insert(0, folder := str(file.resolve().parent))  # As Python does for a script.
    right = 0
    try:
        for name in names:
            verdict = checking.judge(name, loading.load(statements, name, file), seed)
            terminal.say(str(verdict))
            right += bool(verdict)
    finally:
        with contextlib.suppress(ValueError):
            sys.path.remove(folder)
    terminal.say(f"{right} of {len(names)} right.")
    if right < len(names):
        raise typer.Exit(1)
