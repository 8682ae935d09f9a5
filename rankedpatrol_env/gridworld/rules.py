"""A gridworld's map and its numbers: all that the environment and the exact tools work from."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env import objective
from rankedpatrol_env.arrays import Floats, read_only
from rankedpatrol_env.support import checks


class Rules:
    """`GridEnv` builds on this, and documents its arguments and attributes."""

    # What each action adds to the (row, column): north, east, south, west and stay.
    directions = ((-1, 0), (0, 1), (1, 0), (0, -1), (0, 0))

    # `P` and the exact tools are computed from these, so they cannot be changed afterwards.
    desc: Any = checks.Fixed("desc")
    risks: Any = checks.Fixed("risks")
    site_risks: Any = checks.Fixed("site_risks", "risks")
    slip: Any = checks.Fixed("slip")
    lam: Any = checks.Fixed("lam")
    weights: Any = checks.Fixed("weights", "lam")
    post: Any = checks.Fixed("post", "desc")

    def __init__(self, desc: Sequence[str], risks: ArrayLike, slip: float, lam: float) -> None:
        self.desc = _checked_map(desc)
        self._read_map()
        self.risks = _checked_risks(risks, n_groups=int(self.groups.max()))
        self.site_risks = read_only(self.risks[self.groups - 1])
        self.slip = checks.number("slip", slip, 0, 1)
        self.lam = checks.number("lam (λ)", lam, 0, 1)

        # Γ is the paper's weight, with the sites as locations and each group spread evenly.
        lives_at = self.groups == np.arange(1, len(self.risks) + 1)[:, None]
        density = lives_at / lives_at.sum(axis=1, keepdims=True)
        priority = objective.priority_weights(density, scale=len(self.sites))
        self.weights = read_only(objective.weights(self.lam, priority))

        self.n_states: int = len(self.cells) * 2 ** len(self.sites)

    def _read_map(self) -> None:
        """Number the open cells, and find the post, the sites and where each move leads."""
        symbols = {
            (row, column): symbol
            for row, line in enumerate(self.desc)
            for column, symbol in enumerate(line)
            if symbol != "#"
        }
        self.cells = tuple(symbols)  # The (row, column) of each open cell.
        cell_at = {place: cell for cell, place in enumerate(self.cells)}
        self.moves = tuple(  # moves[cell][action] is the next cell, unless the move slips.
            tuple(cell_at.get((y + dy, x + dx), cell) for dy, dx in self.directions)
            for (y, x), cell in cell_at.items()
        )
        self.post = list(symbols.values()).index("H")
        groups = {
            cell_at[place]: int(symbol) for place, symbol in symbols.items() if symbol.isdigit()
        }
        self.sites = read_only(np.array(list(groups)))  # The cell of each site.
        self.groups = read_only(np.array(list(groups.values())))  # Each site's group, from 1.

        reachable = distances(self.moves, self.post)
        for cell, group in groups.items():
            if cell not in reachable:
                row, column = self.cells[cell]
                raise ValueError(
                    f"the site {group} at desc[{row}][{column}] cannot be reached from the post"
                )

    def _index(self, cell: int, snared_sites: list[int]) -> int:
        return (cell << len(self.sites)) + sum([1 << site for site in snared_sites])

    def encode(self, cell: int, snares: Iterable[int] = ()) -> int:
        """The index of a state.

        Args:
            cell: The number of the ranger's cell.
            snares: The numbers of the sites that hold a snare, as in `[0, 3]`.
        """
        snared_sites = self._checked_sites(snares)
        return self._index(checks.index("a cell's number", cell, len(self.cells)), snared_sites)

    def _checked_sites(self, snares: Iterable[int]) -> list[int]:
        listed = np.array(list(snares) if isinstance(snares, Iterable) else snares)
        if listed.ndim != 1 or listed.dtype == bool or len(set(listed)) < len(listed):
            raise ValueError(f"snares must list site numbers, each once, as in [0, 3]: {snares!r}")
        return [checks.index("a site's number", k, len(self.sites)) for k in listed.tolist()]

    def decode(self, state: int) -> tuple[int, list[int]]:
        """The ranger's cell in a state, and a list of the sites that hold a snare.

        Args:
            state: The state's index.
        """
        cell, bits = divmod(checks.index("a state", state, self.n_states), 2 ** len(self.sites))
        return cell, [site for site in range(len(self.sites)) if (bits >> site) & 1]

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for array in (self.risks, self.site_risks, self.weights):
            read_only(array)  # Copying an array unlocks it.


class GridScene(NamedTuple):
    """A moment of an episode, which a frame shows."""

    rules: Rules
    cell: int
    snared_sites: list[int]
    steps: int
    total_reward: float

    def headline(self) -> str:
        return (
            f"Step {self.steps}   snares {len(self.snared_sites)}   "
            f"total reward {self.total_reward:,.1f}"
        )


def _checked_map(desc: Sequence[str]) -> tuple[str, ...]:
    rows = tuple(desc) if isinstance(desc, Iterable) and not isinstance(desc, str) else ()
    if not rows or not all(isinstance(row, str) for row in rows):
        raise ValueError(f'desc must be a list of strings, such as ["1.H", ".#2"], not {desc!r}')
    for number, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise ValueError(
                f"the map is ragged: desc[{number}] has {len(row)} cells, and desc[0] has "
                f"{len(rows[0])}. Make every row as long, with # for impassable cells"
            )
        for column, symbol in enumerate(row):
            if symbol not in "H.#123456789":
                raise ValueError(
                    f"desc[{number}][{column}] is {symbol!r}. A cell is H (the post), . (open), "
                    "# (impassable) or a digit from 1 to 9 (a site of that group)"
                )
    symbols = "".join(rows)
    if symbols.count("H") != 1:
        raise ValueError(f"the map needs exactly one post, H, and has {symbols.count('H')}")
    groups = sorted({int(symbol) for symbol in symbols if symbol.isdigit()})
    if not groups:
        raise ValueError("the map has no site. Mark at least one cell with a group's digit")
    if groups[-1] != len(groups):
        raise ValueError(f"the map's groups are {groups}. Number them from 1, with no gap")
    return rows


def _checked_risks(risks: ArrayLike, n_groups: int) -> Floats:
    risks = checks.by_label("risks", risks, range(1, n_groups + 1))
    chances = checks.array("risks", [risks] if isinstance(risks, float) else risks, ("groups",))
    if len(chances) != n_groups:
        raise ValueError(
            f"risks must hold one chance for each of the map's {n_groups} groups, "
            f"not {len(chances)}: {chances.tolist()}"
        )
    for group, chance in enumerate(chances.tolist(), 1):
        checks.number(f"the risk of group {group}", chance, 0, 1)
    return chances


def distances(moves: Sequence[Sequence[int]], start: int) -> dict[int, int]:
    """The fewest moves from `start` to each cell that it can reach, by breadth-first search."""
    found, queue = {start: 0}, [start]
    for cell in queue:
        for neighbour in moves[cell]:
            if neighbour not in found:
                found[neighbour] = found[cell] + 1
                queue.append(neighbour)
    return found
