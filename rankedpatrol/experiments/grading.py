"""Grading a folder of agents, each in a process of its own under a time limit.

Submissions run as ordinary code, with the grader's rights. There is no sandbox.
"""

import contextlib
import inspect
import multiprocessing
import os
import signal
import tempfile
from collections.abc import Sequence
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rankedpatrol.experiments import episode, statistics
from rankedpatrol.experiments.comparison import Progress, run_all
from rankedpatrol.experiments.entrants import entrant, entrants
from rankedpatrol.experiments.scenarios import Scenario
from rankedpatrol.experiments.user_code import UserCode

CLASS_NAME = "MyAgent"
START_SECONDS = 300
COLUMNS = ["submission", "status", "score", "score_low", "score_high", "regret", "runs", "risk",
           "message"]  # fmt: skip


def grade(
    folder: Path,
    chosen: Sequence[Scenario],
    seeds: list[int],
    time_limit: float,
    progress: Progress,
) -> pd.DataFrame:
    """A row for each `.py` file. `status` is ok, error, crashed or timeout."""
    if not folder.is_dir():
        raise ValueError(f"{folder} is not a folder")
    paths = sorted(p for p in folder.glob("*.py") if not p.name.startswith((".", "__")))
    if not paths:
        raise ValueError(f"{folder} holds no .py file to grade")
    anchors = run_all(chosen, entrants(["random", "optimal"]), seeds).table
    order = pd.MultiIndex.from_tuples([(s.name, s.lam, seed) for s in chosen for seed in seeds])
    regrets = anchors.set_index(["scenario", "lam", "seed"])
    is_random = regrets["agent"] == "random"
    random, optimal = (
        regrets["regret"][rows][order].to_numpy() for rows in (is_random, ~is_random)
    )

    rows: list[dict[str, Any]] = []
    for path in paths:
        progress(len(rows), len(paths))
        status, outcome = _isolated(path.resolve(), chosen, seeds, time_limit)
        row = {"submission": path.stem, "status": status, "risk": anchors["risk"].iloc[0]}
        if status == "ok":
            scores = statistics.score(np.array(outcome), random, optimal).reshape(len(chosen), -1)
            estimate = statistics.estimate(statistics.mean(scores.T))
            row |= dict(zip(COLUMNS[2:5], estimate, strict=True))
            rows.append(row | {"regret": np.mean(outcome), "runs": len(outcome)})
        else:
            rows.append(row | {"runs": 0, "message": outcome})
    progress(len(rows), len(paths))
    return pd.DataFrame(rows, columns=COLUMNS)


def _isolated(
    path: Path, chosen: Sequence[Scenario], seeds: list[int], time_limit: float
) -> tuple[str, Any]:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    with ours, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        process = context.Process(target=_play, args=(theirs, scratch, path, chosen, seeds))
        process.start()
        theirs.close()
        try:
            if ours.poll(START_SECONDS):
                ours.recv()  # Our own imports are over, so the submission's time begins.
            if not ours.poll(time_limit):
                return "timeout", f"not finished after {time_limit:g} seconds"
            status, outcome = ours.recv()
            return status, outcome
        except EOFError:
            process.join(5)
            return "crashed", f"its process ended with exit code {process.exitcode}"
        finally:
            if hasattr(os, "killpg") and process.pid:
                with contextlib.suppress(OSError):  # Take what the submission started, too.
                    os.killpg(process.pid, signal.SIGKILL)
            process.kill()
            process.join()


def _play(
    pipe: Connection, scratch: str, path: Path, chosen: Sequence[Scenario], seeds: list[int]
) -> None:
    """The child's side: send the regret of each run, or the first thing that goes wrong."""
    if hasattr(os, "setsid"):
        os.setsid()
    os.chdir(scratch)
    silence = os.open(os.devnull, os.O_WRONLY)
    os.dup2(silence, 1)
    os.dup2(silence, 2)
    episode.run(chosen[0], entrant("optimal"), seeds[0])  # Loads the kernels.
    pipe.send("ready")
    try:
        submission = entrant(f"{path}:{_class_name(path)}")
    except (Exception, SystemExit) as error:
        pipe.send(("error", f"{type(error).__name__}: {error}"[:500]))
        return
    regrets = []
    for scenario in chosen:
        for seed in seeds:
            run = episode.run(scenario, submission, seed)
            if run.traceback is not None:
                cause = run.traceback.strip().splitlines()[-1][:500]
                pipe.send(("error", f"seed {seed}, round {run.failed_round}: {cause}"))
                return
            regrets.append(run.numbers["regret"])
    pipe.send(("ok", regrets))


def _class_name(path: Path) -> str:
    """`MyAgent`, or else the file's only class that can act."""
    with UserCode.from_file(path).activated() as module:
        names = [
            name
            for name, found in inspect.getmembers(module, inspect.isclass)
            if found.__module__ == module.__name__ and hasattr(found, "act")
        ]
    if hasattr(module, CLASS_NAME):
        return CLASS_NAME
    if len(names) != 1:
        raise ValueError(f"the file must define a class {CLASS_NAME}")
    return names[0]
