"""A run in brief: the headline under each protocol, beside the paper's and the baselines."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
from IPython.display import display

from eegrepro.evaluation.estimate import Estimate
from eegrepro.report.figures import plot_estimates, show_figure
from eegrepro.report.page import banner, block, folded, provenance, say
from eegrepro.report.results import Results, recorded_results
from eegrepro.report.tables import readable, results_table


def show_summary(results: Results) -> None:
    """The figure of the three protocols, and the baselines where they share its unit."""
    headline = results.table("headline")
    column, published = headline.column.iloc[0], headline.published.iloc[0]
    rows: dict[str, dict[str, Estimate | float]] = {}
    for name in ("headline", "baselines", "site_control"):
        for cell in results.table(name).query("column == @column").itertuples():
            label = {"headline": "the paper's method", "site_control": "site control"}.get(name)
            estimate = results.estimate(name, cell.protocol, cell.row)
            rows.setdefault(label or readable(cell.row), {})[cell.protocol] = estimate
    if published:
        rows["the paper's method"]["published"] = float(published)

    figure, ax = plt.subplots(figsize=(7.5, 1.2 + 0.65 * len(rows)))
    plot_estimates(ax, rows)
    ax.set(xlabel=readable(column), xlim=(0, 100))
    caption = (
        "The headline under each protocol. Lines are 95% intervals: over people under "
        "`by_person`, over shuffles under `shuffled`. Only the published value is the paper's."
    )
    show_figure(figure, caption, provenance(results.run["tables"]["headline"]["data"]))


def show_recorded(chapter: str, tables: Sequence[str] = ()) -> None:
    """Each recorded run of a chapter: its provenance, its summary and the tables named.

    The run's other tables follow, folded.
    """
    runs = recorded_results(chapter)
    if not runs:
        say("No run of this chapter on real EEG has been recorded.")
    for results in runs:
        run = results.run
        html = {n: results_table(n, results.table(n), about) for n, about in run["tables"].items()}
        title = f"Recorded on {run['date']} with eegrepro {run['versions']['eegrepro']}"
        display(banner(run, title))
        if "headline" in html:
            show_summary(results)
        for name in dict.fromkeys(["headline", *tables]):
            if name in html:
                display(block(html.pop(name), "table"))
        display(block(folded("The other tables of this run", "".join(html.values())), "table"))
