"""`rankedpatrol plan`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rankedpatrol.cli import options, terminal


def command(
    park: Annotated[Path, Argument(help="A park file, from import-park.")],
    budget: Annotated[
        float | None, Option(help="The effort for the round, in the park's unit. Or give --posts.")
    ] = None,
    posts: Annotated[
        Path | None, Option(help="Plan walks from these: post, coordinates, walks, km of one walk.")
    ] = None,
    log: Annotated[
        Path | None, Option(help="Past patrols: date or round, location, effort, snares.")
    ] = None,
    out: Annotated[Path, Option(help="The table to write: .csv, .geojson or .gpx.")] = Path(
        "next.csv"
    ),
    lam: Annotated[float, Option(help="λ: 1 is snares alone, 0 priority alone.")] = 0.5,
    agent: Annotated[str, Option(help="A name from `rankedpatrol list`.")] = "field-patrol",
    seed: Annotated[int, Option(help="For agents that draw at random.")] = 0,
    horizon: Annotated[int, Option(help="Rounds still to come. More means more exploring.")] = 100,
    picture: Annotated[
        Path | None, Option("--map", help="The map to draw.", show_default="a PNG beside --out")
    ] = None,
    geojson: Annotated[Path | None, Option(help="Also write the plan as GeoJSON.")] = None,
    gpx: Annotated[
        Path | None, Option(help="Also write waypoints, or routes, for a handset.")
    ] = None,
    routes: Annotated[Path | None, Option(help="Also write the walks' points as CSV.")] = None,
    page: Annotated[
        Path | None, Option(help="The page to write.", show_default="HTML beside --out")
    ] = None,
    closed: Annotated[Path | None, Option(help="A list of locations to keep out of.")] = None,
    lift: Annotated[
        bool, Option(help="Improve the paper's patrol where that costs no group anything.")
    ] = True,
    pace: Annotated[
        float | None, Option(help="With --posts: km walked in an hour.", show_default="2")
    ] = None,
    effort_unit: Annotated[
        str | None,
        Option(help="With --posts: the log's, km or hours.", show_default="by its heading"),
    ] = None,
    crs: options.Crs = None,
    effort_levels: options.EffortLevels = None,
    date_order: options.DateOrder = None,
    round_column: Annotated[
        str | None, Option("--round-column", "--date-column", help="The date or round column.")
    ] = None,
    location_column: options.Column = None,
    effort_column: options.Column = None,
    snares_column: options.Column = None,
    x_column: options.Column = None,
    y_column: options.Column = None,
    post_column: options.Column = None,
    walks_column: options.Column = None,
    km_column: options.Column = None,
    sheet: options.Sheet = None,
    posts_sheet: options.Sheet = None,
    closed_sheet: options.Sheet = None,
    where: options.Where = None,
    find: options.Find = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
) -> None:
    """Plan the next patrol from a park and its patrol log."""
    from rankedpatrol.analyst.planning.outputs import gis_files, summary
    from rankedpatrol.analyst.planning.outputs.page import as_page
    from rankedpatrol.analyst.planning.outputs.picture import PICTURES, as_picture
    from rankedpatrol.analyst.planning.planner import plan
    from rankedpatrol.writing import as_csv, protect_inputs
    from rankedpatrol_env.files import Output
    from rankedpatrol_env.text import printable

    picture, page = picture or out.with_suffix(".png"), page or out.with_suffix(".html")
    protect_inputs([out, picture, page, geojson, gpx, routes], [park, log, closed, posts])
    kind = out.suffix.lower()
    if kind not in (".csv", ".geojson", ".gpx"):
        raise ValueError(f"--out must name a .csv, .geojson or .gpx file, not {out}")
    if picture.suffix.lower() not in PICTURES:
        raise ValueError(f"--map must end in {' or '.join(PICTURES)}, not {picture}")
    if routes and not posts:
        raise ValueError("--routes writes the walks of a plan with --posts; give those too")
    with terminal.progress_bar("Searching for walks") as progress:
        result = plan(
            park,
            log,
            budget=budget,
            posts=posts,
            lam=lam,
            agent=agent,
            seed=seed,
            horizon=horizon,
            lift=lift,
            closed=closed,
            crs=crs,
            effort_levels=options.effort_levels(effort_levels),
            columns={
                "round": round_column,
                "location": location_column,
                "effort": effort_column,
                "snares": snares_column,
                "x": x_column,
                "y": y_column,
                "post": post_column,
                "walks": walks_column,
                "km": km_column,
            },
            date_order=date_order,
            sheet=sheet,
            closed_sheet=closed_sheet,
            where=where,
            find=find or (),
            encoding=encoding,
            decimal=decimal,
            posts_sheet=posts_sheet,
            pace=pace,
            effort_unit=effort_unit,
            progress=progress,
        )
    forms = {
        ".csv": lambda plan: as_csv(plan.table),
        ".geojson": gis_files.geojson,
        ".gpx": gis_files.gpx,
    }
    asked = (out, kind), (geojson, ".geojson"), (gpx, ".gpx")
    outputs: list[Output] = [(path, forms[form](result)) for path, form in asked if path]
    if routes and result.routes is not None:
        outputs.append((routes, as_csv(result.routes)))
    image, key = as_picture(result, picture.suffix.lower())
    outputs += [(picture, image), (page, as_page(result))]

    tables = [summary.patrol(result), summary.benefits(result), summary.trade_offs(result)]
    with terminal.after_writing(outputs, result.cautions):
        terminal.show_findings(result.notes, result.skipped, result.cautions)
        if result.comparison:
            terminal.show_table(*summary.comparison(result.comparison))
            terminal.say(f"\n{printable(result.comparison.verdict)}")
            terminal.say(summary.comparison_key(result))
        for table in summary.walks(result):
            terminal.show_table(*table)
            terminal.say(f"\n{summary.reach(result)}")
        for table in (*tables, *summary.hot_spots(result), *summary.backtest(result)):
            terminal.show_table(*table)
        for text in (result.backtest.in_words(), *key):
            terminal.say(f"\n{text}")
