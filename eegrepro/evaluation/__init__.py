"""The three protocols, metrics, intervals, baselines and group tests."""

from eegrepro.evaluation.baseline import baselines, majority_accuracy, relative_power
from eegrepro.evaluation.estimate import Estimate, resample_people
from eegrepro.evaluation.groups import compare_groups
from eegrepro.evaluation.outcome import Outcome
from eegrepro.evaluation.protocols import PROTOCOLS, evaluate, person_folds

__all__ = [
    "PROTOCOLS",
    "Estimate",
    "Outcome",
    "baselines",
    "compare_groups",
    "evaluate",
    "majority_accuracy",
    "person_folds",
    "relative_power",
    "resample_people",
]
