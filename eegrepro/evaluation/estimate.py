"""A number with its interval."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

RESAMPLES = 2000


@dataclass(frozen=True)
class Estimate:
    """A value and, where there is one, its 95% interval.

    >>> score = Estimate(70, 60, 80)
    >>> f"{score:.0f} or {score:%}"
    '70 [60, 80] or 70.0% (60.0 to 80.0)'
    """

    value: float
    low: float = float("nan")
    high: float = float("nan")

    @classmethod
    def within(cls, value: float, draws: ArrayLike) -> Self:
        """The value, with the middle 95% of `draws` as its interval."""
        low, high = np.nanpercentile(np.asarray(draws, float), [2.5, 97.5])
        return cls(float(value), float(low), float(high))

    def __float__(self) -> float:
        return float(self.value)

    def __format__(self, spec: str) -> str:
        if spec == "%":  # the value is in per cent already
            interval = "" if np.isnan(self.low) else f" ({self.low:.1f} to {self.high:.1f})"
            return f"{self.value:.1f}%{interval}"
        spec = spec or ".1f"
        interval = "" if np.isnan(self.low) else f" [{self.low:{spec}}, {self.high:{spec}}]"
        return f"{self.value:{spec}}{interval}"


def resample_people(is_case: np.ndarray, seed: int = 0) -> np.ndarray:
    """How often each person is drawn, (RESAMPLES, people), with both group sizes kept."""
    rng = np.random.default_rng(seed)
    weights = np.zeros((RESAMPLES, len(is_case)))
    for members in (np.flatnonzero(is_case), np.flatnonzero(~is_case)):
        size = len(members)
        weights[:, members] = rng.multinomial(size, np.full(size, 1 / size), RESAMPLES)
    return weights
