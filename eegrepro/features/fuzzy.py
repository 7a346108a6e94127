"""Fuzzy entropy.

The cost is in the sum of similarities over all pairs of templates. Three routes lead to it:

- ``_log_sum_exact``: float64 and log-sum-exp. Right for any input, and the fallback of the others.
- ``_sum_of_triples``: templates of three samples and n = 2, in float32 vector lanes.
- ``_sum_of_doubles``: templates of two samples and n = 2, by a series that visits no pairs.
"""

import math

import numpy as np
from numba import njit
from numpy.typing import ArrayLike, NDArray

from eegrepro.features._contract import (
    Floats,
    as_series,
    map_series,
    positive_number,
    whole_number,
)

Singles = NDArray[np.float32]

_LANES = 32  # rows are padded to a multiple of this, so that no scalar loop mops up after
_FAR = 1e4  # the padding's coordinate: similar to nothing
# Beyond these, float32 coordinates are too coarse or the sum too small to be good to 1e-5.
_MAX_COORDINATE = 128.0
_MIN_SUM = 1e-2
_MAX_SERIES_RADIUS = 12.0  # the series needs about 2 radius**2 terms


def fuzzy_entropy(x: ArrayLike, m: int = 2, n: float = 2, r: float = 0.2) -> Floats:
    """Irregularity: how much less alike stretches of a series become when one sample longer.

    ``(..., times) -> (...)``, in nats, after Chen et al. (2007, IEEE Trans. Neural Syst. Rehabil.
    Eng. 15:266). Take the first ``times - m`` templates of ``m`` samples, each less its own mean.
    Two templates at Chebyshev distance d have similarity ``exp(-d**n / (r * SD))``, with SD that
    of the series. The result is the log of the mean similarity of distinct templates, less the
    same for templates of ``m + 1`` samples.

    Unless ``n`` is 1, the result depends on the unit of ``x``: volts give nearly 0. A flat series
    gives 0. The series needs ``m + 2`` samples.

    For ``[0, 1, 0, 1]``, r SD is 0.1 and the two templates are 1 apart, then 4/3 apart:

    >>> print(fuzzy_entropy([0, 1, 0, 1]).round(4))  # (16/9 - 1) / 0.1
    7.7778
    """
    m, n, r = whole_number(m, "m", 1), positive_number(n, "n"), positive_number(r, "r")
    series = as_series(x, f"fuzzy_entropy with m={m}", m + 2)
    return map_series(_fuzzy_entropy, series, m, n, r, steps=series.shape[-1] ** 2 // 4 + 1000)[0]


@njit(cache=True, nogil=True, error_model="numpy")
def _fuzzy_entropy(
    start: int, stop: int, rows: Floats, out: Floats, m: int, n: float, r: float
) -> None:
    count = rows.shape[1] - m
    for row in range(start, stop):
        x = rows[row] - rows[row, 0]
        tolerance = r * x.std()
        if tolerance == 0:
            out[0, row] = 0.0
            continue
        shorter = _log_sum(x, m, count, n, tolerance)
        out[0, row] = shorter - _log_sum(x, m + 1, count, n, tolerance)


@njit(cache=True, nogil=True, error_model="numpy")
def _log_sum(x: Floats, length: int, count: int, n: float, tolerance: float) -> float:
    """Log of the summed similarity over the unordered pairs of the first ``count`` templates."""
    total = 0.0
    if length == 1:
        total = count * (count - 1) / 2
    elif length == 2 and n == 2:
        total = _sum_of_doubles(x, count, tolerance)
    elif length == 3 and n == 2:
        total = _sum_of_triples(x, count, tolerance)
    if total > _MIN_SUM:
        return math.log(total)
    return _log_sum_exact(x, length, count, n, tolerance)


@njit(cache=True, nogil=True, error_model="numpy")
def _log_sum_exact(x: Floats, length: int, count: int, n: float, tolerance: float) -> float:
    templates = np.empty((length, count))
    for i in range(count):
        mean = x[i : i + length].mean()
        for k in range(length):
            templates[k, i] = x[i + k] - mean
    distances = np.empty(count)
    # The sum is held relative to its largest term, exp(-least), so it cannot underflow.
    least, total = math.inf, 0.0
    for i in range(1, count):
        distances[:i] = 0.0
        for k in range(length):
            samples, own = templates[k], templates[k, i]
            for j in range(i):
                distances[j] = max(distances[j], abs(samples[j] - own))
        for j in range(i):
            d = distances[j]
            exponent = (d * d if n == 2 else d if n == 1 else d**n) / tolerance
            if exponent < least:
                total = total * math.exp(exponent - least) + 1
                least = exponent
            elif exponent < least + 50:  # smaller terms are below the sum's last digit
                total += math.exp(least - exponent)
    return math.log(total) - least


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract"})
def _sum_of_doubles(x: Floats, count: int, tolerance: float) -> float:
    """Summed similarity of two-sample templates, or 0 where the series would be too long.

    Such a template is one number a, half its slope, and the similarity factorises:
    exp(-(a - b)**2) = sum over k of t_k(a) t_k(b), with t_k(a) = exp(-a**2) a**k sqrt(2**k / k!).
    So the sum over all pairs is the sum over k of (sum over a of t_k(a))**2.
    """
    a = (x[1 : count + 1] - x[:count]) * (0.5 / math.sqrt(tolerance))
    low, high = a.min(), a.max()
    radius = (high - low) / 2
    if not radius <= _MAX_SERIES_RADIUS:
        return 0.0
    terms = np.empty(count)
    for i in range(count):
        a[i] -= low + radius
        terms[i] = math.exp(-a[i] * a[i])
    total = 0.0
    # t_k(a)**2 is a Poisson probability of mean 2 a**2: stop far out in its tail.
    for k in range(int(2 * radius * radius + 12 * radius + 8)):
        factor = math.sqrt(2 / (k + 1))
        moment = 0.0
        for i in range(count):
            moment += terms[i]
            term = terms[i] * a[i] * factor
            terms[i] = term if abs(term) > 1e-100 else 0.0  # denormals are slow
        total += moment * moment
    return (total - count) / 2


@njit(cache=True, nogil=True, error_model="numpy")
def _sum_of_triples(x: Floats, count: int, tolerance: float) -> float:
    """Summed similarity of three-sample templates, or 0 where float32 would not do."""
    padded = -(-count // _LANES) * _LANES
    # A centred template sums to 0, so its first and last samples, u and v, describe it.
    # They are scaled to make the similarity 2**-(d**2).
    scale = math.sqrt(math.log2(math.e) / tolerance) / 3
    u, v = np.full(padded, _FAR, np.float32), np.full(padded, _FAR, np.float32)
    for i in range(count):
        before, after = x[i + 1] - x[i], x[i + 2] - x[i + 1]
        first, last = -(2 * before + after) * scale, (before + 2 * after) * scale
        if not max(abs(first), abs(last)) <= _MAX_COORDINATE:
            return 0.0
        # Squares of tinier values would be denormal, which is slow.
        u[i] = first if abs(first) > 1e-10 else 0.0
        v[i] = last if abs(last) > 1e-10 else 0.0
    # Pairing i with i + lag around a ring visits each pair once, in rows of equal length.
    ring_u = np.concatenate((u[:count], u[:count], np.zeros(_LANES, np.float32)))
    ring_v = np.concatenate((v[:count], v[:count], np.zeros(_LANES, np.float32)))
    total = 0.0
    for lag in range(1, count // 2 + 1):
        row = _row_sum(u, v, ring_u[lag:], ring_v[lag:])
        total += row / 2 if 2 * lag == count else row
    return total


@njit(cache=True, nogil=True, fastmath=True)
def _row_sum(u: Singles, v: Singles, other_u: Singles, other_v: Singles) -> float:
    total = np.float32(0)
    for i in range(u.size):
        du, dv = u[i] - other_u[i], v[i] - other_v[i]
        d = max(max(abs(du), abs(dv)), abs(du + dv))
        total += _gaussian(d)
    return np.float64(total)


# Without "reassoc", which would cancel the rounding constant against itself.
@njit(cache=True, nogil=True, fastmath={"contract", "nnan", "nsz"})
def _gaussian(d: np.float32) -> np.float32:
    """2**-(d**2) to 2e-7, and no less than 2**-100, in operations that vectorise."""
    d = min(d, np.float32(10))
    rounder = np.float32(1.5 * 2**23)  # adding it leaves the nearest integer in the low bits
    shifted = rounder - d * d
    f = (rounder - shifted) - d * d
    p = np.float32(1.3264727e-3)
    p = p * f + np.float32(9.6715129e-3)
    p = p * f + np.float32(5.5507337e-2)
    p = p * f + np.float32(2.4022242e-1)
    p = p * f + np.float32(6.9314698e-1)
    p = p * f + np.float32(1)
    power = np.int32(np.float32(shifted).view(np.int32) << 23)
    return np.int32(np.float32(p).view(np.int32) + power).view(np.float32)
