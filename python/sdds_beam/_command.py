"""Finds the command, and has it answer one call. src/cli/python/messages.ts gives the format."""

import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ._errors import Error, warn

Message = dict[str, Any]


def command_line() -> list[str]:
    """The wheel's own command, else the build of this checkout, else the one on the PATH."""
    here = Path(__file__).resolve().parent
    script = Path("dist", "bin", "sdds-beam.js")
    if (own := here / "command").is_dir():
        return [str(own / "runtime" / "node"), str(own / script)]
    if (built := here.parent.parent / script).is_file() and (node := shutil.which("node")):
        return [os.path.abspath(node), str(built)]
    if found := shutil.which("sdds-beam"):
        return [os.path.abspath(found)]
    raise Error("io", "sdds-beam is not on the PATH; install the wheel, or run npm ci in the clone")


def ask(call: object, folder: str, fd: int | None = None) -> Any:
    """Runs the command in `folder`. Notes become warnings, and its refusal an `Error`.

    A call that gives a beam needs the descriptor of a file for the particles.
    """
    parts = _encoded({"call": call, "fd": fd})
    notes: list[str] = []
    with tempfile.TemporaryFile() as errors, _start(folder, errors, fd) as child:
        assert child.stdin and child.stdout
        try:
            with suppress(BrokenPipeError), child.stdin:
                child.stdin.writelines(parts)
            while (message := _receive(child.stdout)) and "note" in message:
                notes.append(message["note"])
        except BaseException:
            # The command removes its unfinished files on this signal.
            child.terminate()
            raise
        if message is None:
            status = child.wait()
            errors.seek(0)
            said = errors.read().decode(errors="replace")
            raise RuntimeError(f"sdds-beam ended with the status {status}\n{said}".strip())
    for note in notes:
        warn(note)
    if "error" in message:
        raise Error(*message["error"])
    return message["result"]


def _start(folder: str, errors: IO[bytes], fd: int | None) -> "subprocess.Popen[bytes]":
    words = [*command_line(), "--answer-python"]
    # The command opens no connection, and Node would spend 60 ms on these certificates.
    env = {name: value for name, value in os.environ.items() if name != "NODE_EXTRA_CA_CERTS"}
    pipe, kept = subprocess.PIPE, [] if fd is None else [fd]
    return subprocess.Popen(
        words, cwd=folder, env=env, stdin=pipe, stdout=pipe, stderr=errors, pass_fds=kept
    )


class Column:
    """An array that travels as bytes. Any other goes as a list."""

    def __init__(self, values: NDArray[Any]) -> None:
        self.values = values


def _encoded(call: object) -> list[memoryview]:
    arrays: list[memoryview] = []

    def plain(value: Any) -> Any:
        if isinstance(value, Column):
            arrays.append(value.values.view(np.uint8).data)
            return {"$array": [value.values.dtype.str[1:], len(value.values)]}
        if isinstance(value, np.ndarray | np.generic):
            return plain(value.tolist())
        if isinstance(value, Mapping):
            return {name: plain(item) for name, item in value.items()}
        if isinstance(value, list | tuple | range):
            return [plain(item) for item in value]
        if isinstance(value, float) and not math.isfinite(value):
            return {"$float": json.dumps(value)}
        return os.fspath(value) if isinstance(value, os.PathLike) else value

    text = json.dumps(plain(call)).encode()
    return [memoryview(len(text).to_bytes(8, sys.byteorder) + text), *arrays]


def _receive(stream: Any) -> Message | None:
    """None if the command has ended without an answer."""

    def read(code: str, count: int) -> NDArray[Any]:
        values: NDArray[Any] = np.empty(count, code)
        if stream.readinto(values) < values.nbytes:
            raise EOFError
        return values

    def revived(fields: Message) -> Any:
        if "$array" in fields:
            return read(*fields["$array"])
        if "$int" in fields:
            return int(fields["$int"])
        return float(fields["$float"]) if "$float" in fields else fields

    try:
        text = read("u1", int(read("u8", 1)[0])).tobytes()
        message: Message = json.loads(text, object_hook=revived)
    except EOFError:
        return None
    return message
