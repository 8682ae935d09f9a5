"""What a person runs: comparisons and their reports, park import and planning."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rankedpatrol.analyst.patrols.importer import import_log
    from rankedpatrol.analyst.planning.planner import plan
    from rankedpatrol.analyst.survey.importer import import_park
    from rankedpatrol.comparing import Results, compare

__all__ = ["Results", "compare", "import_log", "import_park", "plan"]

# Loaded when first used, so that the command line starts without pandas or numba.
_HOMES = {
    "Results": "comparing",
    "compare": "comparing",
    "import_log": "analyst.patrols.importer",
    "import_park": "analyst.survey.importer",
    "plan": "analyst.planning.planner",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'rankedpatrol' has no attribute {name!r}")
    return getattr(importlib.import_module(f"rankedpatrol.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
