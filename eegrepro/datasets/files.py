"""Where data sets lie, and whether their files are the publisher's."""

import hashlib
import os
from functools import cache
from pathlib import Path

import pandas as pd
import platformdirs

from eegrepro.project import project_root


def data_folder(data: str | Path | None = None) -> Path:
    """`data`, else $EEGREPRO_DATA, else the user's cache. Data set NAME lies in its NAME/."""
    default = platformdirs.user_cache_path("eegrepro") / "data"
    return Path(data or os.environ.get("EEGREPRO_DATA") or default).expanduser()


def file_digest(path: Path, algorithm: str = "sha256") -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, algorithm).hexdigest()


@cache
def manifest(name: str) -> pd.DataFrame:
    """The publisher's files of a data set, by path: size, hash_algorithm, hash."""
    path = project_root() / "data" / "manifests" / f"{name}.tsv"
    return pd.read_csv(path, sep="\t", dtype=str, keep_default_na=False, index_col="path")
