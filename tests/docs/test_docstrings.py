"""`help()` and `--help` are enough: every public name, argument and flag is explained."""

import dataclasses
import doctest
import functools
import importlib
import inspect
import re

import gymnasium as gym
import pytest
import typer

import rankedpatrol_env
from docs.builder.public import public_names
from rankedpatrol.cli import app

PACKAGES = ("rankedpatrol", "rankedpatrol_env", "agents")
LISTED = [
    (name, getattr(importlib.import_module(module), name))
    for module, names in public_names().items()
    for name in names
]
PUBLIC = dict(LISTED)
COMMANDS = typer.main.get_command(app).commands
WITH_EXAMPLES = ["compare", "import_park", "import_log", "plan", "solve"]


def is_ours(thing):
    return (getattr(thing, "__module__", None) or "").partition(".")[0] in PACKAGES


def members(cls):
    """The public methods and properties that we define, inherited ones included."""
    kinds = property, functools.cached_property, classmethod, staticmethod
    for base in filter(is_ours, cls.__mro__):
        for name, member in vars(base).items():
            if not name.startswith("_") and (
                isinstance(member, kinds) or inspect.isfunction(member)
            ):
                yield name, getattr(cls, name)


def documented(name):
    """A public name and its members, by their full names."""
    thing = PUBLIC[name]
    own = members(thing) if inspect.isclass(thing) else ()
    return {name: thing} | {f"{name}.{member}": found for member, found in own}


def entries(thing, section):
    """The names that a section of the docstring explains."""
    body = re.search(rf"^{section}:\n((?: .*\n?)+)", inspect.getdoc(thing), re.MULTILINE)
    return set(re.findall(r"^    \*{0,2}(\w+): \S", body[1] if body else "", re.MULTILINE))


def explained(thing):
    """Its own entries, and those of a public class that it says documents the rest."""
    found = entries(thing, "Args") | entries(thing, "Attributes")
    for other in re.findall(r"`(\w+)`\s+documents\s+the\s", inspect.getdoc(thing)):
        found |= explained(PUBLIC[other])
    return found


def parameters(thing):
    if inspect.isclass(thing) and not (is_ours(thing.__init__) or issubclass(thing, tuple)):
        return set()  # The constructor is a library's, and so is its documentation.
    return set(inspect.signature(thing).parameters) - {"self"} if callable(thing) else set()


def test_each_name_is_listed_once():
    assert len(PUBLIC) == len(LISTED)


@pytest.mark.parametrize("package", PACKAGES)
def test_all_that_a_package_exports_is_listed(package):
    module = importlib.import_module(package)
    exported = {name for name in module.__all__ if not inspect.ismodule(getattr(module, name))}
    assert exported <= PUBLIC.keys()


def test_the_class_of_every_id_is_listed():
    points = [str(spec.entry_point) for spec in gym.registry.values()]
    ours = [point for point in points if re.fullmatch(r"rankedpatrol_env[\w.]*:\w+", point)]
    assert len(ours) > len(rankedpatrol_env.ENV_IDS)
    assert {point.partition(":")[2] for point in ours} <= PUBLIC.keys()


@pytest.mark.parametrize("name", PUBLIC)
def test_a_name_and_its_members_have_docstrings(name):
    own = PUBLIC[name].__doc__  # A class does not inherit this, but a dataclass makes one up.
    assert own
    assert not own.startswith(f"{name}(")
    assert [full for full, thing in documented(name).items() if not inspect.getdoc(thing)] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_every_argument_is_explained_and_no_other(name):
    for full, thing in documented(name).items():
        assert parameters(thing) - explained(thing) == set(), f"{full} does not explain these"
        assert entries(thing, "Args") - parameters(thing) == set(), f"{full} does not take these"


@pytest.mark.parametrize(
    "name", [name for name in PUBLIC if dataclasses.is_dataclass(PUBLIC[name])]
)
def test_every_field_is_explained_and_no_other(name):
    cls = PUBLIC[name]
    fields = {field.name for field in dataclasses.fields(cls)}
    assert fields <= explained(cls)
    assert entries(cls, "Attributes") <= fields | set(dir(cls))


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_and_each_of_its_flags_have_help_of_their_own(name):
    command = COMMANDS[name]
    texts = {parameter.name: parameter.help for parameter in command.params}
    assert command.help
    assert [flag for flag, text in texts.items() if not text] == []
    assert len(set(texts.values())) == len(texts)


def test_the_main_functions_have_examples():
    assert [name for name in WITH_EXAMPLES if ">>>" not in PUBLIC[name].__doc__] == []


@pytest.mark.parametrize(
    "thing",
    [
        pytest.param(thing, id=full)
        for name in PUBLIC
        for full, thing in documented(name).items()
        if ">>>" in (inspect.getdoc(thing) or "")
    ],
)
def test_an_example_gives_what_it_shows(thing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # An example must need no file of the repository.
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), {}, "example", None, 0)
    report = []
    failed, _ = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert not failed, "".join(report)
