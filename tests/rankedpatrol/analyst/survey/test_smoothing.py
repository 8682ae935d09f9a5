import numpy as np
import pandas as pd
import pytest

from rankedpatrol import import_park


def test_smoothing_keeps_the_animals_and_a_thin_survey_is_named():
    table = pd.DataFrame({"easting": [500_500, 501_500, 502_500], "northing": 9e6, "ox": [6, 0, 0]})
    imported = import_park(table, "ox", cell_size="1km", smooth="1km")
    bell = np.exp([0, -0.5, -2])
    assert imported.park.density[0] == pytest.approx(bell / bell.sum())
    assert imported.totals == {"ox": 6}
    assert "few records for 'ox (1)'" in imported.cautions[0]
