"""Mark assignment 2: one submission, or a folder of them into a CSV.

Submissions run as ordinary code with your rights. There is no sandbox.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
import typer

from rankedpatrol.cli import run_app, terminal
from rankedpatrol.experiments import statistics
from rankedpatrol.experiments.grading import kill_process_tree, secret_seeds, submissions
from rankedpatrol.writing import as_csv, protect_inputs
from rankedpatrol_env import files

TASK = Path(__file__).resolve().with_name("task.py")
MAPS = 20
LADDER = {"A": 0.99, "B": 0.92, "C": 0.7}  # The least mean score for each mark.
COLUMNS = ["submission", "status", "mark", "score", "score_low", "score_high", "message"]


def mark_for(score: float) -> str:
    return next((mark for mark, least in LADDER.items() if score >= least), "none")


def run_submission(
    path: Path, map_seeds: Sequence[int], time_limit: float, *, show_output: bool
) -> dict[str, Any]:
    """Score a file in a process of its own. Returns its status, and its scores or a message."""
    output = None if show_output else subprocess.DEVNULL
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        outcome = Path(scratch, "outcome.json")
        job = {
            "submission": str(path.resolve()),
            "map_seeds": list(map_seeds),
            "outcome": str(outcome),
        }
        process = subprocess.Popen(
            [sys.executable, "-X", "utf8", "-B", "-u", TASK],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            cwd=scratch,
            start_new_session=True,
        )
        try:
            process.communicate(json.dumps(job).encode(), timeout=time_limit)
        except subprocess.TimeoutExpired:
            return {"status": "timeout", "message": f"not finished after {time_limit:g} seconds"}
        finally:
            kill_process_tree(process.pid)
            process.kill()
            process.wait()
        try:
            return dict(json.loads(outcome.read_text("utf-8")))
        except (OSError, ValueError):
            message = f"its process ended with exit code {process.returncode}"
            return {"status": "crashed", "message": message}


def table_row(path: Path, outcome: dict[str, Any]) -> dict[str, Any]:
    row = {"submission": path.stem, "status": outcome["status"]}
    if outcome["status"] != "ok":
        return row | {"mark": "", "message": outcome["message"]}
    # Rounded first, so that a mark always agrees with the score beside it.
    score, low, high = statistics.estimate(np.array(outcome["scores"])).round(3).tolist()
    estimate = {"score": score, "score_low": low, "score_high": high}
    return row | estimate | {"mark": mark_for(score), "message": ""}


def show(rows: Sequence[dict[str, Any]], title: str) -> None:
    header = ["submission", "status", "mark", "score", "message"]
    texts = [row | {"score": f"{row['score']:.3f}" if "score" in row else ""} for row in rows]
    terminal.show_table(title, header, [[row[c] for c in header] for row in texts], (0, 1, 2, 4))


def command(
    path: Annotated[Path, typer.Argument(help="A submission's .py file, or a folder of them.")],
    secret: Annotated[
        str | None, typer.Option(help="A phrase that picks the maps. Without it, practice maps.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="The CSV to write.", show_default="marks.csv for a folder")
    ] = None,
    maps: Annotated[int, typer.Option(help="How many maps to average over.", min=1)] = MAPS,
    time_limit: Annotated[
        float, typer.Option(help="Seconds for all the maps of one submission.", min=0.1, max=86_400)
    ] = 120,
) -> None:
    """Mark submissions. They run as ordinary code with your rights: there is no sandbox."""
    if path.is_dir():
        paths, passed_over = submissions(path)
        out = out or Path("marks.csv")
    elif path.is_file() and path.suffix.lower() == ".py":
        paths, passed_over = [path], []
    else:
        raise ValueError(f"{path} is neither a .py file nor a folder")
    if out and out.suffix.lower() != ".csv":
        raise ValueError(f"--out must name a .csv file, not {out}")
    protect_inputs([out], paths)
    map_seeds = range(maps) if secret is None else secret_seeds(secret, maps)
    is_practice = secret is None and path.is_file()  # A student wants to see what the file prints.

    terminal.say("Submissions run as ordinary code with your rights. There is no sandbox.")
    if secret is None:
        terminal.say("These are the practice maps, which anyone can look up. Mark with --secret.")
    if maps < MAPS:
        terminal.say(f"The marks were set for {MAPS} maps. With fewer, a mark may mislead.")
    rows = []
    for number, file in enumerate(paths, 1):
        terminal.say(f"Marking {number} of {len(paths)}: {file.name}", stderr=True)
        outcome = run_submission(file, map_seeds, time_limit, show_output=is_practice)
        rows.append(table_row(file, outcome))

    show(rows, f"Mean score on {maps} simulated maps (random actions 0, the best possible 1).")
    for remark in passed_over:
        terminal.say(remark)
    if out:
        files.write(out, as_csv(pd.DataFrame(rows, columns=COLUMNS)))
        terminal.say(f"Wrote {out}.")


def main() -> None:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.command()(command)
    run_app(app, "mark.py")


if __name__ == "__main__":
    main()
