"""Cross-validation under the three protocols."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.model_selection import StratifiedKFold
from sklearn.utils.validation import has_fit_parameter

from eegrepro.cache import cached
from eegrepro.errors import InputError
from eegrepro.evaluation.outcome import Outcome
from eegrepro.extraction import FeatureTable
from eegrepro.parallel import parallel_map

PROTOCOLS = ("paper", "by_person", "shuffled")
MIN_PEOPLE = 3


@dataclass(frozen=True)
class _Run:
    X: np.ndarray
    y: np.ndarray
    person: np.ndarray
    names: np.ndarray
    seed: int


def person_folds(person: np.ndarray, y: np.ndarray, folds: int | None, seed: int = 0) -> np.ndarray:
    """Each row's fold, such that a person is in one fold and each fold has both groups.

    There are no more folds than people in the smaller group. None leaves one person out at a time.
    """
    _, first, code = np.unique(person, return_index=True, return_inverse=True)
    if np.any(y != y[first][code]):
        raise InputError(f"Person {str(person[y != y[first][code]][0])!r} is in both groups.")
    return code if folds is None else _stratified_folds(y[first], folds, seed)[code]


def _stratified_folds(y: np.ndarray, folds: int, seed: int) -> np.ndarray:
    folds = min(folds, np.bincount(y, minlength=2).min())
    if folds < 2:
        raise InputError("Cross-validation needs at least 2 folds, and 2 members of each group.")
    fold = np.empty(len(y), int)
    splits = StratifiedKFold(folds, shuffle=True, random_state=seed).split(y, y)
    for number, (_, test) in enumerate(splits):
        fold[test] = number
    return fold


def _seeded(estimator: Any, seed: int) -> Any:
    parameters = estimator.get_params().items()
    unset = [key for key, value in parameters if key.endswith("random_state") and value is None]
    return clone(estimator).set_params(**dict.fromkeys(unset, seed))


def _fit_steps(
    steps: Sequence[Any], run: _Run, train: np.ndarray | None
) -> tuple[_Run, list[Any], list[str]]:
    """Fit on the training rows, or on all if None, and transform every row."""
    rows = slice(None) if train is None else train
    fitted = [_seeded(step, run.seed) for step in steps]
    for step in fitted:
        by_person = train is not None and has_fit_parameter(step, "groups")
        step.fit(run.X[rows], run.y[rows], **({"groups": run.person[rows]} if by_person else {}))
        run = replace(run, X=step.transform(run.X), names=step.get_feature_names_out(run.names))
    return run, fitted, list(run.names)


def _score(model: Any, X: np.ndarray) -> np.ndarray:
    if hasattr(model, "decision_function"):
        return model.decision_function(X)
    if hasattr(model, "predict_proba"):
        return model.predict_proba(X)[:, 1] - 0.5
    return model.predict(X) - 0.5


def _test_fold(
    steps: Sequence[Any], models: Sequence[Any], task: tuple[_Run, np.ndarray]
) -> tuple[list[np.ndarray], list[Any], list[str]]:
    run, test = task
    run, fitted, names = _fit_steps(steps, run, ~test)
    trained = (_seeded(model, run.seed).fit(run.X[~test], run.y[~test]) for model in models)
    return [_score(model, run.X[test]) for model in trained], fitted, names


def _cross_validate(
    runs: list[_Run],
    models: Mapping[str, Any],
    protocol: str,
    steps: Sequence[Any],
    folds: int | None,
    split_people: bool,
) -> Outcome:
    leaky = protocol != "by_person"
    fits: list[Any] = []
    if leaky and steps:
        fits = parallel_map(partial(_fit_steps, steps, train=None), runs, f"{protocol}: selecting")
        runs, steps = [run for run, _, _ in fits], ()

    places, tasks = [], []
    for number, run in enumerate(runs):
        if split_people:
            fold = person_folds(run.person, run.y, folds, run.seed)
        else:
            fold = _stratified_folds(run.y, folds or len(run.y), run.seed)
        places += [(number, k) for k in range(fold.max() + 1)]
        tasks += [(run, fold == k) for k in range(fold.max() + 1)]
    tested = parallel_map(
        partial(_test_fold, steps, list(models.values())), tasks, f"{protocol}: folds"
    )

    held_out = {
        "run": np.repeat([number for number, _ in places], [test.sum() for _, test in tasks]),
        "fold": np.repeat([k for _, k in places], [test.sum() for _, test in tasks]),
        "person": pd.Categorical(np.concatenate([run.person[test] for run, test in tasks])),
        "truth": np.concatenate([run.y[test] for run, test in tasks]).astype(np.int8),
    }
    scores = np.hstack([np.array(scores, float) for scores, _, _ in tested])
    if not np.isfinite(scores).all():
        raise InputError(f"One of the models {list(models)} gave a score that is not finite.")
    predictions = pd.concat([pd.DataFrame(held_out)] * len(models), ignore_index=True)
    predictions.insert(
        0, "model", pd.Categorical.from_codes(np.indices(scores.shape)[0].ravel(), list(models))
    )
    predictions["predicted"] = (scores.ravel() > 0).astype(np.int8)
    predictions["score"] = scores.ravel()
    fits = fits or tested
    return Outcome(protocol, predictions, [fit[1] for fit in fits], [fit[2] for fit in fits])


def evaluate(
    features: FeatureTable | Sequence[FeatureTable],
    models: Mapping[str, Any],
    protocol: str,
    *,
    prepare: Sequence[Any] = (),
    folds: int | None = 10,
    paper_splits: str = "windows",
    repeats: int = 1,
    seed: int = 0,
) -> Outcome:
    """Cross-validate named scikit-learn classifiers on one table, or on several draws of people.

    `prepare` lists transformers (scaling, selection) that all the models share.

    - `paper` fits them on all the data, then splits `paper_splits`: "windows" or "people".
    - `by_person` splits people, and fits them on the training people of each fold. A transformer
      whose `fit` takes `groups` is told which person each row is from.
    - `shuffled` is `paper` after the labels are shuffled among people, once for each repeat.

    `folds=None` leaves one person out at a time. Estimators whose `random_state` is None get a
    seed for each run. The outcome is cached.
    """
    if protocol not in PROTOCOLS:
        raise InputError(f"There is no protocol {protocol!r}. Known: {', '.join(PROTOCOLS)}.")
    if paper_splits not in ("windows", "people"):
        raise InputError(f"paper_splits is 'windows' or 'people', not {paper_splits!r}.")
    if repeats < 1 or not models:
        raise InputError("Evaluation needs at least one repeat and one model.")
    runs: list[_Run] = []
    for table in [features] if isinstance(features, FeatureTable) else features:
        for group in table.groups:
            if (count := (table.labels() == group).sum()) < MIN_PEOPLE:
                raise InputError(
                    f"Group {group!r} has {count} usable people, too few for the folds: "
                    f"each group needs at least {MIN_PEOPLE}."
                )
        X, names = table.X.to_numpy(float), table.X.columns.to_numpy(object)
        for _ in range(repeats):
            run_seed = int(np.random.SeedSequence([seed, len(runs)]).generate_state(1)[0])
            y = table.shuffled(run_seed).y if protocol == "shuffled" else table.y
            runs.append(_Run(X, y, table.person, names, run_seed))
    split_people = protocol == "by_person" or paper_splits == "people" or folds is None
    return cached(_cross_validate, runs, models, protocol, prepare, folds, split_people)
