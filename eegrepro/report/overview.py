"""The whole book in one figure and one table, from the recorded runs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from eegrepro.evaluation.protocols import PROTOCOLS
from eegrepro.report.figures import plot_estimates, use_style
from eegrepro.report.results import recorded_results

_TOPICS = {
    "bipolar": "Bipolar disorder",
    "ad_sz": "Alzheimer's against schizophrenia",
    "ocd": "Obsessive-compulsive disorder",
    "adhd": "Neurofeedback in ADHD",
    "autism": "Autism",
}


def _who_was_compared(run: Mapping[str, Any]) -> str:
    """A stand-in often has another condition than the paper, so its name alone would mislead."""
    name = run["tables"]["headline"]["data"][0]["name"]
    people = next(cohort["people"] for cohort in run["cohorts"] if cohort["name"] == name)
    groups = [group for group in people if not group.startswith("healthy at")]  # site controls
    return f"{' against '.join(groups)} ({name})"


def headlines() -> pd.DataFrame:
    """A row a paper: its headline, and ours in the best-founded run that is recorded."""
    rows = {}
    for chapter, topic in _TOPICS.items():
        for results in recorded_results(chapter)[:1]:
            cell = results.table("headline").iloc[0]
            rows[chapter] = {
                "topic": topic,
                "measure": "accuracy" if cell.column == "accuracy_pct" else "channels significant",
                "published": float(cell.published),
                **{protocol: results.estimate("headline", protocol) for protocol in PROTOCOLS},
                "evidence": cell.evidence,
                "data": _who_was_compared(results.run),
            }
    return pd.DataFrame.from_dict(rows, orient="index")


def plot_headlines(table: pd.DataFrame) -> Figure:
    """The rows of `headlines`, each labelled with its measure and its evidence."""
    figure, ax = plt.subplots(figsize=(7.5, 0.9 + 0.8 * len(table)))
    rows = {
        "{topic}: {measure}\n{evidence}: {data}".format(**row).replace(" (", "\n("): row
        for row in table.to_dict("records")
    }
    plot_estimates(ax, rows)
    ax.set(xlabel="per cent", xlim=(0, 100))
    return figure


def save_headlines(path: str | Path) -> None:
    """Write the figure for the README. The file carries its numbers, so a test can see it age."""
    use_style()
    table = headlines()
    figure = plot_headlines(table)
    figure.savefig(
        path, dpi=110, facecolor="white", metadata={"Comment": table.to_csv(lineterminator="\n")}
    )
    plt.close(figure)
