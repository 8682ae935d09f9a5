from pathlib import Path

import pandas as pd
import pytest
import shapely

from rankedpatrol import import_park
from rankedpatrol.analyst.geo import projections
from tests.rankedpatrol.analyst.helpers import counts
from tests.rankedpatrol.analyst.patrols.records import CORNER, ROUTE, in_degrees, table, totals

SPELLINGS = ["POINT ({} {})", "point({} {})", "POINT Z ({} {} 1200)", "SRID=4326;POINT({} {})"]


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("title", ["geometry", "location", "WKT"])
def test_a_survey_with_a_column_of_points(spelling, title):
    first, second = spelling.format(30.015, -2.025), spelling.format(30.035, -2.025)
    Path("s.csv").write_text(
        f"species,{title}\nox,{first}\nox,{second}\nox,{second}\nox,POINT EMPTY"
    )
    assert counts("s.csv", "ox", cell_size="0.01deg") == {
        "0.01deg_E3001S202": 1,
        "0.01deg_E3003S202": 2,
    }


@pytest.mark.parametrize("points", [in_degrees(ROUTE), CORNER + ROUTE])
def test_patrol_records_with_a_column_of_points(points):
    records = (
        table(ROUTE)
        .drop(columns=["X", "Y"])
        .assign(geometry=shapely.to_wkt(shapely.points(points)))
    )
    assert totals(records) == (3, 0)
    records["start"] = records["geometry"][0]
    with pytest.raises(ValueError, match="could be"):
        totals(records)
    assert totals(records, columns={"x": "geometry"}) == (3, 0)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (
            ["POINT (33 -9)", "POINT (33)"],
            r"row 3, column 'geometry': 'POINT \(33\)' is not a point",
        ),
        (["LINESTRING (33 -9, 33.1 -9)"] * 2, "holds lines.*Save the table as GeoJSON"),
    ],
)
def test_other_text_names_the_cause(cells, cause):
    with pytest.raises(ValueError, match=cause):
        totals(pd.DataFrame({"date": "2025-01-06", "geometry": cells}))


@pytest.mark.parametrize(
    "odd", ["POINT (NaN NaN)", "GEOMETRYCOLLECTION EMPTY", "POLYGON ((0 0, 1 1, 1 0, 0 0))"]
)
def test_a_cell_with_no_point_costs_its_row(odd):
    cells = ["POINT (30.01 -2.02)", odd, "POINT (30.03 -2.02)"]
    imported = import_park(pd.DataFrame({"ox": 1, "geometry": cells}), "ox", cell_size="1km")
    assert imported.skipped["row"].tolist() == [3]


def test_a_points_own_projection_is_heeded():
    mercator = projections.transformed(in_degrees(ROUTE), projections.DEGREES, "EPSG:3857")
    rows = pd.DataFrame({"geometry": [f"SRID=3857;POINT({x} {y})" for x, y in mercator]})
    assert totals(rows.assign(date="2025-01-06")) == (3, 0)
    with pytest.raises(ValueError, match='set crs="EPSG:3857"'):
        import_park(rows.assign(ox=1), "ox", cell_size="1km")
