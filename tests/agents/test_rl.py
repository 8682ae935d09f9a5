import importlib.util

import gymnasium as gym
import numpy as np
import pytest
import torch
from gymnasium.utils.env_checker import data_equivalence
from gymnasium.vector import AutoresetMode
from stable_baselines3 import PPO, SAC, TD3
from stable_baselines3.common.vec_env import DummyVecEnv

import agents
from agents.rl.features import N_FEATURES
from agents.rl.network import SHIPPED, Network
from agents.rl.policy import PatrolPolicy, SharedPolicy
from agents.rl.training import AcrossParks, OnePark, Shared
from agents.rl.vec_env import SB3VecEnv
from rankedpatrol_env import Park
from rankedpatrol_env.wrappers import BeliefObservation, ContinuousActions

ID = "RankedPatrol-v0"


def mean_regret(agent, env, rounds=100):
    (obs, _), total = env.reset(seed=0), 0
    for _ in range(rounds):
        obs, reward, _, _, info = env.step(agent.act(obs))
        agent.observe(obs, reward)
        total += info["regret"]
    return total / rounds


@pytest.mark.slow
@pytest.mark.parametrize(
    ("park", "lam", "target"),
    [
        ("synthetic", 0.3, 0.6),
        ("synthetic", 0.8, 0.85),
        ("landscape", 0.3, 1),
        ("landscape", 0.8, 0.5),
    ],
)
def test_the_shipped_policy_beats_ranked_cucb(regrets, park, lam, target):
    ours, theirs = (
        sum(regrets(name, seed, park=park, lam=lam).sum() for seed in range(15))
        for name in ("ppo-pretrained", "ranked-cucb")
    )
    assert ours < target * theirs


def test_the_shipped_policy_serves_a_larger_park_in_hours(regrets):
    park = {"n_locations": 150, "effort_levels": [0, 1, 2, 4, 8], "budget": 240}
    assert regrets("ppo-pretrained", **park).sum() < regrets("ranked-cucb", **park).sum()


def test_the_shipped_file_is_small_and_says_how_it_was_trained():
    assert SHIPPED.stat().st_size < 200_000
    training = Network.load().training
    assert AcrossParks.settings.items() <= training.items()
    assert training["steps"] >= AcrossParks.default_steps


def test_numpy_and_torch_forward_passes_agree(tmp_path):
    training = AcrossParks(seed=0)
    training.run(1, lambda done, total: None)
    training.save(tmp_path / "policy.npz")
    features = np.random.default_rng(0).normal(size=(50, N_FEATURES)).astype(np.float32)
    expected, _ = training.model.predict(features, deterministic=True)
    assert abs(expected).max() > 0.01
    assert Network.load(tmp_path / "policy.npz").forward(features) == pytest.approx(
        expected, abs=1e-5
    )


def test_spoilt_policy_files_are_refused(tmp_path):
    path, arrays = tmp_path / "policy.npz", dict(np.load(SHIPPED))
    newer = str(arrays["header"]).replace('"version": 1', '"version": 2')
    for change, cause in (
        ({"header": newer}, "upgrade"),
        ({"bias_0": np.array([print], object)}, "pickle"),
        ({"bias_0": arrays["bias_0"][1:]}, "do not fit"),
    ):
        np.savez(path, **arrays | change)
        with pytest.raises(ValueError, match=cause):
            Network.load(path)
    path.write_bytes(SHIPPED.read_bytes()[:999])
    with pytest.raises(ValueError, match="damaged"):
        Network.load(path)


@pytest.mark.slow
def test_ppo_on_one_park_closes_most_of_the_gap():
    training, env = OnePark(ID, {}, "landscape", seed=0), gym.make(ID)
    training.run(OnePark.default_steps, lambda done, total: None)
    problem = env.unwrapped.problem
    trained = mean_regret(agents.SB3Agent(problem, 0, model=training.model), env)
    assert trained < 0.25 * mean_regret(agents.Random(problem, 0), env)


def test_our_policy_has_the_librarys_distribution():
    ours, theirs = (
        PPO(policy, gym.make(ID), seed=0).policy for policy in (PatrolPolicy, "MultiInputPolicy")
    )
    obs = ours.obs_to_tensor(ours.observation_space.sample())[0]
    action = torch.arange(25)[None] % 11
    torch.testing.assert_close(
        ours.evaluate_actions(obs, action), theirs.evaluate_actions(obs, action)
    )
    assert torch.equal(ours(obs, deterministic=True)[0], theirs(obs, deterministic=True)[0])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ppo", "a2c"])
def test_online_agents_learn_an_easy_park(name):
    env = gym.make(ID, park=Park([[1, 1]], [[0, 1], [0, 0]]), budget=2, lam=1)
    agent = agents.make(name, env.unwrapped.problem, 0)
    assert mean_regret(agent, env, 10) > 0.1
    mean_regret(agent, env, 150)
    assert mean_regret(agent, env, 30) < 0.1


@pytest.mark.parametrize("algorithm", [PPO, SAC, TD3])
def test_a_users_model_trains_and_plays_from_its_zip(tmp_path, algorithm):
    if algorithm is PPO:
        env, settings = gym.make(ID), {"n_steps": 64}
    else:
        env = ContinuousActions(BeliefObservation(gym.make(ID)))
        settings = {"buffer_size": 100, "learning_starts": 60, "batch_size": 8}
    model = algorithm("MultiInputPolicy", env, seed=0, **settings).learn(64)
    model.save(tmp_path / "model.zip")
    agent = agents.SB3Agent(env.unwrapped.problem, model=tmp_path / "model.zip", deterministic=True)
    obs, _ = env.reset(seed=0)
    for _ in range(3):
        action = model.predict(obs, deterministic=True)[0]
        assert (
            agent.act(obs).tolist() == (action if algorithm is PPO else env.action(action)).tolist()
        )
        obs, reward, *_ = env.step(action)
        agent.observe(obs, reward)
    with pytest.raises(ValueError, match="another size"):
        agents.SB3Agent(gym.make(ID, n_locations=9).unwrapped.problem, model=model)


@pytest.mark.parametrize("mode", AutoresetMode)
def test_the_adapter_equals_dummy_vec_env(mode):
    ours = SB3VecEnv(gym.make_vec(ID, 2, horizon=3, park_seed=None, autoreset_mode=mode))
    theirs = DummyVecEnv([lambda: gym.make(ID, horizon=3, park_seed=None)] * 2)
    for envs in (ours, theirs):
        envs.seed(4)
    assert data_equivalence(ours.reset(), dict(theirs.reset()))
    for actions in np.random.default_rng(0).integers(11, size=(8, 2, 25)):
        (obs, *rest, infos), (their_obs, *their_rest, their_infos) = (
            ours.step(actions),
            theirs.step(actions),
        )
        assert data_equivalence((obs, rest), (dict(their_obs), their_rest), exact=True)
        for info, expected in zip(infos, their_infos, strict=True):
            np.testing.assert_equal({"TimeLimit.truncated": False} | info, expected)
    assert ours.get_attr("park") == [env.unwrapped.park for env in theirs.envs]


def test_without_the_extra_the_error_gives_the_install_command(monkeypatch):
    problem = gym.make(ID).unwrapped.problem
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(ImportError, match=r"pip install .*\[rl\]"):
        agents.make("ppo", problem)


@pytest.mark.parametrize("mode", [AutoresetMode.NEXT_STEP, AutoresetMode.SAME_STEP])
def test_the_adapter_works_over_gymnasiums_vector_wrappers(mode):
    envs = gym.make_vec(ID, 2, horizon=3, observation="flat", autoreset_mode=mode)
    envs = gym.wrappers.vector.RecordEpisodeStatistics(envs)
    if mode is AutoresetMode.NEXT_STEP:
        envs = gym.wrappers.vector.NormalizeObservation(envs)
    envs = SB3VecEnv(envs)
    envs.reset()
    # Before 1.4, Gymnasium's own wrapper loses a step of each later episode in this mode.
    is_older = tuple(map(int, gym.__version__.split(".")[:2])) < (1, 4)
    for _ in range(1 if is_older and mode is AutoresetMode.SAME_STEP else 2):
        steps = [envs.step(np.full((2, 25), 2)) for _ in range(3)]
        assert ["episode" in step[3][1] for step in steps] == [False, False, True]
        episode = steps[-1][3][1]["episode"]
        assert (episode["l"], episode["r"]) == (3, pytest.approx(sum(s[1][1] for s in steps)))


@pytest.mark.slow
def test_the_shared_policy_learns_to_serve_unseen_parks(tmp_path, regrets):
    training = Shared(ID, {"park_seed": None, "horizon": 100}, "landscape", seed=0)
    training.run(80_000, lambda done, total: None)
    training.save(tmp_path / "shared.zip")
    ours = 0
    for seed in range(6):
        env = gym.make(ID, park_seed=seed, horizon=100)
        agent = agents.SB3Agent(env.unwrapped.problem, 0, model=tmp_path / "shared.zip")
        ours += 100 * mean_regret(agent, env)
    assert ours < sum(regrets("ranked-cucb", seed, horizon=100).sum() for seed in range(6))


def test_the_shared_policy_says_what_it_needs():
    with pytest.raises(ValueError, match='observation="belief"'):
        PPO(SharedPolicy, gym.make(ID, observation="flat"))


def test_neighbouring_training_seeds_share_no_park():
    def first_parks(seed):
        envs = Shared(ID, {"park_seed": None}, "landscape", seed).model.get_env()
        return {belief.tobytes() for belief in envs.reset()}

    first, second = first_parks(0), first_parks(1)
    assert len(first | second) == 2 * Shared.N_ENVS
    assert first_parks(0) == first


def test_neighbouring_training_seeds_share_no_finds_on_one_park():
    def finds(seed):
        envs = OnePark(ID, {}, "landscape", seed).model.get_env()
        envs.reset()
        rounds = [envs.step(np.full((OnePark.N_ENVS, 25), 2))[0]["snares"] for _ in range(20)]
        return {copy.tobytes() for copy in np.stack(rounds, axis=1)}

    assert len(finds(0) | finds(1)) == 2 * OnePark.N_ENVS


def test_online_ppo_survives_its_update_on_a_park_of_real_size(regrets):
    assert np.isfinite(regrets("ppo", env_id="RankedPatrolField-v0", horizon=21)).all()
