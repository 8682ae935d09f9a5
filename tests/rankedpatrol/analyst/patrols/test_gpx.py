from pathlib import Path

import pytest

from tests.rankedpatrol.analyst.patrols.records import ROUTE, gpx, in_degrees, totals


def with_waypoint(inside):
    x, y = in_degrees(ROUTE)[1]
    return gpx(
        "a.gpx",
        ROUTE,
        more=f'<wpt lon="{x}" lat="{y}"><time>2025-01-06T06:10:00Z</time>{inside}</wpt>',
    )


def test_a_photos_type_is_not_the_waypoints():
    link = '<link href="snare.jpg"><text>Photo</text><type>{}</type></link><type>{}</type>'
    assert totals(with_waypoint(link.format("image/jpeg", "Snare"))) == (3, 1)
    assert totals(with_waypoint(link.format("Snare", "Camp"))) == (3, 0)


@pytest.mark.parametrize(
    ("word", "encoding", "declared"),
    [
        ("Piège", "utf-16", "UTF-16"),
        ("Piège", "utf-16-be", None),
        ("Piège", "utf-8-sig", "UTF-16"),
        ("Piège", "cp1252", "UTF-8"),
        ("Петля", "cp1251", "windows-1251"),
        ("Петля", "cp1251", None),
        ("わな", "shift_jis", "Shift_JIS"),
    ],
)
def test_other_encodings(word, encoding, declared):
    path = Path(with_waypoint(f"<name>{word}</name>"))
    head = f'<?xml version="1.0" encoding="{declared}"?>' if declared else ""
    path.write_bytes((head + path.read_text(encoding="utf-8")).encode(encoding))
    assert totals(path, find=word) == (3, 1)
