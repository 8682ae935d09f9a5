"""Made-up files of the same kinds as the field's, each with its answer worked out by hand."""

import zipfile
from pathlib import Path

import openpyxl
import pytest

from rankedpatrol import import_park, plan
from rankedpatrol_env import Park

LEO = "Panthera leo"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(rows, name="table.csv"):
    """Rows are parted by semicolons."""
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(rows.replace(";", "\n") + "\n", encoding="utf-8")
    return name


def workbook(merged="", **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows.split(";"):
            sheet.append([int(c) if c.isdecimal() else c or None for c in row.split(",")])
        for cells in merged.split():
            sheet.merge_cells(cells)
    book.save("book.xlsx")
    return "book.xlsx"


def counts(table, rank="lion", **options):
    """The first group's animals at each location."""
    imported = import_park(table, rank, **options)
    animals = imported.park.density[0] * next(iter(imported.totals.values()))
    return dict(zip(imported.park.locations, animals.round(6), strict=True))


def warned(table, rank="lion", **options):
    return " ".join(import_park(table, rank, **options).cautions)


@pytest.mark.parametrize(
    ("rows", "rank"),
    [
        ("site,lion;A,2;A,3;A Total,5;B,4;B Total,4;Grand Total,9", "lion"),
        ("site,lion;A,5;Total North,5;B,4;Total général,9;Mean,4.5", "lion"),
        ("species,site,count;lion,A,5;lion,B,4;lion,All sites,9", "lion"),
        ("site,genus,species,count;A,Panthera,lion,5;B,,lion,4", "lion"),
        (f"site,common name,scientific name,count;A,Lion,{LEO},5;B,,{LEO},4", "lion"),
        (f"occurrenceID,locationID,scientificName,genus,specificEpithet,individualCount;"
         f"1,A,{LEO},Panthera,leo,5;2,B,{LEO},Panthera,,4", LEO),
        ("site,species,count,occurrenceStatus;A,lion,5,present;B,lion,4,present", "lion"),
        (f"occurrenceID,scientificName,individualCount,site,lat,lon;"
         f"1,{LEO},5,A,2,34;2,{LEO},4,B,,", LEO),
        (f"deployment_id,scientific_name,observation_type,count;"
         f"A,{LEO},photo,5;B,{LEO},track,4", LEO),
        (f"observation_id,deployment_id,site,scientific_name,individuals;"
         f"1,x,A,{LEO},5;2,y,B,{LEO},4", LEO),
        ("site,species,Jan,February,Oct;A,lion,1,2,2;B,lion,0,4,0", "lion"),
        ("Sample.Label,Effort,object,observer,distance,Cluster.size,species;"
         "A,1,1,Ana,10,2,lion;A,1,1,Ben,40,3,lion;B,1,2,1,9,4,lion;B,1,2,2,9,4,lion", "lion"),
        (f"deploymentID,sequenceID,mediaID,observationType,scientificName,count;"
         f"A,s1,m1,animal,{LEO},5;A,s1,m2,animal,{LEO},2;B,s2,m3,animal,{LEO},4", LEO),
        (f"deploymentID,eventID,observationLevel,scientificName,count,classificationMethod;"
         f"A,e1,event,{LEO},3,machine;A,e1,event,{LEO},5,human;B,e2,event,{LEO},4,machine", LEO),
    ],
)  # fmt: skip
def test_five_at_a_and_four_at_b(rows, rank):
    assert counts(saved(rows), rank) == {"A": 5, "B": 4}


@pytest.mark.parametrize(
    ("titles", "usual", "odd"),
    [
        ("deploymentID,observationLevel", "Event", "photo"),
        ("locationID,occurrenceStatus", "PRESENT", "excluded"),
    ],
)
def test_a_value_that_a_format_does_not_know_is_told(titles, usual, odd):
    table = saved(f"{titles},scientificName;A,{usual},{LEO};A,{odd},{LEO};B,,{LEO}")
    assert counts(table, LEO) == {"A": 2, "B": 1}
    assert "in row 3, and the animals there are counted" in warned(table, LEO)


def test_a_spreadsheets_error_as_a_location_is_told():
    assert "'#REF!', '#NAME?' is taken" in warned(saved("site,lion;#1,2;#REF!,4;#NAME?,1"))


def test_a_place_may_be_named_like_a_total():
    table = saved("site,lion;A,2;B,4;All Saints,3")
    assert counts(table) == {"A": 2, "B": 4, "All Saints": 3}
    assert "labelled like a total: row 4" in warned(table)


def test_a_species_under_two_common_names_is_told():
    table = saved(f"site,common name,scientific name;A,Lion,{LEO};B,African lion,{LEO}")
    assert "is not called 'Lion' in row 3" in warned(table)


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ("site,species,Herd size;A,lion,12;B,lion,30;C,lion,10+", "'Herd size'"),
        ("site,species,How many?;A,lion,12;B,lion,3;C,lion,unknown", "'How many"),
        ("Number,site,species,Group size;1,A,lion,3;2,A,lion,1;4,B,lion,2", "row numbers"),
    ],
)
def test_a_count_in_doubt_is_asked_for(rows, told):
    with pytest.raises(ValueError, match=f"{told}.*--count-column"):
        counts(saved(rows))


@pytest.mark.parametrize("marks", ["present,yes,no", "status,present,absent", "detected,1,0"])
def test_an_absence_is_no_animal(marks):
    rows = "site,species,{};A,lion,{};B,lion,{}".format(*marks.split(","))
    assert counts(saved(rows)) == {"A": 1, "B": 0}


def test_a_northing_is_no_count():
    imported = import_park(saved("site,species,E,N;A,lion,345000,9765000"), "lion")
    assert imported.totals == {"lion": 1}
    assert imported.park.coordinates.tolist() == [[345_000, 9_765_000]]


@pytest.mark.parametrize("point", ["-999,34.1", "0,34.1", "-2.1,0"])
def test_a_placeholder_in_one_coordinate_moves_nothing(point):
    table = saved(f"site,lion,lat,lon;A,1,-2.1,34.1;A,1,{point};B,1,-2.2,34.2")
    assert import_park(table, "lion").park.coordinates[0].tolist() == [34.1, -2.1]


@pytest.mark.parametrize("title", ["Waypoint ID,Station", "Record,Block"])
def test_a_row_with_no_fix_is_not_put_in_the_middle_of_a_wide_place(title):
    rows = "1,HQ,345000,9765000,2;2,HQ,365000,9785000,3;3,HQ,0,0,9"
    table = saved(f"{title},X,Y,lion;{rows}")
    assert counts(table, cell_size="1km") == {"1km_E345N9765": 2, "1km_E365N9785": 3}


def test_a_second_tables_key_in_doubt_is_asked_for():
    other = saved("id,stn,lat,lon;1,2,-2.2,34.2;2,1,-2.1,34.1", "places.csv")
    with pytest.raises(ValueError, match=r"'id' or in 'stn'.*heading 'station'"):
        counts(saved("station,lion;1,2;2,3"), coordinates=other)


def test_transects_are_joined_within_their_regions():
    table = saved("Region.Label,Sample.Label,Effort,distance;N,1,5,10;S,1,5,20")
    other = saved("Region.Label,Sample.Label,lon,lat;S,1,30,-3;N,1,30,-2", "places.csv")
    assert import_park(table, "ox", coordinates=other).park.coordinates[:, 1].tolist() == [-2, -3]


def test_where_sees_the_deployments():
    saved("deploymentID,habitat;A,forest;B,swamp;C,forest", "dp/deployments.csv")
    rows = f"deploymentID,observationLevel,scientificName,sex;A,event,{LEO},male;B,event,{LEO},"
    saved(rows, "dp/observations.csv")
    assert counts("dp", LEO, where="habitat=forest") == {"A": 1, "C": 0}
    whole = saved("{}", "dp/datapackage.json")
    assert counts(whole, LEO, where="sex=male") == {"A": 1, "B": 0, "C": 0}


def test_a_download_with_both_kinds_of_project():
    cat = "Panthera,leo"
    saved(f"deployment_id,sequence_id,genus,species,group_size;A,s1,{cat},5", "wi/sequences.csv")
    images = "deployment_id,sequence_id,image_id,genus,species,number_of_objects"
    saved(f"{images};A,s1,i1,{cat},1;B,,i2,{cat},4", "wi/images_7.csv")
    assert counts("wi", LEO) == {"A": 5, "B": 4}


def test_a_record_in_two_files_of_a_download_counts_once():
    titles = "deployment_id,image_id,genus,species,sex,number_of_objects"
    pair = "A,i1,Panthera,leo,Male,1;A,i1,Panthera,leo,Male,1"
    saved(f"{titles};{pair}", "wi/images_7.csv")
    saved(f"{titles};A,i1,Panthera,leo,Female,3;B,i2,Panthera,leo,,4", "wi/images_8.csv")
    assert "same records" not in warned("wi", LEO)
    saved(f"{titles};{pair}", "wi/images_7 (1).csv")
    saved(f"{titles},age;B,i2,Panthera,leo,,4,;C,i3,Panthera,leo,,2,Adult", "wi/images_9.csv")
    assert counts("wi", LEO) == {"A": 5, "B": 4, "C": 2}
    assert "images_9.csv: an earlier file has the same records" in warned("wi", LEO)


def test_an_event_lies_where_its_parent_does():
    titles = "eventID,parentEventID,decimalLatitude,decimalLongitude,coordinateUncertaintyInMeters"
    saved(f"{titles};S,,-2.1,34.1,;e1,S,,,30000;e2,e1,,,", "dw/event.txt")
    saved(f"occurrenceID,eventID,scientificName;1,e1,{LEO}", "dw/occurrence.txt")
    park = import_park("dw", LEO).park
    assert (park.locations, park.coordinates.tolist()) == (("e1", "e2"), [[34.1, -2.1]] * 2)
    assert "uncertain by 10 km" in warned("dw", LEO)


def test_columns_under_one_merged_heading_are_told_apart():
    book = workbook("A1:A2 B1:C1", survey="Site,Lion,;,2023,2024;A,1,4;B,3,1")
    with pytest.raises(ValueError, match="Did you mean 'Lion 202"):
        counts(book)
    assert counts(book, "Lion 2023+Lion 2024") == {"A": 5, "B": 4}
    assert counts(workbook("B1:C1 B2:C2", survey="Site,Lion,;A,5,")) == {"A": 5}


def test_each_species_sheet_may_have_its_own_headings():
    book = workbook(kudu="site,count;A,1", lion="Station,Number;A,5;B,4")
    assert counts(book, "lion,kudu") == {"A": 5, "B": 4}
    book = workbook(Sightings="site,species,count;A,lion,5", Lion="name,sex;Scar,M")
    assert counts(book) == {"A": 5}


def planned(log):
    return plan(Park([[1, 1]], None, [0, 1, 2], locations=["A", "B"]), log, budget=1)


def log_of(titles, times):
    return saved(f"{titles},site,hours,snares;" + ";".join(f"{t},A,1,0" for t in times.split()))


@pytest.mark.parametrize(
    ("titles", "times"),
    [
        ("year,month,date", "2024,1,5 2024,2,5 2025,Feb,5"),
        ("Patrol year,month", "2023,3 2024,3 2024,6"),
        ("month,day", "1,5 2,5 2,6"),
        ("year,month,week", "2024,1,1 2024,2,1 2024,2,2"),
        ("year,month,week", "2024,1,5 2024,2,5 2024,2,8 2025,2,8"),
        ("round,Rain last year", "1,4 1,5 2,4 3,4"),
    ],
)
def test_three_rounds_in_parts(titles, times):
    assert planned(log_of(titles, times)).table["past_visits"][0] == 3


def test_months_that_come_round_again_are_told():
    assert "has no year" in planned(log_of("month", "3 4 5 3 4")).cautions[0]
    assert not planned(log_of("month", "3 3 4 5")).cautions


def test_what_was_found_may_not_be_snares():
    rows = "round,site,hours,item,found;1,A,1,snare,1;1,B,1,carcass,2"
    with pytest.raises(ValueError, match="--find Snare"):
        planned(saved(rows))
    assert planned(saved(rows.replace("snare", "rain"))).table["past_finds"].sum() == 2


def test_an_effort_merged_over_places_is_told():
    book = workbook("C2:C3", log="round,site,hours,snares;1,A,2,1;1,B,,0")
    assert "give some to row 3" in planned(book).cautions[0]


def formatted(book, **codes):
    opened = openpyxl.load_workbook(book)
    for cell, code in codes.items():
        opened.worksheets[-1][cell].number_format = code
    opened.save(book)
    return book


def test_a_number_is_named_as_it_is_shown_and_counts_as_itself():
    book = workbook(survey="site,lion;1,5;1,4;1,3;1,2;1,1")
    codes = {"A2": '"CT"00', "A3": r"\T\R\-0", "A4": '"Site "0', "A5": "000", "B2": '"n "0'}
    right = {"CT01": 5, "TR-1": 4, "Site 1": 3, "001": 2, "1": 1}
    assert counts(formatted(book, **codes)) == right
    with zipfile.ZipFile(book) as old, zipfile.ZipFile("floats.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v>1</v>", b"<v>1.0</v>"))
    assert b"<v>1.0</v>" in Path("floats.xlsx").read_bytes()
    assert counts("floats.xlsx") == right


def test_a_log_of_such_numbers_fits_a_park_of_bare_ones():
    book = workbook(log="round,site,hours,snares;1,7,2,1;2,7,2,0")
    formatted(book, A2='"Tour "0', A3='"Tour "0', B2='"CT"00', B3='"CT"00')
    table = plan(Park([[1, 1]], None, [0, 1, 2], locations=["7", "8"]), book, budget=1).table
    assert table.set_index("location")["past_visits"].to_dict() == {"7": 2, "8": 0}


@pytest.mark.parametrize(
    ("merged", "rows", "visits"),
    [("A2:A3", "1,7,2,1;,8,2,0", {"7": 1, "8": 1}), ("B2:B3", "1,7,2,1;2,,2,0", {"7": 2, "8": 0})],
)
def test_such_a_number_may_be_merged_over_rows(merged, rows, visits):
    book = workbook(merged, log=f"round,site,hours,snares;{rows}")
    formatted(book, A2='"Tour "0', B2='"CT"00')
    table = plan(Park([[1, 1]], None, [0, 1, 2], locations=["7", "8"]), book, budget=1).table
    assert table.set_index("location")["past_visits"].to_dict() == visits
