"""Features of EEG series: pure functions, arrays in, arrays out, time on the last axis.

All of them keep one contract:

- Any real array will do (read-only, float32, integer, strided). It is never modified, and the
  result is float64.
- Each series is treated by itself, so the rest of the batch does not change its features.
- NaN, infinity or too few samples raise :class:`eegrepro.errors.InputError`.
- A flat series has no shape, irregularity or power: each of its features is 0.
"""

from eegrepro.features.amplitude import kurtosis, shannon_entropy, skewness
from eegrepro.features.fuzzy import fuzzy_entropy
from eegrepro.features.hjorth_parameters import Hjorth, hjorth
from eegrepro.features.spectral import band_power, fft_bands, power_spectrum

__all__ = [
    "Hjorth",
    "band_power",
    "fft_bands",
    "fuzzy_entropy",
    "hjorth",
    "kurtosis",
    "power_spectrum",
    "shannon_entropy",
    "skewness",
]
