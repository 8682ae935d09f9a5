import numpy as np
import pytest

from rankedpatrol import import_log
from tests.rankedpatrol.analyst.patrols.records import PARK, gpx, totals


def test_a_handset_at_rest_walks_nowhere(tmp_path):
    camp = np.random.default_rng(0).normal((3500, 500), 4, (1440, 2))
    walk = np.column_stack([np.arange(500, 3501, 15), np.full(201, 500)])  # At 1.8 km/h.
    log = import_log(PARK, gpx(tmp_path / "a.gpx", np.vstack([walk, camp]), 30))
    assert log.table["effort"].sum() == pytest.approx(3, abs=0.1)
    assert totals(gpx(tmp_path / "a.gpx", walk, 30)) == (3, 0)
