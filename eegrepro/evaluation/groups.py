"""Tests of the difference between two groups, feature by feature."""

import numpy as np
import pandas as pd
from scipy import stats

from eegrepro.errors import InputError
from eegrepro.evaluation.estimate import Estimate, resample_people
from eegrepro.extraction import FeatureTable


def _cohens_d(X: np.ndarray, is_case: np.ndarray, weights: np.ndarray) -> np.ndarray:
    X = X - X[0]
    means, squares = [], 0
    for members in (is_case, ~is_case):
        means.append(weights[:, members] @ X[members] / members.sum())
        squares += weights[:, members] @ X[members] ** 2 - members.sum() * means[-1] ** 2
    pooled = np.sqrt(np.maximum(squares, 0) / (len(X) - 2))
    # A feature without any spread has no effect size, and is given 0.
    return np.divide(means[0] - means[1], pooled, np.zeros_like(pooled), where=pooled > 0)


def compare_groups(features: FeatureTable, protocol: str) -> pd.DataFrame:
    """Student's t-test and Cohen's d (case less control), a row a feature.

    - `paper` takes every row as an observation; `significant` means p < 0.05.
    - `by_person` takes one mean a person; `significant` means a Benjamini-Hochberg
      `q_value` < 0.05, and the interval of `effect_size` resamples people.

    For shuffled labels, pass `features.shuffled(seed)` under `paper`.
    """
    if protocol not in ("paper", "by_person"):
        raise InputError(f"Groups are compared under 'paper' or 'by_person', not {protocol!r}.")
    by_person = protocol == "by_person"
    table = features.per_person() if by_person else features
    X, is_case = table.X.to_numpy(float), table.y == 1
    cases, controls = is_case.sum(), (~is_case).sum()
    if min(cases, controls) < 2:
        raise InputError("A t-test needs at least 2 observations in each group.")
    d = _cohens_d(X, is_case, np.ones((1, len(X))))[0]
    t = d / np.sqrt(1 / cases + 1 / controls)
    p = 2 * stats.t.sf(np.abs(t), len(X) - 2)
    q = stats.false_discovery_control(p)
    if by_person:
        draws = _cohens_d(X, is_case, resample_people(is_case))
        effect = [Estimate.within(value, column) for value, column in zip(d, draws.T, strict=True)]
    else:
        effect = [Estimate(float(value)) for value in d]
    columns = {
        "case_mean": X[is_case].mean(axis=0),
        "case_sd": X[is_case].std(axis=0, ddof=1),
        "control_mean": X[~is_case].mean(axis=0),
        "control_sd": X[~is_case].std(axis=0, ddof=1),
        "t": t,
        "p_value": p,
        "q_value": q,
        "effect_size": effect,
        "significant": (q if by_person else p) < 0.05,
    }
    return pd.DataFrame(columns, pd.Index(table.X.columns, name="feature"))
