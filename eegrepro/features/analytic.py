"""Instantaneous amplitude and phase, by the Hilbert transform."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from eegrepro.features._contract import Floats, as_series


def amplitude_and_phase(x: ArrayLike) -> tuple[Floats, Floats]:
    """The length and the angle of the analytic signal, each of the shape of ``x``.

    The phase is wrapped to -π..π, and is 0 at the crest of a cosine and where the amplitude is
    0. As in ``scipy.signal.hilbert`` the series is taken as periodic, which disturbs its ends.

    >>> amplitude, phase = amplitude_and_phase([2, 0, -2, 0])
    >>> print(amplitude.round(6), np.degrees(phase[:2]).round(6))
    [2. 2. 2. 2.] [ 0. 90.]
    """
    series = as_series(x, "amplitude_and_phase", 2)
    # Two real transforms cost half as much as SciPy's complex ones. The inverse ignores the
    # imaginary parts at 0 Hz and at the Nyquist frequency, as the Hilbert transform requires.
    spectrum = fft.rfft(series)
    spectrum *= -1j
    quadrature = fft.irfft(spectrum, series.shape[-1], overwrite_x=True)
    # Adding 0 turns -0 into 0, which would otherwise have a phase of ±π.
    phase = np.arctan2(quadrature + 0.0, series + 0.0)
    return np.sqrt(series * series + quadrature * quadrature), phase
