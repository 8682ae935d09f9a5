import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rankedpatrol import compare


@pytest.mark.parametrize(("horizon", "width"), [(20, 1), (1000, 2)])
def test_the_stored_curves_are_means_of_the_plain_loop(
    tmp_path, regrets, no_figures, horizon, width
):
    compare(["cucb"], seeds=3, horizon=horizon, out=tmp_path)
    curves = pd.read_csv(tmp_path / "curves.csv")
    rounds = np.array([regrets("cucb", seed, horizon=horizon) for seed in range(3)])
    binned = rounds.reshape(3, -1, width).mean(axis=2)
    assert curves["round"].tolist() == list(range(width, horizon + 1, width))
    assert curves["regret"].to_numpy() == pytest.approx(binned.mean(axis=0), abs=1e-5)
    totals, last = rounds.sum(axis=1), curves.iloc[-1]
    expected = totals.mean(), *stats.ttest_1samp(totals, 0).confidence_interval()
    found = [last["total_regret" + end] for end in ("", "_low", "_high")]
    assert found == pytest.approx(expected, abs=1e-3)
    assert last[["agent", "risk", "seeds"]].tolist() == ["cucb", "simulated", 3]
