"""Real exports are read right, or refused with the flag that settles the doubt."""

import datetime
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

from rankedpatrol import import_park, plan
from rankedpatrol.analyst.tables import numerals, sources
from rankedpatrol_env import Park

CASES = Path(__file__).parents[1] / "data" / "cases"
ABC = Park([[3, 2, 1]], effort_levels=[0, 1, 2, 2.5, 4], locations=list("ABC"))


def counts(imported):
    """The first group's animals, by location."""
    animals = imported.park.density[0] * next(iter(imported.totals.values()))
    return dict(zip(imported.park.locations, animals.round(9).tolist(), strict=True))


def told(result):
    return " ".join(result.notes)


@pytest.fixture
def saved(tmp_path):
    """Files as a folder, or zipped under a folder's name, as a Mac does it."""

    def saved(files, zipped=False):
        if zipped:
            with zipfile.ZipFile(tmp_path / "export.zip", "w", zipfile.ZIP_DEFLATED) as archive:
                for name, text in files.items():
                    archive.writestr(f"export/{name}", text)
                    archive.writestr(f"__MACOSX/export/._{name}", "junk")
            return tmp_path / "export.zip"
        (tmp_path / "export").mkdir(exist_ok=True)
        for name, text in files.items():
            (tmp_path / "export" / name).write_text(text, encoding="utf-8")
        return tmp_path / "export"

    return saved


@pytest.fixture
def read(saved):
    return lambda text, rank="ox", **options: import_park(
        saved({"s.csv": text}) / "s.csv", rank, **options
    )


@pytest.fixture
def logged(saved):
    return lambda text, **options: plan(ABC, saved({"l.csv": text}) / "l.csv", budget=3, **options)


@pytest.mark.parametrize(
    ("file", "rank", "options", "expected", "note"),
    [
        ("camtrap-levels-summed/observations.csv", "Manis alba", {}, [1, 2], "Camtrap DP"),
        ("second-table-key/observations.csv", "Manis alba",
         {"coordinates": CASES / "second-table-key/deployments.csv"}, [1, 2], "on 'deploymentID'"),
        ("location-is-photo-url/images.csv", "alba", {}, [5, 1], "Wildlife Insights"),
        ("epithet-merges-genera/images.csv", "Tapirus americana", {}, [1, 0], "genus and species"),
        ("gbif-blank-counts/occurrence.csv", "Manis alba", {}, [1, 1], "2 records give no count"),
        ("prefixed-coordinates/survey.csv", "Rhino", {"cell_size": "1km"}, [1, 2], "AdjEasting"),
        ("occasion-columns/survey.csv", "duiker", {}, [18, 0], "occasions"),
        ("occasion-columns/survey.csv", "duiker", {"columns": {"count": "R1+R3"}}, [9, 0], "R1+R3"),
        ("totals-label-last/survey.csv", "pangolin,elephant", {}, [1, 2, 4], ""),
        ("totals-label-last/one_species.csv", "pangolin", {}, [1, 2, 4], ""),
        ("xlsx-merged-cells/survey.xlsx", "lion,kudu", {}, [21, 3], ""),
        ("xlsx-hidden-rows/survey.xlsx", "lion", {}, [1, 30, 2], "all the same: row 3"),
        ("xlsx-strict/survey.xlsx", "lion", {}, [1, 2], ""),
        ("sheet-per-species/survey.xlsx", "redduiker,blueduiker", {}, [1, 2], "a species each"),
        ("gis-file-message/export.zip", "pangolin", {}, [3, 2, 1], ""),
    ],
)  # fmt: skip
def test_surveys(file, rank, options, expected, note):
    imported = import_park(CASES / file, rank, **options)
    assert list(counts(imported).values()) == expected
    assert note in told(imported)


CAMTRAP = {
    "observations.csv": "observationID,deploymentID,mediaID,eventID,observationLevel,"
    "observationType,scientificName,count\n"
    "1,d1,,e1,event,animal,Bos alba,2\n2,d1,m1,e1,media,animal,Bos alba,2\n"
    "3,d1,,e2,event,blank,,\n4,d2,m2,e3,media,animal,Bos alba,1\n"
    "5,d2,m3,e3,media,animal,Bos alba,1\n"
    "6,d2,m3,e3,media,animal,Bos alba,2\n7,d1,,e4,event,animal,Bos alba,\n",
    "deployments.csv": "deploymentID,locationName,latitude,longitude\n"
    "d1,Ford,-5,20\nd2,Ford,-5,20\nd3,Ridge,-5.1,20.1\n",
    "media.csv": "mediaID,deploymentID\nm1,d1\n",
    "datapackage.json": "{}",
}
INSIGHTS = {
    "images_1.csv": "project_id,deployment_id,image_id,location,is_blank,genus,species,common_name,"
    "number_of_objects\n1,d1,a,gs://a,0,Bos,alba,White Ox,3\n1,d1,b,gs://b,1,,,Blank,1\n",
    "images_2.csv": "project_id,deployment_id,image_id,location,is_blank,genus,species,common_name,"
    "number_of_objects\n1,d2,c,gs://c,0,Bos,alba,White Ox,3\n1,d2,d,gs://d,0,Ardea,alba,Egret,9\n",
    "deployments.csv": "project_id,deployment_id,placename,longitude,latitude\n"
    "1,d1,Ford,20,-5\n1,d2,Ford,20,-5\n1,d3,Ridge,20.1,-5.1\n",
    "cameras.csv": "camera_id\n1\n",
}
TERM = '<field index="{}" term="http://rs.tdwg.org/dwc/terms/{}"/>'
ARCHIVE = {
    "meta.xml": '<archive xmlns="http://rs.tdwg.org/dwc/text/">'
    r'<core fieldsTerminatedBy="\t" fieldsEnclosedBy="" '
    'rowType="http://rs.tdwg.org/dwc/terms/Event">'
    '<files><location>visits.txt</location></files><id index="0"/>'
    + TERM.format(1, "decimalLongitude")
    + TERM.format(2, "decimalLatitude")
    + r'</core><extension fieldsTerminatedBy="\t" fieldsEnclosedBy="" ignoreHeaderLines="1" '
    'rowType="http://rs.tdwg.org/dwc/terms/Occurrence"><files><location>seen.txt</location></files>'
    '<coreid index="0"/>'
    + "".join(
        TERM.format(*pair)
        for pair in enumerate(
            ["scientificName", "individualCount", "occurrenceStatus", "habitat"], 1
        )
    )
    + "</extension></archive>",
    "visits.txt": "d1\t20\t-5\nd2\t20\t-5\nd3\t20.1\t-5.1\n",
    "seen.txt": 'a\tb\tc\td\te\nd1\tBos alba L., 1758\t3\tpresent\t"wet\n'
    "d2\tBos alba\t2\tpresent\t\nd2\tBos alba minor\t\tpresent\t\nd2\tBos alba\t\tabsent\t\n",
}


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize(
    ("files", "name"), [(CAMTRAP, "Camtrap DP"), (INSIGHTS, "Wildlife"), (ARCHIVE, "Darwin Core")]
)
def test_a_standard_export_as_a_folder_or_a_zip(saved, files, name, zipped):
    imported = import_park(saved(files, zipped), "Bos alba")
    assert imported.format.startswith(name)
    assert counts(imported) == {"d1": 3, "d2": 3, "d3": 0}
    assert imported.park.coordinates.tolist() == [[20, -5], [20, -5], [20.1, -5.1]]
    assert not len(imported.skipped)


def test_other_names_for_places_and_species(saved):
    by_place = import_park(saved(INSIGHTS), "white ox", columns={"location": "placename"})
    assert counts(by_place) == {"Ford": 6, "Ridge": 0}
    with pytest.raises(ValueError, match=r"several species: 'Bos alba', 'Ardea alba'"):
        import_park(saved(INSIGHTS), "alba")
    with pytest.raises(ValueError, match="twice"):
        import_park(saved(INSIGHTS), "Bos alba,White Ox")


def test_a_gbif_download_has_no_quoting(saved):
    rows = ["gbifID\tspecies\tlocality\tlocationID\tdecimalLatitude\tdecimalLongitude"]
    rows += ['1\tBos alba\t"Big tree\tx\t-5\t20', '2\tBos alba\t5" pipe\t\t-5.1\t20']
    assert import_park(saved({"0012.csv": "\n".join(rows)}, True), "Bos alba").totals == {
        "Bos alba": 2
    }


def test_a_distance_flat_file(read):
    header = "Region.Label,Area,Sample.Label,Effort,object,observer,distance,size\n"
    rows = "N,9,1,4,1,1,0.2,3\nN,9,1,4,1,2,0.2,3\nN,9,2,4,NA,NA,NA,NA\nS,7,1,5,2,1,0,1\n"
    imported = read(header + rows, "duiker")
    assert counts(imported) == {"N / 1": 3, "N / 2": 0, "S / 1": 1}
    assert "not corrected" in " ".join(imported.cautions)


def test_a_zip_is_held_to_the_limits_and_stays_in_memory(saved, monkeypatch, tmp_path):
    path = saved({"../../escape.csv": "site,ox\n" + "a,1\n" * 999}, zipped=True)
    assert import_park(path, "ox").totals == {"ox": 999}
    assert list(tmp_path.iterdir()) == [path]
    monkeypatch.setattr(sources, "MAX_BYTES", 3000)
    with pytest.raises(ValueError, match="unpacks to more"):
        import_park(path, "ox")
    with pytest.raises(ValueError, match="several tables"):
        import_park(saved({"a.csv": "", "b.csv": ""}, zipped=True), "ox")


@pytest.mark.parametrize(
    ("start", "kind"),
    [
        (b"\0\0\x27\x0a", "shapefile"),
        (b"II*\0", "GeoTIFF"),
        (b"PAR1", "Parquet"),
        (b'<?xml version="1.0"?><a/>', "XML"),
        (b'<?xml version="1.0"?>\n<gpx>', "GPX.*import-log"),
        (b'{"type": "FeatureCollection"}', "GeoJSON"),
    ],
)
def test_other_formats_are_named(tmp_path, start, kind):
    (tmp_path / "file").write_bytes(start + bytes(50))
    with pytest.raises(ValueError, match=kind):
        import_park(tmp_path / "file", "ox")


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("site,species,Adult males,Young\na,ox,2,1\n", '--count-column "Adult males+Young"'),
        ("site,species,n\n" + "".join(f"a,ox,{k}\n" for k in range(1, 9)), "--count-column none"),
        ("site,species,count\na,ox,\nb,elk,2\n", "--count-column none"),
        ("species,e,n1\nox,1,2\n", "--x-column"),
    ],
)
def test_doubt_names_the_flag(read, text, flag):
    with pytest.raises(ValueError, match=re.escape(flag)):
        read(text)
    if "none" in flag:
        assert read(text, columns={"count": "none"}).totals["ox"] == text.count("ox")


def test_a_kobo_export(read):
    header = "location,_location_latitude,_location_longitude,_location_altitude,animal\n"
    imported = read(header + "-5 20 300 4,-5,20,300,ox\n-5.1 20 310 4,-5.1,20,310,ox\n")
    assert imported.park.coordinates.tolist() == [[20, -5.1], [20, -5]]
    assert imported.park.coordinate_unit == "degrees"


@pytest.mark.parametrize(
    ("good", "bad"),
    [("20.00{},-5", "0,0"), ("20.00{},-5", "1E-10,1E-10"), ("20.00{},-5", "-999,-999"),
     ("50000{},9000000", "0,0"), ("20.00{},-5", "20,"), ("20.00{},-5", "25,-5")],
)  # fmt: skip
def test_a_bad_point_moves_no_location_and_its_row_is_named(read, good, bad):
    clean = "site,lon,lat,species\n" + "".join(
        f"{'ab'[k % 2]},{good.format(k)},ox\n" for k in range(6)
    )
    imported = read(f"{clean}a,{bad},ox\n")
    assert imported.park.coordinates.tolist() == read(clean).park.coordinates.tolist()
    assert imported.totals == {"ox": 7}
    assert "row 8" in " ".join(imported.cautions)


def test_the_corner_of_a_plots_own_grid_is_a_place(read):
    text = "x,y,ox\n0,0,1\n0,500,1\n500,0,1\n"
    assert read(text).park.n_locations == 3


def test_longitudes_are_angles(read):
    imported = read("site,lon,lat,ox\na,179.999,-16,1\na,-179.997,-16,1\nb,179.99,-16,1\n")
    assert imported.park.coordinates[0] == pytest.approx([-179.999, -16])
    assert not any("far" in caution or "mean" in caution for caution in imported.cautions)


def test_a_placeholder_is_no_count(read):
    imported = read("site,ox\na,3\nb,9999\nc,1\n")
    assert imported.totals == {"ox": 4}
    assert "row 3" in imported.cautions[0]


def test_where(read, cli):
    text = "site,year,kind,observer,ox\na,2024,foot,Ada,1\nb,2025.0,Foot,Ada,2\n"
    text += "c,2025,car,Bo,4\nd,2023,foot,Bo,8\n"
    assert counts(read(text, where=["year=2025", "YEAR=2024", "kind=foot"])) == {"a": 1, "b": 2}
    assert counts(read(text, where={"year": 2023})) == {"d": 8}
    words = ["import-park", "export/s.csv", "--rank", "ox", "--where"]
    assert "Did you mean 'car'" in cli(*words, "kind=cars", code=2)
    assert "Ada" not in cli(*words, "observer=Ida", code=2)
    assert "COLUMN=VALUE" in cli(*words, "foot", code=2)


def test_guesses_are_printed_last_and_apart(cli):
    printed = cli("import-park", CASES / "occasion-columns/survey.csv", "--rank", "duiker")
    assert "occasions" in printed.split("Check these")[1]
    assert printed.count("occasions") == 1


def test_a_count_may_not_be_of_snares(logged):
    text = (CASES / "count-taken-as-snares/log.csv").read_text()
    with pytest.raises(ValueError, match="--find Snare"):
        logged(text)
    assert "3 visits, 1 with a find" in told(logged(text, find="snare"))
    assert "1 visits, 1 with a find" in told(logged(text, where="observation=Snare"))


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("year,month", ["2023,12", "2024,2", "2024,12"]),
        ("Year,Month", ["2023,Dec", "2024,février", "2024,Dec"]),
        ("year,week", ["2023,9", "2024,2", "2024,9"]),
        ("year,round", ["2023,9", "2024,2", "2024,9"]),
        ("year,month,day", ["2023,12,5", "2024,2,5", "2024,12,5"]),
    ],
)
def test_a_year_in_a_column_of_its_own(logged, header, times):
    def planned(header, times):
        rows = (f"{time},A,1,{int(k == 2)}\n" for k, time in enumerate(times))
        return logged(
            f"{header},site,hours,snares\n" + "".join(rows), agent="field-patrol(discount=0.5)"
        )

    assert "3 rounds, 3 visits" in told(planned(header, times))
    assert planned(header, times).table.equals(planned("round", "123").table)


@pytest.mark.parametrize(
    "text",
    [
        "2:30",
        "02:30:00",
        "2h30",
        "2 h 30 min",
        "150 min",
        "2.5h",
        "2h 30m",
        "2 h 30",
        "2:30 h",
        "0 days 02:30:00",
    ],
)
def test_durations(logged, text):
    assert numerals.hours(text) == 2.5
    assert "between levels" not in told(
        logged(f"date,site,duration,snares\n2025-01-06,A,{text},1\n")
    )


def test_formulas_that_were_never_worked_out_are_refused():
    with pytest.raises(ValueError, match=r"row 2, column 'snares'.*Open the workbook.*save it"):
        plan(ABC, CASES / "xlsx-placeholder-zero/log.xlsx", budget=4)


def test_a_workbook_as_its_user_sees_it(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Survey"
    for row in (["site", "ox"], ["Big_x0020_tree", 2], [7, 5], [8, None], [None, 1]):
        book.active.append(row)
    book.active.merge_cells("B3:B4")  # Five animals, and not ten.
    book.active.merge_cells("A4:A5")
    places = book.create_sheet("Places")
    for row in (["site", "lon", "lat"], ["Big tree", 20, -5], [7, 20.1, -5], [8, 20.2, -5]):
        places.append(row)
    log = book.create_sheet("Log")
    log.append(["date", "site", "hours", "snares"])
    log.append([datetime.date(2025, 1, 6), "A", datetime.timedelta(hours=2.5), 1])
    book.save(path := tmp_path / "book.xlsx")
    imported = import_park(path, "ox", sheet="Survey", coordinates=path, coordinates_sheet="places")
    assert counts(imported) == {"Big tree": 2, "7": 5, "8": 1}
    assert imported.park.coordinates[:, 0].tolist() == [20, 20.1, 20.2]
    assert "between levels" not in told(plan(ABC, path, budget=3, sheet="Log"))
    for place, value, cause in (("B2", "#DIV/0!", "#DIV/0!"), ("XFD999999", 1, "spread over")):
        book.active[place] = value
        book.save(path)
        with pytest.raises(ValueError, match=cause):
            import_park(path, "ox", sheet="Survey")


def test_xls_and_ods(tmp_path):
    old = xlwt.Workbook()
    sheet = old.add_sheet("Counts")
    for r, row in enumerate([["site", "ox"], [None, 1], [None, 2], ["B", 4]]):
        for c, value in enumerate(row):
            if value is not None:
                sheet.write(r + 1, c + 1, value)
    sheet.write_merge(2, 3, 1, 1, 7, xlwt.easyxf(num_format_str="000"))
    sheet.row(4).hidden = True
    old.save(tmp_path / "old.xls")
    frame = pd.DataFrame({"site": "007", "visit": ["x", "y"], "ox": [1, 2]})
    frame.loc[2] = "B", "x", 4
    frame.set_index(["site", "visit"]).to_excel(tmp_path / "open.ods", startrow=1, startcol=1)
    for name in ("open.ods", "old.xls"):
        imported = import_park(tmp_path / name, "ox")
        assert counts(imported) == {"007": 3, "B": 4}
    assert "row 5" in imported.cautions[0]


def test_the_stations_with_no_fix(read):
    imported = import_park(CASES / "no-fix-zero-coordinates/survey.csv", "pangolin")
    assert imported.park.coordinates[0] == pytest.approx([20.001, -5.002])
    cells = import_park(CASES / "no-fix-zero-coordinates/survey2.csv", "pangolin", cell_size="1km")
    assert np.ptp(cells.park.coordinates, axis=0).max() < 0.1
    assert cells.skipped["row"].tolist() == [20]
