"""Runs a lesson's own code, so that what is measured and tested is what a student reads."""

import ast
from pathlib import Path
from types import SimpleNamespace
from typing import Any

EXAMPLES = Path(__file__).parents[1] / "examples"


def definitions(lesson: Path) -> SimpleNamespace:
    """A lesson's imports, functions and upper-case constants, without the cells that use them."""
    wanted = ast.Import | ast.ImportFrom | ast.FunctionDef
    body = [s for s in _statements(lesson) if isinstance(s, wanted) or _constant_name(s)]
    return _execute(lesson, body)


def run(lesson: Path, **constants: Any) -> SimpleNamespace:
    """Run a whole lesson, with other values for some of its upper-case constants."""
    body = _statements(lesson)
    assignments = {_constant_name(s): s for s in body if isinstance(s, ast.Assign)}
    for name, value in constants.items():
        assignments[name].value = ast.Constant(value)
    return _execute(lesson, body)


def _statements(lesson: Path) -> list[ast.stmt]:
    return ast.parse(lesson.read_text("utf-8")).body


def _constant_name(statement: ast.stmt) -> str | None:
    target = ast.unparse(statement.targets[0]) if isinstance(statement, ast.Assign) else ""
    return target if target.isupper() else None


def _execute(lesson: Path, body: list[ast.stmt]) -> SimpleNamespace:
    names: dict[str, Any] = {"__name__": "__main__", "__file__": str(lesson)}
    exec(compile(ast.fix_missing_locations(ast.Module(body, [])), lesson, "exec"), names)
    return SimpleNamespace(**names)
