"""Children with ADHD and controls during a visual task (Nasrabadi et al. 2020)."""

import hashlib
import io
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from scipy.io import loadmat

from eegrepro.channels import TEN_TWENTY
from eegrepro.cohort import Cohort, Recording, Source
from eegrepro.datasets.recordings import with_segments
from eegrepro.errors import InputError

PARTS = {"ADHD": ("ADHD_part1", "ADHD_part2"), "control": ("Control_part1", "Control_part2")}
SFREQ = 128.0
_NOTE = (
    "The unit of `tehran-adhd` is unknown, and its channel order is that of the label list that "
    "comes with it. Its groups differ in 50 Hz mains power, which has nothing to do with ADHD."
)


def _content(place: Path, member: str) -> bytes:
    if place.is_dir():
        return (place / member).read_bytes()
    with zipfile.ZipFile(place) as archive:
        return archive.read(member)


def _read(place: Path, member: str) -> Recording:
    variables = loadmat(io.BytesIO(_content(place, member)))
    (samples,) = (value for name, value in variables.items() if not name.startswith("__"))
    return with_segments(Recording(samples.T, SFREQ, TEN_TWENTY))


def _members(folder: Path, part: str) -> Iterator[tuple[Path, str]]:
    """The recordings of one of the four downloads, zipped or not."""
    if (place := folder / part).is_dir():
        names = [path.relative_to(place).as_posix() for path in place.rglob("*.mat")]
    elif (place := folder / f"{part}.zip").is_file():
        with zipfile.ZipFile(place) as archive:
            names = [name for name in archive.namelist() if name.endswith(".mat")]
    else:
        raise InputError(f"{folder} has neither {part}.zip nor a folder {part}.")
    yield from ((place, name) for name in sorted(names) if not Path(name).name.startswith("."))


def load(folder: Path, people: int | None = None) -> Cohort:
    sources = []
    for group, parts in PARTS.items():
        for place, member in [found for part in parts for found in _members(folder, part)][:people]:
            digest = hashlib.sha256(_content(place, member)).hexdigest()
            read, file = partial(_read, place, member), f"{place.name}/{member}"
            sources.append(Source(Path(member).stem, group, digest, read, file))
    return Cohort("tehran-adhd", "stand-in", tuple(sources), tuple(PARTS), TEN_TWENTY, (), (_NOTE,))
