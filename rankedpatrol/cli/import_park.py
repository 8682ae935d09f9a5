"""`rankedpatrol import-park`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rankedpatrol.cli import options, terminal


def command(
    tables: Annotated[
        list[Path],
        Argument(
            help="The species survey: tables (CSV, TSV, xlsx, xls or ods), or standard exports "
            "such as Camtrap DP, as folders or zips."
        ),
    ],
    rank: Annotated[
        str,
        Option(
            help="The species or groups, most vulnerable first, as in "
            "pangolin,elephant,duiker. A+B joins two species in one group."
        ),
    ],
    out: Annotated[Path, Option(help="The park file to write.")] = Path("park.json"),
    effort_levels: options.EffortLevels = None,
    coordinates: Annotated[
        Path | None, Option(help="A second table, with the coordinates of each location.")
    ] = None,
    coordinate_unit: Annotated[
        str | None,
        Option(help="The unit of the coordinates, degrees or metres, if it is not detected."),
    ] = None,
    cell_size: Annotated[
        str | None,
        Option(
            help="Make the locations the cells of a grid with this side, such as 500 (metres), "
            "2km or 0.01deg."
        ),
    ] = None,
    crs: options.Crs = None,
    boundary: Annotated[
        Path | None,
        Option(
            help="The park's outline, as GeoJSON, shapefile, GeoPackage or KML. Every cell "
            "that it touches becomes a location. It needs --cell-size."
        ),
    ] = None,
    boundary_where: Annotated[
        list[str] | None,
        Option(
            help="Use only the boundary's shapes with COLUMN=VALUE. part=1 picks the first of "
            "several separate parts. Repeatable."
        ),
    ] = None,
    layer: Annotated[
        list[Path] | None,
        Option(
            help="A map file that adds terrain to each location: its distance to a vector "
            "layer such as roads, or a raster's value there. Repeatable."
        ),
    ] = None,
    smooth: Annotated[
        str | None,
        Option(
            help="auto estimates each group's density from a thin survey. A distance, such as "
            "2km, spreads each sighting over it. Otherwise the raw counts are used."
        ),
    ] = None,
    risk: Annotated[
        Path | None,
        Option(
            help="A table of measured chances of finding a snare, for each location or for "
            "each location and effort."
        ),
    ] = None,
    features: Annotated[
        Path | None,
        Option(
            help="A table of terrain, with a row for each location and columns of numbers or "
            "categories."
        ),
    ] = None,
    location_column: Annotated[str | None, options.column("locations")] = None,
    species_column: Annotated[str | None, options.column("species")] = None,
    count_column: Annotated[
        str | None,
        Option(
            help="The heading of the column of animal counts, if it is not recognised. R1+R2 "
            "adds two columns, and none counts one animal for each row."
        ),
    ] = None,
    x_column: Annotated[str | None, options.column("longitudes or eastings")] = None,
    y_column: Annotated[str | None, options.column("latitudes or northings")] = None,
    risk_column: Annotated[str | None, options.column("chances in --risk")] = None,
    sheet: Annotated[str | None, options.sheet("the survey")] = None,
    coordinates_sheet: Annotated[str | None, options.sheet("--coordinates")] = None,
    risk_sheet: Annotated[str | None, options.sheet("--risk")] = None,
    features_sheet: Annotated[str | None, options.sheet("--features")] = None,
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
