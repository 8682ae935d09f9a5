"""`python -m docs.builder [--run-lessons [NUMBER ...]]` writes the site to docs/_build/html."""

import argparse
import shutil
import sys
from pathlib import Path

from sphinx.cmd.build import build_main

from docs.builder import notebooks, pages

BUILD = pages.ROOT / "docs" / "_build"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m docs.builder")
    parser.add_argument(
        "--run-lessons", nargs="*", type=int, metavar="NUMBER", help="by default, all of them"
    )
    numbers = parser.parse_args().run_lessons
    source, html, outputs = BUILD / "source", BUILD / "html", BUILD / "lessons"
    if numbers is not None:
        notebooks.run_lessons(numbers, outputs)
    for folder in (source, html):  # So that a page which has gone leaves the site too.
        shutil.rmtree(folder, ignore_errors=True)
    pages.stage(source)
    notebooks.stage(source, outputs)
    strict = ["--fail-on-warning", "--fresh-env", "--quiet"]
    folders = ["--conf-dir", Path(__file__).parent, "--doctree-dir", BUILD / "doctrees"]
    if failed := build_main([*strict, *map(str, [*folders, source, html])]):
        return failed
    print(f"Open {(html / 'index.html').relative_to(pages.ROOT)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
