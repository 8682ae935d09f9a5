"""Grading a folder of agents, each in a process of its own under a time limit.

Submissions run as ordinary code, with the grader's rights. There is no sandbox.
"""

import collections
import contextlib
import hashlib
import inspect
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import tempfile
import unicodedata
from collections.abc import Iterator, Sequence
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from agents.registry import OPTIMAL
from rankedpatrol.experiments import episode, statistics
from rankedpatrol.experiments.comparison import Progress, run_all
from rankedpatrol.experiments.references import SCORE_ANCHORS
from rankedpatrol.experiments.scenarios import Scenario
from rankedpatrol.loading.entrants import entrant, entrants
from rankedpatrol.loading.user_code import UserCode
from rankedpatrol_env.support.seeding import stream

CLASS_NAME = "MyAgent"
FRAMES = re.compile(r"\n  File .*(?:\n  .*)*\n")  # Of a traceback, which the error follows.
START_SECONDS = 300
CLUTTER = ("__pycache__", "__MACOSX", "__init__.py", "Thumbs.db", "desktop.ini")
NO_SCORE = "no score: the world couples its locations, so no best patrol is known"
COLUMNS = ["submission", "status", "score", "score_low", "score_high", "regret", "runs", "risk",
           "message"]  # fmt: skip


def secret_seeds(phrase: str, count: int) -> list[int]:
    """Seeds among 2⁶², which only the phrase leads to. Trying a phrase is slow on purpose."""
    words = unicodedata.normalize("NFC", phrase).strip().encode(errors="surrogateescape")
    if not words:
        raise ValueError("--secret is empty; give it a phrase that students cannot guess")
    key = hashlib.pbkdf2_hmac("sha256", words, b"rankedpatrol grade", 300_000)
    digests = (hashlib.sha256(key + str(k).encode()).digest() for k in range(count))
    return [int.from_bytes(digest[:8]) >> 2 for digest in digests]


def grade(
    paths: Sequence[Path],
    chosen: Sequence[Scenario],
    seeds: list[int],
    time_limit: float,
    progress: Progress,
) -> pd.DataFrame:
    """A row for each submission's file. `status` is ok, error, crashed or timeout."""
    anchors = run_all(chosen, entrants(SCORE_ANCHORS), seeds, with_prior_only=False).data
    order = pd.MultiIndex.from_tuples([(s.name, s.lam, seed) for s in chosen for seed in seeds])
    if len(failed := anchors.failures[anchors.failures["agent"].isin(SCORE_ANCHORS)]):
        cause = _cause(failed["traceback"].iloc[0])
        raise ValueError(f"nothing can be scored, because Random or Optimal failed: {cause}")
    runs = anchors.shown.pivot(
        index=["scenario", "lam", "seed"], columns="entrant", values="regret"
    )
    random, optimal = runs.reindex(order, columns=list(SCORE_ANCHORS)).to_numpy(float).T
    is_coupled = any(view.is_coupled for view in anchors.views)

    rows: list[dict[str, Any]] = []
    for path in paths:
        progress(len(rows), len(paths))
        status, outcome = _isolated(path.resolve(), chosen, seeds, time_limit)
        row: dict[str, Any] = {"submission": path.stem, "status": status, "risk": anchors.risk}
        if status == "ok":
            regret, objective = np.array(outcome).T
            scores = statistics.score(regret, random, optimal).reshape(len(chosen), -1)
            estimate = statistics.estimate(statistics.mean(scores.T))
            row |= dict(zip(COLUMNS[2:5], estimate, strict=True))
            row |= {"regret": regret.mean(), "objective": objective.mean(), "runs": len(outcome)}
            rows.append(row | {"message": NO_SCORE if is_coupled else None})
        else:
            rows.append(row | {"runs": 0, "message": outcome})
    progress(len(rows), len(paths))
    return pd.DataFrame(rows, columns=[*COLUMNS, "objective"] if is_coupled else COLUMNS)


def submissions(folder: Path) -> tuple[list[Path], list[str]]:
    """The files to grade, and a sentence for each kind of thing that is passed over."""
    if not folder.is_dir():
        raise ValueError(f"{folder} is not a folder")
    paths, passed_over = [], collections.defaultdict(list)
    for path in sorted(folder.iterdir()):
        if path.name.startswith(".") or path.name in CLUTTER:
            continue
        if path.is_dir():
            passed_over["subfolders; move each submission's .py file up"].append(path.name)
        elif path.suffix.lower() == ".ipynb":
            passed_over["notebooks; ask for the agent as a .py file"].append(path.name)
        elif path.suffix.lower() != ".py" or path.name.startswith("__"):
            passed_over["not .py files, or their names begin with __"].append(path.name)
        else:
            paths.append(path)
    remarks = [
        f"Not graded: {', '.join(names)}. These are {kind}." for kind, names in passed_over.items()
    ]
    if not paths:
        raise ValueError(" ".join([f"{folder} holds no .py file to grade.", *remarks]))
    return paths, remarks


def _isolated(
    path: Path, chosen: Sequence[Scenario], seeds: list[int], time_limit: float
) -> tuple[str, Any]:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    with ours, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        process = context.Process(target=_play, args=(theirs, scratch, path, chosen, seeds))
        with _child_settings():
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
            kill_process_tree(process.pid)
            process.kill()
            process.join()


def kill_process_tree(pid: int | None) -> None:
    """End a submission's process and any that it started. It must lead a session of its own."""
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True)
        elif pid:
            os.killpg(pid, signal.SIGKILL)


@contextlib.contextmanager
def _child_settings() -> Iterator[None]:
    """A child copies our arguments, which may hold the secret. Its files are UTF-8 everywhere."""
    words, mode = sys.argv, os.environ.get("PYTHONUTF8", "")
    sys.argv, os.environ["PYTHONUTF8"] = words[:1], "1"
    try:
        yield
    finally:
        sys.argv, os.environ["PYTHONUTF8"] = words, mode
        if not mode:
            del os.environ["PYTHONUTF8"]


def _silence() -> None:
    """Python's own streams must go too: on a Windows console they do not write by descriptor."""
    nowhere = Path(os.devnull).open("w", encoding="utf-8", errors="backslashreplace")  # noqa: SIM115
    for descriptor in (1, 2):
        os.dup2(nowhere.fileno(), descriptor)
    for name in ("stdout", "stderr", "__stdout__", "__stderr__"):
        _SILENCED.append(getattr(sys, name))
        setattr(sys, name, nowhere)


_SILENCED: list[object] = []  # Kept, since a stream that is dropped may close its descriptor.


def _play(
    pipe: Connection, scratch: str, path: Path, chosen: Sequence[Scenario], seeds: list[int]
) -> None:
    """The child's side: send each run's regret and objective, or the first error."""
    if hasattr(os, "setsid"):
        os.setsid()
    os.chdir(scratch)
    _silence()
    episode.run(chosen[0], entrant(OPTIMAL), seeds[0])  # Loads the kernels.
    pipe.send("ready")
    try:
        submission = entrant(f"{path}:{_class_name(path)}")
    except (Exception, SystemExit) as error:
        pipe.send(("error", f"{type(error).__name__}: {error}"[:500]))
        return
    results = []
    for scenario in chosen:
        for k, seed in enumerate(seeds):
            # The park's own seed would let a submission draw the park, and read its curves.
            told = int(stream(k, "submission").integers(2**31))
            run = episode.run(scenario, submission, seed, told=told)
            if run.traceback is not None:
                cause = _cause(run.traceback)
                which = f"seed {seed}" if seed < 2**32 else f"run {k + 1}"  # Keep a secret one.
                pipe.send(("error", f"{which}, round {run.failed_round}: {cause}"))
                return
            results.append((run.numbers["regret"], run.numbers["objective"]))
    pipe.send(("ok", results))


def _cause(traceback: str) -> str:
    return FRAMES.split(traceback.strip())[-1][:500]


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
