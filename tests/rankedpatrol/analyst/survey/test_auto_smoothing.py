import dataclasses
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks import surveys
from rankedpatrol import import_park, plan
from tests.rankedpatrol.analyst.helpers import saved, told, warnings_of

NOISY = "predict held-out sightings clearly worse"


def sightings(count=40, herd=1):
    """Of pangolins around one spot, and a row with none in each of 20 by 20 cells."""
    points = np.random.default_rng(0).normal(10_000, 2500, (count, 2))
    points = np.vstack([points, 500 + 1000 * np.array(list(np.ndindex(20, 20)))])
    table = pd.DataFrame(points + np.array([5e5, 9e6]), columns=["easting", "northing"])
    return table.assign(species="pangolin", count=herd * (table.index < count))


def imported(table, **options):
    return import_park(table, "pangolin", cell_size="1km", **options)


def test_auto_says_what_it_chose_and_keeps_the_animals():
    result = imported(sightings(), smooth="auto")
    assert result.totals == {"pangolin": 40}
    assert "pangolin: 40 sightings at " in told(result)
    assert "counts smoothed over about 1." in told(result)
    assert (result.cautions, result.park.noisy_groups) == ([], ())


def test_the_default_keeps_the_raw_counts_and_warns_again_in_each_plan(cli):
    sightings().to_csv("survey.csv", index=False)
    printed = cli("import-park", "survey.csv", "--rank", "pangolin", "--cell-size", "1km")
    planned = cli("plan", "park.json", "--budget", 5)
    for text in (printed, planned, Path("next.html").read_text(encoding="utf-8")):
        assert NOISY in " ".join(text.split())
        assert "--smooth auto" in " ".join(text.split())
    animals = 40 * imported(sightings()).park.density
    assert animals == pytest.approx(animals.round())


def test_a_park_whose_groups_are_replaced_loses_the_warning():
    park = dataclasses.replace(imported(sightings()).park, groups=["ox"])
    assert NOISY not in warnings_of(plan(park, budget=1))


def test_herds_are_no_surer_of_their_cells_than_lone_animals():
    lone, herds = (imported(sightings(herd=herd), smooth="auto").park for herd in (1, 30))
    assert herds.density == pytest.approx(lone.density)


def test_the_order_of_the_rows_changes_nothing():
    one, other = (imported(t, smooth="auto").park for t in (sightings(), sightings()[::-1]))
    assert one.density == pytest.approx(other.density)


@pytest.mark.parametrize(
    "rows",
    [
        "site,ox;A,300;B,0;C,100",
        "site,species,count;A,ox,300;B,ox,0;C,ox,100",
        "site,species;" + "A,ox;" * 300 + "B,hog;" + "C,ox;" * 100,
    ],
    ids=["wide", "totals", "sightings"],
)
def test_a_full_survey_stays_near_its_counts_in_any_shape(rows):
    assert NOISY not in warnings_of(import_park(saved(rows), "ox"))
    result = import_park(saved(rows), "ox", smooth="AUTO")
    assert result.park.density[0] == pytest.approx([0.75, 0, 0.25], abs=0.005)
    assert "400 sightings at 2 locations" in told(result)


def test_totals_that_are_not_whole_animals_are_left_with_a_warning():
    result = import_park(saved("site,ox,hog;A,0.3,2;B,0,0;C,0.1,1"), "ox,hog", smooth="auto")
    assert result.park.density[0] == pytest.approx([0.75, 0, 0.25])
    assert result.park.density[1].all()
    assert "The totals of 'ox' are not whole animals" in warnings_of(result)
    assert "few records for 'hog (3 animals)', so" in warnings_of(result)


@pytest.mark.parametrize(
    ("header", "row", "count"),
    [
        ("site,species,count,date", "s{0},ox,30,2024-01-{0:02}", 25),
        ("site,ox,Fecha", "s{0},30,2024-01-{0:02}", 25),
        ("locality,scientificName,individualCount,basisOfRecord", "s{0},ox,30,Occurrence", 25),
        ("site,species,count,date", "s{0},ox,30,2024-01-01", 750),
        ("site,species,count,start date", "s{0},ox,30,2024-01-{0:02}", 750),
    ],
    ids=["dated", "dated and wide", "standard export", "one date", "deployments"],
)
def test_herds_that_never_repeat_a_location_are_not_taken_for_totals(header, row, count):
    table = saved(";".join([header, *(row.format(k) for k in range(1, 26))]))
    assert f"ox: {count} sightings at 25 locations" in told(import_park(table, "ox", smooth="auto"))


def test_the_printed_percentages_add_up_to_100():
    survey = Path(__file__).parents[4] / "examples/made_up_park/survey.csv"
    notes = import_park(survey, "pangolin,elephant,duiker+bushpig", smooth="auto").notes
    blends = [re.findall(r"(\d+)% (?:raw|counts|spread)", note) for note in notes]
    assert [sum(map(int, blend)) for blend in blends if blend] == [100, 100, 100]


def test_a_misspelt_auto_is_refused():
    with pytest.raises(ValueError, match="must be auto, or a length such as"):
        imported(sightings(), smooth="atuo")


def test_on_simulated_parks_auto_protects_the_first_group_better_than_raw_counts():
    runs = pd.DataFrame([surveys.benefits(surveys.papers_patrol, seed, 200) for seed in range(3)])
    assert runs["`--smooth auto`"].mean() > 0.98 > runs["Raw counts"].mean()


def test_forty_real_nests_show_where_the_others_are(real_tables):
    table = real_tables / "kagwene.csv"
    park = import_park(table, "nests", features=table).park
    runs = pd.DataFrame([surveys.shares_in_best_tenth(park, 647, seed, 40) for seed in range(5)])
    assert runs["`--smooth auto`, with terrain"].mean() > 2 * runs["Raw counts"].mean()


def test_well_watched_real_cameras_keep_their_counts(real_tables):
    table, rank = real_tables / "penessoulou.csv", "Syncerus caffer,Erythrocebus patas"
    raw, auto = (import_park(table, rank, smooth=smooth).park for smooth in (None, "auto"))
    assert raw.noisy_groups == ()
    assert auto.density == pytest.approx(raw.density, abs=0.01)
