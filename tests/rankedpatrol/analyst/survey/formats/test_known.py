import pytest

from rankedpatrol import import_park
from tests.rankedpatrol.analyst.helpers import animals
from tests.rankedpatrol.analyst.survey.formats.samples import ARCHIVE, CAMTRAP, INSIGHTS


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize(
    ("files", "name"), [(CAMTRAP, "Camtrap DP"), (INSIGHTS, "Wildlife"), (ARCHIVE, "Darwin Core")]
)
def test_a_standard_export_as_a_folder_or_a_zip(export, files, name, zipped):
    imported = import_park(export(files, zipped), "Bos alba")
    assert imported.format.startswith(name)
    assert animals(imported) == {"d1": 3, "d2": 3, "d3": 0}
    assert imported.park.coordinates.tolist() == [[20, -5], [20, -5], [20.1, -5.1]]
    assert not len(imported.skipped)
