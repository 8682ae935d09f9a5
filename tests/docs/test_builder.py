"""The site's own code. `make docs` builds the whole site."""

import re
import zipfile
from xml.etree import ElementTree

import nbformat
import pytest
from docutils import nodes
from docutils.core import publish_doctree

from docs.builder import maths, notebooks, pages, reference


def test_links_are_made_to_work_on_the_site(tmp_path):
    page = pages.ROOT / "docs/model.md"
    text = (
        "[a](../README.md#limits) [b](../examples/01_the_problem.py) [c](rl.md#cleanrl) "
        "[d](https://example.org/README.md) [e](#here) ![f](images/grid.gif)"
    )
    wanted = text.replace("../README.md", "../index.md").replace(".py)", ".ipynb)")
    assert pages.with_site_links(text, page, tmp_path) == wanted
    assert [path.name for path in tmp_path.rglob("*.*")] == ["grid.gif"]
    for link in ("gone.md", "images", "../examples/instructors/README.md"):
        with pytest.raises(ValueError, match="not on the site"):
            pages.with_site_links(f"[a]({link})", page, tmp_path)


def test_an_equation_is_a_picture_that_needs_nothing_else():
    tall, low = (ElementTree.fromstring(maths.as_svg(tex, True)) for tex in ("a^b", "a_{p}"))
    assert tall.get("aria-label") == "a^b"
    assert {part.tag.rpartition("}")[2] for part in tall.iter()} == {"svg", "path"}
    depths = [float(re.search(r"-?[\d.]+(?=px)", svg.get("style"))[0]) for svg in (tall, low)]
    assert depths[1] < depths[0] - 2  # A subscript hangs below the line.


def test_a_symbols_subscript_is_lowered_but_not_a_name_or_code():
    page = publish_doctree("Σ Γ_i d_gi, park_id, x_column and ``a_b``.")
    maths.lower_subscripts(None, page)
    assert [node.astext() for node in page.findall(nodes.subscript)] == ["i", "gi"]
    assert page.astext() == "Σ Γi dgi, park_id, x_column and a_b."


def test_the_command_reference_has_flags_and_defaults():
    grade = reference.commands().partition("## `grade`")[2]
    assert "rankedpatrol grade FOLDER [FLAGS]" in grade
    assert re.search(r"\| `--time-limit` \| [^|]*seconds[^|]* Default: `60`\. \|", grade)


def test_a_lessons_outputs_reach_its_page_until_its_code_changes(tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("MPLBACKEND", "agg")
    source, outputs, name = tmp_path / "source", tmp_path / "outputs", "14_your_own_park.ipynb"
    notebooks.run_lessons([14], outputs)
    assert "WARNING" not in capfd.readouterr().err
    notebooks.stage(source, outputs)

    page = nbformat.read(source / "examples" / name, 4)
    shown = [out for cell in page.cells for out in cell.get("outputs", [])]
    assert sum("image/png" in out.get("data", {}) for out in shown) == 1
    assert str(pages.ROOT) not in nbformat.writes(page)
    assert notebooks.NO_OUTPUTS not in page.cells[0].source
    assert notebooks.NO_OUTPUTS in (source / "examples/01_the_problem.ipynb").read_text("utf-8")

    with zipfile.ZipFile(source / "downloads/course.zip") as course:
        files = course.namelist()
        download = course.read(f"course/examples/{name}").decode()
    nbformat.validate(nbformat.reads(download, 4))
    assert f"`rankedpatrol check examples/{name}`" in download
    assert "course/examples/notation.md" in files
    assert sum(file.endswith(".ipynb") for file in files) == 14
    assert "course/examples/made_up_park/survey.csv" in files
    assert "course/examples/assignment/starter.py" in files
    statement = (notebooks.EXAMPLES / "assignment_gridworld/README.md").read_text("utf-8")
    named = set(re.findall(r"examples/\S+\.py", statement))
    assert named
    assert {f"course/{path}" for path in named} <= set(files)
    assert not [file for file in files if "solution" in file or "instructors" in file]

    changed = notebooks.as_notebook(notebooks.EXAMPLES / "14_your_own_park.py")
    changed.cells[1].source += "\nprint(1)"
    assert not notebooks.add_outputs(changed, outputs / name)
