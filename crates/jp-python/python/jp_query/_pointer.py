"""JSON Pointer (RFC 6901)."""

from typing import Any

from . import _native
from ._errors import NoMatchError
from ._types import NO_DEFAULT


class Pointer(str):
    """A JSON Pointer. It is a `str`, so it can stand in a patch or be written as JSON.

    >>> (Pointer("/paths") / "/pets" / 0).resolve({"paths": {"/pets": ["get"]}})
    'get'
    """

    __slots__ = ()
    __module__ = "jp_query"

    def __new__(cls, text: str = "") -> "Pointer":
        """Reads a pointer, or raises `PointerError`. The empty one refers to the root."""
        _native.pointer_tokens(text)
        return super().__new__(cls, text)

    @classmethod
    def from_tokens(cls, *tokens: str | int) -> "Pointer":
        """The pointer through these names and indices, which it escapes."""
        return cls(_native.pointer_from_tokens([str(token) for token in tokens]))

    @classmethod
    def from_fragment(cls, fragment: str) -> "Pointer":
        """Reads a URI fragment, such as the `#/$defs/a%20b` of a `$ref`."""
        return cls(_native.pointer_from_fragment(fragment))

    @property
    def tokens(self) -> tuple[str, ...]:
        """The names and indices, unescaped."""
        return tuple(_native.pointer_tokens(self))

    @property
    def fragment(self) -> str:
        """This as a URI fragment, with its `#`."""
        return _native.pointer_to_fragment(self)

    @property
    def parent(self) -> "Pointer | None":
        """This without its last token; `None` for the root."""
        return Pointer(self.rpartition("/")[0]) if self else None

    def resolve(self, data: Any, default: Any = NO_DEFAULT, *, relative: str = "0") -> Any:
        """The object that this refers to. If there is none: `default`, or else `NoMatchError`.

        A `relative` pointer, such as `1/name`, `0+1` or `0#`, goes on from there.
        """
        try:
            return _native.resolve(self, relative, data)
        except NoMatchError:
            if default is NO_DEFAULT:
                raise
            return default

    def exists(self, data: Any) -> bool:
        """Whether this refers to anything."""
        missing = object()
        return self.resolve(data, missing) is not missing

    def __truediv__(self, token: str | int) -> "Pointer":
        return Pointer(self + Pointer.from_tokens(token))

    def __repr__(self) -> str:
        return f"Pointer({str(self)!r})"
