import pandas as pd
import pytest

from rankedpatrol import import_park

SURVEY = pd.DataFrame({"site": ["a", "b"], "ox": [1, 3]})


def test_one_risk_a_location():
    risk = pd.DataFrame({"site": ["b", "a"], "risk": ["80%", "0.4"]})
    park = import_park(SURVEY, "ox", risk=risk, effort_levels=[0, 1, 4]).park
    assert park.detection.tolist() == [[0, 0.1, 0.4], [0, 0.2, 0.8]]
    assert not park.simulated


def test_a_curve_that_dips_is_repaired_and_the_user_is_told():
    wide = pd.DataFrame({"site": ["a", "b"], "1h": [0.4, 0.1], "2h": [0.2, 0.2], "4h": [0.5, 0.3]})
    long = wide.rename(columns={"1h": 1, "2h": 2, "4h": 4}).melt(
        "site", var_name="hours", value_name="risk"
    )
    for risk in (wide, long):
        imported = import_park(SURVEY, "ox", risk=risk)
        assert imported.park.effort_levels.tolist() == [0, 1, 2, 4]
        assert imported.park.detection[0] == pytest.approx([0, 0.3, 0.3, 0.5])
        assert any("isotonic regression: 'a'." in note for note in imported.notes)


@pytest.mark.parametrize(
    ("risk", "cause"),
    [
        ({"site": ["a", "b"], "risk": [0.1, 35]}, "row 3, column 'risk'.*above 1"),
        ({"site": ["a"], "risk": [0.1]}, "no risk .* for 'b'"),
        ({"site": ["a", "bb"], "risk": [0.1, 0.2]}, "Did you mean 'b'"),
        ({"site": ["a", "b"], "0": [0.1, 0], "1": [0.2, 0.2]}, "no effort"),
    ],
)
def test_bad_risk_names_the_cause(risk, cause):
    with pytest.raises(ValueError, match=cause):
        import_park(SURVEY, "ox", risk=pd.DataFrame(risk))
