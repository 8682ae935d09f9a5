"""How a park changes during an episode. The three environment ids differ in this alone."""

import dataclasses
import math

from rankedpatrol_env import checks
from rankedpatrol_env.files import PathLike
from rankedpatrol_env.park import Park


@dataclasses.dataclass(frozen=True)
class Dynamics:
    """The defaults describe a park that never changes."""

    period: float = math.inf
    amplitude: float = 0.0
    other_park: Park | PathLike | None = None
    deterrence: float = 0.0
    recovery: float = 0.0


def stationary() -> Dynamics:
    """The paper's setting."""
    return Dynamics()


def seasonal(
    period: float | None = 1000, amplitude: float = 1.0, other_park: Park | PathLike | None = None
) -> Dynamics:
    """After t rounds the curves are `amplitude` × (1 − cos(2πt / `period`)) / 2 of the way over."""
    amplitude = checks.number("amplitude", amplitude, 0, 1)
    if period is None or period == math.inf:
        return Dynamics()
    return Dynamics(checks.number("period", period, 2), amplitude, other_park)


def deterred(deterrence: float = 1.0, recovery: float = 1.0) -> Dynamics:
    """Activity a multiplies each curve, and follows
    a ← a (1 − `deterrence` × effort / greatest effort) + `recovery` (1 − a).
    """
    return Dynamics(
        deterrence=checks.number("deterrence", deterrence, 0, 1),
        recovery=checks.number("recovery", recovery, 0, 1),
    )
