"""The one error type, and notes."""

import inspect
import warnings


class Error(Exception):
    """Bad input. The message names the file, the place and the cause.

    `code` is usage, data, truncated, not-a-beam, unknown-format, shell or io.
    """

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


class Note(UserWarning):
    """A guess that was made, or something that was left out."""


def warn(note: str) -> None:
    """Blames the first line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in (__package__, "functools"):
        frame, level = frame.f_back, level + 1
    warnings.warn(note, Note, stacklevel=level)
