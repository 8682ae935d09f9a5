"""The lessons as notebooks: pages of the site, and files to download."""

import asyncio
import copy
import os
import re
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode
from traitlets.config import Config

from docs.builder import pages

EXAMPLES = pages.ROOT / "examples"
FOR_STUDENTS = ("assignment", "assignment_gridworld", "made_up_park")  # Never `instructors`.
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
# A kernel warns at length if its connection is not encrypted.
ENCRYPTED = Config({"KernelManager": {"transport_encryption": "auto"}})
NO_OUTPUTS = " To see its outputs and pictures here, build the site with `make lessons`."


def as_notebook(lesson: Path) -> NotebookNode:
    notebook: NotebookNode = jupytext.read(lesson)
    language = {"name": "python", "pygments_lexer": "python"}
    notebook.metadata = nbformat.from_dict({"kernelspec": KERNEL, "language_info": language})
    return notebook


def run_lessons(numbers: list[int], outputs: Path) -> None:
    """Run those lessons, or else all of them, two at a time, and keep them under `outputs`."""
    by_number = {int(lesson.name[:2]): lesson for lesson in pages.lessons()}
    if unknown := set(numbers) - by_number.keys():
        raise SystemExit(f"There is no lesson {min(unknown)}.")
    outputs.mkdir(parents=True, exist_ok=True)
    # With a backend of the user's choice, the notebooks would hold no pictures.
    variables = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}

    def run(number: int) -> str:
        lesson = by_number[number]
        notebook, began = as_notebook(lesson), time.perf_counter()
        client = NotebookClient(notebook, record_timing=False, config=ENCRYPTED)
        asyncio.run(client.async_execute(cwd=EXAMPLES, env=variables))
        nbformat.write(notebook, outputs / f"{lesson.stem}.ipynb")
        return f"Ran {lesson.name} in {time.perf_counter() - began:.0f} s"

    # The last lessons are the slowest, so they start first.
    with ThreadPoolExecutor(2) as pool:
        for report in pool.map(run, numbers or sorted(by_number, reverse=True)):
            print(report, flush=True)


def add_outputs(notebook: NotebookNode, earlier_run: Path) -> bool:
    """Copy in an earlier run's outputs, unless the code has changed since. Says whether it did."""
    if not earlier_run.exists():
        return False
    cells, ran = _code_cells(notebook), _code_cells(nbformat.read(earlier_run, 4))
    if [cell.source for cell in cells] != [cell.source for cell in ran]:
        return False
    for cell, earlier in zip(cells, ran, strict=True):
        cell.execution_count = earlier.execution_count
        # Standard error holds only notices about the machine that ran it, such as compiling.
        cell.outputs = [output for output in earlier.outputs if output.get("name") != "stderr"]
    return True


def _code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def stage(source: Path, outputs: Path) -> None:
    """Write each lesson's page under `source`, with its download and a zip of the whole course."""
    downloads = source / "downloads"
    for folder in (downloads, source / "examples"):
        folder.mkdir(parents=True, exist_ok=True)
    for lesson in pages.lessons():
        name = f"{lesson.stem}.ipynb"
        page = as_notebook(lesson)
        has_outputs = add_outputs(page, outputs / name)
        download = copy.deepcopy(page)
        for cell, download_cell in zip(page.cells, download.cells, strict=True):
            if cell.cell_type == "markdown":
                download_cell.source = _without_local_links(cell.source).replace(lesson.name, name)
                cell.source = pages.with_site_links(cell.source, lesson, source)
        offer = f"{{download}}`Download this lesson as a notebook </downloads/{name}>`."
        title, _, rest = page.cells[0].source.partition("\n")
        page.cells[0].source = "\n\n".join(
            [title, offer + ("" if has_outputs else NO_OUTPUTS), rest]
        )
        nbformat.write(page, source / "examples" / name)
        nbformat.write(download, downloads / name)
    # The zip has the repository's layout, so that the assignments' commands work in both.
    with zipfile.ZipFile(downloads / "course.zip", "w", zipfile.ZIP_DEFLATED) as course:
        for path in [*sorted(downloads.glob("*.ipynb")), EXAMPLES / "notation.md"]:
            course.write(path, f"course/examples/{path.name}")
        for folder in FOR_STUDENTS:
            for path in sorted(filter(Path.is_file, (EXAMPLES / folder).iterdir())):
                course.write(path, f"course/examples/{folder}/{path.name}")


def _without_local_links(text: str) -> str:
    """A download lies outside the repository, so it names a page instead of linking to it."""
    return re.sub(r"\[([^]]+)\]\(\.\./([^)#]+)[^)]*\)", r"\1 (`\2`)", text)
