"""A beam's particles in NumPy, in a notebook and in openPMD-beamphysics."""

from __future__ import annotations

import base64
import html
import mmap
import os
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from types import MappingProxyType
from typing import IO, TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._errors import Error, Note
from ._step import HasStep, Step

if TYPE_CHECKING:
    from collections.abc import KeysView, Mapping

    from typing_extensions import Self

Page = tuple[dict[str, Any], dict[str, NDArray[Any]]]

# A map keeps a descriptor open, so a list of many small beams must not have one each.
_MOST_COPIED_BYTES = 1 << 26


class Particles(HasStep):
    """The particles are fetched when they are first asked for, and then kept."""

    @cached_property
    def _pages(self) -> list[Page]:
        with _nameless_file() as file:
            pages = self._step.result(file.fileno())
            size = os.fstat(file.fileno()).st_size
            # Either is read-only, since a change would not reach what the beam writes or measures.
            is_large = size > _MOST_COPIED_BYTES
            data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if is_large else file.read()

        def column(name: str, count: int, offset: int) -> NDArray[Any]:
            return np.frombuffer(data, "u8" if name == "particleID" else "f8", count, offset)

        return [
            (own, {name: column(name, own["Particles"], at) for name, at in offsets.items()})
            for own, offsets in pages
        ]

    @property
    def pages(self) -> list[Self]:
        """Each page as a beam of its own."""
        beams = [self._then("page", number=i + 1) for i in range(len(self._pages))]
        for beam, page in zip(beams, self._pages, strict=True):
            beam._pages = [page]
        return beams

    @property
    def parameters(self) -> Mapping[str, Any]:
        """As in an SDDS file: Step, pCentral, Charge, Particles and any others."""
        return MappingProxyType(self._only_page[0])

    @property
    def charge(self) -> float:
        """The size of the charge in C, or 0 if it is unknown."""
        return float(self.parameters["Charge"])

    @property
    def species(self) -> str:
        return str(self.parameters.get("Species", "electron"))

    def keys(self) -> KeysView[str]:
        """The names of the columns, so that `dict(beam)` holds them all."""
        return self._only_page[1].keys()

    def __getitem__(self, name: str) -> NDArray[Any]:
        """A column, or any expression such as "delta". The array cannot be changed."""
        if not isinstance(name, str):
            raise TypeError("a beam is indexed by a column's name; beam.pages has its pages")
        columns = self._only_page[1]
        if name in columns:
            return columns[name]
        return self._then("set", assignments=f"asked_for = {name}")._only_page[1]["asked_for"]

    def __contains__(self, name: object) -> bool:
        return name in self._only_page[1]

    def __len__(self) -> int:
        """The number of particles on all pages."""
        return sum(parameters["Particles"] for parameters, _ in self._pages)

    def to_particle_group(self) -> Any:
        """The beam's one page as a `ParticleGroup` of openPMD-beamphysics."""
        try:
            from beamphysics import ParticleGroup
        except ImportError:
            from pmd_beamphysics import ParticleGroup
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*to load it in", Note)
            path = os.path.join(folder, "group.h5")
            written = Step("write", {"self": self, "path": path}, "path").result()
            _require_one(written["pages"])
            return ParticleGroup(path)

    def __repr__(self) -> str:
        names, step = [], self._step
        while "self" in step.values:
            names.append(step.name)
            step = step.values["self"]
        source = getattr(step.values.get("path"), "path", None)
        return f"<Beam: {', '.join([f'{step.name} {source or str()}'.strip(), *reversed(names)])}>"

    def _repr_html_(self) -> str:
        first = self._then("page", number=1)
        views = [{"x": "x"}, {"x": "y"}, {"x": "t", "y": "ekin"}]
        steps = [Step("plot", {"self": first, "title": "", **view}) for view in views]
        with ThreadPoolExecutor() as pool:
            pictures = list(pool.map(Step.result, steps))
        images = (base64.b64encode(picture.tobytes()).decode() for picture in pictures)
        tags = (f'<img width="32%" src="data:image/svg+xml;base64,{image}">' for image in images)
        return f"<p><code>{html.escape(repr(self))}</code></p><div>{''.join(tags)}</div>"

    @property
    def _only_page(self) -> Page:
        _require_one(len(self._pages))
        return self._pages[0]

    def _then(self, name: str, **values: Any) -> Self:
        return type(self)(Step(name, {"self": self, **values}))


def _nameless_file() -> IO[bytes]:
    """It lies in memory where the system offers that."""
    if hasattr(os, "memfd_create"):
        return open(os.memfd_create("particles"), "rb")
    return tempfile.TemporaryFile()


def _require_one(count: int) -> None:
    if count != 1:
        raise Error("usage", f"the beam has {count} pages; take one of beam.pages, or merge() them")
