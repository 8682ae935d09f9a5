import gymnasium as gym
import numpy as np
import pytest

from rankedpatrol_env.gridworld import GridEnv, exact, nearest_snare

ID = "RankedPatrolGrid-v0"
MAPS = [
    {},
    {"desc": ["1.H#2", "2...."], "risks": [0.3, 0.1], "lam": 0.3},
    {"desc": ["1H.2"], "risks": [1, 1], "slip": 0},  # The best walk may go round in a circle.
    {"desc": ["1H2#."], "risks": [0.2, 0], "lam": 0},  # Some states cannot lead to others.
]


@pytest.mark.parametrize(
    ("env_id", "random", "best", "nearest"),
    [(ID, -436.46, -122.69, 0.98), ("RankedPatrolGrid8x8-v0", -559.47, -104.37, 0.965)],
)
def test_the_reference_returns(env_id, random, best, nearest):
    env = gym.make(env_id).unwrapped
    uniform, rule = np.full((env.n_states, 5), 0.2), nearest_snare(env)
    assert round(env.evaluate(uniform), 2) == random
    assert env.score(uniform) == pytest.approx(0, abs=1e-12)
    assert env.score(rule) == pytest.approx(nearest, abs=1e-3)
    gain = (env.evaluate(rule) - env.evaluate(uniform)) / env.score(rule)
    assert round(env.evaluate(uniform) + gain, 2) == best


def test_the_discount_decides_the_score(grid):
    scores = [grid.score(grid.optimal_q(gamma).argmax(axis=1)) for gamma in (0.5, 0.9)]
    assert np.round(scores, 2).tolist() == [0.52, 1]


def test_staying_at_the_post_by_hand(grid):
    """After t steps, a site holds a snare with chance 1 − (1 − risk)ᵗ."""
    snared = 1 - (1 - grid.risks) ** np.arange(1, 201)[:, None]
    assert grid.evaluate([4] * 336) == pytest.approx(-(snared @ grid.weights).sum())


@pytest.mark.parametrize("task", MAPS)
def test_returns_agree_with_the_transition_table(task, matrices):
    env = GridEnv(**task)
    chances, rewards = matrices(env)
    policy = np.random.default_rng(0).dirichlet(np.ones(5), env.n_states)
    mine, random, best = np.zeros((3, env.n_states))
    for _ in range(200):
        mine = (policy * (rewards + chances @ mine)).sum(axis=1)
        random = (rewards + chances @ random).mean(axis=1)
        best = (rewards + chances @ best).max(axis=1)
    start = env.reset()[0]
    assert env.evaluate(policy) == pytest.approx(mine[start], rel=1e-10)
    assert env.score(policy) == pytest.approx((mine - random)[start] / (best - random)[start])


@pytest.mark.parametrize("gamma", [0, 0.5, 0.99])
@pytest.mark.parametrize("task", MAPS)
def test_optimal_q_agrees_with_a_linear_solve(task, gamma, matrices):
    """The greedy policy's own action values equal Q only if Q is optimal."""
    env = GridEnv(**task)
    (chances, rewards), q = matrices(env), env.optimal_q(gamma)
    chosen = np.arange(env.n_states), q.argmax(axis=1)
    values = np.linalg.solve(np.eye(env.n_states) - gamma * chances[chosen], rewards[chosen])
    assert q == pytest.approx(rewards + gamma * chances @ values, abs=1e-8)


def test_a_discount_near_1_is_solved_and_1_is_refused(grid, matrices):
    (chances, rewards), q = matrices(grid), grid.optimal_q(0.999999)
    assert q == pytest.approx(rewards + 0.999999 * chances @ q.max(axis=1), abs=1e-7)
    for gamma in (1, 1.5, -0.1):
        with pytest.raises(ValueError, match="gamma must be"):
            grid.optimal_q(gamma)


def test_evaluate_is_the_mean_of_played_episodes():
    env = gym.make(ID, max_episode_steps=30)
    policy, returns = nearest_snare(env), np.zeros(600)
    for episode in range(len(returns)):
        state, truncated = env.reset(seed=episode)[0], False
        while not truncated:
            state, reward, _, truncated, _ = env.step(policy[state])
            returns[episode] += reward
    error = returns.std() / len(returns) ** 0.5
    assert env.unwrapped.evaluate(policy) == pytest.approx(returns.mean(), abs=3 * error)


def test_the_horizon_follows_the_time_limit():
    env = gym.make(ID, max_episode_steps=50)
    batch = gym.make_vec(ID, 2, max_episode_steps=50)
    assert {one.unwrapped.horizon for one in (env, gym.make(env.spec), *batch.envs)} == {50}
    assert gym.make(ID, max_episode_steps=-1).unwrapped.horizon == 200


def test_the_horizon_of_a_users_own_id_is_its_time_limit(monkeypatch):
    spec = gym.envs.registration.EnvSpec("Mine-v0", GridEnv, max_episode_steps=50)
    monkeypatch.setitem(gym.registry, spec.id, spec)
    assert gym.make(spec.id).unwrapped.horizon == 50


def test_the_score_follows_a_changed_horizon(grid):
    rule = nearest_snare(grid)
    grid.score(rule)
    grid.horizon = 20
    assert grid.score(rule) == gym.make(ID, max_episode_steps=20).unwrapped.score(rule)


@pytest.mark.parametrize("task", [{"slip": 1}, {"risks": [0] * 4}])
def test_no_score_where_every_policy_is_as_good(task):
    with pytest.raises(ValueError, match="no policy beats random"):
        GridEnv(**task).score([0] * 336)


@pytest.mark.parametrize(
    "task",
    [
        {"desc": ["1.H#.", "2..#."], "risks": [0.02, 0.1]},
        {"desc": ["1.H", "2.."], "risks": [0.1, 0], "lam": 0},
        {"desc": ["1.H", "2.."], "risks": [0.02, 0.1], "slip": 1},
    ],
)
@pytest.mark.parametrize("max_dense", [512, 0])
def test_states_that_never_meet_need_few_sweeps(task, max_dense, matrices, monkeypatch):
    sweeps, backup = [], exact.Solver.backup
    monkeypatch.setattr(exact.Solver, "backup", lambda *given: sweeps.append(1) or backup(*given))
    monkeypatch.setattr(exact, "MAX_DENSE", max_dense)
    env = GridEnv(**task)
    (chances, rewards), q = matrices(env), env.optimal_q(0.9999)
    assert q == pytest.approx(rewards + 0.9999 * chances @ q.max(axis=1), abs=1e-8)
    assert len(sweeps) < 50
