"""The curves of the coming round, found by trying patrols on a world without playing them.

A curve gives a location's chance at each level, whatever is done elsewhere. A *coupled* world has
no curves: in it a location's chance also depends on the same round's effort at other locations.
"""

import dataclasses
import functools

import numpy as np
from numpy.typing import NDArray

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.simulation.checked import CheckedWorld
from rankedpatrol_env.worlds.round import Episodes, ParkArrays, Round
from rankedpatrol_env.worlds.world import World


class CoupledWorldError(ValueError):
    """Raised when the curves of a coupled world are asked for."""


def curves(world: World, parks: ParkArrays, episodes: Episodes, scored: bool) -> Floats:
    """(copies, N, J): the coming round's chances; or if `scored`, what each location is worth."""
    scored = scored and "score" in world.overridden
    if not isinstance(world, CheckedWorld):
        return _table(world, parks, episodes, scored)
    lenient = dataclasses.replace(world, any_numbers=True)
    with np.errstate(all="ignore"):  # A coupled world may divide by zero on a trial patrol.
        try:
            table = _table(world, parks, episodes, scored)
        except ValueError:  # If a coupling caused the wrong number, report the coupling instead.
            _check_uncoupled(
                lenient, parks, episodes, scored, _table(lenient, parks, episodes, scored)
            )
            raise
        _check_uncoupled(lenient, parks, episodes, scored, table)
    return table


def _table(world: World, parks: ParkArrays, episodes: Episodes, scored: bool) -> Floats:
    """Each level is tried at all locations at once."""
    patrols = (np.full(episodes.levels.shape, level) for level in range(len(parks.shares)))
    no_finds = np.zeros(episodes.levels.shape, np.int8)
    columns = [_answer(world, parks, episodes, scored, patrol, no_finds) for patrol in patrols]
    return np.stack(columns, axis=-1)


def _answer(
    world: World,
    parks: ParkArrays,
    episodes: Episodes,
    scored: bool,
    patrol: Ints,
    finds: NDArray[np.int8],
) -> Floats:
    """Each location's chance under `patrol`; or if `scored`, its expected worth.

    The world scores `finds` and then their opposite, so each location is seen with and without one.
    """
    state, usual = episodes.state, parks.chances_under(patrol)
    trial = Round(parks, episodes, episodes.t + 1, patrol, usual)
    trial.chances = world.chances(state, trial)
    if not scored:
        return trial.chances
    worths = []
    for snares in (finds, 1 - finds):
        trial.snares = snares
        worths.append(world.score(state, trial)[0])
    with_find, without = np.where(finds, *worths), np.where(finds, *worths[::-1])
    return np.asarray(without + trial.chances * (with_find - without))


def _check_uncoupled(
    world: CheckedWorld, parks: ParkArrays, episodes: Episodes, scored: bool, table: Floats
) -> None:
    """Try patrols of mixed levels, and raise unless `table` predicts every answer.

    Between them the patrols give every location every level, and the last visits one location only.
    They differ from round to round, so an episode also finds couplings that are rarely set off.
    """
    name, n_levels = type(world.inner).__name__, len(parks.shares)
    rng = np.random.default_rng(episodes.t[0])
    offsets = rng.integers(n_levels, size=episodes.levels.shape)
    lone = np.zeros_like(offsets)
    lone[:, rng.choice(lone.shape[1])] = n_levels - 1
    finds = rng.integers(2, size=episodes.levels.shape, dtype=np.int8)
    answer = functools.partial(_answer, world, parks, episodes, scored, finds=finds)
    for patrol in (*((offsets + shift) % n_levels for shift in range(n_levels)), lone):
        predicted = np.take_along_axis(table, patrol[..., None], axis=-1)[..., 0]
        if _same(found := answer(patrol), predicted):
            continue
        if not _same(found, answer(patrol)):
            raise ValueError(
                f"{name} gives different answers for the same state and patrol. Draw random "
                "numbers from now.luck(), and keep what it remembers in its state, not on self"
            )
        raise CoupledWorldError(
            f"{name} couples its locations: what one location yields depends on the same "
            "round's effort or finds at others. So it has no curves, and no known best patrol"
        )


def _same(first: Floats, second: Floats) -> bool:
    return np.array_equal(first, second) or np.allclose(first, second, 1e-9, 1e-12, equal_nan=True)
