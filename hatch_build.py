"""Puts the book's sources in the wheel, so that `eegrepro build` works without a checkout."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BOOK = (
    "_config.yml",
    "_toc.yml",
    "book",
    "data",
    "jupytext.toml",
    "notebooks",
    "requirements.txt",
)


class BundleBook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # A plain force-include would also leave a stale copy beside an editable install.
        if version != "editable":
            build_data["force_include"].update({name: f"eegrepro/_book/{name}" for name in BOOK})
