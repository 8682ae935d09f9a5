import zipfile

import pytest

from rankedpatrol import import_park, plan
from tests.rankedpatrol.analyst.helpers import ABC


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def export(tmp_path):
    """Files as a folder, or zipped under a folder's name, as a Mac does it."""

    def export(files, zipped=False):
        if zipped:
            with zipfile.ZipFile(tmp_path / "export.zip", "w", zipfile.ZIP_DEFLATED) as archive:
                for name, text in files.items():
                    archive.writestr(f"export/{name}", text)
                    archive.writestr(f"__MACOSX/export/._{name}", "junk")
            return tmp_path / "export.zip"
        (tmp_path / "export").mkdir(exist_ok=True)
        for name, text in files.items():
            (tmp_path / "export" / name).write_text(text, encoding="utf-8")
        return tmp_path / "export"

    return export


@pytest.fixture
def read(export):
    return lambda text, rank="ox", **options: import_park(
        export({"s.csv": text}) / "s.csv", rank, **options
    )


@pytest.fixture
def logged(export):
    return lambda text, **options: plan(ABC, export({"l.csv": text}) / "l.csv", budget=3, **options)
