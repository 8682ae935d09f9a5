"""`RankedPatrol-v0` and `RankedPatrolField-v0`: the paper's world, in which nothing changes."""

from rankedpatrol_env.worlds.world import Traits, World


class Stationary(World):
    traits = Traits(patrols_change_park=False, risk_is_simulated=False)
    _unchecked = True
