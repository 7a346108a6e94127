"""The whole book in one figure and one table, from the recorded runs."""

from pathlib import Path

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
                "data": results.run["tables"]["headline"]["data"][0]["name"],
            }
    return pd.DataFrame.from_dict(rows, orient="index")


def plot_headlines(table: pd.DataFrame) -> Figure:
    """The rows of `headlines`, each labelled with its measure and its evidence."""
    figure, ax = plt.subplots(figsize=(7.5, 0.9 + 0.8 * len(table)))
    rows = {
        f"{row['topic']}: {row['measure']}\n{row['evidence']}: {row['data']}": row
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
