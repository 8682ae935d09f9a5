"""What a reader of a comparison's numbers must be told."""

from collections.abc import Iterator
from typing import Any

from rankedpatrol.experiments.collation import Collation
from rankedpatrol.experiments.references import SCORE_ANCHORS, is_myopic


def notes_on(data: Collation, manifest: dict[str, Any]) -> list[str]:
    return [
        *_on_seeds(data, len(manifest["latest"]["seeds"])),
        *_on_scores(data),
        *_on_own_worlds(data),
        *_on_regret(data),
        *_on_runs(data, manifest),
    ]


def _on_seeds(data: Collation, asked: int) -> Iterator[str]:
    seeds = len(data.seeds)
    if data.risk == "simulated":
        yield "Risk is simulated: these numbers say nothing about real snares."
    if seeds == 1:
        yield "One seed gives no interval."
    else:
        few = " With so few, skewed results can make them too narrow." if seeds < 10 else ""
        yield f"Brackets are 95% Student intervals over {seeds} seeds.{few}"
    if seeds < asked:
        yield f"Only {seeds} of {asked} seeds are finished. The same command resumes."


def _on_scores(data: Collation) -> Iterator[str]:
    scored = [view for view in data.views if not view.is_coupled]
    if undefined := sum(int(view.rows_of(data.shown)["score"].isna().sum()) for view in scored):
        cause = "Optimal does no better than Random"
        if data.failures["agent"].isin(SCORE_ANCHORS).any():
            cause = f"Random or Optimal failed, or {cause}"
        yield f"{undefined} runs have no score, because {cause} there."
    if any(is_myopic(view.traits) for view in scored):
        yield "A score of 1 is the myopic agent's, which plans only the coming round."


def _on_own_worlds(data: Collation) -> Iterator[str]:
    for env in dict.fromkeys(view.env for view in data.views if view.is_own_world):
        views = [view for view in data.views if view.env == env]
        if any(view.is_coupled for view in views):
            yield (
                f"{env} couples its locations: what one yields depends on the same round's effort "
                "or finds at others. No best patrol is known there, so myopic is left out and "
                "there is no score. Compare the agents by their objective."
            )
        if views[0].traits.regret_note:
            continue
        note = (
            f"In {env}, regret is measured from the world's best(). Unless you override it, that "
            "is the optimum on the park's own curves, and not this world's."
        )
        if any((view.rows_of(data.with_anchors)["regret"] < -1e-9).any() for view in views):
            note += " Some patrols beat it, so some regrets are negative."
        yield note


def _on_regret(data: Collation) -> Iterator[str]:
    yield from filter(None, dict.fromkeys(view.traits.regret_note for view in data.views))
    for view in data.views:
        if view.planned:
            own, bound = view.planned
            share = f", or {own / bound:.1%} of that" if bound > 0 else ""
            yield (
                f"{view.title.replace('λ', 'lam')}: no policy's objective can pass {bound:.3f}. "
                f"The planner's is {own:.3f}{share}."
            )


def _on_runs(data: Collation, manifest: dict[str, Any]) -> Iterator[str]:
    if (others := len(data.stored) - len(data.shown)) > 0:
        yield f"runs.csv also keeps {others} runs that are not in these tables."
    if len(manifest["libraries"]) > 1:
        yield "These runs were made with different code or libraries: see manifest.json."
    for agent, count in data.failures["agent"].value_counts(sort=False).items():
        yield f"{agent} failed {count} runs, and is left out where it failed."
