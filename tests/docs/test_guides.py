"""Follows the README and each guide, and compares what is printed with what the page shows.

Numbers are not compared: comparisons run on fewer seeds here, and processors round differently.
"""

import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from docs.builder.pages import ROOT

GUIDES = [
    ROOT / "README.md",
    ROOT / "docs/guides/teach.md",
    ROOT / "docs/guides/plan.md",
    pytest.param(ROOT / "docs/guides/benchmark.md", marks=pytest.mark.slow),
]
STEP = re.compile(r"as `(\w+\.py)`:\n\n```python\n(.*?)```|```console\n(.*?)```", re.DOTALL)
# `make wheel-check` and `make docs` cover these.
NOT_RUN = ("$ python3 -m venv", "$ source", "$ pip install", "$ python -m docs.builder")
SMALLER = {"compare": ["--seeds", "2", "--jobs", "1"], "mark.py": ["--maps", "3"]}


def words_of(text):
    """The text without its numbers, and with single spaces."""
    text = re.sub(r"[-+]?\d[\d,.]*( [µm]s)?", "#", re.sub("─+", "─", text))
    return " ".join(text.split())


def test_a_changed_word_is_noticed_and_a_changed_number_is_not():
    shown = words_of("Finds   20.1 [-17.4, 23.5]  100 µs")
    assert shown in words_of("Table\nFinds 1,020 [+3, 4] 1.3 ms\nEnd")
    assert shown not in words_of("Snares 20.1 [-17.4, 23.5] 100 µs")


@pytest.fixture
def shell(cli, capsys, monkeypatch):
    """Run one command of a guide in this process, and return what it prints."""

    def run_script(path, *words):
        monkeypatch.syspath_prepend(Path(path).resolve().parent)
        monkeypatch.setattr(sys, "argv", [path, *words, *SMALLER.get(Path(path).name, [])])
        try:
            runpy.run_path(path, run_name="__main__")
        except SystemExit as stop:
            if stop.code:
                raise
        return capsys.readouterr().out

    def run(line):
        match shlex.split(line):
            case ["rankedpatrol", name, *words]:
                is_wrong = name == "check"  # The guide shows a wrong answer.
                return cli(name, *words, *SMALLER.get(name, []), code=int(is_wrong))
            case ["python", *words]:
                return run_script(*words)
            case ["cp", "-r", source, target]:
                shutil.copytree(source, target)
            case ["cp", source, target]:
                shutil.copy(source, target)
            case ["mkdir", folder]:
                Path(folder).mkdir()
            case ["cd", folder]:
                monkeypatch.chdir(folder)
            case _:
                pytest.fail(f"this test cannot run: {line}")
        return ""

    monkeypatch.setattr("matplotlib.pyplot.show", lambda: sys.modules["matplotlib.pyplot"].close())
    shutil.copytree(ROOT / "examples", "examples")
    return run


@pytest.mark.parametrize("page", GUIDES, ids=lambda page: page.stem)
def test_a_guide_prints_what_it_shows(page, shell):
    compared = 0
    for name, code, session in STEP.findall(page.read_text("utf-8")):
        if name:
            Path(name).write_text(code, "utf-8")
        printed = None
        for line in session.replace("\\\n", " ").splitlines():
            if line.startswith("$ "):
                printed = None if line.startswith(NOT_RUN) else words_of(shell(line[2:]))
            elif printed is not None and (shown := words_of(line.replace("...", ""))):
                assert shown in printed
                compared += 1
    assert compared > 1
