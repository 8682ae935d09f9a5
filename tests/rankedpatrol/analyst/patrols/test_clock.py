"""The park lies at 33° east, where the sun's time is UTC+2."""

import pandas as pd
import pytest

from rankedpatrol import import_log, import_park
from tests.rankedpatrol.analyst.geo.maps import block
from tests.rankedpatrol.analyst.helpers import told
from tests.rankedpatrol.analyst.patrols.records import (
    PARK,
    ROUTE,
    gpx,
    gpx_of,
    in_degrees,
    layer,
    table,
)


def days(*files, **options):
    log = import_log(PARK, files, find="Snare", round="day", **options)
    sums = log.table.groupby("round")[["effort", "snares"]].sum().round(1)
    return {
        day: tuple(row) for day, row in zip(sums.index, sums.to_numpy().tolist(), strict=True)
    }, told(log)


def night_walk(start):
    (x, y), time = in_degrees(ROUTE)[1], f"{pd.Timestamp(start).isoformat()}Z"
    snare = f'<wpt lon="{x}" lat="{y}"><time>{time}</time><name>Snare</name></wpt>'
    return gpx("a.gpx", ROUTE, start=start, more=snare)


def test_a_find_in_utc_and_in_local_time_counts_once():
    local = table(ROUTE, day="2025-04-01", Category=["", "Snare", *[""] * 5])
    found, notes = days(night_walk("2025-03-31 22:10"), local)
    assert found == {"2025-04-01": (3, 1)}
    assert "UTC+2, guessed from its longitude" in notes
    assert "The dates run from 2025-04-01 to 2025-04-01" in notes


@pytest.mark.parametrize(("offset", "day"), [(0, "03-31"), (1.5, "03-31"), ("+03:00", "04-01")])
def test_the_user_gives_the_clock(offset, day):
    assert days(night_walk("2025-03-31 21:10"), utc_offset=offset)[0] == {f"2025-{day}": (3, 1)}


@pytest.mark.parametrize(
    ("title", "stamp", "day", "clock"),
    [
        ("Reported_At_(GMT+3:0)", "2025-04-01 00:20", "04-01", "UTC+3, as in the files"),
        ("Reported_At", "2025-04-01T00:20:00+03:00", "04-01", "UTC+3, as in the files"),
        ("Reported_At_(GMT-8:0)", "2025-03-31 13:20", "03-31", "UTC+2, guessed"),
    ],
)
def test_the_files_give_the_clock_if_it_fits_the_longitude(title, stamp, day, clock):
    x, y = in_degrees(ROUTE)[1]
    events = pd.DataFrame({"Report_Type": ["Snare"], title: stamp, "lon": x, "lat": y})
    found, notes = days(gpx("a.gpx", ROUTE, 300, "2025-03-31 21:05"), events)
    assert found == {f"2025-{day}": (3, 1)}
    assert clock in notes


def test_a_line_moves_with_its_start_and_a_bare_date_stays():
    assert days(layer("a.gpkg", [ROUTE], begin=["2025-03-31T23:00:00Z"]))[0] == {
        "2025-04-01": (3, 0)
    }
    bare = layer("b.gpkg", [ROUTE], date=["2025-03-31T00:00:00Z"])
    assert days(bare, utc_offset=-5)[0] == {"2025-03-31": (3, 0)}


def test_the_flag(cli):
    PARK.save("park.json")
    words = ["import-log", "park.json", night_walk("2025-04-01 01:00"), "--find", "Snare"]
    assert "UTC-4, as --utc-offset says" in cli(*words, "--utc-offset", "-4")
    assert set(pd.read_csv("patrols.csv")["round"]) == {"2025-03"}


def test_fiji_is_ahead_of_utc_on_both_sides_of_the_meridian():
    park = import_park(block(-179.95, -16.8), "ox", cell_size="1km").park
    stamps = ["2025-03-31T20:00:00Z", "2025-03-31T21:00:00Z"]
    log = import_log(park, gpx_of("a.gpx", [(-179.94, -16.78), (-179.92, -16.78)], stamps))
    assert set(log.table["round"]) == {"2025-04"}


def test_a_gpx_file_that_names_no_zone_is_taken_as_written():
    stamps = [f"2025-03-31T23:{k}0:00" for k in range(6)]
    found, notes = days(gpx_of("a.gpx", in_degrees(ROUTE[:6]), stamps))
    assert (list(found), "name no zone" in notes) == (["2025-03-31"], True)
