"""OpenNeuro ds004504: Alzheimer's disease and controls, eyes closed (Miltiadous et al. 2023)."""

from functools import partial
from pathlib import Path

import mne
import pandas as pd

from eegrepro.channels import TEN_TWENTY
from eegrepro.cohort import Cohort, Exclusion, Recording, Source
from eegrepro.datasets.files import file_digest, manifest
from eegrepro.datasets.recordings import from_raw
from eegrepro.errors import InputError

GROUPS = {"A": "Alzheimer", "C": "control"}


def _read(path: Path) -> Recording:
    return from_raw(mne.io.read_raw_eeglab(path, verbose="error"), TEN_TWENTY)


def load(folder: Path, people: int | None = None) -> Cohort:
    table = folder / "participants.tsv"
    if not table.is_file():
        raise InputError(f"{table} is missing. Name the folder that holds ds004504/ with --data.")
    listed = pd.read_csv(table, sep="\t", dtype=str)
    sources, exclusions = [], []
    for code, group in GROUPS.items():
        for person in listed.participant_id[listed.Group == code][:people]:
            file = f"derivatives/{person}/eeg/{person}_task-eyesclosed_eeg.set"
            if (folder / file).is_file():
                digest = file_digest(folder / file)
                sources.append(Source(person, group, digest, partial(_read, folder / file), file))
            else:
                exclusions.append(Exclusion(person, f"{file} is missing"))
    published = manifest("ds004504")["hash"]
    verified = not exclusions and all(published.get(s.file) == s.digest for s in sources)
    return Cohort(
        "ds004504",
        "original" if verified else "stand-in",
        tuple(sources),
        tuple(GROUPS.values()),
        TEN_TWENTY,
        tuple(exclusions),
        () if verified else ("These files of ds004504 do not match the publisher's checksums.",),
    )
