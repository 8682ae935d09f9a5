"""The environments that a check hands to a student's function. They notice how they are used."""

import abc
import linecache
import re
from collections.abc import Sequence
from traceback import FrameSummary
from types import FrameType
from typing import Any

import gymnasium as gym
from gymnasium import spaces

FIVE_VALUES = "`step` returns five values: observation, reward, terminated, truncated and info."


class Misused(Exception):
    """An environment was called out of turn, or with no valid action."""


class Watched(gym.Env[Any, Any], abc.ABC):
    """An environment with numbered states and actions, which records what was done in it.

    Attributes:
        actions: Every action that it was given, over all episodes.
        episodes: The number of resets.
        last_seed: The seed that the last reset was given.
    """

    def __init__(self, n_states: int, n_actions: int) -> None:
        self.observation_space = spaces.Discrete(n_states)
        self.action_space = spaces.Discrete(n_actions)
        self.actions: list[int] = []
        self.episodes = 0
        self.last_seed: Any = None
        self._n_actions = n_actions
        self._reset_pair: tuple[Any, dict[str, Any]] = 0, {}
        self._outcome: tuple[Any, float, bool, bool, dict[str, Any]] = 0, 0, False, False, {}
        self._ending: str | None = None

    @abc.abstractmethod
    def start(self) -> int:
        """Begin an episode, and return its first state."""

    @abc.abstractmethod
    def move(self, action: int) -> tuple[int, float, bool, bool]:
        """The next state, the reward, terminated and truncated."""

    def reset(self, *, seed: Any = None, options: Any = None) -> tuple[Any, dict[str, Any]]:
        self.episodes, self.last_seed = self.episodes + 1, seed
        self._ending, self._reset_pair = None, (self.start(), {})
        return self._reset_pair

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        if not self.episodes:
            raise Misused("It calls `step` before `reset`.")
        if self._ending:
            raise Misused(
                f"It steps on after the episode was {self._ending}. An episode ends when either "
                f"flag is true. {FIVE_VALUES}"
            )
        if not self.action_space.contains(action):
            raise Misused(
                f"It plays {action!r}, and this environment's actions are the whole numbers from 0 "
                f"to {self._n_actions - 1}. Do not assume the gridworld's five."
            )
        self.actions.append(int(action))
        state, reward, terminated, truncated = self.move(int(action))
        self._ending = "terminated" if terminated else "truncated" if truncated else None
        self._outcome = state, reward, terminated, truncated, {}
        return self._outcome

    def hint(self, error: BaseException, frames: Sequence[tuple[FrameType, FrameSummary]]) -> str:
        """The habit of the old Gym that explains an error in the student's frames, if any does."""
        if frames and "too many values to unpack (expected 4" in str(error):
            frame, place = frames[-1]
            code = "".join(linecache.getlines(place.filename)[(place.lineno or 1) - 1 :][:3])
            if ".step(" in code or _uses(frame, place, self._outcome):
                return f"It expects the old Gym's four values from `step`.\n{FIVE_VALUES}"
        if any(_uses(frame, place, self._reset_pair) for frame, place in frames):
            return (
                "It takes the result of `reset` for the observation, as in the old Gym. `reset` "
                "returns two values: observation and info."
            )
        return ""


def _uses(frame: FrameType, place: FrameSummary, value: object) -> bool:
    """Whether the failing line names a variable that holds `value`, and does not index it."""
    names = re.findall(r"\w+(?![\w\[])", place.line or "")
    return any(frame.f_locals.get(name) is value for name in names)


class Scripted(Watched):
    """Goes through a list of states and rewards, whatever the actions.

    There is one more state than there are rewards. The last step terminates or is truncated.
    """

    def __init__(
        self, states: Sequence[int], rewards: Sequence[float], n_actions: int, *, terminates: bool
    ) -> None:
        super().__init__(max(states) + 1, n_actions)
        self.states, self._rewards, self._terminates, self._t = states, rewards, terminates, 0

    def start(self) -> int:
        self._t = 0
        return int(self.states[0])

    def move(self, action: int) -> tuple[int, float, bool, bool]:
        self._t += 1
        is_last = self._t == len(self._rewards)
        state, reward = int(self.states[self._t]), float(self._rewards[self._t - 1])
        return state, reward, is_last and self._terminates, is_last and not self._terminates

    def check_played_once(self) -> None:
        """Raise `Misused` unless it was played for one whole episode."""
        if not self.actions:
            raise Misused("It takes no step in the `env` that it is given.")
        if len(self.actions) != len(self._rewards):
            raise Misused(
                f"It takes {len(self.actions)} steps. It should play one whole episode, which has "
                f"{len(self._rewards)} here."
            )
