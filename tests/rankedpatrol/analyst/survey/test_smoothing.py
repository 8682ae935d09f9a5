import numpy as np
import pandas as pd
import pytest

from rankedpatrol import import_park
from rankedpatrol.analyst.survey import smoothing
from tests.rankedpatrol.analyst.geo.maps import block
from tests.rankedpatrol.analyst.helpers import warnings_of


def test_smoothing_keeps_the_animals_and_a_thin_survey_is_named():
    table = pd.DataFrame({"easting": [500_500, 501_500, 502_500], "northing": 9e6, "ox": [6, 0, 0]})
    imported = import_park(table, "ox", cell_size="1km", smooth="1km")
    bell = np.exp([0, -0.5, -2])
    assert imported.park.density[0] == pytest.approx(bell / bell.sum())
    assert imported.totals == {"ox": 6}
    assert "few records for 'ox (6 animals)'" in imported.cautions[0]


def smoothed(survey, smooth):
    return import_park(survey.assign(ox=np.eye(25)[12]), "ox", cell_size="0.01", smooth=smooth)


def test_a_bare_number_is_the_same_unit_as_in_the_cell_size():
    bare, named = (smoothed(block(30, -2), smooth).park for smooth in (0.02, "0.02deg"))
    assert bare == named
    assert bare.density.all()


@pytest.mark.parametrize("argument", ["smooth", "cell_size"])
@pytest.mark.parametrize("size", ["1e-200", "1e200", "1e999", "2000km", 0])
def test_an_absurd_length_is_refused(argument, size):
    with pytest.raises(ValueError, match=f"`{argument}` must be from"):
        import_park(block(30, -2), "ox", **{argument: size})


def test_a_length_that_does_nothing_or_too_much(monkeypatch):
    assert "2 m, which reaches no other" in warnings_of(smoothed(block(30, -2), 2))
    assert "wider than the park" in warnings_of(smoothed(block(30, -2), "50km"))
    monkeypatch.setattr(smoothing, "MAX_PAIRS", 24)
    with pytest.raises(ValueError, match="too many cells"):
        smoothed(block(30, -2), "50km")
