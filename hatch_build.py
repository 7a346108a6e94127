"""Puts the book's sources in the wheel, so that `eegrepro build` works without a checkout."""

import sys
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BundleBook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        sys.path.insert(0, self.root)
        from eegrepro.project import BOOK_FILES

        # A plain force-include would also leave a stale copy beside an editable install.
        if version != "editable":
            build_data["force_include"] |= {name: f"eegrepro/_book/{name}" for name in BOOK_FILES}
