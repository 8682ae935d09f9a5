"""The API and command references, from the docstrings and the commands' own help."""

import inspect
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import typer.main

from docs.builder.public import public_names
from rankedpatrol.cli import app


def write_api_pages(folder: Path) -> list[str]:
    """Write a page for each package under `folder`/api, and return the pages' names."""
    pages: dict[str, list[str]] = {}
    for module, names in public_names().items():
        package = module.partition(".")[0]
        lines = pages.setdefault(package, [package, "=" * len(package), ""])
        lines += [_directive(module, name) for name in names]
    (folder / "api").mkdir(parents=True, exist_ok=True)
    for package, lines in pages.items():
        (folder / "api" / f"{package}.rst").write_text("\n".join(lines), "utf-8")
    return [f"api/{package}" for package in pages]


def _directive(module: str, name: str) -> str:
    found = resolve_name(f"{module}:{name}")
    if not inspect.isclass(found):
        return f".. autofunction:: {module}.{name}\n"
    if issubclass(found, tuple):  # A named tuple's docstring lists its fields.
        return f".. autoclass:: {module}.{name}\n"
    return f".. autoclass:: {module}.{name}\n   :members:\n"


def commands() -> str:
    """Markdown: a section for each command, with a table of its arguments and flags."""
    group: Any = typer.main.get_command(app)
    lines = []
    for name, command in group.commands.items():
        arguments = [one for one in command.params if one.param_type_name == "argument"]
        usage = " ".join(["rankedpatrol", name, *(_spellings(a)[0] for a in arguments), "[FLAGS]"])
        lines += ["", f"## `{name}`", "", inspect.cleandoc(command.help), "", "```", usage, "```"]
        if rows := [_row(one) for one in command.params if not one.hidden]:
            lines += ["", "| Argument or flag | Meaning |", "|---|---|", *rows]
    return "\n".join([*lines, ""])


def _spellings(parameter: Any) -> list[str]:
    """A flag's names, or an argument's name in capitals."""
    if parameter.param_type_name == "argument":
        return [f"{parameter.name.upper()}..." if parameter.nargs == -1 else parameter.name.upper()]
    return [*parameter.opts, *parameter.secondary_opts]


def _row(parameter: Any) -> str:
    sentences = [" ".join(parameter.help.split())]
    if parameter.required:
        sentences.append("Required.")
    elif isinstance(parameter.show_default, str):
        sentences.append(f"Default: {parameter.show_default}.")
    elif parameter.secondary_opts:
        default = parameter.opts if parameter.default else parameter.secondary_opts
        sentences.append(f"Default: `{default[0]}`.")
    elif parameter.default is not None and not isinstance(parameter.default, bool):
        sentences.append(f"Default: `{parameter.default}`.")
    meaning = " ".join(sentences).replace("|", r"\|").replace("<", r"\<")
    names = "<br>".join(f"`{name}`" for name in _spellings(parameter))
    return f"| {names} | {meaning} |"
