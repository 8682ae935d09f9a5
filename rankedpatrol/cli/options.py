"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option


def _usually(value: str) -> str:
    return f"{value}, or the environment's own"


Park = Annotated[
    str | None, Option(help="A park family or a park file.", show_default=_usually("landscape"))
]
ParkSeed = Annotated[int | None, Option(help="Play this one park in every run.")]
Lams = Annotated[
    list[float] | None,
    Option(
        "--lam",
        help="λ: 1 is snares alone, 0 priority alone. Repeatable.",
        show_default=_usually("0.5"),
    ),
]
Horizon = Annotated[int | None, Option(help="Rounds in a run.", show_default=_usually("500"))]
Budget = Annotated[float | None, Option(help="Effort for each round.", show_default=_usually("5"))]
Env = Annotated[
    str | None,
    Option(
        help="An environment id, or file.py:ID for a world of your own.",
        show_default="RankedPatrol-v0",
    ),
]
Settings = Annotated[
    list[str] | None,
    Option("--set", help="Any other argument of the environment, as name=value. Repeatable."),
]
Suite = Annotated[str | None, Option(help="A fixed set of scenarios: see `rankedpatrol list`.")]
Seeds = Annotated[int, Option(help="Runs of each agent in each scenario.", min=1, max=1_000_000)]
FirstSeed = Annotated[
    int, Option(help="The first run's seed. Tune from 10000, and report from 0.", min=0)
]
Jobs = Annotated[int, Option(help="Processes; -1 for one a core.")]
Folder = Annotated[
    Path | None, Option(help="The result folder.", show_default="one under results/")
]
Against = Annotated[
    str | None, Option(help="Also show each agent's paired differences from this agent.")
]
Replace = Annotated[
    bool, Option("--replace", help="Discard stored runs whose settings or source have changed.")
]

EffortLevels = Annotated[
    str | None, Option(help="The efforts that a location can get, such as hours: 0,1,2,4,8.")
]
Column = Annotated[str | None, Option(help="Its name, where it is not a usual one.")]
Sheet = Annotated[str | None, Option(help="The worksheet of a workbook.")]
Where = Annotated[list[str] | None, Option(help="Use only the rows with COLUMN=VALUE. Repeatable.")]
Find = Annotated[
    list[str] | None, Option(help="A word that marks a row as a find, such as Snare. Repeatable.")
]
Crs = Annotated[str | None, Option(help="The projection of coordinates in metres: EPSG:32736.")]
DateOrder = Annotated[str | None, Option(help="day-first or month-first.")]
Encoding = Annotated[str | None, Option(help="The code page of a text file, such as cp1251.")]
Decimal = Annotated[str | None, Option(help="The decimal mark: point or comma.")]


def settings(assigned: list[str] | None, **flags: Any) -> dict[str, Any]:
    """The environment's arguments that were given, by a flag or by `--set`."""
    from rankedpatrol.loading.literals import assignments

    given = {name: value for name, value in flags.items() if value is not None}
    more = assignments(assigned or [])
    if twice := sorted(given.keys() & more.keys()):
        raise ValueError(f"{twice[0]} is given both by its flag and by --set; keep one")
    return given | more


def effort_levels(text: str | None) -> int | list[float] | None:
    """`0,1,2,4,8` as efforts, or one whole number as a count of even steps over 0 to 1."""
    if text is None:
        return None
    try:
        return [float(part) for part in text.split(",")] if "," in text else int(text)
    except ValueError:
        raise ValueError(
            f"--effort-levels must be numbers such as 0,1,2,4,8, not {text!r}"
        ) from None
