"""The command line: one module a command.

Each command imports what it needs when it runs, so `--help` loads no numba, pandas or torch.
"""

import io
import sys

import typer

from rankedpatrol.analyst.wording import for_the_shell
from rankedpatrol.cli import (
    check,
    compare,
    grade,
    import_log,
    import_park,
    listing,
    plan,
    report,
    reproduce,
    train,
)
from rankedpatrol.cli.terminal import fail

app = typer.Typer(
    help="Plan and benchmark ranger patrols that put the most endangered species first.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command("compare")(compare.command)
app.command("report")(report.command)
app.command("reproduce")(reproduce.command)
app.command("list")(listing.command)
app.command("import-park")(import_park.command)
app.command("import-log")(import_log.command)
app.command("plan")(plan.command)
app.command("train")(train.command)
app.command("check")(check.command)
app.command("grade")(grade.command)


def main() -> None:
    run_app(app, "rankedpatrol")


def run_app(program: typer.Typer, name: str) -> None:
    """Run a command. Bad input exits 2 with one message and no traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # Not every console can show λ, or every name.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with for_the_shell():
            program(prog_name=name)
    except (ValueError, ImportError) as error:
        fail(str(error))
        sys.exit(2)
    except OSError as error:
        fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        sys.exit(2)
