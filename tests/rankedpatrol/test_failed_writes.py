"""Whatever stops a write, the finished work is kept, and the real file and cause are named."""

import contextlib
import errno
import os
import shutil
import sqlite3
import tempfile
from pathlib import Path

import pandas as pd
import pytest

from rankedpatrol import Results, compare
from rankedpatrol_env import Park
from rankedpatrol_env.support import files

SMALL = ["--seeds", 2, "--horizon", 5]


@pytest.fixture
def open_in_excel(monkeypatch):
    """On Windows, a file that a program holds open cannot be replaced."""
    held, replace = set(), os.replace

    def refusing(source, target):
        if Path(target).name in held:
            raise PermissionError(errno.EACCES, "Access is denied", str(source), None, str(target))
        replace(source, target)

    def hold(path):
        Path(path).write_text("old")
        held.add(Path(path).name)

    monkeypatch.setattr(os, "replace", refusing)
    return hold


@pytest.fixture
def full_disk(monkeypatch, tmp_path):
    def refusing(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return lambda: monkeypatch.setattr(os, "fsync", refusing)


@pytest.fixture
def one_submission(cli):
    Path("class").mkdir()
    Path("class/ada.py").write_text("from agents import Static as MyAgent")
    return compare(["static"], seeds=2, horizon=5).table["score"].mean()


def test_marks_outlive_a_grades_file_that_is_open(cli, one_submission, open_in_excel):
    open_in_excel("grades.csv")
    Path("grades.unsaved-1.csv").write_text("earlier")
    printed = cli("grade", "class", *SMALL, code=2)
    assert "grades.csv: not written: Access is denied. If it is open" in printed
    assert "kept in grades.unsaved-2.csv" in printed
    assert ".part" not in printed
    assert pd.read_csv("grades.unsaved-2.csv")["score"][0] == pytest.approx(one_submission)
    assert [Path(name).read_text() for name in ("grades.csv", "grades.unsaved-1.csv")] == [
        "old",
        "earlier",
    ]
    assert not list(Path().glob(".*"))


def test_marks_are_printed_where_nothing_can_be_written(cli, one_submission, full_disk):
    full_disk()
    printed = cli("grade", "class", *SMALL, code=2)
    assert "grades.csv: not written: No space left on device" in printed
    assert f"{one_submission:.3f}" in printed
    assert "kept in" not in printed
    assert not list(Path().rglob("*.csv"))


def test_a_folder_in_the_way_stops_grading_before_it_begins(cli):
    Path("grades.csv").mkdir()
    assert "grades.csv is a folder" in cli("grade", "nowhere", code=2)


def test_a_file_with_no_folder_is_kept_among_the_temporary_files(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / "taken").touch()
    with pytest.raises(OSError, match="a file stands where its folder should be") as failure:
        Park([[1, 2]]).save(tmp_path / "taken/park.json")
    assert failure.value.filename == str(tmp_path / "taken/park.json")
    assert Park.load(failure.value.strerror.partition("kept in ")[2]) == Park([[1, 2]])


def test_the_analysts_commands_keep_their_work(cli, open_in_excel):
    Path("survey.csv").write_text("x,y,pangolin\n500500,9000500,1\n501500,9000500,2\n")
    Path("walk.csv").write_text(
        "date,x,y,patrol,type\n2025-01-06 08:00,500100,9000500,A,snare\n"
        "2025-01-06 09:00,500900,9000500,A,dung\n"
    )
    for name in ("park.json", "patrols.csv", "next.csv", "next.png"):
        open_in_excel(name)
    printed = cli("import-park", "survey.csv", "--rank", "pangolin", "--cell-size", "1km", code=2)
    assert "few records" in printed
    cli("import-log", "park.unsaved-1.json", "walk.csv", "--find", "snare", code=2)
    printed = cli(
        "plan", "park.unsaved-1.json", "--log", "patrols.unsaved-1.csv", "--budget", 1, code=2
    )
    assert "next.csv: not written" in printed
    assert "next.png: not written" in printed
    assert "Wrote" not in printed
    assert pd.read_csv("next.unsaved-1.csv")["past_finds"].tolist() == [1, 0]
    assert "<html" in Path("next.html").read_text("utf-8")


def test_a_trained_policy_is_kept(cli, open_in_excel):
    open_in_excel("ppo.zip")
    printed = cli("train", "--steps", 512, "--out", "ppo.zip", "--replace", code=2)
    assert "kept in ppo.unsaved-1.zip" in printed
    assert len(compare(["ppo.unsaved-1.zip"], seeds=1, horizon=2).table) == 1


def test_one_open_table_does_not_stop_the_report(cli, open_in_excel):
    compare(["static"], seeds=1, horizon=5, out="out")
    open_in_excel("out/runs.csv")
    printed = cli("compare", "--agent", "static", *SMALL, "--out", "out", code=2)
    assert "runs.csv: not written" in printed
    assert "The runs are safe" in printed
    assert pd.read_csv("out/summary.csv")["seeds"].tolist() == [2]
    assert "over 2 seeds" in Path("out/report.html").read_text("utf-8")
    assert not list(Path("out").glob("*unsaved*"))


@pytest.mark.usefixtures("no_figures")
def test_a_full_disk_is_no_damaged_database(cli, monkeypatch):
    connect = sqlite3.connect

    def cramped(*arguments, **options):
        database = connect(*arguments, **options)
        database.execute("PRAGMA max_page_count = 30")
        return database

    words = ["compare", "--agent", "static", "--seeds", 8, "--out", "out"]
    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", cramped)
        printed = cli(*words, code=2)
    assert "runs.sqlite: the disk is full" in printed
    assert "damaged" not in printed
    assert 0 < len(Results.load("out").table) < 8
    cli(*words)
    assert pd.read_csv("out/runs.csv")["regret"].tolist() == pytest.approx(
        compare(["static"], seeds=8).table["regret"].tolist()
    )


@pytest.mark.usefixtures("no_figures")
def test_runs_that_an_earlier_release_left_in_a_log_are_found(cli):
    """It kept a write-ahead log, which a kill left beside the database."""
    expected = compare(["static"], seeds=2, horizon=5, out="whole").table
    shutil.copytree("whole", "running", ignore=shutil.ignore_patterns("*.sqlite"))
    with (
        contextlib.closing(sqlite3.connect("whole/runs.sqlite")) as whole,
        contextlib.closing(sqlite3.connect("running/runs.sqlite")) as running,
    ):
        running.execute("PRAGMA journal_mode = WAL")
        running.executescript("\n".join(whole.iterdump()))
        shutil.copytree("running", "killed")
        shutil.copytree("running", "copy", ignore=shutil.ignore_patterns("*.sqlite-*"))
    printed = cli("report", "copy", code=2)
    assert "copy any runs.sqlite-wal too" in printed
    assert "damaged" not in printed
    pd.testing.assert_frame_equal(Results.load("killed").table, expected)
    for folder in ("killed", "copy"):
        cli("compare", "--agent", "static", *SMALL, "--out", folder)
        pd.testing.assert_frame_equal(Results.load(folder).table, expected)
        assert not list(Path(folder).glob("*.sqlite-*"))


def test_a_failed_write_raises_the_error_of_its_cause(tmp_path, open_in_excel):
    open_in_excel(tmp_path / "a")
    with pytest.raises(PermissionError):
        files.write_all([(tmp_path / "a", "new"), (tmp_path / "b", "λ")], rescue=False)
    assert {path.name: path.read_text("utf-8") for path in tmp_path.iterdir()} == {
        "a": "old",
        "b": "λ",
    }
