"""Names in other scripts. A glyph drawn as a box gives a warning, and warnings are errors here."""

from pathlib import Path

import gymnasium as gym
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager, get_data_path

from rankedpatrol import compare
from rankedpatrol_env import Park
from rankedpatrol_env.rendering import lettering, picture

KHMER, THAI, CHINESE, HINDI = "ដំរី", "ลิ่น", "穿山甲", "हाथी"
PARK = Park([[1, 2], [2, 1], [1, 1]], groups=[KHMER, "éland", THAI], locations=[CHINESE, "Ford"])


@pytest.fixture
def install(monkeypatch, tmp_path):
    """A machine with only matplotlib's own fonts, and a way to put a made-up one on it."""
    manager, installed = font_manager.fontManager, []
    own = [face for face in manager.ttflist if face.fname.startswith(get_data_path())]
    monkeypatch.setattr(manager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: installed)

    def add(family, letters):
        pen, builder = TTGlyphPen(None), FontBuilder(1000)
        pen.moveTo((0, 0))
        pen.lineTo((250, 700))
        pen.lineTo((500, 0))
        pen.closePath()
        glyphs = dict.fromkeys([".notdef", "peak"], pen.glyph())
        builder.setupGlyphOrder(list(glyphs))
        builder.setupCharacterMap(dict.fromkeys(map(ord, letters), "peak"))
        builder.setupGlyf(glyphs)
        builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (600, 0)))
        builder.setupHorizontalHeader(ascent=800, descent=-200)
        builder.setupNameTable({"familyName": family, "styleName": "Regular", "psName": family})
        builder.setupOS2()
        builder.setupPost()
        installed.append(str(tmp_path / f"{family}.ttf"))
        builder.save(installed[-1])

    caches = lettering._notice_new_fonts, picture._say_once, manager._findfont_cached
    for cache in caches:
        cache.cache_clear()
    yield add
    for cache in caches:
        cache.cache_clear()


def test_fonts_are_chosen_by_their_letters(install):
    install("Some", KHMER[:2])
    install("Both", KHMER + THAI)
    install("Han", CHINESE)
    install("Unused", "象")
    chosen = lettering.Lettering(
        [KHMER, "éland λ", HINDI, f"{THAI} {CHINESE}", f"{THAI} 豹", HINDI]
    )
    assert chosen.families == ["Both", "Han"]
    assert chosen.numbers == {HINDI: "[1]", f"{THAI} 豹": "[2]"}


def test_a_report_uses_a_font_where_there_is_one_and_a_key_elsewhere(install, tmp_path):
    install("Some", KHMER + HINDI)
    PARK.save(tmp_path / f"{CHINESE}.json")
    results = compare(
        {HINDI: "static", "豹": "lizard"}, park=tmp_path / f"{CHINESE}.json", lam=[0.3, 0.8],
        budget=1, seeds=2, horizon=3, out=tmp_path / "out",
    )  # fmt: skip
    key = f"numbers in their place: [1] {THAI}; [2] 豹; [3] {CHINESE}."
    assert key in repr(results)
    assert key in (tmp_path / "out/report.html").read_text("utf-8")
    figure = results.plot()
    assert figure._repr_png_()
    assert figure.axes[0].get_title() == "[3], λ = 0.3"
    shown = {text.get_text(): text.get_fontfamily() for text in figure.legends[0].get_texts()}
    assert shown.keys() == {HINDI, "[2]"}
    assert "Some" in shown[HINDI]


def test_a_plan_prints_the_key_to_its_map(install, cli):
    PARK.save("park.json")
    printed = cli("plan", "park.json", "--budget", 2, "--lam", 1, "--map", "next.svg")
    assert f"[1] {KHMER}; [2] {CHINESE}." in printed
    assert "Share of [1]" in Path("next.svg").read_text("utf-8")


def test_frames_give_their_key_once(install, capsys):
    install("Some", KHMER)
    envs = gym.make_vec("RankedPatrol-v0", 2, park=PARK, render_mode="rgb_array")
    envs.reset(seed=0)
    envs.render()
    assert capsys.readouterr().err.count(f"in their place: [1] {THAI}.") == 1
