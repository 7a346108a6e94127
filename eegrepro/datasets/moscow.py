"""Adolescents with symptoms of schizophrenia and healthy peers (Borisov et al. 2005)."""

import hashlib
import zipfile
from functools import partial
from pathlib import Path

import numpy as np

from eegrepro.cohort import Cohort, Recording, Source
from eegrepro.datasets.recordings import with_segments
from eegrepro.errors import InputError

ARCHIVES = {"schizophrenia": "sch.zip", "control": "norm.zip"}
CHANNELS = (
    "F7", "F3", "F4", "F8", "T7", "C3", "Cz", "C4", "T8", "P7", "P3", "Pz", "P4", "P8", "O1", "O2",
)  # fmt: skip
SFREQ = 128.0


def _read(archive: Path, member: str) -> Recording:
    with zipfile.ZipFile(archive) as files:
        numbers = files.read(member).split()
    try:
        data = np.array(numbers, float).reshape(len(CHANNELS), -1)
    except ValueError:
        raise InputError(f"Expected one number a line for {len(CHANNELS)} channels.") from None
    return with_segments(Recording(data, SFREQ, CHANNELS))


def load(folder: Path, people: int | None = None) -> Cohort:
    sources = []
    for group, name in ARCHIVES.items():
        try:
            with zipfile.ZipFile(folder / name) as files:
                for member in sorted(m for m in files.namelist() if m.endswith(".eea"))[:people]:
                    digest = hashlib.sha256(files.read(member)).hexdigest()
                    read = partial(_read, folder / name, member)
                    sources.append(
                        Source(Path(member).stem, group, digest, read, f"{name}/{member}")
                    )
        except (OSError, zipfile.BadZipFile) as error:
            raise InputError(
                f"Cannot read {folder / name}: {error}. Name the folder that holds moscow/ "
                "with --data."
            ) from None
    return Cohort("moscow", "stand-in", tuple(sources), tuple(ARCHIVES), CHANNELS)
