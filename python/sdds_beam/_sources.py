"""Beams from what Python holds."""

import inspect
import os
import tempfile
from typing import Any

from numpy.typing import ArrayLike

from ._operations import Beam, beam_from, read
from ._step import Content, Step

_OPTIONS = set(inspect.signature(beam_from).parameters) - {"columns"}


def from_arrays(
    *,
    x: ArrayLike,
    xp: ArrayLike,
    y: ArrayLike,
    yp: ArrayLike,
    t: ArrayLike,
    p: ArrayLike,
    **others: Any,
) -> Beam:
    """Makes one page of copies of the arrays, which are in m, s and beta*gamma.

    The `others` are `particleID`, `weight`, further columns, and the options of `beam_from`,
    such as `charge` and `species`.
    """
    given = {name: value for name, value in others.items() if value is not None}
    options = {name: given.pop(name) for name in _OPTIONS & set(given)}
    return beam_from({"x": x, "xp": xp, "y": y, "yp": yp, "t": t, "p": p, **given}, **options)


def from_particle_group(group: Any, **options: Any) -> Beam:
    """Gives the beam of a `ParticleGroup` of openPMD-beamphysics, with the options of `read`."""
    inspect.signature(read).bind("", **options)
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "group.h5")
        group.write(path)
        with open(path, "rb") as file:
            content = Content("the ParticleGroup", file.read())
    return Beam(Step("read", {"path": content, **options}))
