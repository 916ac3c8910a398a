"""Prepares, edits, measures and converts particle beams.

>>> beam = sdds_beam.read("linac.sdds.xz").where("abs(delta) < 0.01")
>>> beam.statistics()[0]["enx"], beam["x"], beam.write("core.h5")
"""

from . import _operations
from ._errors import Error, Note
from ._operations import *  # noqa: F403
from ._picture import Picture
from ._sources import from_arrays, from_particle_group

__all__ = ["Error", "Note", "Picture", "from_arrays", "from_particle_group"]
__all__ += _operations.__all__
