"""Frames of an episode, as text or as pictures. Matplotlib is loaded by the first picture."""

import sys
from typing import TYPE_CHECKING, Any

import gymnasium as gym

from rankedpatrol_env import checks
from rankedpatrol_env.rendering.ansi import text_frame
from rankedpatrol_env.rendering.scene import Scene

if TYPE_CHECKING:
    from rankedpatrol_env.rendering.picture import Picture

MODES = ("ansi", "rgb_array", "human")


class Renderer:
    """Draws one environment's scenes in one render mode."""

    def __init__(self, mode: str | None, fps: int) -> None:
        self.mode = None if mode is None else checks.one_of("render_mode", mode, MODES)
        self.fps = fps
        self._picture: Picture | None = None

    def render(self, scene: Scene) -> Any:
        if self.mode is None:
            gym.logger.warn("render() draws nothing unless gym.make is given a render_mode")
            return None
        if self.mode == "ansi":
            return text_frame(scene)
        from rankedpatrol_env.rendering import picture

        if self.mode == "human" and not picture.has_display():
            encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
            print(text_frame(scene).encode(encoding, "replace").decode(encoding))
            return None
        if self._picture is None:
            self._picture = picture.Picture()
        if self.mode == "rgb_array":
            return self._picture.frame(scene)
        self._picture.show(scene, 1 / self.fps)
        return None

    def close(self) -> None:
        if self._picture is not None:
            self._picture.close()
        self._picture = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_picture": None}  # A copy opens its own figure when it needs one.
