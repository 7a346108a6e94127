"""Feature selection as scikit-learn transformers, so that a pipeline refits it in each fold."""

from eegrepro.selection.relieff import ReliefF

__all__ = ["ReliefF"]
