"""Running every agent on every scenario and seed."""

import contextlib
import hashlib
import json
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from rankedpatrol.experiments import backends
from rankedpatrol.experiments.outcome import Outcome
from rankedpatrol.experiments.references import ANCHORS, as_run
from rankedpatrol.experiments.scenarios import Scenario
from rankedpatrol.experiments.store import Store
from rankedpatrol.loading import recipes
from rankedpatrol.loading.entrants import Entrant, entrant
from rankedpatrol_env.simulation.coming_round import CoupledWorldError
from rankedpatrol_env.support import checks, compiled

MAX_SEEDS = 1_000_000
Progress = Callable[[int, int], None]


def default_folder(name: str, chosen: Sequence[Scenario]) -> Path:
    """A folder that the same settings find again, and other settings do not."""
    settings = json.dumps([(s.name, s.lam, s.settings()) for s in chosen])
    digest = hashlib.sha256(settings.encode()).hexdigest()[:6]
    return Path("results", re.sub(r"[^\w-]+", "_", name)[:40] + "-" + digest)


def run_all(
    chosen: Sequence[Scenario],
    asked: Sequence[Entrant],
    seeds: int | Iterable[int],
    jobs: int = 1,
    scheduler: str | None = None,
    folder: Path | None = None,
    *,
    replace: bool = False,
    progress: Progress | None = None,
) -> Outcome:
    """Make the runs that the folder does not hold yet."""
    seeds = seed_list(seeds)
    jobs = jobs if jobs == -1 else checks.whole("jobs", jobs, 1)
    asked = as_run(asked, (scenario.traits for scenario in chosen))
    labels = [one.label for one in asked]
    everyone = [*asked, *(entrant(name) for name in ANCHORS if name not in labels)]
    coupled = _try_out(chosen, everyone, seeds[0])

    with contextlib.ExitStack() as stack:
        client = stack.enter_context(backends.cluster(scheduler)) if scheduler else None
        store = stack.enter_context(Store.open(folder, write=True))
        store.begin(chosen, everyone, replace, agents=labels, seeds=seeds)
        for name, scenario in {scenario.name: scenario for scenario in chosen}.items():
            store.add_park(name, seeds[0], scenario.make(seeds[0]).park)
        has_map, tasks = store.finished(), []
        for seed in seeds:  # Seed by seed, so that an interrupted comparison is a smaller fair one.
            for scenario in chosen:
                for one in everyone:
                    key, with_map = (scenario.name, scenario.lam, one.label, seed), seed == seeds[0]
                    # A stored run of Optimal may rest on curves that a coupled world lacks.
                    is_doubted = with_map and one.knows_truth and scenario.name in coupled
                    if key not in has_map or (with_map and not has_map[key]) or is_doubted:
                        tasks.append((scenario, one, seed, with_map))
        runs = (
            backends.run_on_cluster(tasks, client) if client else backends.run_locally(tasks, jobs)
        )
        tell = progress or (lambda done, total: None)
        tell(0, len(tasks))
        for done, (run, versions) in enumerate(stack.enter_context(contextlib.closing(runs)), 1):
            store.note_libraries(versions)
            store.add(run)
            tell(done, len(tasks))
        return Outcome(store)


def seed_list(seeds: int | Iterable[int]) -> list[int]:
    if not isinstance(seeds, Iterable):
        seeds = range(checks.whole("seeds", seeds, 1, MAX_SEEDS))
    listed = sorted({checks.whole("a seed", seed, 0, 2**62) for seed in seeds})
    if not listed:
        raise ValueError("there are no seeds to run")
    return listed


def _try_out(chosen: Sequence[Scenario], everyone: Sequence[Entrant], seed: int) -> set[str]:
    """Play a round with each of our own agents. Gives the scenarios whose worlds are coupled.

    A wrong option then stops the comparison before it begins, and the kernels are compiled and
    cached before any worker needs them.
    """
    compiled.compile_from_now()
    coupled = set()
    for scenario in {scenario.name: scenario for scenario in chosen}.values():
        env = scenario.make(seed)
        for one in everyone:
            if isinstance(one.recipe, recipes.FromSource | recipes.FromObject):
                continue
            obs, _ = env.reset(seed=seed)
            try:
                with one.recipe.opened(env) as factory:
                    agent = factory(one.problem_in(env), seed=seed, **one.options)
            except (TypeError, ValueError) as error:
                raise ValueError(f"cannot build the agent {one.label}: {error}") from None
            try:
                obs, reward, *_ = env.step(agent.act(obs))
            except CoupledWorldError:
                coupled.add(scenario.name)
            else:
                agent.observe(obs, reward)
    return coupled
