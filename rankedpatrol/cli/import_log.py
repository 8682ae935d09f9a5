"""`rankedpatrol import-log`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rankedpatrol.cli import options, terminal

MAX_VALUES = 25  # Of each column.
Columns = Annotated[
    list[str] | None,
    Option(help="Its name, where it is not a usual one. Repeat it if files differ."),
]


def command(
    park: Annotated[Path, Argument(help="A park file with a grid, from import-park --cell-size.")],
    files: Annotated[
        list[Path], Argument(help="SMART or EarthRanger exports, dated points, GPX or line layers.")
    ],
    find: options.Find = None,
    round: Annotated[str, Option(help="day, week, month or year.")] = "month",
    out: Annotated[Path, Option(help="The log to write.")] = Path("patrols.csv"),
    where: options.Where = None,
    crs: options.Crs = None,
    max_gap: Annotated[float, Option(help="Hours. Points further apart are not joined.")] = 4,
    max_speed: Annotated[float, Option(help="km/h. A faster step is a GPS error.")] = 60,
    date_order: options.DateOrder = None,
    utc_offset: Annotated[
        str | None,
        Option(
            help="The park's clock, in hours from UTC: 3, -4 or +05:30.",
            show_default="from the files, or the park's longitude",
        ),
    ] = None,
    show: Annotated[
        list[str] | None, Option(help="Without --find: list this column's values too. Repeatable.")
    ] = None,
    date_column: Columns = None,
    time_column: Columns = None,
    patrol_column: Annotated[
        list[str] | None, Option(help="Its name; or none, if the points must not be joined.")
    ] = None,
    x_column: Columns = None,
    y_column: Columns = None,
    sheet: Annotated[
        list[str] | None, Option(help="The worksheet: once for all files, or once for each.")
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
