"""Everything that a result folder shows: CSV tables, figures and the page."""

import re
from pathlib import Path

from matplotlib.figure import Figure

from rankedpatrol.experiments.outcome import Outcome
from rankedpatrol.report import curves, page, park_maps, style, tables, trade_offs
from rankedpatrol.writing import write_csv
from rankedpatrol_env import files

FIGURE_NAME = re.compile(r"(learning-curves|benefit|maps|pareto)-\d+-[\w.-]*\.(png|pdf)")


def write_tables(results: Outcome, folder: Path) -> None:
    write_csv(results.data.stored, folder / "runs.csv")
    write_csv(results.summary, folder / "summary.csv")
    risk = "simulated" if any(view.simulated for view in results.data.views) else "given"
    write_csv(results.leaderboard.assign(risk=risk), folder / "leaderboard.csv")
    if len(results.data.failures):
        write_csv(results.data.failures, folder / "failures.csv")
    else:
        (folder / "failures.csv").unlink(missing_ok=True)


def write_report(results: Outcome, elsewhere: files.PathLike | None = None) -> Path:
    folder = results.folder if elsewhere is None else Path(elsewhere)
    if folder is None:
        raise ValueError("these results have no folder; give report() one")
    write_tables(results, folder)
    agents, summary = list(results.manifest["agents"]), results.summary
    views = [view for view in results.data.views if view.bands]
    styles, written = style.styles(agents), set()

    def picture(figure: Figure, kind: str, number: int, name: str, caption: str) -> page.Picture:
        stem = f"{kind}-{number}-" + re.sub(r"[^A-Za-z0-9.]+", "-", name)[:60]
        written.add(stem)
        return page.Picture(caption, style.save(figure, folder / "figures" / stem))

    sections = []
    for number, name in enumerate(dict.fromkeys(view.name for view in views), 1):
        own = [view for view in views if view.name == name]
        if len(own) > 1:
            figure = trade_offs.frontier(own, summary, styles)
            caption = "What each λ trades: snares against priority."
            drawn = picture(figure, "pareto", number, name, caption)
            sections.append(page.Section(f"{name}: Pareto frontier", [], [drawn]))
    for number, view in enumerate(views, 1):
        figures = {
            "learning-curves": (
                curves.learning_curves([view], agents),
                "Learning and regret curves. Bands are 95% Student intervals over seeds.",
            ),
            "benefit": (
                trade_offs.benefits(view, summary, styles),
                "Benefit by species: the chance of a find where one of its animals lives.",
            ),
            "maps": (park_maps.park_maps(view), "Density, risk, and where each agent patrolled."),
        }
        pictures = [
            picture(figure, kind, number, f"{view.name}-{view.lam:g}", caption)
            for kind, (figure, caption) in figures.items()
        ]
        sections.append(page.Section(view.title, tables.scenario_tables(view, summary), pictures))

    for old in (folder / "figures").glob("*"):  # Those of an earlier report would mislead.
        if FIGURE_NAME.fullmatch(old.name) and old.stem not in written:
            old.unlink()
    files.write_text(folder / "report.html", page.full_page(results, sections))
    return folder / "report.html"
