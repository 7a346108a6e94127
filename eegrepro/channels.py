"""Channel names and electrode positions."""

import re
from collections.abc import Sequence
from functools import cache

import mne
import numpy as np

__all__ = ["AUXILIARY", "TEN_TWENTY", "canonical_channel", "old_name", "positions"]

TEN_TWENTY = (
    "Fp1", "Fp2", "F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2",
    "F7", "F8", "T7", "T8", "P7", "P8", "Fz", "Cz", "Pz",
)  # fmt: skip
AUXILIARY = ("HEOG", "VEOG", "EOG", "ECG")

_OLD_NAMES = {"T7": "T3", "T8": "T4", "P7": "T5", "P8": "T6"}
# A label that ends in one of these names one electrode against a common reference.
_REFERENCE = re.compile(
    r"[-_:/ ]+(REF|LE|RE|AR|AV|AVG|AVE|CAR|LM|LINKED|[AM][12]([-+]?[AM]?2)?)$", re.IGNORECASE
)


@cache
def _montage() -> dict[str, np.ndarray]:
    places = mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    return {name: place / np.linalg.norm(place) for name, place in places.items()}


@cache
def _spellings() -> dict[str, str]:
    known = {name.upper(): name for name in (*_montage(), *AUXILIARY)}
    return known | {old: new for new, old in _OLD_NAMES.items()} | {"EKG": "ECG"}


def canonical_channel(label: str) -> str | None:
    """The 10-05 name behind a label, or None if it is no single scalp, eye or heart channel.

    >>> [canonical_channel(label) for label in ("EEG Fp1-LE", "C3..", "T3", "Fp1-F7")]
    ['Fp1', 'C3', 'T7', None]
    """
    name = re.sub(r"^EEG[-_.: ]*", "", label.strip(), flags=re.IGNORECASE)
    name = _REFERENCE.sub("", name.strip(". "))
    return _spellings().get(name.strip(". ").upper())


def old_name(channel: str) -> str:
    """T3, T4, T5 or T6 for T7, T8, P7 or P8, as older papers print them."""
    return _OLD_NAMES.get(channel, channel)


def positions(channels: Sequence[str]) -> np.ndarray:
    """Electrodes on the unit sphere, (channels, 3): x to the right, y to the nose, z up."""
    return np.array([_montage()[channel] for channel in channels])
