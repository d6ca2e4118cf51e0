"""The types of RFC 9535 section 2.4.1, for functions written in Python."""

import enum
from typing import Annotated, Any, Final, TypeAlias


class Type(enum.Enum):
    """The type of a function's parameter or result."""

    VALUE = "value"
    """A value, or `NOTHING`."""
    LOGICAL = "logical"
    """A test's outcome, as distinct from the values `true` and `false`."""
    NODES = "nodes"
    """All that a query selects, as a list of values."""


class Nothing(enum.Enum):
    """The type of `NOTHING`, for annotations."""

    NOTHING = "nothing"

    def __bool__(self) -> bool:
        return False

    def __repr__(self) -> str:
        return "NOTHING"


NOTHING: Final = Nothing.NOTHING
"""The absence of a value, as distinct from `None`. It is false."""

Nodes: TypeAlias = Annotated[list[Any], Type.NODES]
"""The annotation of a parameter or result of `Type.NODES`."""

NO_DEFAULT: Final[Any] = ...
