"""The papers' own tables and claims. For display and audit only: no result depends on them."""

from pathlib import Path

import pandas as pd

from eegrepro.errors import InputError
from eegrepro.project import project_root

# The cell that each paper leads with. The autism paper's is a count, not a cell.
_HEADLINES = {
    "ad_sz": ("table04", {"classifier": "random_forest"}, "accuracy_pct_mean"),
    "adhd": ("table11", {"fold": "mean"}, "adaboost_mean"),
    "bipolar": ("table02", {"channel": "F4"}, "bp_accuracy_pct"),
    "ocd": ("table04", {"feature": "trimean", "information": "both"}, "accuracy_pct"),
}


def published_path(chapter: str, name: str) -> Path:
    return project_root() / "data" / "published" / chapter / f"{name}.csv"


def published_table(chapter: str, name: str, as_printed: bool = False) -> pd.DataFrame:
    """A table such as "table04", or "claims"; with `as_printed`, every cell as text."""
    path = published_path(chapter, name)
    if not path.is_file():
        raise InputError(f"There is no published {name} for {chapter}.")
    return pd.read_csv(path, dtype=str, keep_default_na=False) if as_printed else pd.read_csv(path)


def published_headline(chapter: str) -> float:
    """The paper's headline in per cent; NaN if the chapter has none on file.

    For a further paper it is the value of the first line of its claims.csv.
    """
    if chapter == "autism":
        return 100 * float((published_table(chapter, "table07").p_value < 0.05).mean())
    if chapter in _HEADLINES:
        name, keys, column = _HEADLINES[chapter]
        table = published_table(chapter, name).set_index(list(keys))[column]
        return float(table[tuple(keys.values()) if len(keys) > 1 else next(iter(keys.values()))])
    if published_path(chapter, "claims").is_file():
        return float(published_table(chapter, "claims").value[0])
    return float("nan")
