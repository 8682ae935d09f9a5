"""Slips in a world's class that would otherwise be ignored in silence."""

import dataclasses
import difflib
import inspect
import sys
import types
import warnings
from collections.abc import Collection, Iterator
from typing import Any

from rankedpatrol_env.worlds.world import METHODS, Traits, World, overridden_by

# Names that a user might give a method, each with the name that it needs here.
SYNONYMS = {
    "reset": "start", "step": "move", "update": "move", "transition": "move", "reward": "score",
    "detection": "chances", "probability": "chances",
}  # fmt: skip


def check_class(world: object, settings: Collection[str]) -> None:
    """Raise a ValueError for a member that has no effect. `settings` are the usual arguments."""
    if not (isinstance(world, type) and issubclass(world, World)):
        raise ValueError(f"a world must be a subclass of World (the class itself), not {world!r}")
    for name in overridden_by(world):
        _check_arguments(world, name)
    _check_field_defaults(world)
    if isinstance(world.traits, dict) and world.traits.keys() & Traits._fields:
        raise ValueError(f"{world.__name__}.traits has no effect. Write traits = Traits(...)")
    for name, member in _unused_members(world).items():
        where = f"{world.__name__}.{name}"
        if isinstance(member, types.FunctionType):
            _check_unused_method(world, name, _arguments(member))
        elif name in Traits._fields:
            raise ValueError(f"{where} has no effect. Write traits = Traits({name}={member!r})")
        elif name in settings:
            raise ValueError(f'{where} has no effect. Write defaults = {{"{name}": {member!r}}}')
        elif isinstance(member, dict) and not world.defaults and _nearest(name, ["defaults"]):
            raise ValueError(f"{where} has no effect. Did you mean defaults?")


def _check_arguments(world: type[World], name: str) -> None:
    wanted, method = _arguments(getattr(World, name)), inspect.getattr_static(world, name)
    if isinstance(method, types.FunctionType):
        try:
            inspect.signature(method).bind("self", *wanted)
        except TypeError:
            raise ValueError(
                f"{world.__name__}.{name} must take (self, {', '.join(wanted)})"
            ) from None


def _check_field_defaults(world: type[World]) -> None:
    """A subclass changes a field's default only with both an annotation and the decorator."""
    for field in dataclasses.fields(world):
        written = inspect.getattr_static(world, field.name, field.default)
        if field.init and written is not field.default and not inspect.isdatadescriptor(written):
            raise ValueError(
                f"{world.__name__}.{field.name} = {written!r} has no effect. "
                + field_advice(world, field.name)
            )


def field_advice(world: type[World], name: str) -> str:
    return (
        f"Give {name} a type, as in `{name}: float = ...`, and put "
        f"@dataclasses.dataclass(frozen=True) above {world.__name__}."
    )


def _check_unused_method(world: type[World], name: str, arguments: list[str]) -> None:
    overridden = overridden_by(world)
    left = [method for method in METHODS if method not in overridden]
    meant = SYNONYMS[name] if SYNONYMS.get(name) in left else _nearest(name, left)
    advice = f"Did you mean {meant}?" if meant else f"A world can override {', '.join(METHODS)}."
    message = (
        f"{world.__name__}.{name} overrides nothing, and no other method calls it. {advice} "
        "If it is a helper of yours, begin its name with an underscore"
    )
    if arguments and (meant or not overridden):
        raise ValueError(message)
    if arguments in (["state", "now"], ["parks"]):
        warnings.warn(message, stacklevel=4)


def _nearest(name: str, known: list[str]) -> str | None:
    return next(iter(difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.7)), None)


def _arguments(method: types.FunctionType) -> list[str]:
    return list(inspect.signature(method).parameters)[1:]


def _unused_members(world: type[World]) -> dict[str, Any]:
    """The class's public members that its code never names, even in a function that it calls."""
    bases = [base for base in reversed(world.__mro__) if base not in World.__mro__]
    members = [item for base in bases for item in vars(base).items()]
    used = {name for _, member in members for name in _names_used_by(member)}
    module = getattr(sys.modules.get(world.__module__), "__dict__", {})
    for function in filter(inspect.isfunction, [module.get(name) for name in used]):
        used.update(_names_used_by(function))
    used |= {*dir(World), *(field.name for field in dataclasses.fields(world))}
    return {name: one for name, one in members if name not in used and not name.startswith("_")}


def _names_used_by(member: object) -> Iterator[str]:
    """The attribute names and the texts in a function's code, nested functions included."""
    if isinstance(member, types.CodeType):
        yield from member.co_names
        yield from (constant for constant in member.co_consts if isinstance(constant, str))
        inner = list(member.co_consts)
    else:
        parts = ("__code__", "__wrapped__", "fget", "func")
        inner = [getattr(member, part) for part in parts if hasattr(member, part)]
    for one in inner:
        yield from _names_used_by(one)
