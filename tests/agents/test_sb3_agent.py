"""`SB3Agent` plays exactly what the model would, or refuses."""

import gymnasium as gym
import numpy as np
import pytest
import sb3_contrib as contrib
import stable_baselines3 as sb3
from sb3_contrib.common.wrappers import ActionMasker
from stable_baselines3.common.vec_env import DummyVecEnv, VecFrameStack, VecNormalize

import agents
import rankedpatrol
from agents.rl.vec_env import SB3VecEnv
from rankedpatrol_env.wrappers import (
    BeliefObservation,
    ContinuousActions,
    DiscreteActions,
    nearest_levels,
)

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


SMALL = {"n_locations": 4, "effort_levels": 3, "budget": 1.5, "horizon": 40}


def discrete(**changes):
    return DiscreteActions(gym.make("RankedPatrol-v0", observation="flat", **SMALL | changes))


@pytest.mark.parametrize(
    ("algorithm", "envs", "settings"),
    [
        (sb3.DQN, discrete, OFF),
        (
            sb3.DQN,
            lambda: SB3VecEnv(
                DiscreteActions(gym.make_vec("RankedPatrol-v0", 2, observation="flat", **SMALL))
            ),
            OFF,
        ),
        (contrib.QRDQN, discrete, OFF),
        (sb3.A2C, discrete, ON),
    ],
)
def test_a_model_of_discrete_actions_plays_its_patrols(tmp_path, algorithm, envs, settings):
    model, env = trained(algorithm, envs(), **settings), discrete()
    model.save(tmp_path / "model.zip")
    for given in (model, tmp_path / "model.zip"):
        agent = agents.SB3Agent(env.unwrapped.problem, model=given, deterministic=True)
        obs, patrols = env.reset(seed=0)[0], set()
        for other_action in range(20):  # Other patrols are played, to vary what the model sees.
            patrol = env.patrols[model.predict(obs, deterministic=True)[0]].tolist()
            assert agent.act({}).tolist() == patrol
            obs, reward, *_ = env.step(other_action)
            agent.observe({"levels": obs[:4], "snares": obs[4:]}, reward)
            patrols.add(tuple(patrol))
        assert len(patrols) > 1


def test_dqn_explores_with_its_own_epsilon_and_the_agents_seed():
    model, problem = trained(sb3.DQN, discrete(), **OFF), discrete().unwrapped.problem
    model.exploration_rate = 0.3
    greedy = agents.SB3Agent(problem, model=model, deterministic=True).act({}).tolist()
    first, again = (
        [agent.act({}).tolist() for _ in range(300)]
        for agent in (agents.SB3Agent(problem, 0, model=model) for _ in range(2))
    )
    assert first == again
    assert first.count(greedy) / 300 == pytest.approx(0.7, abs=0.08)


def test_dqn_enters_a_comparison_on_the_patrols_that_it_knows(tmp_path):
    trained(sb3.DQN, discrete(), **OFF).save(zipped := tmp_path / "dqn.zip")
    results = rankedpatrol.compare([zipped], seeds=2, **SMALL)
    assert results.table.query("agent == 'dqn.zip'")["projected"].tolist() == [0, 0]
    for other in ({"budget": 1}, {"n_locations": 25}, {"effort_levels": [0, 2, 3], "budget": 5}):
        with pytest.raises(ValueError, match="not the patrols that fit this budget"):
            rankedpatrol.compare([zipped], seeds=2, **SMALL | other)


def test_a_model_of_the_gridworld_is_sent_to_score():
    with pytest.raises(ValueError, match=r"env\.unwrapped\.score"):
        agent_of(trained(sb3.DQN, gym.make("RankedPatrolGrid8x8-v0"), **OFF))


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
