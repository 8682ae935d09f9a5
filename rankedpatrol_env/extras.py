"""Libraries that are optional."""

import importlib.util


def require(module: str, extra: str, need: str) -> None:
    """Unless `module` is installed, raise an ImportError that gives the install command.

    `need` opens the message, as in "--scheduler needs Dask".
    """
    if importlib.util.find_spec(module) is None:
        raise ImportError(
            f"{need}, which comes with the extra '{extra}'. In the rankedpatrol folder, run: "
            f'pip install ".[{extra}]"  (that is, rankedpatrol[{extra}])'
        )
