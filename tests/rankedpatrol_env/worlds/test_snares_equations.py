import gymnasium as gym
import numpy as np
import pytest

from rankedpatrol_env import Park

ID = "RankedPatrolSnares-v0"
# Hazards of 1.2 and 0.3, so at a detectability of 0.6 the undisturbed stocks are 2 and 0.5.
PARK = Park(np.eye(2), 1 - np.exp([[0, -1.2], [0, -0.3]]), [0, 1], coordinates=[[0, 0], [1, 0]])


def test_regret_is_measured_from_clearing_only_the_locations_with_a_positive_weight():
    env = gym.make(ID, park=PARK, lam=0.5)  # Γ = (1.5, −0.5).
    env.reset(seed=0)
    info = env.step([1, 1])[4]
    objective = 1.5 * 1.2 - 0.5 * 0.3
    assert (info["objective"], info["regret"]) == pytest.approx((objective, 1.5 * 2 - objective))


def test_frames_show_the_stock_in_ninths_of_the_greatest_undisturbed_stock():
    def shown():
        titles, cells = env.render().splitlines()[2:4]
        return cells[titles.index("hidden stock") :].split()[:2]

    env = gym.make(ID, park=PARK, render_mode="ansi")
    env.reset(seed=0)
    assert shown() == ["9", "3"]  # 9 × 0.5 / 2 is rounded up.
    env.step([1, 0])
    assert shown() == ["4", "3"]  # The first stock is now 0.9 × 0.8 + 0.1 × 2 × 0.5 = 0.82.
