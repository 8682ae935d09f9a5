"""Frames of an episode, as text or as pictures. Matplotlib is loaded by the first picture."""

import sys
from typing import TYPE_CHECKING, Any, Protocol

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from rankedpatrol_env.rendering.ansi import text_frame
from rankedpatrol_env.support import checks

if TYPE_CHECKING:
    from rankedpatrol_env.rendering.screens import NotebookOutput, Window

MODES = ("ansi", "rgb_array", "human")


def checked_mode(mode: str | None) -> str | None:
    return None if mode is None else checks.one_of("render_mode", mode, MODES)


class Painter(Protocol):
    def frame(self, scene: Any) -> NDArray[np.uint8]:
        """The scene as RGB pixels."""


class Renderer:
    """Draws the scenes of one environment with a park.

    For another kind of scene, override `text` and `new_painter`.
    """

    def __init__(self, fps: int) -> None:
        self.fps = fps
        self._painter: Painter | None = None
        self._screen: Window | NotebookOutput | None = None

    def text(self, scene: Any) -> str:
        return text_frame(scene)

    def new_painter(self, scene: Any) -> Painter:
        from rankedpatrol_env.rendering.picture import Picture

        return Picture()

    def render(self, scene: Any, mode: str | None) -> Any:
        """The mode is given each time, since scripts set `render_mode` to watch a trained agent."""
        if checked_mode(mode) == "ansi":
            return self.text(scene)
        if mode == "rgb_array":
            return self._pixels(scene)
        if mode == "human":
            self._show(scene)
        else:
            gym.logger.warn("render() draws nothing unless gym.make is given a render_mode")
        return None

    def _pixels(self, scene: Any) -> NDArray[np.uint8]:
        self._painter = self._painter or self.new_painter(scene)
        return self._painter.frame(scene)

    def _show(self, scene: Any) -> None:
        from rankedpatrol_env.rendering.screens import open_screen

        self._screen = self._screen or open_screen()
        if self._screen is None:
            encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
            print(self.text(scene).encode(encoding, "replace").decode(encoding))
        else:
            self._screen.show(self._pixels(scene), 1 / self.fps)

    def close(self) -> None:
        if self._screen is not None:
            self._screen.close()
        self._painter = self._screen = None

    def __getstate__(self) -> dict[str, Any]:
        # A copy opens its own figure when it needs one.
        return {**vars(self), "_painter": None, "_screen": None}
