import json

import pytest

from rankedpatrol.exercises import loading

SCRIPT = """
import a_library_that_is_missing
from math import *

scale, table, rows = 2, {}, []
table["key"] = 3
for k in range(2):
    rows.append(k)
values = a_library_that_is_missing.train()
scale += 1

def helper(values):
    return [scale * value for value in values]

def wanted():
    return helper(rows), table, floor(1.5)
"""


def notebook(*cells):
    code = [{"cell_type": "code", "source": cell.splitlines(keepends=True)} for cell in cells]
    return json.dumps({"cells": [{"cell_type": "markdown", "source": "# A title"}, *code]})


@pytest.fixture
def load(tmp_path):
    def from_text(text, suffix=".py", encoding="utf-8"):
        (path := tmp_path / f"lesson{suffix}").write_text(text, encoding)
        return loading.load(loading.read(path), "wanted", path)

    return from_text


def test_only_what_a_function_depends_on_is_run(load):
    assert load(SCRIPT)() == ([0, 3], {"key": 3}, 1)


def test_a_notebook_may_hold_ipythons_own_lines(load):
    cells = [
        "%matplotlib inline\n!pip install nothing\nlen?",
        "%%bash\nls | wc -l\nfi",
        "def wanted():\n    return 'first'",
        "%%time\ndef wanted():\n    return (7\n        % 4)",
    ]
    assert load(notebook(*cells), ".ipynb", "utf-8-sig")() == 3


@pytest.mark.parametrize(
    ("text", "suffix", "words"),
    [
        ("x = 1\ndef wanted(:", ".py", r"lesson.py, line 2: invalid syntax"),
        ("def wanted():\n    pass\nreturn 1", ".py", "line 3: 'return' outside"),
        ("wanted = 3", ".py", "no function called wanted"),
        ("n = 1 / 0\ndef wanted(): return n", ".py", "line 1, which wanted needs, raised Zero"),
        (notebook("", "\ndef wanted(:"), ".ipynb", "lesson.ipynb, cell 3, line 2"),
        ("[]", ".ipynb", "not a Jupyter notebook"),
        ("{}}", ".ipynb", "which is JSON: Extra data: line 1"),
        ("", ".txt", "neither a script"),
    ],
    ids=range(8),
)
def test_a_file_that_cannot_be_used_is_refused(load, text, suffix, words):
    with pytest.raises(ValueError, match=words):
        load(text, suffix)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
def test_a_script_in_another_encoding_is_refused(load, encoding):
    with pytest.raises(ValueError, match="Save it as UTF-8"):
        load("x = 1\ny = 2\ndef wanted(): return 'é'", ".py", encoding)
