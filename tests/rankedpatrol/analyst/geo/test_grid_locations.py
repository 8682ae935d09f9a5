import pandas as pd
import pytest

from rankedpatrol import import_park, plan
from rankedpatrol_env import Park
from tests.rankedpatrol.analyst.helpers import CASES


def test_old_names_work_with_a_caution_and_new_ones_need_none():
    folder = CASES / "cell-names-shift"
    old, new = (
        import_park(folder / f"{s}.csv", "pangolin", cell_size="1km").park for s in ("old", "new")
    )
    stored = Park([[1, 1]], locations=["E1N1", "E2N1"])
    for park in (old, stored):
        result = plan(park, folder / "log.csv", budget=1)
        assert result.table["past_finds"].tolist() == [6, 0]
        assert "old cell names" in result.cautions[0]
    log = pd.DataFrame({"round": [1], "cell": old.locations[0], "hours": 1, "snares": 1})
    result = plan(new, log, budget=1, effort_levels=[0, 1])
    assert (result.table.query("past_finds > 0")["x"].tolist(), result.cautions) == ([501_500], [])
    with pytest.raises(ValueError, match="not a location"):
        plan(import_park(folder / "new.csv", "pangolin", cell_size="2km").park, log, budget=1)


def test_a_log_by_coordinates_or_with_unsurveyed_cells():
    folder = CASES / "log-by-coordinates"
    park = import_park(folder / "survey.csv", "pangolin", cell_size="1km").park
    assert plan(park, folder / "log.csv", budget=1).table["past_finds"].tolist() == [1, 0]
    result = plan(park, folder / "log2.csv", budget=1)
    assert (result.table["past_visits"].tolist(), result.skipped["row"].tolist()) == ([1, 0], [3])
    for name in ("smart.csv", "earthranger.csv"):
        with pytest.raises(ValueError, match="import_log"):
            plan(park, folder / name, budget=1)
