"""Slips in a world's class that would otherwise play the unchanged park, with no error."""

import difflib
import inspect
import types
from collections.abc import Iterator

from rankedpatrol_env.worlds.world import METHODS, World, overridden_by


def check_class(world: object) -> None:
    """Raise a ValueError for a misnamed method or `defaults`, or a method's wrong arguments."""
    if not (isinstance(world, type) and issubclass(world, World)):
        raise ValueError(f"a world must be a subclass of World (the class itself), not {world!r}")
    for name in overridden_by(world):
        _check_arguments(world, name)
    bases = [base for base in reversed(world.__mro__) if base not in World.__mro__]
    members = [item for base in bases for item in vars(base).items()]
    own, used = dict(members), {name for _, member in members for name in _names_used_by(member)}
    for name in sorted(own.keys() - used - set(dir(World))):
        if not name.startswith("_") and (advice := _advice(world, name, own[name])):
            raise ValueError(
                f"{world.__name__}.{name} overrides nothing, and the world never uses it. {advice} "
                "If it is a helper of yours, begin its name with an underscore"
            )


def _check_arguments(world: type[World], name: str) -> None:
    wanted, method = _arguments(getattr(World, name)), inspect.getattr_static(world, name)
    if isinstance(method, types.FunctionType):
        try:
            inspect.signature(method).bind("self", *wanted)
        except TypeError:
            raise ValueError(
                f"{world.__name__}.{name} must take (self, {', '.join(wanted)})"
            ) from None


def _advice(world: type[World], name: str, member: object) -> str:
    """What an unused member was probably meant to be, or nothing if it looks like no slip."""
    overridden = overridden_by(world)
    if isinstance(member, dict):
        is_near = not world.defaults and difflib.get_close_matches(name.lower(), ["defaults"])
        return "Did you mean defaults?" if is_near else ""
    if not isinstance(member, types.FunctionType) or not (arguments := _arguments(member)):
        return ""
    left = [method for method in METHODS if method not in overridden]
    if near := difflib.get_close_matches(name.lower(), left, n=1, cutoff=0.7):
        return f"Did you mean {near[0]}?"
    if arguments in (["state", "now"], ["parks"]) or not overridden:
        return f"The methods that a world can override are {', '.join(METHODS)}."
    return ""


def _arguments(method: types.FunctionType) -> list[str]:
    return list(inspect.signature(method).parameters)[1:]


def _names_used_by(member: object) -> Iterator[str]:
    """The attribute names in a method's code, or a property's, nested functions included."""
    if isinstance(member, types.CodeType):
        yield from member.co_names
        inner = list(member.co_consts)
    else:
        parts = ("__code__", "__wrapped__", "fget", "func")
        inner = [getattr(member, part) for part in parts if hasattr(member, part)]
    for one in inner:
        yield from _names_used_by(one)
