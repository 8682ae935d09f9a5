"""What one frame shows."""

from typing import NamedTuple

from rankedpatrol_env.arrays import Bools, Floats, Ints
from rankedpatrol_env.problem import Problem

MAX_CONTEXT = 3  # The numbers that fit in a headline.


class Scene(NamedTuple):
    problem: Problem
    simulated: bool
    round: int
    effort: Floats
    snares: Bools
    regret: float  # Summed over the episode so far.
    hidden: tuple[str, Floats, float] | None = None  # See `World.hidden`.
    posts: tuple[int, ...] = ()
    routes: Ints | None = None  # With posts: for each walk, the locations where its steps ended.
    context: tuple[float, ...] = ()  # The coming round's.

    def headline(self) -> str:
        numbers = ", ".join(f"{number:.2g}" for number in self.context[:MAX_CONTEXT])
        more = ", ..." if len(self.context) > MAX_CONTEXT else ""
        return (
            f"Round {self.round} of {self.problem.horizon}   "
            f"effort {self.effort.sum():.4g} of {self.problem.budget:.4g}   "
            f"snares {self.snares.sum()}   total regret {self.regret:,.1f}"
            + (f"   next context {numbers}{more}" if numbers else "")
        )

    def caveat(self) -> str:
        return "Risk is simulated." if self.simulated else ""
