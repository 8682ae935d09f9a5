"""Where `render_mode="human"` shows its frames: a window, or the output of a notebook's cell."""

import io
import sys
import time
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import image
from matplotlib.backends.registry import BackendFilter, BackendRegistry
from numpy.typing import NDArray

DPI = 100


class Window:
    def __init__(self) -> None:
        self._image: Any = None

    def show(self, pixels: NDArray[np.uint8], seconds: float) -> None:
        from matplotlib import pyplot as plt

        if self._image is None:
            figure = plt.figure(figsize=(pixels.shape[1] / DPI, pixels.shape[0] / DPI), dpi=DPI)
            axes = figure.add_axes((0, 0, 1, 1))
            axes.set_axis_off()
            self._image = axes.imshow(pixels)
            figure.show()
        self._image.set_data(pixels)
        self._image.figure.canvas.draw_idle()
        self._image.figure.canvas.start_event_loop(seconds)

    def close(self) -> None:
        if self._image is not None:
            from matplotlib import pyplot as plt

            plt.close(self._image.figure)


class NotebookOutput:
    """One picture under the running cell, which each frame replaces.

    The next cell gets a picture of its own, since running a cell again erases the earlier one.
    """

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._picture: Any = None
        self._execution: int | None = None  # Which run of a cell the picture belongs to.
        self._shown_at = 0.0

    def show(self, pixels: NDArray[np.uint8], seconds: float) -> None:
        from IPython import display

        png = io.BytesIO()
        image.imsave(png, pixels, format="png")
        bundle = {"image/png": png.getvalue(), "text/plain": "<a frame of the patrol>"}
        time.sleep(max(0.0, self._shown_at + seconds - time.monotonic()))
        if self._execution == self._shell.execution_count:
            self._picture.update(bundle, raw=True)
        else:
            self._picture = display.display(bundle, raw=True, display_id=True)
        self._execution, self._shown_at = self._shell.execution_count, time.monotonic()

    def close(self) -> None:
        """The last frame stays in the notebook."""


def open_screen() -> Window | NotebookOutput | None:
    """A window if matplotlib can open one, or else the notebook, if this is one."""
    if mpl.get_backend().lower() in BackendRegistry().list_builtin(BackendFilter.INTERACTIVE):
        return Window()
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return NotebookOutput(shell) if hasattr(shell, "kernel") else None
