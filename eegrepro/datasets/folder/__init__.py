"""A folder of the user's own recordings, as a cohort."""

from eegrepro.datasets.folder.examine import inspect_folder, read_folder
from eegrepro.datasets.folder.inspection import Inspection

__all__ = ["Inspection", "inspect_folder", "read_folder"]
