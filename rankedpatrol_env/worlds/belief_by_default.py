"""The world of `RankedPatrolContinuous-v0`."""

from typing import ClassVar

from rankedpatrol_env.worlds.world import World


class BeliefByDefault(World):
    """The paper's world, for the environments whose default observation is the belief."""

    defaults: ClassVar = {"observation": "belief"}
