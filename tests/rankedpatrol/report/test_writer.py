import re
from pathlib import Path

import pandas as pd
import pytest

from rankedpatrol import Results, compare
from rankedpatrol.report import style
from rankedpatrol_env import Park

NAMES = ["<b>bold</b>", "$\\nonsense{$", "[red]x[/red]", "=1+1", "\x1b[2J象"]


def test_the_report_is_whole_and_names_stay_text(cli):
    Park([[1, 2, 3]] * 5, groups=NAMES).save("=<i>park.json")
    printed = cli("compare", "--park", "=<i>park.json", "--lam", 0.3, "--lam", 0.8, "--seeds", 2,
                  "--horizon", 8, "--budget", 1, "--agent", "lizard", "--out", "out")  # fmt: skip
    assert "[red]x[/red]" in printed
    assert "\x1b" not in printed
    page = Path("out/report.html").read_text()
    assert "&lt;b&gt;bold" in page
    assert not re.search("<b>|<i>|<script|https?:", page)
    assert page.count('src="data:image/png') == page.count("src=") == 7
    for suffix in ("png", "pdf"):
        assert len(list(Path("out/figures").glob(f"*.{suffix}"))) == 7
    for name in ("runs", "summary", "leaderboard"):
        assert set(pd.read_csv(f"out/{name}.csv")["risk"]) == {"simulated"}
    assert "Risk is simulated" in printed
    assert "Risk is simulated" in page
    assert set(pd.read_csv("out/runs.csv")["scenario"]) == {"'=<i>park"}
    assert "<b>" not in Results.load("out")._repr_html_()


def test_report_redraws_the_same_page(cli):
    measured = Park([[1, 2]], [[0, 0.1], [0, 0.5]])
    results = compare(
        {"$\\mine$": "lizard"}, park=measured, seeds=2, horizon=5, budget=1, out="out"
    )
    assert results.plot()._repr_png_().startswith(b"\x89PNG")
    page = Path("out/report.html")
    first = page.read_text()
    page.unlink()
    assert "simulated" not in cli("report", "out")
    assert page.read_text() == first


def test_an_agent_keeps_its_colour_in_any_company():
    crowd = style.styles(["mine", *style.BUILT_IN, "yours"])
    assert crowd["lizard"] == style.styles(["lizard"])["lizard"]
    assert len({line["color"] for line in crowd.values()}) == len(crowd)


@pytest.mark.slow
def test_reproduce(cli):
    printed = cli("reproduce", "--seeds", 2, "--horizon", 12, "--out", "out")
    runs = pd.read_csv("out/runs.csv")
    assert runs.groupby(["scenario", "lam", "agent"]).ngroups == 2 * 10 * 7
    assert "naive-rank-as-released" in printed
    assert Path("out/figures/figure-2.pdf").stat().st_size > 10_000
