from pathlib import Path

import pandas as pd
import pytest
import shapely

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
