"""People with epilepsy and controls, recorded with an Emotiv EPOC (van Hees et al. 2018)."""

from functools import partial
from pathlib import Path

import pandas as pd

from eegrepro.cohort import Cohort, Exclusion, Recording, Source
from eegrepro.datasets.files import file_digest
from eegrepro.datasets.recordings import with_segments
from eegrepro.errors import InputError

GROUPS = {"Epilepsy": "epilepsy", "Control": "control"}
CHANNELS = (
    "AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4",
)  # fmt: skip
SFREQ = 128.0


def _read(path: Path) -> Recording:
    samples = pd.read_csv(path, usecols=list(CHANNELS))[list(CHANNELS)]
    return with_segments(Recording(samples.to_numpy(float).T, SFREQ, CHANNELS))


def load(folder: Path, people: int | None = None) -> Cohort:
    table = folder / "metadata_guineabissau.csv"
    if not table.is_file():
        raise InputError(f"{table} is missing. Name the folder that holds it with --data.")
    listed = pd.read_csv(table, dtype=str)
    listed["file"] = "EEGs_Guinea-Bissau/signal-" + listed["subject.id"] + ".csv.gz"
    listed["person"] = "person " + listed["subject.id"]
    present = listed.file.map(lambda file: (folder / file).is_file())
    sources, eyes_open = [], []
    for label, group in GROUPS.items():
        rows = listed[present & (listed.Group == label)][:people]
        eyes_open.append(f"{rows['Eyes.condition'].str.startswith('open').sum()} {group}")
        sources += [
            Source(person, group, file_digest(folder / file), partial(_read, folder / file), file)
            for person, file in zip(rows.person, rows.file, strict=True)
        ]
    return Cohort(
        "guinea-bissau",
        "stand-in",
        tuple(sources),
        tuple(GROUPS.values()),
        CHANNELS,
        tuple(Exclusion(person, "listed, but has no file") for person in listed.person[~present]),
        (f"Recordings of `guinea-bissau` that begin with open eyes: {', '.join(eyes_open)}.",),
    )
