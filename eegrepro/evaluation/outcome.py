"""Metrics and intervals from held-out predictions."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from eegrepro.errors import InputError
from eegrepro.evaluation.estimate import Estimate, resample_people

METRICS = ("accuracy", "balanced_accuracy", "specificity", "precision", "sensitivity", "f1", "auc")


def _rate(metric: str, counts: np.ndarray) -> np.ndarray:
    """Per cent, from counts (..., 4) in the order TN, FP, FN, TP."""
    tn, fp, fn, tp = np.moveaxis(counts.astype(float), -1, 0)
    with np.errstate(invalid="ignore"):
        rates = {
            "accuracy": (tp + tn) / (tp + tn + fp + fn),
            "balanced_accuracy": (tp / (tp + fn) + tn / (tn + fp)) / 2,
            "specificity": tn / (tn + fp),
            "precision": tp / np.maximum(tp + fp, 1),  # 0 if nobody is called a case
            "sensitivity": tp / (tp + fn),
            "f1": 2 * tp / (2 * tp + fp + fn),
        }
    return 100 * rates[metric]


def _counts(rows: pd.DataFrame, unit: np.ndarray) -> np.ndarray:
    cell = 4 * unit + 2 * rows.truth.to_numpy(int) + rows.predicted.to_numpy(int)
    return np.bincount(cell, minlength=4 * (unit.max() + 1)).reshape(-1, 4)


def _auc(rows: pd.DataFrame) -> float:
    is_case = rows.truth.to_numpy(bool)
    cases, controls = is_case.sum(), (~is_case).sum()
    wins = rankdata(rows.score)[is_case].sum() - cases * (cases + 1) / 2
    return wins / (cases * controls) if cases and controls else np.nan


def _scores(rows: pd.DataFrame, metric: str, by: list[str]) -> pd.Series:
    grouped = rows.groupby(by)
    if metric == "auc":
        return grouped[["truth", "score"]].apply(_auc)
    counts = _counts(rows, grouped.ngroup().to_numpy())
    return pd.Series(_rate(metric, counts), grouped.size().index)


def _weighted_auc(rows: pd.DataFrame, person: np.ndarray, weights: np.ndarray) -> np.ndarray:
    # Count once, for every two people, the pairs of windows ranked rightly: resampling is then
    # a matrix product.
    people = weights.shape[1]
    wins, pairs = np.zeros((2, people, people))
    score, is_case, run = rows.score.to_numpy(), rows.truth.to_numpy(bool), rows.run.to_numpy()
    for number in np.unique(run):
        cases = (run == number) & is_case
        for control in np.unique(person[(run == number) & ~is_case]):
            theirs = np.sort(score[(run == number) & (person == control)])
            below = sum(np.searchsorted(theirs, score[cases], side) for side in ("left", "right"))
            wins[:, control] += np.bincount(person[cases], below / 2, people)
            pairs[:, control] += len(theirs) * np.bincount(person[cases], minlength=people)
    with np.errstate(invalid="ignore"):
        return (weights @ wins * weights).sum(axis=1) / (weights @ pairs * weights).sum(axis=1)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What cross-validation gave under one protocol.

    `predictions` has a row for each model, run and held-out window: model, run, fold, person,
    truth, predicted and score (above 0 for the case group). `prepared` holds the fitted
    preparation steps and `selected` the features that they kept, once for each time they were
    fitted: a fold under `by_person`, a run otherwise.
    """

    protocol: str
    predictions: pd.DataFrame
    prepared: list[list[Any]]
    selected: list[list[str]]

    @property
    def models(self) -> list[str]:
        return list(self.predictions.model.cat.categories)

    def _rows(self, model: str | None, metric: str) -> pd.DataFrame:
        if metric not in METRICS:
            raise InputError(f"There is no metric {metric!r}. Known: {', '.join(METRICS)}.")
        if model is None and len(self.models) == 1:
            return self.predictions
        if model not in self.models:
            raise InputError(f"Name one of the models {self.models}, not {model!r}.")
        return self.predictions[self.predictions.model == model]

    def estimate(self, model: str | None = None, metric: str = "accuracy") -> Estimate:
        """A metric over all held-out windows: per cent, or 0 to 1 for `auc`.

        Under `by_person` the interval resamples people. Under `shuffled` it spans the shuffles.
        Under `paper` there is none, because windows of one person are not independent.
        """
        rows = self._rows(model, metric)
        if self.protocol != "by_person":
            runs = _scores(rows, metric, ["run"])
            spans = self.protocol == "shuffled" and len(runs) > 1
            return Estimate.within(runs.mean(), runs) if spans else Estimate(float(runs.mean()))
        person = pd.factorize(rows.person)[0]
        counts = _counts(rows, person)
        drawn = resample_people(counts[:, 2:].sum(axis=1) > 0)
        weights = np.vstack([np.ones(len(counts)), drawn])
        if metric == "auc":
            values = _weighted_auc(rows, person, weights)
        else:
            values = _rate(metric, weights @ counts)
        return Estimate.within(values[0], values[1:])

    def run_scores(self, model: str | None = None, metric: str = "accuracy") -> pd.Series:
        """A metric for each run: a repeat, a draw or a shuffle."""
        return _scores(self._rows(model, metric), metric, ["run"])

    def fold_scores(self, model: str | None = None, metric: str = "accuracy") -> pd.Series:
        """A metric for each (run, fold); NaN where a fold lacks the group that it needs."""
        return _scores(self._rows(model, metric), metric, ["run", "fold"])

    def summary(self, metrics: Sequence[str] = ("accuracy",), sd: bool = False) -> pd.DataFrame:
        """Estimates, a row a classifier. With `sd`, `_mean` and `_sd` (over folds) columns."""
        columns: dict[str, list] = {}
        for metric in metrics:
            name = metric if metric == "auc" else f"{metric}_pct"
            columns[name + "_mean" * sd] = [self.estimate(m, metric) for m in self.models]
            if sd:
                columns[f"{name}_sd"] = [self.fold_scores(m, metric).std() for m in self.models]
        return pd.DataFrame(columns, pd.Index(self.models, name="classifier"))

    def selection_frequency(self) -> pd.Series:
        """The share of fits that kept each feature, most frequent first."""
        counts = Counter(name for names in self.selected for name in names)
        return pd.Series(dict(counts.most_common()), dtype=float) / len(self.selected)
