"""A picture, which a notebook shows."""


class Picture:
    """`data` is the content of an SVG or a PNG file."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self._is_png = data.startswith(b"\x89PNG")

    def _repr_svg_(self) -> str | None:
        return None if self._is_png else self.data.decode()

    def _repr_png_(self) -> bytes | None:
        return self.data if self._is_png else None

    def __repr__(self) -> str:
        return f"<Picture: {'PNG' if self._is_png else 'SVG'}, {len(self.data)} bytes>"
