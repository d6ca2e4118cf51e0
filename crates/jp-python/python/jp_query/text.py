"""Queries on JSON, YAML and TOML text, and edits that keep its layout.

`format` is `"json"`, `"jsonc"` (with comments and trailing commas), `"yaml"`, `"yaml-1.1"` (in
which `yes` and `0555` read as in PyYAML) or `"toml"`. A text that is not valid raises `ParseError`.
Each document of a YAML stream is queried or edited in turn.
"""

from typing import Any, Literal, TypeAlias

from . import _native
from ._edit import Edit
from ._environment import as_query
from ._errors import NoMatchError
from ._native import Query
from ._types import NO_DEFAULT

__all__ = ["Format", "edit", "first", "values"]

Format: TypeAlias = Literal["json", "jsonc", "yaml", "yaml-1.1", "toml"]

_BYTE_ORDER_MARK = "\ufeff"


def values(text: str, query: str | Query, *, format: Format = "json") -> list[Any]:
    """The selected values as Python objects. Nothing else of the text is converted."""
    return _native.text_values(_split(text)[1], format, as_query(query), False)


def first(
    text: str, query: str | Query, default: Any = NO_DEFAULT, *, format: Format = "json"
) -> Any:
    """The first selected value. If there is none: `default`, or else `NoMatchError`."""
    found = _native.text_values(_split(text)[1], format, as_query(query), True)
    if not found and default is NO_DEFAULT:
        raise NoMatchError(f"nothing matches {query}")
    return found[0] if found else default


def edit(text: str, edit: Edit, *, format: Format = "json", follow_aliases: bool = True) -> str:
    """The edited text. Comments, spacing, order and spelling stay wherever they are not edited.

    YAML's aliases change with an anchor that is edited, unless `follow_aliases` is false or the
    change is a JSON Patch, whose result RFC 6902 defines.
    """
    mark, rest = _split(text)
    return mark + _native.edit_text(edit._changes, rest, format, follow_aliases)


def _split(text: str) -> tuple[str, str]:
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    return (text[0], text[1:]) if text.startswith(_BYTE_ORDER_MARK) else ("", text)
