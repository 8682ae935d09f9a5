"""`rankedpatrol list`."""

from rankedpatrol.cli import terminal


def command() -> None:
    """Show the agents, park families, environments and suites."""
    from agents.registry import AGENTS
    from rankedpatrol.experiments.scenarios import SUITES
    from rankedpatrol_env import ENV_IDS, GRID_IDS
    from rankedpatrol_env.families import FAMILIES

    agents = [(name, entry.summary, entry.sees) for name, entry in AGENTS.items()]
    terminal.show_table(
        "Agents (--agent)", ["name", "what it is", "learns from"], agents, (0, 1, 2)
    )
    for title, entries in (("Park families (--park)", FAMILIES), ("Suites (--suite)", SUITES)):
        rows = [(name, entry.summary) for name, entry in entries.items()]
        terminal.show_table(title, ["name", "what it is"], rows, (0, 1))
    terminal.show_table("Environments (--env)", ["id"], [(name,) for name in ENV_IDS])
    others = [(name, "A tabular MDP, scored by env.unwrapped.score") for name in GRID_IDS] + [
        ("RankedPatrolContinuous-v0", "RankedPatrol-v0 with Box actions and observations"),
        ("RankedPatrolMO-v0", "RankedPatrol-v0 with a vector reward"),
    ]
    terminal.show_table("Only for gym.make", ["id", "what it is"], others, (0, 1))
