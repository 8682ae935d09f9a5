"""`rankedpatrol plan`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rankedpatrol.cli import options, terminal


def command(
    park: Annotated[Path, Argument(help="A park file, from import-park.")],
    budget: Annotated[
        float | None,
        Option(
            help="The total effort for the round, in the unit of the effort levels. Give "
            "either this or --posts."
        ),
    ] = None,
    posts: Annotated[
        Path | None,
        Option(
            help="Plan walks from ranger posts, in place of --budget. This table has each "
            "post's name, its coordinates, its walks in a round and the km of one walk."
        ),
    ] = None,
    log: Annotated[
        Path | None,
        Option(
            help="A table of past patrols, with a date or round, a location, an effort and the "
            "snares found. Without it, the plan is for the first round."
        ),
    ] = None,
    out: Annotated[
        Path, Option(help="The file to write the patrol to: .csv, .geojson or .gpx.")
    ] = Path("next.csv"),
    lam: Annotated[
        float,
        Option(help="λ, from 0 (only the ranking of the species counts) to 1 (only snares count)."),
    ] = 0.5,
    agent: Annotated[
        str,
        Option(
            help="The agent that chooses the patrol: a name from `rankedpatrol list`, or "
            "name(option=value)."
        ),
    ] = "field-patrol",
    seed: Annotated[int, Option(help="The seed for an agent that draws random numbers.")] = 0,
    horizon: Annotated[
        int, Option(help="The number of rounds still to come. More rounds mean more exploring.")
    ] = 100,
    picture: Annotated[
        Path | None,
        Option(
            "--map", help="The map to draw: .png, .pdf or .svg.", show_default="a PNG beside --out"
        ),
    ] = None,
    geojson: Annotated[
        Path | None, Option(help="Also write the plan to this GeoJSON file, for a GIS.")
    ] = None,
    gpx: Annotated[
        Path | None,
        Option(
            help="Also write this GPX file for a GPS handset, with waypoints, or with --posts "
            "the routes."
        ),
    ] = None,
    routes: Annotated[
        Path | None,
        Option(help="With --posts, also write each point of each walk to this CSV file."),
    ] = None,
    page: Annotated[
        Path | None,
        Option(
            help="The web page to write, with the map and the reasons for the plan.",
            show_default="HTML beside --out",
        ),
    ] = None,
    closed: Annotated[
        Path | None, Option(help="A file that lists the locations to keep out of in this round.")
    ] = None,
    lift: Annotated[
        bool,
        Option(
            help="Improve the agent's patrol wherever that leaves no group worse off and finds "
            "no fewer snares. Walks from --posts are not changed."
        ),
    ] = True,
    pace: Annotated[
        float | None,
        Option(help="With --posts, the km that a team walks in an hour.", show_default="2"),
    ] = None,
    effort_unit: Annotated[
        str | None,
        Option(
            help="With --posts, the unit of the log's effort: km or hours.",
            show_default="from the column's heading",
        ),
    ] = None,
    crs: options.Crs = None,
    effort_levels: options.EffortLevels = None,
    date_order: options.DateOrder = None,
    round_column: Annotated[
        str | None,
        Option(
            "--round-column",
            "--date-column",
            help="The heading of the log's column of dates or rounds, if it is not recognised.",
        ),
    ] = None,
    location_column: Annotated[str | None, options.column("locations")] = None,
    effort_column: Annotated[str | None, options.column("efforts in the log")] = None,
    snares_column: Annotated[str | None, options.column("snares found")] = None,
    x_column: Annotated[str | None, options.column("longitudes or eastings")] = None,
    y_column: Annotated[str | None, options.column("latitudes or northings")] = None,
    post_column: Annotated[str | None, options.column("the posts' names")] = None,
    walks_column: Annotated[str | None, options.column("walks in --posts")] = None,
    km_column: Annotated[str | None, options.column("km in --posts")] = None,
    sheet: Annotated[str | None, options.sheet("--log")] = None,
    posts_sheet: Annotated[
        str | None, Option(help="The worksheet or the map layer to read, if --posts has several.")
    ] = None,
    closed_sheet: Annotated[str | None, options.sheet("--closed")] = None,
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
    from rankedpatrol_env.support.files import Output
    from rankedpatrol_env.support.text import printable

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
