"""`SB3Agent` plays exactly what the model would, or refuses."""

import gymnasium as gym
import numpy as np
import pytest
import sb3_contrib as contrib
import stable_baselines3 as sb3
from sb3_contrib.common.wrappers import ActionMasker
from stable_baselines3.common.vec_env import DummyVecEnv, VecFrameStack, VecNormalize

import agents
from rankedpatrol_env.wrappers import BeliefObservation, ContinuousActions, nearest_levels

TASK = {"n_locations": 6, "budget": 2, "horizon": 40}
PROBLEM = gym.make("RankedPatrol-v0", **TASK).unwrapped.problem
ON = {"n_steps": 16}
BATCHED = ON | {"batch_size": 16}
OFF = {"buffer_size": 50, "learning_starts": 14, "batch_size": 4}


def made(form="flat", *wrappers):
    env = gym.make("RankedPatrol-v0", observation=form, **TASK)
    for wrapper in wrappers:
        env = wrapper(env)
    return DummyVecEnv([lambda: env])


def trained(algorithm, envs, **settings):
    policy = "MultiInput" if isinstance(envs.observation_space, gym.spaces.Dict) else "Mlp"
    policy += "LstmPolicy" if algorithm is contrib.RecurrentPPO else "Policy"
    return algorithm(policy, envs, seed=0, **settings).learn(16)


def assert_plays_alike(model, envs, agent, **more):
    """The model on its own stack of wrappers, beside the agent on the plain environment."""
    plain, state, patrols = gym.make("RankedPatrol-v0", **TASK), None, set()
    envs.seed(3)
    theirs, (ours, _) = envs.reset(), plain.reset(seed=3)
    for t in range(20):
        action, state = model.predict(theirs, state, np.array([t == 0]), True, **more)
        levels = action[0]
        if isinstance(model.action_space, gym.spaces.Box):
            levels = nearest_levels(levels, (6,), PROBLEM.effort_levels)
        if t % 5:  # The other rounds are replayed, with no `act`.
            assert agent.act(ours).tolist() == agent.act(ours).tolist() == levels.tolist(), t
        theirs, (ours, reward, *_) = envs.step(action)[0], plain.step(levels)
        agent.observe(ours, reward)
        patrols.add(tuple(levels))
    return len(patrols)


def agent_of(model, **options):
    return agents.SB3Agent(PROBLEM, model=model, deterministic=True, **options)


@pytest.mark.parametrize(
    ("algorithm", "stack", "settings"),
    [
        (sb3.PPO, ["flat"], BATCHED),
        (sb3.PPO, ["dict", gym.wrappers.FlattenObservation], BATCHED),
        (sb3.A2C, ["belief"], ON),
        (sb3.A2C, ["dict", BeliefObservation, gym.wrappers.FlattenObservation], ON),
        (sb3.DDPG, ["flat", ContinuousActions], OFF),
        (contrib.RecurrentPPO, ["dict"], BATCHED),
        (contrib.RecurrentPPO, ["belief", ContinuousActions], BATCHED),
        (contrib.TRPO, ["flat"], BATCHED),
        (contrib.TQC, ["belief", ContinuousActions], OFF),
        (contrib.CrossQ, ["flat", ContinuousActions], OFF),
        (contrib.ARS, ["flat", ContinuousActions], {"n_delta": 1, "zero_policy": False}),
    ],
)
def test_each_kind_of_model_as_an_object_and_a_zip(tmp_path, algorithm, stack, settings):
    envs = made(*stack)
    model = trained(algorithm, envs, **settings)
    model.save(tmp_path / "model.zip")
    for given in (model, tmp_path / "model.zip"):
        assert_plays_alike(model, envs, agent_of(given))


@pytest.mark.parametrize(
    "wrap",
    [
        lambda: VecNormalize(made("flat")),
        lambda: VecNormalize(made("belief")),
        lambda: VecNormalize(made("dict"), norm_obs_keys=["levels"]),
        lambda: VecFrameStack(VecNormalize(made("flat")), 3),
        lambda: VecNormalize(VecFrameStack(made("belief"), 2)),
    ],
)
def test_a_normalised_model_needs_its_statistics(tmp_path, wrap):
    model = trained(sb3.PPO, envs := wrap(), **BATCHED)
    model.save(zipped := tmp_path / "model.zip")
    scaler = model.get_vec_normalize_env()
    scaler.training = False
    scaler.save(tmp_path / "scaler.pkl")
    for agent in (agent_of(model), agent_of(zipped, normalize=tmp_path / "scaler.pkl")):
        assert assert_plays_alike(model, envs, agent) > 1
    with pytest.raises(ValueError, match="normalize="):
        agent_of(zipped)


@pytest.mark.parametrize("form", ["flat", "belief"])
def test_stacked_frames_and_normalised_rewards_need_nothing_more(tmp_path, form):
    envs = VecFrameStack(VecNormalize(made(form), norm_obs=False), 3)
    model = trained(sb3.PPO, envs, **BATCHED)
    model.save(tmp_path / "model.zip")
    assert_plays_alike(model, envs, agent_of(tmp_path / "model.zip"))


def test_a_maskable_model_needs_its_masks(tmp_path):
    masks = np.tile(np.arange(11) < 3, 6)
    envs = made("flat", lambda env: ActionMasker(env, lambda _: masks))
    model = trained(contrib.MaskablePPO, envs, **BATCHED)
    model.save(zipped := tmp_path / "model.zip")
    assert_plays_alike(model, envs, agent_of(zipped, masks=lambda obs: masks), action_masks=masks)
    assert_plays_alike(model, envs, agent_of(zipped, masks=False))
    with pytest.raises(ValueError, match="masks="):
        agent_of(zipped)


def test_what_cannot_be_repeated_is_refused(tmp_path):
    def reversed_view(env):
        return gym.wrappers.TransformObservation(env, lambda obs: obs * 0, env.observation_space)

    def one_location(env):
        return gym.wrappers.TransformAction(env, lambda i: np.eye(6)[i], gym.spaces.Discrete(6))

    with pytest.raises(ValueError, match="TransformObservation"):
        agent_of(trained(sb3.A2C, made("flat", reversed_view)))
    for algorithm, wrapper, settings, cause in (
        (sb3.A2C, gym.wrappers.NormalizeObservation, ON, "wrapper of your own"),
        (sb3.DQN, one_location, OFF, "Discrete"),
        (contrib.QRDQN, one_location, OFF, "Discrete"),
    ):
        trained(algorithm, made("flat", wrapper), **settings).save(tmp_path / "model.zip")
        with pytest.raises(ValueError, match=cause):
            agent_of(tmp_path / "model.zip")


def test_scaling_that_leaves_no_odd_number_is_noticed_too(tmp_path):
    for algorithm, envs, settings in (
        (contrib.ARS, VecNormalize(made("flat", ContinuousActions)), {"n_delta": 1}),
        (sb3.A2C, VecNormalize(made("dict", BeliefObservation), norm_obs_keys=["weights"]), ON),
    ):
        trained(algorithm, envs, **settings).save(tmp_path / "model.zip")
        with pytest.raises(ValueError, match="normalize="):
            agent_of(tmp_path / "model.zip")


class Reversing(gym.Wrapper):
    def step(self, action):
        return self.env.step(action[::-1])


class Shaping(gym.Wrapper):
    def step(self, action):
        obs, reward, *rest = self.env.step(action)
        return obs, 2 * reward, *rest


def test_a_plain_wrapper_is_refused_only_if_it_changes_what_is_played():
    with pytest.raises(ValueError, match="Reversing"):
        agent_of(trained(sb3.A2C, made("flat", Reversing), **ON))
    model = trained(sb3.A2C, envs := made("dict", Shaping), **ON)
    assert_plays_alike(model, envs, agent_of(model))
