"""`rankedpatrol import-park`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rankedpatrol.cli import options, terminal


def command(
    tables: Annotated[
        list[Path], Argument(help="The survey: tables, or exports as folders or zips.")
    ],
    rank: Annotated[str, Option(help="Groups, most vulnerable first: A,B,C. A+B joins species.")],
    out: Annotated[Path, Option(help="The park file to write.")] = Path("park.json"),
    effort_levels: options.EffortLevels = None,
    coordinates: Annotated[
        Path | None, Option(help="A second table, with the coordinates of each location.")
    ] = None,
    coordinate_unit: Annotated[str | None, Option(help="degrees or metres.")] = None,
    cell_size: Annotated[
        str | None, Option(help="Bin points into a grid: 500 (metres), 2km or 0.01deg.")
    ] = None,
    crs: options.Crs = None,
    boundary: Annotated[
        Path | None, Option(help="The park's outline, for all its cells: GeoJSON, SHP, GPKG, KML.")
    ] = None,
    boundary_where: Annotated[
        list[str] | None,
        Option(help="Use only the boundary's shapes with COLUMN=VALUE, or part=1. Repeatable."),
    ] = None,
    layer: Annotated[
        list[Path] | None,
        Option(help="A feature: the distance to a vector layer, or a raster's value. Repeatable."),
    ] = None,
    smooth: Annotated[
        str | None,
        Option(help="auto, to estimate each group's density; or a distance to spread over: 2km."),
    ] = None,
    risk: Annotated[
        Path | None, Option(help="A table of measured chances: one a location, or whole curves.")
    ] = None,
    features: Annotated[
        Path | None, Option(help="A table of terrain: a row a location, with numbers or text.")
    ] = None,
    location_column: options.Column = None,
    species_column: options.Column = None,
    count_column: Annotated[
        str | None, Option(help="Its name; several, as R1+R2; or none, for one animal a row.")
    ] = None,
    x_column: options.Column = None,
    y_column: options.Column = None,
    risk_column: options.Column = None,
    sheet: options.Sheet = None,
    coordinates_sheet: options.Sheet = None,
    risk_sheet: options.Sheet = None,
    features_sheet: options.Sheet = None,
    where: options.Where = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
) -> None:
    """Turn a species survey into a park file."""
    from rankedpatrol.analyst.survey.importer import import_park
    from rankedpatrol.writing import protect_inputs

    protect_inputs([out], [*tables, coordinates, risk, features, boundary, *(layer or ())])
    imported = import_park(
        tables,
        rank,
        coordinates=coordinates,
        coordinate_unit=coordinate_unit,
        cell_size=cell_size,
        crs=crs,
        boundary=boundary,
        boundary_where=boundary_where,
        layers=layer or (),
        smooth=smooth,
        risk=risk,
        features=features,
        effort_levels=options.effort_levels(effort_levels),
        columns={
            "location": location_column,
            "species": species_column,
            "count": count_column,
            "x": x_column,
            "y": y_column,
            "risk": risk_column,
        },
        sheet=sheet,
        coordinates_sheet=coordinates_sheet,
        risk_sheet=risk_sheet,
        features_sheet=features_sheet,
        where=where,
        encoding=encoding,
        decimal=decimal,
    )
    park = imported.park
    rows = [
        (str(g + 1), group, f"{total:.10g}", str((park.density[g] > 0).sum()))
        for g, (group, total) in enumerate(imported.totals.items())
    ]
    header = ["rank", "group", "total", "locations with it"]
    with terminal.after_writing([(out, park.to_json())], imported.cautions):
        terminal.show_findings(imported.notes, imported.skipped, imported.cautions)
        terminal.show_table(f"{park.n_locations} locations", header, rows, (0, 1))
        terminal.say(f"\nEffort levels: {', '.join(f'{e:g}' for e in park.effort_levels)}.")
        if park.detection is None:
            terminal.say(
                "No --risk was given, so in `compare` risk is simulated. `plan` needs none."
            )
