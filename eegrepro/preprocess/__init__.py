"""Filters, references and windows."""

from eegrepro.preprocess.filters import average_reference, butterworth, resample, zscore
from eegrepro.preprocess.windows import cut_windows

__all__ = ["average_reference", "butterworth", "cut_windows", "resample", "zscore"]
