"""A module for each lesson, in which `check_NAME(answer, rng)` checks the exercise NAME.

A check raises `Wrong` or returns. It holds no solution. It draws the right answer first and builds
the input from that, or it tests a property that only the right answer has, or it asks an
environment.
"""

import functools
import importlib
import pkgutil
from collections.abc import Callable

import numpy as np

from rankedpatrol.exercises.answer import Answer


@functools.cache
def by_exercise() -> dict[str, Callable[[Answer, np.random.Generator], None]]:
    modules = [
        importlib.import_module(f"{__name__}.{module.name}")
        for module in pkgutil.iter_modules(__path__)
    ]
    return {
        name.removeprefix("check_"): function
        for module in modules
        for name, function in vars(module).items()
        if name.startswith("check_") and function.__module__ == module.__name__
    }
