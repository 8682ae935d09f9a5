"""The curves of the coming round, found by trying patrols on a world without playing them.

A curve gives a location's chance at each level, whatever is done elsewhere. A *coupled* world has
no curves: in it a location's chance also depends on the same round's effort at other locations.
"""

import copy
import dataclasses
import functools

import numpy as np
from numpy.typing import NDArray

from rankedpatrol_env.arrays import Floats, Ints
from rankedpatrol_env.simulation.checked import CheckedWorld
from rankedpatrol_env.worlds.round import Round
from rankedpatrol_env.worlds.world import World


class CoupledWorldError(ValueError):
    """Raised when the curves of a coupled world are asked for."""


def curves(world: World, state: Floats, now: Round, scored: bool) -> Floats:
    """(copies, N, J): the coming round's chances; or if `scored`, what each location is worth."""
    scored = scored and "score" in world.overridden
    if not isinstance(world, CheckedWorld):
        return _table(world, state, now, scored)
    lenient = dataclasses.replace(world, any_numbers=True)
    with np.errstate(all="ignore"):  # A coupled world may divide by zero on a trial patrol.
        try:
            table = _table(world, state, now, scored)
        except ValueError:  # If a coupling caused the wrong number, report the coupling instead.
            _check_uncoupled(lenient, state, now, scored, _table(lenient, state, now, scored))
            raise
        _check_uncoupled(lenient, state, now, scored, table)
    return table


def _table(world: World, state: Floats, now: Round, scored: bool) -> Floats:
    """Each level is tried at all locations at once."""
    patrols = (np.full(now.levels.shape, level) for level in range(len(now.shares)))
    no_finds = np.zeros(now.levels.shape, np.int8)
    columns = [_answer(world, state, now, scored, patrol, no_finds) for patrol in patrols]
    return np.stack(columns, axis=-1)


def _answer(
    world: World, state: Floats, now: Round, scored: bool, patrol: Ints, finds: NDArray[np.int8]
) -> Floats:
    """Each location's chance under `patrol`; or if `scored`, its expected worth.

    The world scores `finds` and then their opposite, so each location is seen with and without one.
    """
    trial = copy.copy(now)
    trial.t, trial.levels = now.t + 1, patrol
    trial.usual = now.curves[now.parks, now.locations, patrol]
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
    world: CheckedWorld, state: Floats, now: Round, scored: bool, table: Floats
) -> None:
    """Try patrols of mixed levels, and raise unless `table` predicts every answer.

    Between them the patrols give every location every level, and the last visits one location only.
    They differ from round to round, so an episode also finds couplings that are rarely set off.
    """
    name, n_levels = type(world.inner).__name__, len(now.shares)
    rng = np.random.default_rng(now.t[0])
    offsets = rng.integers(n_levels, size=now.levels.shape)
    lone = (now.locations == rng.choice(now.locations)) * np.full(now.levels.shape, n_levels - 1)
    finds = rng.integers(2, size=now.levels.shape, dtype=np.int8)
    answer = functools.partial(_answer, world, state, now, scored, finds=finds)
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
