from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

from rankedpatrol import import_log, import_park
from rankedpatrol.analyst.patrols import record_files

EAST, NORTH = 500_000, 9_000_000
CELLS = pd.DataFrame([(EAST + e, NORTH + n, 1) for n in (500, 1500) for e in (500, 1500, 2500)])
PARK = import_park(
    CELLS.set_axis(["easting", "northing", "ox"], axis=1), "ox", cell_size="1km"
).park
HEADER = (
    "Patrol ID,Team,Leader,Patrol Transport Type,Waypoint ID,Waypoint Date,Waypoint Time,X,Y,"
    "Observation Category 0,Type of trap,Comment\n"
)


def smart(*waypoints, patrol="P1", by="Foot", day="6-Jan-25"):
    """Each waypoint: time, metres east, metres north, and perhaps a category and a trap."""
    return "".join(
        f"{patrol},Snare Busters,Ada Okoro,{by},{k},{day},{time},{EAST + e},{NORTH + n},"
        f"{','.join([*seen, '', ''][:2])},\n"
        for k, (time, e, n, *seen) in enumerate(waypoints)
    )


WALK = smart(
    ("11:30:00 AM", 500, 500),
    ("12:15:00 PM", 2500, 500, "Human Activity", "Wire snares"),
    ("1:00:00 PM", 2500, 1250, "No snare"),
)


@pytest.fixture
def imported(tmp_path):
    def imported(*texts, park=PARK, header=HEADER, more=(), find="Snare", **options):
        paths = [tmp_path / f"{k}.csv" for k in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(header + text)
        return import_log(park, [*paths, *more], find=find, **options)

    return imported


def rows(log, park=PARK):
    return [(r, park.locations.index(cell), km, n) for r, cell, km, n in log.table.to_numpy()]


BY_HAND = [
    ("2025-01", 0, 0.5, 0),
    ("2025-01", 1, 1, 0),
    ("2025-01", 2, 1, 1),
    ("2025-01", 5, 0.25, 0),
]


def test_effort_and_finds_by_hand(imported):
    assert rows(imported(WALK)) == BY_HAND
    assert rows(imported("".join(WALK.splitlines(True)[::-1]))) == BY_HAND
    assert rows(imported(WALK, round="week"))[0][0] == "2025-W02"


@pytest.mark.parametrize("noon", ["12h15", "12:15", "12:15\u202fPM", "12:15:00 p. m."])
def test_times_as_people_write_them(imported, noon):
    assert rows(imported(WALK.replace("12:15:00 PM", noon))) == BY_HAND


@pytest.mark.parametrize("noon", ["12.15", "1215", "noon"])
def test_a_time_that_cannot_be_read_is_refused(imported, noon):
    text = WALK.replace("12:15:00 PM", noon)
    with pytest.raises(ValueError, match=f"row 3, column 'Waypoint Time': '{noon}' is not a time"):
        imported(text)
    assert rows(imported(text, columns={"time": "none"})) == BY_HAND


def test_a_waypoint_with_no_time_is_not_put_at_the_end_of_the_walk(imported):
    log = imported(smart(("", 1500, 500)) + WALK)
    assert rows(log) == BY_HAND
    assert any("1 waypoints have no time" in warning for warning in log.cautions)


def test_a_slanting_step_is_shared_by_length(imported):
    log = imported(smart(("8:00", 1900, 1300), ("9:00", 300, 100)))  # 2 km, at a slope of 3 in 4.
    assert [(cell, km) for _, cell, km, _ in rows(log)] == [(0, 0.875), (1, 0.625), (4, 0.5)]


def test_overlapping_files_and_parts_count_once(imported, monkeypatch):
    lines = WALK.splitlines(True)
    assert rows(imported("".join(lines[:2]), "".join(lines[1:]), WALK)) == BY_HAND
    monkeypatch.setattr(record_files, "ROWS_IN_PART", 1)
    assert rows(imported(WALK)) == BY_HAND
    assert (
        imported(WALK + lines[1]).table["snares"].sum() == 2
    )  # Two rows of one file are two finds.


@pytest.mark.parametrize(
    ("more", "told"),
    [
        (smart(("6:00:00 PM", 500, 1500)), "1 gaps"),
        (smart(("1:00:20 PM", 100, 1500)), "1 jumps"),
        (smart(("12:30:00 PM", -EAST, -NORTH)), "1 points have no GPS fix"),
        (smart(("1:30:00 PM", 500, 1500, "Snare"), patrol="P2"), "no effort near them"),
        (
            smart(("8:00", 7000, 0, "Snare"), ("9:00", 9000, 0), patrol="P2"),
            "2.00 km of patrol lie outside",
        ),
        (
            smart(("8:00", 7000, 0, "Snare"), patrol="P2"),
            "outside the park's cells, 1 of them finds",
        ),
    ],
)
def test_what_is_left_out_is_told(imported, more, told):
    log = imported(WALK + more)
    assert rows(log) == BY_HAND
    assert told in " ".join(log.notes)


def test_where_keeps_foot_patrols(imported):
    drive = smart(("8:00", 500, 1500), ("8:10", 2500, 1500), patrol="P2", by="Car")
    assert imported(WALK + drive).table["effort"].sum() == 4.75
    assert rows(imported(WALK + drive, where="Patrol Transport Type=foot")) == BY_HAND
    with pytest.raises(ValueError, match="It holds 'Foot'"):
        imported(WALK, where="Patrol Transport Type=feet")


def test_a_heading_can_name_the_find(imported):
    text = "a,2025-01-06 08:00,500500,9000500,0\na,2025-01-06T09:00:00+02:00,501500,9000500,3\n"
    log = imported(text, header="patrol,timestamp,x,y,Number of snares\n")
    assert rows(log) == [("2025-01", 0, 0.5, 0), ("2025-01", 1, 0.5, 1)]


def test_an_order_of_dates_in_doubt_is_asked_for(imported):
    text = WALK.replace("6-Jan-25", "9/8/2023")
    with pytest.raises(ValueError, match="date_order="):
        imported(text)
    assert rows(imported(text, date_order="month-first"))[0][0] == "2023-09"


def test_nobodys_name_is_printed_or_written(cli):
    PARK.save("park.json")
    Path("smart.csv").write_text(HEADER + WALK)
    words = ["import-log", "park.json", "smart.csv"]
    listed = cli(*words)
    assert ("Wire snares" in listed, Path("patrols.csv").exists()) == (True, False)
    printed = cli(*words, "--find", "snare") + cli(*words, "--where", "Leader=Bo", code=2)
    assert "Okoro" not in listed + printed + Path("patrols.csv").read_text()
    assert pd.read_csv("patrols.csv").columns.tolist() == ["round", "location", "effort", "snares"]


def test_events_take_their_effort_from_tracks(imported, tmp_path):
    survey = pd.DataFrame({"lon": 20.005, "lat": [-5.015, -5.005], "ox": 1})
    park = import_park(survey, "ox", cell_size="0.01deg").park
    points = "".join(
        f'<trkpt lat="{lat}" lon="20.005"><time>2025-01-06T{hour}:00:00Z</time></trkpt>'
        for lat, hour in ((-5.018, "08"), (-5.004, "09"))
    )
    (gpx := tmp_path / "track.gpx").write_text(f"<gpx><trk><trkseg>{points}</trkseg></trk></gpx>")
    line = shapely.to_wkb([shapely.LineString([(20.005, -5.018), (20.005, -5.004)])])
    days = [np.array(["2025-01-06"], object)]
    pyogrio.raw.write(
        shp := tmp_path / "tracks.shp",
        line,
        days,
        ["Date"],
        crs="EPSG:4326",
        geometry_type="LineString",
    )
    header = "Report_Type,Report_Id,Reported_At_(GMT+2:0),Latitude,Longitude\n"
    events = "Snare,1,2025-01-06 08:15,-5.015,20.005\nFire,2,2025-01-06 09:15,-5.005,20.009\n"
    for tracks in ([gpx], [gpx, gpx], [shp], [shp, shp]):
        log = imported(events, park=park, header=header, more=tracks)
        assert rows(log, park) == [("2025-01", 0, 0.89, 1), ("2025-01", 1, 0.667, 0)]
    with pytest.raises(ValueError, match="need their tracks"):
        imported(events, park=park, header=header)


@pytest.mark.parametrize("began", ["2025-01-06", "2025-01-03"])
def test_a_patrol_with_no_track_keeps_its_effort(imported, tmp_path, began):
    bent = np.add([(500, 500), (500, 100), (2500, 100), (2500, 1250)], (EAST, NORTH))
    pyogrio.raw.write(
        shp := tmp_path / "tracks.shp", shapely.to_wkb([shapely.LineString(bent)]),
        [np.array([began], object)], ["Date"], crs="EPSG:32736", geometry_type="LineString",
    )  # fmt: skip
    other = smart(("8:00", 500, 500), ("9:00", 500, 1800, "Snare"), patrol="P2")
    log = imported(WALK + other, more=[shp])
    assert [row[1:] for row in rows(log)] == [
        (0, 0.9 + 0.5, 0), (1, 1, 0), (2, 1.4, 1), (3, 0.8, 1), (5, 0.25, 0)
    ]  # fmt: skip
    assert any("has no track, so its waypoints are joined: 1.3 km" in c for c in log.cautions)


def test_another_unit_needs_the_projection(imported):
    text = "a,2025-01-06 08:00,33.00455,-9.04204\na,2025-01-06 09:00,33.01365,-9.04204\n"
    with pytest.raises(ValueError, match="crs="):
        imported(text, header="patrol,date,lon,lat\n")
    log = imported(text, header="patrol,date,lon,lat\n", crs="EPSG:32736")
    assert log.table["effort"].tolist() == pytest.approx([0.5, 0.5], abs=0.01)


def test_a_budget_and_levels_that_fit_the_log_are_suggested(imported):
    january = smart(("8:00", 500, 500), ("9:00", 1500, 500, "Snare"))
    february = smart(("8:00", 500, 500), ("9:00", 2500, 500), patrol="P2", day="6-Feb-25")
    log = imported(january + february)
    assert log.usual_effort == pytest.approx(1.5)
    assert log.effort_levels == [0, 0.5, 1]
    assert "The usual month has 1.5 km of patrol (from 1 to 2)." in log.notes[-1]
    assert "budget=1.5 and effort_levels=[0, 0.5, 1]" in log.notes[-1]


def test_the_manuals_three_commands(cli, root):
    folder = root / "examples/made_up_reserve"
    layers = ["--layer", folder / "roads.geojson", "--layer", folder / "elevation.tif"]
    cli("import-park", folder / "survey.csv", "--rank", "pangolin,elephant", "--cell-size", "1km",
        "--boundary", folder / "park.geojson", *layers, "--smooth", "auto",
        "--effort-levels", "0,0.5,1,1.5,2")  # fmt: skip
    printed = cli("import-log", "park.json", *folder.glob("smart_*.csv"), "--find", "Snare")
    assert "--budget 63 and --effort-levels 0,0.5,1,1.5,2." in " ".join(printed.split())
    # The files hold 146 patrols of eight steps of 1.3 km.
    assert pd.read_csv("patrols.csv")["effort"].sum() == pytest.approx(146 * 8 * 1.3, rel=0.002)
    printed = cli("plan", "park.json", "--log", "patrols.csv", "--budget", 63)
    assert "Check these" not in printed
    assert "did better than a forecast from effort alone" in printed
    page = Path("next.html").read_text(encoding="utf-8")
    assert "where rare animals live" in page
    assert "http" not in page.replace("http-equiv", "")
