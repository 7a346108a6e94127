"""Prose, banners and captions as HTML. Names that come from data stay text."""

import re
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from IPython.display import HTML, display

_MEANING = {
    "original": "The paper's own public data, with checksums verified.",
    "stand-in": "Real EEG, but not the data that the paper used. It shows how the method "
    "transfers, and is no verdict on the paper.",
    "synthetic": "Simulated EEG. It shows what the code finds when we know what was planted, "
    "and says nothing about patients.",
}


def inline(text: str) -> str:
    """Escape the text, then honour `code` and **bold**."""
    text = re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))
    return re.sub(r"\*\*(.+?)\*\*", r"<strong>\1</strong>", text)


def block(html: str, kind: str) -> HTML:
    return HTML(f'<div class="eeg eeg-{kind} tex2jax_ignore mathjax_ignore">{html}</div>')


def say(text: str) -> None:
    """Show a paragraph made from results. It may hold `code` and **bold**."""
    display(block(f"<p>{inline(text)}</p>", "prose"))


def badge(evidence: str) -> str:
    return f'<span class="eeg-badge eeg-{escape(evidence)}">{escape(evidence)}</span>'


def provenance(sources: Iterable[Mapping[str, Any]]) -> str:
    """The evidence and the name of each cohort behind a table or a figure."""
    return " ".join(dict.fromkeys(f"{badge(s['evidence'])} {escape(s['name'])}." for s in sources))


def bullets(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{item}</li>" for item in items) + "</ul>"


def folded(summary: str, html: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>{html}</details>"


def banner(run: Mapping[str, Any], title: str) -> HTML:
    """What a run's numbers rest on, from its description in run.json."""
    cohorts = run["cohorts"]
    html = f'<p class="eeg-title">{escape(title)}</p>'
    for evidence in dict.fromkeys(cohort["evidence"] for cohort in cohorts):
        html += f"<p>{badge(evidence)} {_MEANING[evidence]}</p>"
        html += bullets(_cohort_line(c) for c in cohorts if c["evidence"] == evidence)
    html += "".join(f"<p>{inline(note)}</p>" for note in run["notes"])
    html += "<p>{}</p>".format(
        inline(f"Cohort `{run['cohort']}`, profile `{run['profile']}`, seed {run['seed']}.")
    )
    if exclusions := run["exclusions"]:
        lines = (escape(f"{entry['person']}: {entry['reason']}") for entry in exclusions)
        html += folded(f"Left out ({len(exclusions)})", bullets(lines))
    return block(html, "banner")


def _cohort_line(cohort: Mapping[str, Any]) -> str:
    people = ", ".join(f"{count} {group}" for group, count in cohort["people"].items())
    length = f"; at most {cohort['seconds']:g} s of each recording" if cohort["seconds"] else ""
    return escape(f"{cohort['name']}: {people}; {len(cohort['channels'])} channels{length}.")
