"""The gridworld's transition table, `P`."""

from collections.abc import Iterator, Mapping
from typing import Any

from rankedpatrol_env.gridworld.rules import Rules
from rankedpatrol_env.support import checks

Outcome = tuple[float, int, float, bool]  # Probability, next state, reward, terminated.
MAX_CACHED = 5_000_000  # Outcomes, of about 100 bytes each. The 8 × 8 map has 2.4 million.


class TransitionTable(Mapping[int, dict[int, list[Outcome]]]):
    """Reads like FrozenLake's dict of dicts, but works out each state when it is first asked for.

    Each next state is listed once, and none has probability 0.
    """

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._cache: dict[int, dict[int, list[Outcome]]] = {}
        self._n_cached = 0

    def __len__(self) -> int:
        return self._rules.n_states

    def __iter__(self) -> Iterator[int]:
        return iter(range(len(self)))

    def __getitem__(self, state: int) -> dict[int, list[Outcome]]:
        if state in self._cache:
            return self._cache[state]
        try:
            state = checks.index("a state", state, len(self))
        except ValueError as error:
            raise KeyError(str(error)) from None
        by_action = self._outcomes(state)
        if self._n_cached < MAX_CACHED:
            self._cache[state] = by_action
            self._n_cached += sum(map(len, by_action.values()))
        return by_action

    def _outcomes(self, state: int) -> dict[int, list[Outcome]]:
        rules = self._rules
        cell, snared_sites = rules.decode(state)
        arrivals = {end: self._arrivals(end, snared_sites) for end in {cell, *rules.moves[cell]}}
        by_action = {}
        for action, target in enumerate(rules.moves[cell]):
            ends = {cell: 1.0} if target == cell else {target: 1 - rules.slip, cell: rules.slip}
            by_action[action] = [
                (p_end * p_snares, next_state, reward, False)
                for end, p_end in ends.items()
                if p_end > 0
                for p_snares, next_state, reward in arrivals[end]
            ]
        return by_action

    def _arrivals(self, cell: int, snared_sites: list[int]) -> list[tuple[float, int, float]]:
        """(probability, next state, reward), given that the step ends with the ranger in `cell`."""
        rules = self._rules
        found = [(1.0, cell * 2 ** len(rules.sites), 0.0)]  # No snare yet. Each site splits this.
        for site, (site_cell, risk, weight) in enumerate(
            zip(
                rules.sites.tolist(), rules.site_risks.tolist(), rules.weights.tolist(), strict=True
            )
        ):
            if site_cell != cell:  # Where the ranger stands, any snare is lifted.
                p_snare = 1.0 if site in snared_sites else risk
                empty = [(p * (1 - p_snare), state, reward) for p, state, reward in found]
                snared = [(p * p_snare, s + 2**site, reward - weight) for p, s, reward in found]
                found = [outcome for outcome in empty + snared if outcome[0] > 0]
        return found

    def __repr__(self) -> str:
        return (
            f"<P for {len(self):,} states. P[s][a] lists "
            "(probability, next state, reward, terminated)>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._rules,)  # A copy starts with an empty cache.
