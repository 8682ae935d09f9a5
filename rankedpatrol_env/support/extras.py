"""Libraries that are optional."""

import importlib.util

import gymnasium as gym

# CleanRL's scripts need Gymnasium 0.29, where single environments work and our batches cannot.
HAS_BATCHES = hasattr(gym.vector, "AutoresetMode")


def require(module: str, extra: str, need: str) -> None:
    """Unless `module` is installed, raise an ImportError that gives the install command.

    `need` opens the message, as in "--scheduler needs Dask".
    """
    if importlib.util.find_spec(module) is None:
        raise ImportError(
            f"{need}, which comes with the extra '{extra}'. In the rankedpatrol folder, run: "
            f'pip install ".[{extra}]"  (that is, rankedpatrol[{extra}])'
        )


def require_batches(what: str) -> None:
    """Unless Gymnasium is new enough for our batches, raise an ImportError that says so."""
    if not HAS_BATCHES:
        raise ImportError(
            f"{what} needs Gymnasium 1.2 or newer, and this is {gym.__version__}. "
            "Run: pip install --upgrade gymnasium"
        )
