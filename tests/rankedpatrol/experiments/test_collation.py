import pytest

from rankedpatrol import compare


def test_total_regret_counts_each_round_once_where_the_last_bin_is_short(regrets):
    curves = compare(["random"], seeds=1, horizon=501).curves
    so_far = regrets("random", horizon=501).cumsum()
    assert curves["total_regret"].to_numpy() == pytest.approx(so_far[curves["round"] - 1])
