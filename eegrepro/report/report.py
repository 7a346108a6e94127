"""A run's tables: shown beside the published ones, and collected for the result files."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from eegrepro.cohort import Cohort
from eegrepro.errors import InputError
from eegrepro.evaluation.estimate import Estimate
from eegrepro.evaluation.protocols import PROTOCOLS
from eegrepro.report import page
from eegrepro.report.figures import show_figure
from eegrepro.report.published import published_headline, published_path, published_table
from eegrepro.report.results import COLUMNS, Results, cell_text, long_rows, row_label, write_csv
from eegrepro.report.summary import show_summary
from eegrepro.report.tables import PUBLISHED_CREDIT, plain_table, results_table
from eegrepro.report.verdicts import RULE, Finding, judge

Published = dict[tuple[str, str], str]


def _named(cohorts: Iterable[Cohort]) -> list[dict[str, str]]:
    pairs = dict.fromkeys((cohort.name, cohort.evidence) for cohort in cohorts)
    return [{"name": name, "evidence": evidence} for name, evidence in pairs]


def show(
    item: Figure | pd.DataFrame, caption: str, cohort: Cohort | Sequence[Cohort] | Results = ()
) -> None:
    """Show a figure or a frame that is not kept in the result files, naming its evidence.

    `cohort` may be several, or a run's results. Leave it out only for what rests on no EEG,
    such as a diagram.
    """
    if isinstance(cohort, Results):
        sources = cohort.run["cohorts"]
    else:
        sources = _named([cohort] if isinstance(cohort, Cohort) else cohort or ())
    _show(item, caption, page.provenance(sources))


def show_published(item: Figure | pd.DataFrame, caption: str) -> None:
    """Show values that are the paper's, or are worked out from the paper's alone."""
    _show(item, caption, f"{page.badge('published')} {PUBLISHED_CREDIT}")


def _show(item: Figure | pd.DataFrame, caption: str, credit: str) -> None:
    if isinstance(item, Figure):
        show_figure(item, caption, credit)
    else:
        display(plain_table(item, caption, credit))


class Report:
    """The tables of one run of a chapter."""

    def __init__(self, chapter: str, cohort: str) -> None:
        self.chapter, self.cohort = chapter, cohort
        self._cells: dict[str, pd.DataFrame] = {}
        self._shaped: dict[str, pd.DataFrame] = {}
        self._about: dict[str, dict[str, Any]] = {}

    def table(
        self,
        name: str,
        frames: Mapping[str, pd.DataFrame],
        caption: str,
        cohort: Cohort | Mapping[str, Cohort],
        *,
        note: str = "",
        published_as: Mapping[str, str] | None = None,
    ) -> None:
        """Show and keep a table: a frame for each protocol, of numbers, Estimates or text.

        If `name` is one of the paper's tables, published values stand beside ours wherever the
        frames' index names, labels and columns are those of its CSV file; `published_as` maps
        our labels and columns to the file's. `cohort` may give one cohort for each row.
        With no frames the table is empty, and `note` says why.
        """
        keys = (
            [str(key or "row") for key in next(iter(frames.values())).index.names] if frames else []
        )
        published = self._published(name, keys, frames, published_as or {})
        self._keep(name, frames, keys, caption, cohort, note, published)
        display(
            page.block(
                results_table(name, self._cells[name], self._about[name], published), "table"
            )
        )

    def headline(
        self,
        row: str,
        estimates: Mapping[str, Estimate | float],
        caption: str,
        cohort: Cohort,
        *,
        column: str = "accuracy_pct",
        name: str = "headline",
        note: str = "",
    ) -> None:
        """Show and keep one value for each protocol. Another `name` gives a table of that shape."""
        if set(estimates) != set(PROTOCOLS):
            raise InputError(f"A headline needs a value for each of {', '.join(PROTOCOLS)}.")
        frames = {p: pd.DataFrame({column: [estimates[p]]}, [row]) for p in PROTOCOLS}
        value = cell_text(round(published_headline(self.chapter), 2)) if name == "headline" else ""
        self._keep(name, frames, [""], caption, cohort, note, {(row, column): value})
        display(page.block(results_table(name, self._cells[name], self._about[name]), "table"))

    def quote(self, name: str, caption: str) -> None:
        """Show and keep one of the paper's tables that holds no result, such as a definition."""
        table = published_table(self.chapter, name, as_printed=True)
        self._shaped[name] = table.assign(protocol="published")[["protocol", *table.columns]]
        shown = table.loc[:, (table != "").any()].map(lambda text: text.replace(";", "; "))
        show_published(shown, f"**Table {int(name.removeprefix('table'))}.** {caption}")

    def verdicts(
        self,
        findings: Mapping[str, Finding],
        cohort: Cohort,
        *,
        other_cohorts: Mapping[str, Cohort] | None = None,
        note: str = "",
    ) -> None:
        """Show and keep a verdict for the headline and for each of the paper's claims.

        `findings` holds, by claim id, our number, whether the statement is true of our results,
        or Untestable. `other_cohorts` names the claims that were tested on another cohort.
        """
        headline = self._cells["headline"].query("protocol == 'paper'").iloc[0]
        first = {
            "claim_id": "headline",
            "claim": "The headline result.",
            "value": float(headline.published),
            "unit": headline.column,
        }
        claims = pd.concat([pd.DataFrame([first]), published_table(self.chapter, "claims")])
        cohorts = dict.fromkeys(claims.claim_id, cohort) | dict(other_cohorts or {})
        evidence = {claim: tested.evidence for claim, tested in cohorts.items()}
        judged = judge(claims, {"headline": float(headline.value), **findings}, evidence)
        published = {(c.claim_id, "ours"): cell_text(c.value) for c in claims.itertuples()}
        caption = "The paper's claims, and what this run found under the `paper` protocol."
        self._keep("verdicts", {"paper": judged}, ["claim"], caption, cohorts, note, published)

        page.say(f"{RULE} {note}")
        shown = pd.DataFrame({"claim": claims.claim, "published": claims.value.map(cell_text)})
        shown = shown.assign(ours=list(judged.ours), evidence=list(evidence.values()))
        credit = page.provenance(_named(cohorts.values()))
        display(plain_table(shown.assign(verdict=list(judged.verdict)), caption, credit))

    def summary(self) -> None:
        """Show the headline's three protocols and the baselines in one figure."""
        show_summary(self._results({}))

    def _published(
        self,
        name: str,
        keys: Sequence[str],
        frames: Mapping[str, pd.DataFrame],
        published_as: Mapping[str, str],
    ) -> Published:
        if not frames or not published_path(self.chapter, name).is_file():
            return {}
        table = published_table(self.chapter, name, as_printed=True)
        ours = {theirs: label for label, theirs in published_as.items()}
        table = table.rename(columns=ours)
        if missing := [key for key in keys if key not in table]:
            raise InputError(f"{name} is indexed by {missing}; the paper's has {list(table)}.")
        shared = [c for c in table if any(c in frame.columns for frame in frames.values())]
        return {
            (row_label(tuple(ours.get(row[key], row[key]) for key in keys)), column): row[column]
            for row in table.to_dict("records")
            for column in shared
            if row[column]
        }

    def _keep(
        self,
        name: str,
        frames: Mapping[str, pd.DataFrame],
        keys: Sequence[str],
        caption: str,
        cohort: Cohort | Mapping[str, Cohort],
        note: str,
        published: Published,
    ) -> None:
        if unknown := set(frames) - set(PROTOCOLS):
            raise InputError(f"{sorted(unknown)} is no protocol. Known: {', '.join(PROTOCOLS)}.")
        cells = long_rows(frames)
        by_row = dict.fromkeys(["", *cells.row], cohort) if isinstance(cohort, Cohort) else cohort
        cells = cells.assign(
            chapter=self.chapter,
            cohort=self.cohort,
            evidence=[by_row[row].evidence for row in cells.row],
            table=name,
            published=[published.get(key, "") for key in zip(cells.row, cells.column, strict=True)],
        )
        self._cells[name] = cells[COLUMNS]
        data = _named(by_row.values()) if frames else []
        self._about[name] = {"caption": caption, "note": note, "keys": list(keys), "data": data}
        if re.fullmatch(r"table\d+", name):
            shaped = [pd.DataFrame(columns=["protocol", "evidence"])]
            for protocol, frame in frames.items():
                evidence = [by_row[row_label(key)].evidence for key in frame.index]
                wide = frame.rename_axis(list(keys)).reset_index().astype(object)
                shaped.append(wide.assign(protocol=protocol, evidence=evidence))
            self._shaped[name] = pd.concat(shaped, ignore_index=True)

    def _results(self, description: Mapping[str, Any]) -> Results:
        cells = pd.concat([pd.DataFrame(columns=COLUMNS), *self._cells.values()], ignore_index=True)
        return Results(cells, {**description, "tables": self._about})

    def _write(self, folder: Path, description: Mapping[str, Any]) -> None:
        results = self._results(description)
        folder.mkdir(parents=True, exist_ok=True)
        write_csv(results.cells, folder / "results.csv")
        for name, table in self._shaped.items():
            write_csv(table, folder / f"{name}.csv")
        text = json.dumps(results.run, indent=1, ensure_ascii=False, default=str)
        (folder / "run.json").write_text(text + "\n", encoding="utf-8")
