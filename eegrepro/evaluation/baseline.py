"""What a method must beat: always naming the larger group, and plain band power."""

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import StandardScaler

from eegrepro.cohort import Recording
from eegrepro.evaluation.estimate import Estimate
from eegrepro.evaluation.protocols import evaluate
from eegrepro.extraction import FeatureTable, feature_frame
from eegrepro.features import band_power
from eegrepro.preprocess.filters import average_reference
from eegrepro.preprocess.windows import cut_windows

_BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30)}


def relative_power(recording: Recording, seconds: float) -> pd.DataFrame:
    """The log of each band's share of 1-30 Hz power, by window and average-referenced channel."""
    recording = average_reference(recording.scalp())
    windows = cut_windows(recording, seconds)
    if not len(windows):
        return pd.DataFrame()
    shares = band_power(windows, recording.sfreq, list(_BANDS.values()), relative=True)
    return feature_frame(np.log(shares), recording.channels, list(_BANDS))


def majority_accuracy(features: FeatureTable) -> float:
    """Per cent of windows in the larger group."""
    return 100 * max(features.y.mean(), 1 - features.y.mean())


def baselines(
    power: FeatureTable | list[FeatureTable],
    folds: int | None = 10,
    paper_splits: str = "windows",
    seed: int = 0,
) -> dict[str, dict[str, Estimate]]:
    """Accuracy of both baselines, by protocol, from the features of `relative_power`."""
    tables = [power] if isinstance(power, FeatureTable) else power
    majority = Estimate(float(np.mean([majority_accuracy(table) for table in tables])))
    models = {"band_power": LogisticRegression(max_iter=1000)}
    return {
        protocol: {
            "majority_class": majority,
            "band_power": evaluate(
                tables,
                models,
                protocol,
                prepare=[StandardScaler()],
                folds=folds,
                paper_splits=paper_splits,
                seed=seed,
            ).estimate(),
        }
        for protocol in ("paper", "by_person")
    }
