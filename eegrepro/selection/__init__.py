"""Feature selection as scikit-learn transformers, so that a pipeline refits it in each fold."""

from eegrepro.selection.common import CommonChannels
from eegrepro.selection.genetic import GeneticChannels
from eegrepro.selection.relieff import ReliefF
from eegrepro.selection.sequential import SequentialSelection
from eegrepro.selection.stepwise import StepwiseLDA
from eegrepro.selection.ttest import TTestChannels

__all__ = [
    "CommonChannels",
    "GeneticChannels",
    "ReliefF",
    "SequentialSelection",
    "StepwiseLDA",
    "TTestChannels",
]
