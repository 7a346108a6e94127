"""The public data sets, by name."""

from collections.abc import Sequence
from pathlib import Path

from eegrepro.cohort import Cohort
from eegrepro.datasets import ds004504, guinea_bissau, moscow, tehran_adhd
from eegrepro.datasets.files import data_folder
from eegrepro.datasets.publisher import Copy
from eegrepro.errors import InputError

_MODULES = {
    "ds004504": ds004504,
    "guinea-bissau": guinea_bissau,
    "moscow": moscow,
    "tehran-adhd": tehran_adhd,
}


def load(
    name: str,
    data: str | Path | None = None,
    people: int | None = None,
    groups: Sequence[str] | None = None,
) -> Cohort:
    """The first `people` of each of `groups` in a data set that lies in `data`/`name`."""
    if name not in _MODULES:
        raise InputError(f"There is no data set {name!r}. Known: {', '.join(_MODULES)}.")
    module = _MODULES[name]
    groups = tuple(groups or module.GROUPS)
    return module.load(Copy(name, data_folder(data) / name), people, groups).only(*groups)
