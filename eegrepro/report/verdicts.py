"""The one rule by which a paper's claims count as replicated."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eegrepro.errors import InputError
from eegrepro.evaluation.estimate import Estimate

RULE = (
    "A number is **replicated** if ours, under the `paper` protocol on the paper's own data, lies "
    "within 5 points of it (0.05 for an AUC or a p-value, 3 dB for a gain). A statement is "
    "replicated if it is true of our results as it is worded. Other data earn no verdict."
)
_TOLERANCE = {"pct": 5.0, "auc": 0.05, "value": 0.05, "db": 3.0}


@dataclass(frozen=True)
class Untestable:
    """A claim that no run of the chapter could test, and why."""

    reason: str


Finding = bool | float | Estimate | Untestable


def _verdict(finding: Finding, value: float, unit: str, evidence: str) -> str:
    if isinstance(finding, Untestable):
        return "not testable"
    if evidence != "original":
        return "no verdict"
    if not isinstance(finding, bool | np.bool_):
        finding = abs(float(finding) - value) <= _TOLERANCE[unit.rpartition("_")[2]]
    return "replicated" if finding else "not replicated"


def judge(
    claims: pd.DataFrame, findings: Mapping[str, Finding], evidence: Mapping[str, str]
) -> pd.DataFrame:
    """Our finding and the verdict for each row of a paper's claims.csv, by claim id."""
    if unmatched := sorted(set(claims.claim_id) ^ set(findings)):
        raise InputError(f"Each claim needs one finding; these do not match: {unmatched}.")
    rows = {}
    for claim in claims.itertuples():
        finding = findings[claim.claim_id]
        rows[claim.claim_id] = {
            "ours": finding.reason if isinstance(finding, Untestable) else finding,
            "verdict": _verdict(finding, claim.value, claim.unit, evidence[claim.claim_id]),
        }
    return pd.DataFrame.from_dict(rows, orient="index", dtype=object).rename_axis("claim")
