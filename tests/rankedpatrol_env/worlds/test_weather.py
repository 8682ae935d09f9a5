import itertools

import gymnasium as gym
import numpy as np
import pytest
from scipy import stats

from rankedpatrol_env import Park, check_world
from rankedpatrol_env.worlds.weather import Weather

ID = "RankedPatrolWeather-v0"


def log_hazard(curves):
    return np.log(-np.log1p(-curves))


def rounds(count, seed=0, level=0, **arguments):
    """The context before each round, and the true curves of that round."""
    env = gym.make(ID, **arguments).unwrapped
    (obs, _), seen = env.reset(seed=seed), []
    for _ in range(count):
        seen.append((obs["context"], env.current_detection()))
        obs, *_ = env.step([level] * env.problem.n_locations)
    contexts, curves = map(np.array, zip(*seen, strict=True))
    return env.park.detection, contexts, curves


def slopes(seed=0, **arguments):
    """Worked back from the curves. Each round's must be linear in the context shown before it."""
    usual, contexts, curves = rounds(6, seed, sensitivity=0.25, **arguments)
    shifts = (log_hazard(curves[..., 1:]) - log_hazard(usual[:, 1:])) / 0.25
    found = np.linalg.lstsq(contexts.astype(float), shifts[..., 0])[0]
    assert abs(shifts - (contexts @ found)[..., None]).max() < 1e-5
    return found


def test_the_defaults():
    env = gym.make(ID).unwrapped
    assert env.park == gym.make("RankedPatrol-v0", park="landscape-v1").unwrapped.park
    assert (env.sensitivity, env.problem.n_context, env.horizon) == (2, 2, 500)


def test_the_weather_starts_calm_and_is_then_uniform_and_independent():
    usual, contexts, curves = rounds(500, n_locations=1)
    assert contexts.dtype == np.float32
    assert contexts[0].tolist() == [0, 0]
    assert curves[0] == pytest.approx(usual)
    for numbers in contexts[1:].T:
        assert stats.kstest(numbers, stats.uniform(-1, 2).cdf).pvalue > 0.01
    assert abs(np.corrcoef([*contexts[1:-1].T, *contexts[2:].T]) - np.eye(4)).max() < 0.15


def test_the_weather_follows_the_seed_and_not_the_patrols():
    idle, busy, other = (rounds(9, *case)[1] for case in ((0, 0), (0, 2), (1, 0)))
    assert idle.tolist() == busy.tolist() != other.tolist()


def test_the_slopes_are_standard_normal_and_belong_to_the_park():
    assert stats.kstest(slopes(n_locations=900).ravel(), "norm").pvalue > 0.01
    assert slopes(seed=1) == pytest.approx(slopes(), abs=1e-4)
    assert abs(slopes(park_seed=1) - slopes()).max() > 1


def test_regret_is_from_each_rounds_best_patrol_by_brute_force():
    env = gym.make(ID, n_locations=4, effort_levels=3, budget=1.5).unwrapped
    env.reset(seed=0)
    patrols = np.array([p for p in itertools.product(range(3), repeat=4) if sum(p) <= 3])
    favourites = set()
    for _ in range(20):
        values = env.current_detection()[np.arange(4), patrols] @ env.problem.weights
        favourites.add(values.argmax())
        info = env.step(patrols[7])[4]
        assert info["objective"] == pytest.approx(values[7])
        assert info["regret"] == pytest.approx(values.max() - values[7])
    assert len(favourites) > 1


def test_the_lipschitz_bound_holds_in_any_weather():
    steepest = np.diff(rounds(200)[2]).max() * 10
    assert 1.75 < steepest <= gym.make(ID).unwrapped.problem.lipschitz
    assert gym.make(ID, sensitivity=0).unwrapped.problem.lipschitz == 1.75


def test_certain_and_impossible_finds_stay_so_in_the_wildest_weather():
    park = Park([[1, 1]], [[0, 1], [0, 0]])
    assert (rounds(50, park=park, sensitivity=20)[2] == park.detection).all()


@pytest.mark.parametrize("form", ["flat", "belief"])
def test_an_array_observation_ends_with_the_weather(form):
    env = gym.make(ID, observation=form)
    env.reset(seed=0)
    assert env.step([0] * 25)[0][-2:].tolist() == rounds(2)[1][1].tolist()


def test_with_no_sensitivity_it_is_the_stationary_environment():
    played = []
    for env in (gym.make(ID, sensitivity=0), gym.make("RankedPatrol-v0", park="landscape-v1")):
        env.reset(seed=0)
        steps = [env.step([2] * 25) for _ in range(9)]
        played.append([(reward, info["regret"]) for _, reward, *_, info in steps])
    assert played[0] == played[1]


def test_a_frame_shows_the_coming_weather():
    env = gym.make(ID, render_mode="ansi")
    env.reset(seed=0)
    rain, moonlight = env.step([0] * 25)[0]["context"]
    assert env.render().splitlines()[0].endswith(f"next context {rain:.2g}, {moonlight:.2g}")
    assert "hidden risk" in env.render()


def test_it_passes_the_checks_on_a_users_world():
    class Mine(Weather):
        pass

    assert check_world(Mine) is None


@pytest.mark.parametrize("sensitivity", [-1, np.nan, np.inf, "high"])
def test_a_bad_sensitivity_is_refused(sensitivity):
    with pytest.raises(ValueError, match="sensitivity"):
        gym.make(ID, sensitivity=sensitivity)
