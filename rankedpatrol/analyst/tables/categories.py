"""Categories as features, by the same rules for a table's column and for a raster."""

import re
from collections.abc import Mapping

import numpy as np

from rankedpatrol.analyst.tables import names
from rankedpatrol_env.arrays import Floats, Ints

MOST = 40
_LAND_COVER = (
    r"(land ?(cover|use)|world ?cover|glob ?cover|"
    r"\b(lulc|lc|lccs|nlcd|corine|clc|igbp)(?=\d{4}|\b)|"
    r"^habitat$|(cover|habitat|veg\w*|forest|soil) ?(class|code|type)|occupation d\w+ sol|"
    r"uso d\w+ s(ue|o)lo|tutupan ?lahan)"
)
_AN_AMOUNT = re.compile(
    r"\b(elev|altitud|height|slope|tree|canop|percent|frac|dens|intens|dist(?!ur|ri)|rain(?!for)|"
    r"precip|temp|popul|proportion|quantit)|"
    r"\b(dem|dtm|srtm|alt|pct|share|ndvi|evi|counts?|index|km)(\d|\b)"
)


def names_land_cover(name: str) -> bool:
    """For a file's name, such as `ESA_WorldCover_2021`."""
    return bool(re.search(_LAND_COVER, " ".join(names.words(name))))


def names_an_amount(name: str) -> bool:
    return "%" in name or bool(_AN_AMOUNT.search(" ".join(names.words(name))))


def is_heading_of_codes(title: str) -> bool:
    """For a table's column. `Land cover` holds codes, and `landcover_forest` one cover's share."""
    ending = r"( ?(class|code|type|id|\d+))*$"
    return bool(
        re.search(_LAND_COVER + ending, " ".join(names.words(title)))
    ) and not names_an_amount(title)


def could_be_codes(values: Floats) -> bool:
    """Whether they are a few whole numbers. 0 and 1 alone need no splitting into categories."""
    distinct = np.unique(values[~np.isnan(values)])
    return len(distinct) <= MOST and not (distinct % 1).any() and not {*distinct} <= {0, 1}


def of_codes(title: str, values: Floats) -> dict[str, Floats]:
    codes = np.unique(values[~np.isnan(values)])
    places = np.where(np.isnan(values), -1, np.searchsorted(codes, values))
    return indicators(title, dict(enumerate(f"{code:.0f}" for code in codes)), places)


def indicators(title: str, labels: Mapping[int, str], codes: Ints) -> dict[str, Floats]:
    """For each label: 1 where `codes` has its key, 0 where it has another's, and NaN elsewhere."""
    known = np.isin(codes, list(labels))
    return {
        f"{title} = {label}": np.where(known, codes == k, np.nan) for k, label in labels.items()
    }


def filled(values: Floats, is_category: bool) -> Floats:
    """A gap gets the category's share, or the quantity's median."""
    known = values[~np.isnan(values)]
    return np.where(np.isnan(values), known.mean() if is_category else np.median(known), values)
