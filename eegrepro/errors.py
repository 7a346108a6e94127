"""Errors that the user can mend. The command line prints them without a traceback."""

__all__ = ["DownloadError", "InputError"]


class InputError(ValueError):
    """The data or the options cannot be used. The message names the cause and the remedy."""


class DownloadError(InputError):
    """A data set could not be downloaded. The message ends with the steps to do it by hand."""
