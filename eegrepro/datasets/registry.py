"""The public data sets, by name."""

from collections.abc import Sequence
from pathlib import Path

from eegrepro.cohort import Cohort
from eegrepro.datasets import ds004504, guinea_bissau, moscow, tehran_adhd
from eegrepro.datasets.files import data_folder
from eegrepro.errors import InputError

_LOADERS = {
    "ds004504": ds004504.load,
    "guinea-bissau": guinea_bissau.load,
    "moscow": moscow.load,
    "tehran-adhd": tehran_adhd.load,
}


def load(
    name: str,
    data: str | Path | None = None,
    people: int | None = None,
    groups: Sequence[str] | None = None,
) -> Cohort:
    """The first `people` of each of `groups` in a data set that lies in `data`/`name`."""
    if name not in _LOADERS:
        raise InputError(f"There is no data set {name!r}. Known: {', '.join(_LOADERS)}.")
    cohort = _LOADERS[name](data_folder(data) / name, people)
    return cohort.only(*(groups or cohort.groups))
