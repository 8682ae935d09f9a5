"""The public names, which the API reference lists and whose docstrings are tested."""

import importlib
import inspect

# Each module's `__all__` is public. These names lead, in this order, and any others follow.
LEADING = {
    "rankedpatrol": "compare Results import_park import_log plan",
    "rankedpatrol.exercises": "check Verdict",
    "rankedpatrol_env": (
        "RankedPatrolEnv RankedPatrolVectorEnv Park Problem RoutesProblem solve "
        "World Traits register check_world"
    ),
    "rankedpatrol_env.gridworld": "GridEnv",
    "rankedpatrol_env.wrappers": "BeliefObservation ContinuousActions DiscreteActions",
    "rankedpatrol_env.objective": "benefit kendall_tau priority_weights priority weights",
    "agents": (
        "Agent make check_agent RankedCUCB LIZARD NaiveRank Random Optimal "
        "AutoPatrol FieldPatrol BayesPatrol StockPatrol CUCB SlidingCUCB KLCUCB Thompson GPUCB "
        "LinUCB EpsilonGreedy BaggedTrees Static PretrainedPPO EndToEndPPO "
        "OnlinePPO OnlineA2C SB3Agent"
    ),
    "agents.rl.policy": "PatrolPolicy",
    "agents.rl.vec_env": "SB3VecEnv",
}

# Names in no `__all__` that users meet all the same, under the module that they follow.
FURTHER = {
    "rankedpatrol": {
        "rankedpatrol.analyst.survey.importer": "ImportedPark",
        "rankedpatrol.analyst.patrols.importer": "ImportedLog",
        "rankedpatrol.analyst.planning.planner": "Plan",
        "rankedpatrol.analyst.planning.comparison": "Comparison Contrast",
        "rankedpatrol.analyst.planning.backtest": "Backtest Score Estimate",
    },
    "rankedpatrol_env": {
        "rankedpatrol_env.envs.single": (
            "FieldEnv SeasonalEnv WeatherEnv DeterrenceEnv SnaresEnv RoutesEnv ContinuousEnv "
            "MultiObjectiveEnv"
        ),
    },
    "agents": {"agents.parts.bandit": "Bandit", "agents.parts.tally": "Tally"},
}


def public_names() -> dict[str, list[str]]:
    """The public names of each importable module, in reading order.

    Submodules are left out. A name that two modules export is listed under the first.
    """
    names: dict[str, list[str]] = {}
    listed: list[object] = []
    for path, leading in LEADING.items():
        module, names[path] = importlib.import_module(path), []
        exported = [name for name in leading.split() if name in module.__all__] + module.__all__
        for name in exported:
            thing = getattr(module, name)
            if not inspect.ismodule(thing) and thing not in listed:
                names[path].append(name)
                listed.append(thing)
        names |= {home: more.split() for home, more in FURTHER.get(path, {}).items()}
    return names
