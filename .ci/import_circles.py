"""Fail if modules import each other in a circle, even inside a function or under TYPE_CHECKING.

import-linter compares siblings, so it misses a circle that passes through a package's `__init__`.
"""

import graphlib
import sys

import grimp

graph = grimp.build_graph("rankedpatrol", "agents", "rankedpatrol_env", cache_dir=None)
imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
try:
    graphlib.TopologicalSorter(imports).prepare()
except graphlib.CycleError as error:
    sys.exit("A circle of imports: " + " -> ".join(reversed(error.args[1])))
