import time

import pytest

AGENT = """
import os, time
from pathlib import Path
import numpy as np

class Mine:
    '''Draws from the global generator, and notes each run that it begins.'''

    def __init__(self, problem, seed=None, top=3, pause=0, fail_at=None):
        self.n, self.top, self.t = problem.n_locations, top, 0
        self.fail_at, self.seed = fail_at, seed
        with Path(__file__).with_name("begun.txt").open("a") as file:
            print(seed, os.getpid(), file=file)
        time.sleep(pause)

    def act(self, obs):
        self.t += 1
        if (self.seed, self.t) == self.fail_at:
            raise KeyError("lost in the woods")
        return np.random.randint(self.top, size=self.n)

    def observe(self, obs, reward):
        pass
"""


@pytest.fixture
def agent_file(tmp_path):
    """A user's agent, in a file with the name of our own package."""
    path = tmp_path / "agents.py"
    path.write_text(AGENT)
    return path


@pytest.fixture
def begun(tmp_path):
    """The (seed, process id) of each run that the user's agent has begun."""
    path = tmp_path / "begun.txt"
    return lambda: (
        [tuple(map(int, line.split())) for line in path.read_text().splitlines()]
        if path.exists()
        else []
    )


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing is most of the time of a small comparison, and has tests of its own."""
    from rankedpatrol.report import writer

    monkeypatch.setattr(writer, "_figures_and_page", lambda results, folder: [])


@pytest.fixture
def wait_until():
    def wait(condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "gave up waiting"
            time.sleep(0.02)

    return wait
