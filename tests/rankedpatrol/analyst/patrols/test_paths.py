import numpy as np
import pandas as pd

from rankedpatrol import import_log
from tests.rankedpatrol.analyst.patrols.records import PARK, ROUTE, gpx, layer, table, totals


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
