"""`RankedPatrolDeterrence-v0`: poachers avoid patrolled ground, and drift back."""

import dataclasses

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.compiled import kernel, twins
from rankedpatrol_env.worlds.round import Round
from rankedpatrol_env.worlds.world import Traits, World


@dataclasses.dataclass(frozen=True)
class Deterrence(World):
    """The state is each location's activity a, which starts at 1 and multiplies its curve.

    a ← a (1 − `deterrence` × effort / greatest effort) + `recovery` (1 − a)
    """

    deterrence: float = 1.0
    recovery: float = 1.0
    show_risk: bool = dataclasses.field(default=True, kw_only=True)

    traits = Traits(
        regret_note="Under deterrence, regret is against the undisturbed park's optimum, and the "
        "myopic agent can be beaten."
    )
    _unchecked = True

    def __post_init__(self) -> None:
        checks.shares(self, "deterrence", "recovery")

    def chances(self, state: Floats, now: Round) -> Floats:
        return state * now.usual

    def move(self, state: Floats, now: Round) -> Floats:
        _deter(state, now.levels, now.park_arrays.shares, self.deterrence, self.recovery)
        return state


def _deter_in_numpy(
    activity: Floats, levels: Ints, shares: Floats, deterrence: float, recovery: float
) -> None:
    activity[:] = activity * (1 - deterrence * shares[levels]) + recovery * (1 - activity)


@kernel
def _deter_compiled(
    activity: Floats, levels: Ints, shares: Floats, deterrence: float, recovery: float
) -> None:
    for c in range(activity.shape[0]):
        for i in range(activity.shape[1]):
            a, scared = activity[c, i], deterrence * shares[levels[c, i]]
            activity[c, i] = a * (1 - scared) + recovery * (1 - a)


_deter = twins(_deter_in_numpy, _deter_compiled)
