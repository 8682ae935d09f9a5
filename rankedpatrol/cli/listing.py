"""`rankedpatrol list`."""

from rankedpatrol.cli import terminal


def command() -> None:
    """Show the agents, park families, environments and suites."""
    from agents.registry import AGENTS
    from rankedpatrol.experiments.suites import SUITES
    from rankedpatrol_env.envs.registry import ENV_IDS, FORM_IDS, GRID_IDS
    from rankedpatrol_env.families import FAMILIES

    agents = [(name, entry.summary, entry.sees) for name, entry in AGENTS.items()]
    terminal.show_table(
        "Agents (--agent)", ["name", "what it is", "learns from"], agents, (0, 1, 2)
    )
    for title, entries in (("Park families (--park)", FAMILIES), ("Suites (--suite)", SUITES)):
        rows = [(name, entry.summary) for name, entry in entries.items()]
        terminal.show_table(title, ["name", "what it is"], rows, (0, 1))
    terminal.show_table("Environments (--env)", ["id"], [(name,) for name in ENV_IDS])
    others = [(name, "A tabular MDP, scored by env.unwrapped.score") for name in GRID_IDS]
    others += [(name, f"RankedPatrol-v0 with {what}") for name, (_, what) in FORM_IDS.items()]
    terminal.show_table("Only for gym.make", ["id", "what it is"], others, (0, 1))
