import time

import pytest
from matplotlib.figure import Figure

import agents
from rankedpatrol import compare
from rankedpatrol_env import Park


def test_a_short_last_bin_is_the_mean_of_its_own_rounds(regrets):
    """501 rounds make 250 bins of two rounds, and one of a single round."""
    curves = compare(["random"], seeds=1, horizon=501).curves
    rounds = regrets("random", horizon=501)
    assert curves["round"].tolist()[-2:] == [500, 501]
    assert curves["regret"].tolist()[-2:] == pytest.approx([rounds[498:500].mean(), rounds[500]])


def test_the_time_of_a_round_is_that_of_one_act_and_one_observe(monkeypatch):
    class Clock:
        now = 0.0

        def __call__(self):
            return self.now

    class Slow(agents.Random):
        def act(self, obs):
            time.process_time.now += 2
            return super().act(obs)

        def observe(self, obs, reward):
            time.process_time.now += 3

    monkeypatch.setattr(time, "process_time", Clock())
    assert compare([Slow], seeds=1, horizon=4).summary["seconds_per_round"].item() == 2 + 3


def test_the_map_of_effort_is_a_mean_over_the_rounds(monkeypatch, tmp_path):
    """Static spends the whole budget of 3 on the only location, in every round."""
    captions = []

    def read_captions(figure, *args, **kwargs):
        captions.extend(text.get_text() for text in figure.texts)

    monkeypatch.setattr(Figure, "savefig", read_captions)
    park = Park([[1]], [[0, 0.5]], [0, 3])
    compare(["static"], park=park, budget=3, seeds=1, horizon=4, out=tmp_path)
    assert any("mean effort, 0 to 3." in caption for caption in captions)
