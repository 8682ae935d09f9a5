import gymnasium as gym
import numpy as np
import pandas as pd
import pytest
import torch
from stable_baselines3 import DQN

from rankedpatrol_env.gridworld import GridEnv, nearest_snare


def test_every_form_of_a_policy_gets_the_same_return(grid):
    actions = nearest_snare(grid)
    flat = GridEnv(observation="flat")

    def by_vector(obs):
        return actions[16 * obs[:21].argmax() + int(obs[21:] @ [1, 2, 4, 8])]

    returns = [
        grid.evaluate(policy)
        for policy in (
            actions.tolist(),
            actions.astype(float),
            np.eye(5)[actions],
            torch.tensor(actions),
            dict(reversed(list(enumerate(actions)))),
            {state: {action: 1} for state, action in enumerate(actions)},
            pd.Series(actions).sort_values(),
            pd.DataFrame(np.eye(5)[actions])[::-1],
            lambda state: actions[state],
            lambda _: actions[grid.s],
            lambda state: np.eye(5)[actions[state]],
            lambda state: torch.tensor([actions[state]]),
        )
    ]
    assert {*returns, flat.evaluate(by_vector)} == {grid.evaluate(actions)}
    assert grid.s == 160


def test_a_network_is_scored_one_state_at_a_time_or_as_a_batch():
    env = GridEnv(observation="flat")
    torch.manual_seed(0)
    network = torch.nn.Sequential(torch.nn.Linear(25, 5), torch.nn.Softmax(-1))
    whole = env.evaluate(network(torch.tensor(env.all_observations())))
    assert env.evaluate(lambda obs: network(torch.tensor(obs))) == pytest.approx(whole)


def test_ties_may_be_broken_at_random_in_states_that_never_occur(grid):
    rule, rng = nearest_snare(grid), np.random.default_rng(0)
    on_a_snare = grid.encode(0, [0])

    def policy(state):
        return rng.dirichlet([1] * 5) if state == on_a_snare else rule[state]

    assert grid.score(policy) == grid.score(rule)


def test_a_function_that_draws_its_actions_is_refused():
    env = gym.make("RankedPatrolGrid-v0", observation="flat")
    model = DQN("MlpPolicy", env, buffer_size=1, seed=0)
    model.exploration_rate = 0.05
    with pytest.raises(ValueError, match="different answers for the same observation"):
        env.unwrapped.score(lambda obs: model.predict(obs)[0])
    for policy in (model.predict, model.predict(env.unwrapped.all_observations())):
        with pytest.raises(ValueError, match="first part"):
            env.unwrapped.score(policy)


@pytest.mark.parametrize(
    ("policy", "cause"),
    [
        ([0] * 21, "each of the 336 states.*not 21 entries"),
        (np.full((5, 336), 0.2), "not 5 entries"),
        (3, "each of the 336 states"),
        ([5] * 336, "out of range"),
        ([0.5] * 336, "fraction"),
        (np.full((336, 4), 0.25), r"shape \(S, 5\)"),
        (np.full((336, 5), -3.0), "take their argmax"),
        (np.tile([2, -1, 0, 0, 0], (336, 1)), "not be negative"),
        (np.full((336, 5), np.nan), "NaN"),
        ({0: 1}, "states from 0 to 335"),
        (dict.fromkeys(range(400), 0), "It has 400 keys"),
        (lambda state: -1, "policy's action must be a whole number from 0 to 4, not -1"),
        (lambda state: None, "not None"),
        (lambda state: [1, 1, 0, 0, 0], "sum to 1"),
    ],
)
def test_a_bad_policy_names_its_cause(grid, policy, cause):
    with pytest.raises(ValueError, match=cause):
        grid.score(policy)


NAMES = ["north", "east", "south", "west", "stay"]


@pytest.mark.parametrize(
    "form",
    [
        lambda table: table,
        lambda table: table.iloc[::-1],
        lambda table: table.rename(columns=str),
        lambda table: table.rename(columns=dict(enumerate(NAMES))),
        lambda table: [row for _, row in table.iterrows()],
        lambda table: table.to_dict("index"),
        lambda table: lambda state: table.loc[state],
    ],
)
def test_a_policys_actions_are_read_by_their_labels(form):
    grid = GridEnv(desc=["1.H", "2.."], risks=[0.1, 0.2])
    chances = np.random.default_rng(0).dirichlet(np.ones(5), grid.n_states)
    shuffled = pd.DataFrame(chances)[[3, 0, 4, 2, 1]]
    assert grid.evaluate(form(shuffled)) == pytest.approx(grid.evaluate(chances), abs=1e-9)


@pytest.mark.parametrize("labels", [list("NESWX"), [1, 2, 3, 4, 5], [0, 1, 2, 3, "stay"]])
def test_labels_that_are_not_actions_are_refused(grid, labels):
    with pytest.raises(ValueError, match="labelled 0 to 4, or north"):
        grid.evaluate(pd.DataFrame(np.full((336, 5), 0.2), columns=labels))


def test_a_state_that_is_listed_twice_is_refused(grid):
    with pytest.raises(ValueError, match="lists a state twice"):
        grid.evaluate(pd.Series(0, [*range(336), 0]))
