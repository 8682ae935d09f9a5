"""Records as parks really keep them: in legs, twice over, in other words, and with names."""

import zipfile

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

from rankedpatrol import import_log, import_park
from rankedpatrol.analyst.geo import projections

UTM, CORNER = "EPSG:32736", np.array([500_000, 9_000_000])
SURVEY = pd.DataFrame(
    [(*(CORNER + 500 + np.multiply(cell, 1000)), 1) for cell in np.ndindex(10, 5)],
    columns=["easting", "northing", "ox"],
)
PARK = import_park(SURVEY, "ox", cell_size="1km", crs=UTM).park
ROUTE = [(500 + 500 * k, 500) for k in range(7)]  # 3 km.


def table(points, times=None, day="2025-01-06", **columns):
    """Waypoints in metres from the park's corner, by default ten minutes apart."""
    x, y = (CORNER + points).T
    times = times or [f"{8 + k // 6}:{k % 6}0" for k in range(len(points))]
    own = {"Patrol ID": "P1", "Waypoint Date": day, "Waypoint Time": times, "X": x, "Y": y}
    return pd.DataFrame(own | {"Category": "Position"} | columns)


def gpx(path, points, seconds=600, start="2025-01-06 06:00", name="Day 1"):
    degrees = projections.transformed(CORNER + np.array(points, float), UTM, projections.DEGREES)
    times = pd.date_range(start, periods=len(points), freq=f"{seconds}s")
    fixes = "".join(
        f'<trkpt lon="{x}" lat="{y}"><time>{time.isoformat()}Z</time></trkpt>'
        for (x, y), time in zip(degrees, times, strict=True)
    )
    path.write_text(f"<gpx><trk><name>{name}</name><trkseg>{fixes}</trkseg></trk></gpx>")
    return path


def layer(path, lines, **columns):
    shapes = shapely.to_wkb([shapely.LineString(CORNER + line) for line in lines])
    values = [np.array(column, object) for column in columns.values()]
    pyogrio.raw.write(path, shapes, values, list(columns), crs=UTM, geometry_type="LineString")
    return path


def totals(*files, find="Snare", **options):
    log = import_log(PARK, files, find=find, **options).table
    return pytest.approx(log["effort"].sum(), abs=0.01), log["snares"].sum()


def test_a_leg_that_where_removes_is_not_walked():
    points = [(500, 500), (1500, 500), (1500, 500), (8400, 500), (8500, 500), (9500, 500)]
    by = ["Foot", "Foot", "Car", "Car", "Foot", "Foot"]
    times = ["8:00", "9:00", "9:00", "9:30", "10:00", "11:00"]
    records = table(points, times, Transport=by, Category="Snare")
    assert totals(records, where="Transport=Foot") == (2, 4)
    assert totals(records[::-1], where="Transport=Foot") == (2, 4)


def test_where_reaches_tracks_by_their_name_or_a_cut_heading(tmp_path):
    road = [(500, 4500), (8500, 4500)]
    records = pd.concat([table(ROUTE), table(road, **{"Patrol ID": "V1"})], ignore_index=True)
    records["Patrol Transport Type"] = ["Foot"] * 7 + ["Car"] * 2
    where = "Patrol Transport Type=Foot"
    assert totals(records, gpx(tmp_path / "v.gpx", road, name="v1"), where=where) == (3, 0)
    log = import_log(PARK, [records, gpx(tmp_path / "v.gpx", road)], where=where)
    assert "--where cannot tell" in " ".join(log.cautions)
    cut = {"Patrol_Sta": ["2025-01-06"] * 2, "Patrol_Tra": ["Foot", "Car"]}
    assert totals(records, layer(tmp_path / "t.shp", [ROUTE, road], **cut), where=where) == (3, 0)


def test_a_party_that_splits_walks_two_paths():
    points = [(500 + 1000 * (k // 2), 500 + 4000 * (k % 2)) for k in range(8)]
    assert totals(table(points, **{"Patrol Leg ID": list("AB" * 4)})) == (6, 0)
    assert totals(table(ROUTE, **{"Patrol Leg ID": list("AAABBBC")})) == (3, 0)


def test_one_walk_in_two_sources_counts_once(tmp_path):
    first = gpx(tmp_path / "a.gpx", ROUTE)
    assert totals(first, gpx(tmp_path / "b.gpx", np.add(ROUTE, 5), 610)) == (3, 0)
    assert totals(first, layer(tmp_path / "c.shp", [ROUTE[::3]], Date=["2025-01-06"])) == (3, 0)
    assert totals(table(ROUTE), table(ROUTE).drop(columns="Patrol ID")) == (3, 0)
    assert totals(first, gpx(tmp_path / "d.gpx", ROUTE, start="2025-01-06 13:00")) == (6, 0)


def test_one_find_in_two_exports_counts_once():
    records = table(ROUTE, Category="Snare")
    degrees = projections.transformed(
        records[["X", "Y"]].to_numpy(float), UTM, projections.DEGREES
    ).round(4)
    other = records.assign(X=degrees[:, 0], Y=degrees[:, 1]).drop(columns="Waypoint Time")
    assert totals(records, other) == (3, 7)
    assert totals(records, other.assign(**{"Waypoint Date": "2025-01-08"}))[1] == 14


def test_a_line_of_several_days_is_shared_among_them(tmp_path):
    line = [(500 + 1000 * k, 500) for k in range(9)]
    span = {"Patrol_ID": ["P1"], "Patrol_Sta": ["2025-01-31"], "Patrol_End": ["2025-02-01"]}
    track = layer(tmp_path / "t.shp", [line], **span)

    def monthly(*files):
        log = import_log(PARK, files, find="Snare").table
        return log.groupby("round")[["effort", "snares"]].sum().to_numpy().tolist()

    assert monthly(track) == [[4, 0], [4, 0]]
    days = table(line[:4], day="2025-01-31"), table(line[3:], day="2025-02-01")
    days[1].loc[1, "Category"] = "Snare"
    assert monthly(track, pd.concat(days, ignore_index=True)) == [[3, 0], [5, 1]]


def test_a_handset_at_rest_walks_nowhere(tmp_path):
    camp = np.random.default_rng(0).normal((3500, 500), 4, (1440, 2))
    walk = np.column_stack([np.arange(500, 3501, 15), np.full(201, 500)])  # At 1.8 km/h.
    log = import_log(PARK, gpx(tmp_path / "a.gpx", np.vstack([walk, camp]), 30))
    assert log.table["effort"].sum() == pytest.approx(3, abs=0.1)
    assert totals(gpx(tmp_path / "a.gpx", walk, 30)) == (3, 0)


@pytest.mark.parametrize(
    ("title", "cell", "word", "is_find"),
    [
        ("Type d'équipement", "Piège", "piege", True),
        ("Injury caused by", "Snare", "Snare", True),
        ("Label", "SNARE2", "Snare", True),
        ("Label", "Trap 12", "Trap 1", False),
        ("Snare type", "Wire", "Snare", True),
        ("Snare type", "None seen", "Snare", False),
        ("Snares checked", "later", "Snare", False),
        ("Sign", "Snares: none", "Snare", False),
        ("Sign", "Non-snare injury", "Snare", False),
        ("Sign", "Tidak ada jerat", "jerat", False),
        ("Sign", "Snare no. 4", "Snare", True),
        ("Sign", "พบบ่วงลวด", "บ่วง", True),
        ("Sign", "บ้วง", "บ่วง", False),
        ("Team", "Snare Busters", "Snare", False),
    ],
)
def test_what_counts_as_a_find(title, cell, word, is_find):
    assert totals(table(ROUTE, **{title: [cell] + [""] * 6}), find=word)[1] == is_find


def test_a_file_in_other_words_can_be_read_beside_the_rest():
    french = table(ROUTE, day="2025-02-03", Category="Collet").rename(
        columns={"Waypoint Date": "Jour du point"}
    )
    files, columns = [table(ROUTE, Category="Snare"), french], {"date": "Jour du point"}
    assert totals(*files, find=["Snare", "Collet"], columns=columns) == (6, 14)
    with pytest.raises(ValueError, match="none of the files has a column 'Jour'"):
        totals(files[0], columns={"date": "Jour"})


def test_a_file_with_no_find_is_named(cli):
    PARK.save("park.json")
    table(ROUTE, Category="Snare").to_csv("a.csv", index=False)
    table(ROUTE, day="2025-02-03", Category="Collet").to_csv("b.csv", index=False)
    printed = cli("import-log", "park.json", "a.csv", "b.csv", "--find", "Snare")
    assert "Warning: no row of 'b.csv' matches" in printed


def test_no_observer_is_listed_but_each_searched_column_is(cli):
    titles = ["Observation by", "Found by", "Signature", "Responsable activité", "Observé par"]
    PARK.save("park.json")
    table(ROUTE, **dict.fromkeys(titles, "Zed Banda"), Alat="Jerat").to_csv("a.csv", index=False)
    printed = cli("import-log", "park.json", "a.csv")
    assert "Alat" in printed
    printed += cli("import-log", "park.json", "a.csv", "--where", "Observé par=Ann", code=2)
    assert "Banda" not in printed


def test_events_and_rows_with_no_patrol_are_not_joined():
    events = table(ROUTE, Report_Type="Snare", Team="Alpha").drop(columns="Patrol ID")
    with pytest.raises(ValueError, match="need their tracks"):
        totals(events)
    assert totals(events, columns={"patrol": "Team"}) == (3, 7)
    log = import_log(PARK, table(ROUTE, **{"Patrol ID": ["P1"] * 5 + [""] * 2}))
    assert "2 rows name no patrol" in log.cautions[0]


def test_midnight_in_every_row_is_no_time():
    assert totals(table([(500, 500), (2000, 500), (3500, 500)], ["12:00:00 AM"] * 3)) == (3, 0)


def test_a_zipped_folder_with_a_shapefile(tmp_path):
    layer(tmp_path / "t.shp", [ROUTE], Date=["2025-01-06"])
    with zipfile.ZipFile(tmp_path / "tracks.zip", "w") as archive:
        for part in tmp_path.glob("t.*"):
            archive.write(part, f"2025 tracks/{part.name}")
    assert totals(tmp_path / "tracks.zip") == (3, 0)


def test_a_boundary_needs_no_readable_attributes(tmp_path):
    ring = projections.transformed(
        CORNER + np.array([(9.0, 9), (1990, 9), (1990, 990)]), UTM, projections.DEGREES
    )
    shape = shapely.to_geojson(shapely.Polygon(ring))
    text = f'{{"type": "Feature", "properties": {{"nom": "Réserve"}}, "geometry": {shape}}}'
    (tmp_path / "b.geojson").write_bytes(text.encode("cp1252"))
    park = import_park(SURVEY, "ox", cell_size="1km", crs=UTM, boundary=tmp_path / "b.geojson").park
    assert park.n_locations == 2


@pytest.mark.parametrize(
    "last", ["Total,,,,,7", ",Grand total,,,,Snare", "Sum,,,3514000,63003500,"]
)
def test_a_totals_row_is_no_waypoint(tmp_path, last):
    path = tmp_path / "smart.csv"
    records = table(ROUTE, Category="Snare", **{"Patrol ID": "Jumla"})  # Also a word for a total.
    path.write_text(records.to_csv(index=False, lineterminator="\n") + last)
    assert totals(path) == (3, 7)
    log = import_log(PARK, path, find="Snare")
    assert log.skipped[["row", "reason"]].to_numpy().tolist() == [[9, "it is a totals row"]]
