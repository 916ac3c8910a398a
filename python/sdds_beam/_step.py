"""A call of an operation, which can be made later and still means the same."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._command import Column, ask
from ._errors import Error

Path = str | os.PathLike[str]


class File:
    """A path, the folder in which it was given, and the state of its file then."""

    def __init__(self, path: Path) -> None:
        # For the command, a lone dash is standard input or output.
        self.path = "./-" if os.fspath(path) == "-" else os.fspath(path)
        self.folder = os.getcwd()
        self.state = self._state()

    def _state(self) -> tuple[int, int, int] | None:
        try:
            found = os.stat(os.path.join(self.folder, self.path))
        except (OSError, ValueError):
            return None
        return found.st_ino, found.st_size, found.st_mtime_ns

    def seen_from(self, folder: str) -> str:
        if self.state and self._state() != self.state:
            cause = "the file has changed since this beam was made of it; read it again"
            raise Error("io", f"{self.path}: {cause}")
        return self.path if folder == self.folder else os.path.join(self.folder, self.path)


class Content:
    """The bytes of a file that is gone."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self.data = Column(np.frombuffer(data, np.uint8))


class HasStep:
    """A beam is the step that gives it."""

    def __init__(self, step: Step) -> None:
        self._step = step


class Step:
    """`values` are the operation's arguments by name, of which `files` are paths."""

    def __init__(self, name: str, values: Mapping[str, Any], *files: str) -> None:
        self.name = name
        self.values = {
            key: _files(value) if key in files else _frozen(value)
            for key, value in values.items()
            if value is not None
        }
        if name == "beam_from":
            self.values["columns"] = dict(_columns(values["columns"]))
        # A command file names further files, which are looked for from where it was given.
        before = values.get("self")
        self.folder: str = before._step.folder if before is not None else os.getcwd()

    def result(self, fd: int | None = None) -> Any:
        return ask(_described(self, self.folder), self.folder, fd)


def _files(value: Any) -> Any:
    if isinstance(value, str | os.PathLike):
        return File(value)
    if isinstance(value, Mapping | Content):
        return _frozen(value)
    if isinstance(value, HasStep):
        raise TypeError("this takes a file; use the beam's method, or write the beam first")
    return [File(path) for path in value]


def _frozen(value: Any) -> Any:
    """What the caller changes later must not change the beam."""
    if isinstance(value, Mapping):
        return {key: _frozen(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_frozen(item) for item in value]
    return value._step if isinstance(value, HasStep) else copy.copy(value)


def _columns(given: Mapping[str, Any]) -> Iterator[tuple[str, Column]]:
    for name, values in given.items():
        array = np.asarray(values)
        if array.ndim != 1 or array.dtype.kind not in "fiub":
            cause = f"must be one row of real numbers, not {array.dtype} of the shape {array.shape}"
            raise Error("usage", f"the column {name} {cause}")
        # A double cannot hold every ID.
        is_whole = name == "particleID" and array.dtype.kind in "iu"
        yield name, Column(array.astype(f"{array.dtype.kind}8" if is_whole else "f8"))


def _described(value: Any, folder: str) -> Any:
    if isinstance(value, Step):
        values = {key: _described(item, folder) for key, item in value.values.items()}
        return {"$call": value.name, "values": values}
    if isinstance(value, list):
        return [_described(item, folder) for item in value]
    if isinstance(value, Content):
        return {"$file": [value.name, value.data]}
    return value.seen_from(folder) if isinstance(value, File) else value
