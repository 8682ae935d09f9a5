"""Copies the Markdown pages to where Sphinx reads them, and adds what only a site can show.

The pages themselves hold no Sphinx directive, so they read well as plain files.
"""

import re
import shutil
from pathlib import Path

from docs.builder import reference

ROOT = Path(__file__).resolve().parents[2]
LINK = re.compile(r"(?<=\]\()(?!https?:)([^)#]+)")  # The path in [text](path#heading).

# The sidebar. The README is the front page, and the syllabus lists the lessons beneath itself.
CONTENTS = {
    "Guides": ["docs/guides/benchmark", "docs/guides/teach", "docs/guides/plan"],
    "Environments": [
        "docs/model",
        "docs/environments/patrol",
        "docs/environments/field",
        "docs/environments/seasonal",
        "docs/environments/weather",
        "docs/environments/deterrence",
        "docs/environments/snares",
        "docs/environments/routes",
        "docs/environments/continuous",
        "docs/environments/multi-objective",
        "docs/environments/grid",
        "docs/environments/grid8x8",
        "docs/gridworld",
        "docs/wrappers",
        "docs/own-world",
    ],
    "Course": ["examples/README", "examples/notation"],
    "Agents and results": [
        "docs/skills",
        "docs/agents",
        "docs/benchmarking",
        "docs/experiments",
        "docs/rl",
        "docs/paper",
        "docs/performance",
    ],
    "Park data": [
        "docs/your-park",
        "docs/thin-surveys",
        "docs/patrol-records",
        "docs/posts",
        "docs/files",
        "examples/made_up_park/README",
        "examples/made_up_reserve/README",
    ],
    "Reference": ["docs/api", "docs/commands", "docs/glossary"],
    "Development": ["CONTRIBUTING", "docs/architecture"],
}


def course_in_order() -> list[Path]:
    """The lessons and assignments that the syllabus's table links to, in its order."""
    syllabus = (ROOT / "examples/README.md").read_text("utf-8")
    links = re.findall(r"^\| \d+ \| \[[^]]+\]\(([^)]+)\)", syllabus, re.MULTILINE)
    return [ROOT / "examples" / link for link in links]


def lessons() -> list[Path]:
    return [path for path in course_in_order() if path.suffix == ".py"]


def markdown_pages() -> list[Path]:
    listed = [ROOT / f"{name}.md" for names in CONTENTS.values() for name in names]
    assignments = [path for path in course_in_order() if path.suffix == ".md"]
    return [ROOT / "README.md", *listed, *assignments]


def stage(source: Path) -> None:
    """Write every Markdown page under `source`, at its place in the repository."""
    course = [
        str(path.relative_to(ROOT / "examples").with_suffix("")) for path in course_in_order()
    ]
    additions = {
        "README.md": "".join(toctree(names, caption) for caption, names in CONTENTS.items()),
        "examples/README.md": "\n{download}`Download the notebooks and the assignments"
        " </downloads/course.zip>`\n" + toctree(course),
        "docs/api.md": toctree(reference.write_api_pages(source / "docs")),
        "docs/commands.md": reference.commands(),
    }
    for page in markdown_pages():
        name = page.relative_to(ROOT).as_posix()
        text = with_site_links(page.read_text("utf-8"), page, source) + additions.get(name, "")
        target = source / ("index.md" if name == "README.md" else name)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text, "utf-8")


def toctree(names: list[str], caption: str = "") -> str:
    options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
    return "\n".join(["", "```{toctree}", *options, "", *names, "```", ""])


def with_site_links(text: str, page: Path, source: Path) -> str:
    """`text`, with its links made to work on the site. Linked files are copied there."""
    markdown, scripts = markdown_pages(), lessons()

    def site_link(found: re.Match[str]) -> str:
        link = found[0]
        target = (page.parent / link).resolve()
        if target == ROOT / "README.md":
            return link.removesuffix("README.md") + "index.md"
        if target in scripts:
            return link.removesuffix(".py") + ".ipynb"
        if target.is_file() and target.suffix != ".md":
            copy = source / target.relative_to(ROOT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(target, copy)
        elif target not in markdown:
            raise ValueError(f"{page.relative_to(ROOT)} links to {link}, which is not on the site")
        return link

    return LINK.sub(site_link, text)
