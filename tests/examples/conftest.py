import io

import matplotlib.pyplot as plt
import pytest

from examples.instructors import lesson_code


@pytest.fixture
def run_script(tmp_path, monkeypatch):
    """Run a lesson or a solution with smaller constants. `pictures` counts those that it shows."""

    def run(path, **constants):
        shown = []
        monkeypatch.chdir(tmp_path)
        monkeypatch.syspath_prepend(path.parent)  # As Python does for a script.
        windows_console = io.TextIOWrapper(io.BytesIO(), "cp1252")
        monkeypatch.setattr("sys.stdout", windows_console)
        monkeypatch.setattr(
            plt, "show", lambda: (shown.append(plt.gcf().canvas.draw()), plt.close())
        )
        names = lesson_code.run(path, **constants)
        names.pictures = len(shown)
        return names

    return run
