"""`rankedpatrol plan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from rankedpatrol.cli import options, terminal

if TYPE_CHECKING:
    from rankedpatrol.analyst.planning.planner import Plan

MAX_PRINTED = 30


def command(
    park: Annotated[Path, Argument(help="A park file, from import-park.")],
    budget: Annotated[float, Option(help="The effort for the round, in the park's unit.")],
    log: Annotated[
        Path | None, Option(help="Past patrols: date or round, location, effort, snares.")
    ] = None,
    out: Annotated[Path, Option(help="The table to write: .csv or .geojson.")] = Path("next.csv"),
    lam: Annotated[float, Option(help="λ: 1 is snares alone, 0 priority alone.")] = 0.5,
    agent: Annotated[str, Option(help="A name from `rankedpatrol list`.")] = "field-patrol",
    seed: Annotated[int, Option(help="For agents that draw at random.")] = 0,
    horizon: Annotated[int, Option(help="Rounds still to come. More means more exploring.")] = 100,
    picture: Annotated[
        Path | None, Option("--map", help="The map to draw.", show_default="a PNG beside --out")
    ] = None,
    geojson: Annotated[Path | None, Option(help="Also write the plan as GeoJSON.")] = None,
    effort_levels: options.EffortLevels = None,
    date_order: Annotated[str | None, Option(help="day-first or month-first.")] = None,
    round_column: Annotated[
        str | None, Option("--round-column", "--date-column", help="The date or round column.")
    ] = None,
    location_column: options.Column = None,
    effort_column: options.Column = None,
    snares_column: options.Column = None,
    sheet: options.Sheet = None,
    where: options.Where = None,
    find: options.Find = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
) -> None:
    """Plan the next patrol from a park and its patrol log."""
    from rankedpatrol.analyst.planning import maps
    from rankedpatrol.analyst.planning.planner import plan
    from rankedpatrol.writing import protect_inputs, write_csv
    from rankedpatrol_env import Park

    picture = picture or out.with_suffix(".png")
    protect_inputs([out, picture, geojson], [park, log])
    if out.suffix.lower() not in (".csv", ".geojson"):
        raise ValueError(f"--out must name a .csv or .geojson file, not {out}")
    if picture.suffix.lower() not in maps.PICTURES:
        raise ValueError(f"--map must end in {' or '.join(maps.PICTURES)}, not {picture}")
    loaded, as_geojson = Park.load(park), out.suffix.lower() == ".geojson"
    if geojson or as_geojson:
        maps.check_degrees(loaded)
    result = plan(
        loaded,
        log,
        budget=budget,
        lam=lam,
        agent=agent,
        seed=seed,
        horizon=horizon,
        effort_levels=options.effort_levels(effort_levels),
        columns={
            "round": round_column,
            "location": location_column,
            "effort": effort_column,
            "snares": snares_column,
        },
        date_order=date_order,
        sheet=sheet,
        where=where,
        find=find or (),
        encoding=encoding,
        decimal=decimal,
    )
    if as_geojson:
        maps.write_geojson(result, out)
    else:
        write_csv(result.table, out)
    if geojson:
        maps.write_geojson(result, geojson)
    maps.write_map(result, picture)
    _show(result, budget, lam)
    terminal.say(f"\nWrote {', '.join(str(path) for path in (out, picture, geojson) if path)}.")
    terminal.show_cautions(result.cautions)


def _show(result: "Plan", budget: float, lam: float) -> None:
    terminal.show_findings(result.notes, result.skipped, result.cautions)
    table = result.table[result.table["effort"] > 0].sort_values(
        "effort", ascending=False, kind="stable"
    )
    digits = 2 if table["chance"].median() >= 0.1 else 3  # Finds are often rare.
    rows = [
        (
            name,
            f"{effort:g}",
            f"{chance:.{digits}f}" + (f" ± {sd:.{digits}f}" if sd == sd else ""),
            f"{weight:.2f}",
        )
        for name, effort, chance, sd, weight, *_ in table.head(MAX_PRINTED).to_numpy()
    ]
    title = (
        f"Next patrol: effort {table['effort'].sum():g} of {budget:g}, at {len(table)} locations"
    )
    cut = f" (the first {MAX_PRINTED})" if len(table) > MAX_PRINTED else ""
    terminal.show_table(title + cut, ["location", "effort", "chance of a find", "weight"], rows)
    terminal.show_table(
        f"Expected benefit at λ = {lam:g}: the chance of a find where one of the animals lives",
        ["group", "benefit"],
        [(group, f"{benefit:.{digits + 1}f}") for group, benefit in result.benefit.items()],
    )
    terminal.show_table(
        "What λ trades: the best patrol on today's estimates, without exploring",
        ["λ", "snares", "priority", *result.park.groups],
        [
            (
                f"{row[0]:g}",
                f"{row[1]:.2f}",
                f"{row[2]:.2f}",
                *(f"{value:.{digits + 1}f}" for value in row[3:]),
            )
            for row in result.trade_offs.to_numpy()
        ],
    )
