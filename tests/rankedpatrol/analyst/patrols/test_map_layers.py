import numpy as np
import pyogrio
import pytest
import shapely

from rankedpatrol import import_log
from tests.rankedpatrol.analyst.geo.maps import UTM, kml, kml_line
from tests.rankedpatrol.analyst.helpers import warnings_of
from tests.rankedpatrol.analyst.patrols.records import (
    CORNER,
    PARK,
    ROUTE,
    in_degrees,
    layer,
    table,
    totals,
)

LINE = f"<LineString>{kml_line(in_degrees(ROUTE))}</LineString>"
SPAN = "<TimeSpan><begin>2025-01-06T08:00:00Z</begin><end>2025-01-06T12:00:00Z</end></TimeSpan>"
STAMP = "<TimeStamp><when>2025-01-07</when></TimeStamp>"
DATA = '<ExtendedData><Data name="date"><value>2025-01-08</value></Data></ExtendedData>'


@pytest.mark.parametrize("dated", [[SPAN], [STAMP], [DATA], [SPAN, STAMP, DATA]])
def test_each_way_to_date_a_placemark(dated):
    body = "".join(f"<Placemark>{date}{LINE}</Placemark>" for date in dated)
    assert totals(kml("a.kml", body)) == (3 * len(dated), 0)


def test_a_kml_track_is_broken_at_its_gaps_as_gpx_is():
    stamps = [
        f"2025-01-06T{time}:00Z"
        for time in ("06:00", "06:10", "06:20", "16:00", "16:10", "16:20", "16:30")
    ]
    whens = "".join(f"<when>{stamp}</when>" for stamp in stamps)
    coords = "".join(f"<gx:coord>{x} {y} 0</gx:coord>" for x, y in in_degrees(ROUTE))
    assert totals(kml("a.kml", f"<Placemark><gx:Track>{whens}{coords}</gx:Track></Placemark>")) == (
        2.5,
        0,
    )


def test_each_layer_has_its_own_date_column():
    layer("a.gpkg", [ROUTE], date=["2025-01-06"])
    for name, columns in (("seen", {"Waypoint Date": "2025-01-06"}), ("camps", {})):
        fields = columns | {"type": "Snare"}
        pyogrio.raw.write(
            "a.gpkg", shapely.to_wkb([shapely.Point(CORNER + ROUTE[1])]),
            [np.array([value], object) for value in fields.values()], list(fields),
            layer=name, crs=UTM, geometry_type="Point",
        )  # fmt: skip
    assert totals("a.gpkg") == (3, 1)
    assert "[camps]: 1 points have no date" in warnings_of(import_log(PARK, "a.gpkg"))


def test_an_empty_date_column_is_passed_over():
    assert totals(table(ROUTE, day="", Date="2025-01-06")) == (3, 0)


@pytest.mark.parametrize(
    "titles", [("Patrol_L_1", "Patrol_L_2"), ("Patrol Leg Start Date", "Patrol Leg End Date")]
)
def test_a_leg_is_dated_by_its_own_days(titles):
    whole = {"Patrol_Sta": ["Mar 20, 2025"], "Patrol_End": ["Apr 2, 2025"]}
    leg = dict(zip(titles, (["Apr 1, 2025"], ["Apr 2, 2025"]), strict=True))
    log = import_log(PARK, layer("a.gpkg", [ROUTE], **whole, **leg), round="day").table
    assert log.groupby("round")["effort"].sum().to_dict() == {"2025-04-01": 1.5, "2025-04-02": 1.5}
