"""`rankedpatrol import-log`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rankedpatrol.cli import options, terminal

MAX_VALUES = 25  # Of each column.


def command(
    park: Annotated[Path, Argument(help="A park file with a grid, from import-park --cell-size.")],
    files: Annotated[
        list[Path],
        Argument(
            help="The patrol records: SMART or EarthRanger exports, tables of dated points, "
            "GPX files, or map files of lines and points."
        ),
    ],
    find: options.Find = None,
    round: Annotated[
        str, Option(help="The length of a round of the log: day, week, month or year.")
    ] = "month",
    out: Annotated[Path, Option(help="The patrol log to write, as a .csv file.")] = Path(
        "patrols.csv"
    ),
    where: options.Where = None,
    crs: options.Crs = None,
    max_gap: Annotated[
        float, Option(help="Points more than this many hours apart are not joined into a path.")
    ] = 4,
    max_speed: Annotated[
        float, Option(help="A step faster than this many km/h is taken for a GPS error.")
    ] = 60,
    date_order: options.DateOrder = None,
    utc_offset: Annotated[
        str | None,
        Option(
            help="The park's time zone, in hours from UTC, such as 3, -4 or +05:30.",
            show_default="from the files, or the park's longitude",
        ),
    ] = None,
    show: Annotated[
        list[str] | None,
        Option(
            help="Without --find, also list the values of this column, which are hidden if "
            "they may name people. Repeatable."
        ),
    ] = None,
    date_column: Annotated[list[str] | None, options.column("dates", repeatable=True)] = None,
    time_column: Annotated[
        list[str] | None, options.column("times of day", repeatable=True)
    ] = None,
    patrol_column: Annotated[
        list[str] | None,
        Option(
            help="The heading of the column that tells patrols apart, if it is not recognised; "
            "or none, if the points must not be joined into paths. Repeat it if the files "
            "differ."
        ),
    ] = None,
    x_column: Annotated[
        list[str] | None, options.column("longitudes or eastings", repeatable=True)
    ] = None,
    y_column: Annotated[
        list[str] | None, options.column("latitudes or northings", repeatable=True)
    ] = None,
    sheet: Annotated[
        list[str] | None,
        Option(
            help="The worksheet to read in workbooks. Give it once for all files, or once for each."
        ),
    ] = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
) -> None:
    """Turn patrol records into the log that `plan` reads. Without --find, list what they hold."""
    from rankedpatrol.analyst.patrols.importer import import_log
    from rankedpatrol.writing import as_csv, protect_inputs

    protect_inputs([out], [park, *files])
    if out.suffix.lower() != ".csv":
        raise ValueError(f"--out must name a .csv file, not {out}")
    named = {"date": date_column, "time": time_column, "patrol": patrol_column}
    with terminal.progress_bar("Records") as progress:
        log = import_log(
            park,
            files,
            find=find or (),
            round=round,
            where=where,
            crs=crs,
            max_gap=max_gap,
            max_speed=max_speed,
            columns=named | {"x": x_column, "y": y_column},
            date_order=date_order,
            utc_offset=utc_offset,
            show=show or (),
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            progress=progress,
        )
    if not find:
        listed = log.contents["rows"] > 0
        common = log.contents[listed].groupby("column", sort=False).head(MAX_VALUES)
        rows = [(column, value, f"{count:,}") for column, value, count in common.to_numpy()]
        terminal.show_table("What the files hold", ["column", "value", "rows"], rows, (0, 1))
        if not listed.all():
            others = ", ".join(log.contents["column"][~listed])
            terminal.say(f"\nSearched too, but not listed in case they name people: {others}")
            terminal.say("To see the values of one, add --show COLUMN.")
        terminal.say("\nNothing is written. Say what counts as a find, as in --find Snare.")
        return
    with terminal.after_writing([(out, as_csv(log.table))], log.cautions):
        terminal.show_findings(log.notes, log.skipped, log.cautions)
