import re

import pytest

from rankedpatrol.cli import terminal


@pytest.mark.parametrize(
    ("width", "expected"),
    [
        (60, ["a-rather-long-name 0.50 ±0.10 -1.00 ±0.20"]),
        (35, ["a-rather-long-name 0.50 -1.00", "±0.10 ±0.20"]),
        (20, ["a-rather-long-name", "0.50 -1.00", "±0.10 ±0.20"]),
    ],
)
def test_a_narrow_terminal_breaks_no_name_or_number(monkeypatch, capsys, width, expected):
    for name, value in {"COLUMNS": str(width), "FORCE_COLOR": "1", "TERM": "xterm"}.items():
        monkeypatch.setenv(name, value)
    row = ["a-rather-long-name", "0.50\n±0.10", "-1.00\n±0.20"]
    terminal.show_table("Title", ["agent", "one", "two"], [row], key=["Key."])
    lines = re.sub(r"\x1b\[.*?m", "", capsys.readouterr().out).splitlines()
    assert [" ".join(line.split()) for line in lines[-1 - len(expected) :]] == [*expected, "Key."]
    assert max(map(len, lines)) <= width
