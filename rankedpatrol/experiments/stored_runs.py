"""The runs of our own agents that ship with the package, so that nobody has to make them again.

A stored run serves only the very scenario, agent and seed that made it: the scenario's settings
and the agent's revision must be the same. It has its numbers, but no curves and no map.
`python -m benchmarks.skills` makes the file.
"""

import functools
import io
import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rankedpatrol.experiments.episode import STORED, Run
from rankedpatrol.experiments.scenarios import Scenario
from rankedpatrol.experiments.store import Store
from rankedpatrol.loading.entrants import Entrant, entrant

FILE = Path(__file__).with_name("stored_runs.npz")
# Differences are taken of these, so they keep every digit. The rest are float32, to save space.
EXACT = ("regret", "objective")


class StoredRuns:
    """For each scenario, two arrays of (columns, agents, seeds): the `EXACT`, and the rest."""

    def __init__(self, content: bytes) -> None:
        with np.load(io.BytesIO(content)) as file:
            self._arrays = dict(file)
        header = json.loads(self._arrays.pop("header").tobytes())
        self.seeds: list[int] = header["seeds"]
        self.agents: dict[str, str] = header["agents"]  # Each label's identity.
        self.libraries: list[dict[str, str]] = header["libraries"]
        self._scenarios: list[dict[str, Any]] = header["scenarios"]
        self._columns: list[list[str]] = header["columns"]

    def holds(self, scenario: Scenario, one: Entrant, seeds: Sequence[int]) -> bool:
        """Whether it has the agent's run of the scenario on each of the seeds."""
        return (
            scenario.description in self._scenarios
            and one.identity in self.agents.values()
            and set(self.seeds).issuperset(seeds)
        )

    def runs(self, scenario: Scenario, one: Entrant, seeds: Sequence[int]) -> dict[int, Run]:
        """The stored runs among those of the seeds."""
        if not self.holds(scenario, one, ()):
            return {}
        k = self._scenarios.index(scenario.description)
        row = list(self.agents.values()).index(one.identity)
        table = np.vstack([self._arrays[f"{part}{k}"][:, row] for part in ("exact", "rest")])
        found, asked = {}, set(seeds)
        for seed, (*values, seconds) in zip(self.seeds, table.T.tolist(), strict=True):
            if seed in asked:
                pairs = zip(self._columns[k], values, strict=True)
                numbers = {name: x for name, x in pairs if not math.isnan(x)} | {STORED: True}
                found[seed] = Run(scenario.name, scenario.lam, one.label, seed, numbers, seconds)
        return found

    def rivals(self, chosen: Sequence[Scenario], seeds: Sequence[int]) -> list[Entrant]:
        """The agents that have a stored run for each of the scenarios and seeds."""
        everyone = map(entrant, self.agents)
        return [one for one in everyone if all(self.holds(s, one, seeds) for s in chosen)]


@functools.cache
def shipped() -> StoredRuns:
    return StoredRuns(FILE.read_bytes())


def pack(store: Store) -> bytes:
    """The content of a file of stored runs, from the latest comparison in a result folder."""
    manifest = store.manifest
    labels, seeds = manifest["latest"]["agents"], manifest["latest"]["seeds"]
    runs = {(r.scenario, r.lam, r.agent, r.seed): r for r in store.runs() if r.traceback is None}
    arrays: dict[str, Any] = {}
    columns = []
    for k, scenario in enumerate(manifest["scenarios"]):
        keys = [(scenario["name"], scenario["lam"], label, s) for label in labels for s in seeds]
        if missing := [key for key in keys if key not in runs]:
            raise ValueError(f"{len(missing)} runs failed or are missing, such as {missing[0]}")
        own = [runs[key] for key in keys]
        names = [*dict.fromkeys([*EXACT, *(n for run in own for n in run.numbers if n != STORED)])]
        rows = [[*(run.numbers.get(name, np.nan) for name in names), run.seconds] for run in own]
        table = np.transpose(rows).reshape(-1, len(labels), len(seeds))
        arrays[f"exact{k}"], arrays[f"rest{k}"] = (
            table[: len(EXACT)],
            table[len(EXACT) :].astype("<f4"),
        )
        columns.append(names)
    made_with = [*manifest.get("stored_with", []), *manifest["libraries"]]
    header = {
        "scenarios": manifest["scenarios"],
        "columns": columns,
        "agents": {label: manifest["agents"][label]["identity"] for label in labels},
        "seeds": seeds,
        "libraries": [one for k, one in enumerate(made_with) if one not in made_with[:k]],
    }
    content = io.BytesIO()
    np.savez_compressed(
        content, header=np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays
    )
    return content.getvalue()
