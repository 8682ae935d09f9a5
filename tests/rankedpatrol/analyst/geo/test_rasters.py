from pathlib import Path

import numpy as np
import pytest
import rasterio

from rankedpatrol import import_park
from tests.rankedpatrol.analyst.geo.maps import block
from tests.rankedpatrol.analyst.helpers import warnings_of

STRIPES = np.repeat([10, 80, 10, 30, 10], 10) * np.ones((50, 1))
SLOPE = 1000 + np.arange(50) * np.ones((50, 1))


def features(name, pixels, dtype, west=30, palette=False, survey_west=30):
    """The raster covers the survey's 5 by 5 cells. Gives their southern row, and the warnings."""
    place = rasterio.Affine(0.001, 0, west, 0, -0.001, -1.95)
    with rasterio.open("new.tif", "w", "GTiff", 50, 50, 1, "EPSG:4326", place, dtype) as raster:
        raster.write(pixels.astype(dtype), 1)
        if palette:
            raster.write_colormap(1, {10: (0, 100, 0), 80: (0, 0, 200)})
    survey = block(survey_west + 0.0001, -2)
    imported = import_park(survey.assign(site=range(25)), "ox", layers=Path("new.tif").rename(name))
    rows = imported.park.features[::5].T.tolist()
    return dict(zip(imported.feature_names, rows, strict=True)), warnings_of(imported)


@pytest.mark.parametrize(
    ("name", "dtype", "palette"),
    [("map", "uint8", True), ("ESA_WorldCover", "float32", False), ("Malta", "uint8", False)],
)
def test_codes_are_categories(name, dtype, palette):
    assert features(f"{name}.tif", STRIPES, dtype, palette=palette)[0] == {
        f"{name} = 10": [1, 0, 1, 0, 1],
        f"{name} = 30": [0, 0, 0, 1, 0],
        f"{name} = 80": [0, 1, 0, 0, 0],
    }


@pytest.mark.parametrize(
    ("name", "dtype", "warned"),
    [("tree_cover", "uint8", False), ("map", "int16", True), ("landuse_intensity", "uint8", True)],
)
def test_few_whole_numbers_may_be_a_quantity(name, dtype, warned):
    found, warnings = features(f"{name}.tif", STRIPES, dtype)
    assert (found, "'landcover'" in warnings) == ({name: [10, 80, 10, 30, 10]}, warned)


@pytest.mark.parametrize(
    ("placeholder", "dtype"),
    [
        (-32768, "int16"),
        (-9999, "float32"),
        (-3.4028235e38, "float32"),
        (65535, "uint16"),
        (2**31 - 1, "int32"),
        (1e20, "float64"),
    ],
)
def test_an_undeclared_placeholder_is_a_gap(placeholder, dtype):
    found, warnings = features("a.tif", np.where(SLOPE < 1010, placeholder, SLOPE), dtype)
    assert found == {"a": [1030, 1015, 1025, 1035, 1045]}
    assert "placeholder" in warnings


def test_longitudes_up_to_360_and_any_name():
    found, _ = features("a!;b.tif", SLOPE, "int16", west=300, survey_west=-60)
    assert found == {"a!;b": [1005, 1015, 1025, 1035, 1045]}


def test_many_values_are_a_quantity_whatever_the_name():
    assert list(features("LC_2020.tif", SLOPE, "uint16")[0]) == ["LC_2020"]


def test_255_is_yes_in_a_mask_and_a_gap_among_codes():
    assert features("forest.tif", (STRIPES > 10) * 255, "uint8")[0] == {
        "forest": [0, 255, 0, 255, 0]
    }
    codes = np.where(STRIPES == 30, 255, STRIPES + 150)
    assert list(features("landcover.tif", codes, "uint8")[0]) == [
        "landcover = 160",
        "landcover = 230",
    ]
