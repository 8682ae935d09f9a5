from pathlib import Path

import pytest

from tests.rankedpatrol.analyst.helpers import counts, saved


def described(tag, kind, *fields, how=""):
    """A field is a term, or a term and its default."""
    terms = "http://rs.tdwg.org/dwc/terms/"
    listed = ""
    for index, (term, *default) in enumerate((field.split("=") for field in fields), 1):
        more = f'default="{default[0]}"' if default else ""
        listed += f'<field index="{index}" term="{terms}{term}" {more}/>'
    key = "id" if tag == "core" else "coreid"
    files = f'<files><location>{kind}s.csv</location></files><{key} index="0"/>'
    return f'<{tag} rowType="{terms}{kind}" {how}>{files}{listed}</{tag}>'


def archive(*tables, encoding="utf-8", **files):
    saved(f"<archive>{''.join(tables)}</archive>", "dwc/meta.xml")
    for kind, rows in files.items():
        Path(f"dwc/{kind}s.csv").write_bytes(rows.replace(";", "\n").encode(encoding))
    return "dwc"


def test_a_default_fills_an_empty_cell():
    core = described(
        "core", "Occurrence", "scientificName=lion", "locationID", "occurrenceStatus=absent"
    )
    rows = "1,lion,A,present;2,,A,present;3,lion,B,;4,elk,B,present"
    assert counts(archive(core, Occurrence=rows)) == {"A": 2, "B": 0}


@pytest.mark.parametrize("saved_as", ["cp1251", "utf-8"])
def test_the_declared_encoding_and_quote(saved_as):
    how = 'encoding="windows-1251" fieldsEnclosedBy="\'"'
    core = described("core", "Occurrence", "scientificName", "locationID", "basisOfRecord", how=how)
    assert counts(archive(core, Occurrence="1,lion,'Белый, 2',x", encoding=saved_as)) == {
        "Белый, 2": 1
    }


@pytest.mark.parametrize(
    ("field", "cell"), [("scientificName", "lion"), ("scientificName", ""), ("sex", "")]
)
def test_a_taxon_is_no_location_and_gives_its_name(field, cell):
    tables = (
        described("core", "Taxon", "scientificName"),
        described("extension", "Occurrence", field, "locationID"),
    )
    rows = f"t1,{cell},A;t1,{cell},B;t2,,B;t1,{cell},B"
    assert counts(archive(*tables, Taxon="t1,lion;t2,elk", Occurrence=rows)) == {"A": 1, "B": 2}


def test_two_terms_for_one_column_and_a_file_that_is_missing():
    core = described(
        "core", "SimpleDarwinRecord", "scientificName", "locationID", "locality", "basisOfRecord"
    )
    core = core.replace('index="3"', 'index="2"')
    assert counts(archive(core, SimpleDarwinRecord="1,lion,A,,x")) == {"A": 1}
    with pytest.raises(ValueError, match=r"lists 'more\.csv', which is missing"):
        counts(archive(core.replace("</files>", "<location>more.csv</location></files>")))
