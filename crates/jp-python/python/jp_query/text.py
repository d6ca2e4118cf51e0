"""Queries on JSON, YAML and TOML text, and edits that keep its layout.

`format` is one of these, and `format_of` tells it from a file's name:

- `"json"`, or `"jsonc"` with comments and trailing commas;
- `"jsonl"` for JSON Lines, or `"any-json"` for any number of documents that may have comments;
- `"yaml"`, or `"yaml-1.1"`, in which `yes` is true and `0555` is octal;
- `"toml"`;
- `"front-matter"`, for the YAML or TOML at the top of a Markdown file.

A text that is not valid raises `ParseError`. The documents of a stream are taken in turn.
"""

import dataclasses
import os
from collections.abc import Hashable, Iterable
from typing import Any, Literal, TypeAlias, TypeVar, cast, overload

from . import _native
from ._compare import Differences, Queries, listing, options
from ._edit import Edit
from ._environment import as_query
from ._errors import NoMatchError
from ._native import Query
from ._pointer import Pointer
from ._query_set import QuerySet
from ._report import Report, report_of
from ._scalars import Speller
from ._types import NO_DEFAULT

__all__ = [
    "Format",
    "Node",
    "Outcome",
    "differences",
    "edit",
    "edited",
    "first",
    "format_of",
    "matches",
    "nodes",
    "sync",
    "sync_all",
    "values",
]

Format: TypeAlias = Literal[
    "json", "jsonc", "jsonl", "any-json", "yaml", "yaml-1.1", "toml", "front-matter"
]

_Key = TypeVar("_Key", bound=Hashable)


@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class Node:
    """A value and where it is written. One that is reached through an alias is at its anchor.

    For a name selected with the extended `~`, the value and the place are those of the name.
    """

    value: Any
    path: str
    """Its normalized path in its document, such as `$['users'][0]`."""
    _pointer: str = dataclasses.field(repr=False)
    document: int
    """The index of its document, from 0."""
    line: int
    """The line on which it starts, from 1."""
    column: int
    """The column at which it starts, in characters from 1."""
    span: tuple[int, int]
    """Its start and end, as indices of the text."""
    comment: str | None
    """What the comment at the end of its line says."""
    _text: str = dataclasses.field(repr=False, compare=False)

    @property
    def pointer(self) -> Pointer:
        """Its JSON Pointer in its document, such as `/users/0`."""
        return Pointer(self._pointer)

    @property
    def source(self) -> str:
        """It exactly as it is written."""
        return self._text[slice(*self.span)]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Outcome:
    """The new text, and how it came about."""

    text: str
    patches: list[list[dict[str, Any]]]
    """The JSON Patch of each document of the old text. That of a dropped one removes its root."""
    report: Report


def format_of(path: str | os.PathLike[str]) -> Format:
    """The format that a file's name tells, or else `ValueError`. The file is not opened."""
    return cast(Format, _native.format_of(path))


@overload
def values(text: str, query: str | Query, *, format: Format = "json") -> list[Any]: ...
@overload
def values(
    text: str, query: QuerySet[_Key], *, format: Format = "json"
) -> dict[_Key, list[Any]]: ...
def values(text: str, query: str | Query | QuerySet[Any], *, format: Format = "json") -> Any:
    """The selected values as Python objects. Nothing else of the text is converted.

    For a `QuerySet`, they are given by key, and the text is read once.
    """
    return _answer(query, _find(text, format, query, "values"))


@overload
def nodes(text: str, query: str | Query, *, format: Format = "json") -> list[Node]: ...
@overload
def nodes(
    text: str, query: QuerySet[_Key], *, format: Format = "json"
) -> dict[_Key, list[Node]]: ...
def nodes(text: str, query: str | Query | QuerySet[Any], *, format: Format = "json") -> Any:
    """Like `values`, with the line and column of each."""
    found = _find(text, format, query, "nodes")
    lists = [[Node(value=value, **place, _text=text) for value, place in hits] for hits in found]
    return _answer(query, lists)


@overload
def first(text: str, query: str | Query, default: Any = ..., *, format: Format = "json") -> Any: ...
@overload
def first(text: str, query: QuerySet[_Key], *, format: Format = "json") -> dict[_Key, Any]: ...
def first(
    text: str,
    query: str | Query | QuerySet[Any],
    default: Any = NO_DEFAULT,
    *,
    format: Format = "json",
) -> Any:
    """The first selected value. If there is none: `default`, or else `NoMatchError`.

    For a `QuerySet`, the first value of each query that has one.
    """
    found = _answer(query, _find(text, format, query, "first"))
    if isinstance(query, QuerySet):
        return {key: hits[0] for key, hits in found.items() if hits}
    if not found and default is NO_DEFAULT:
        raise NoMatchError(f"nothing matches {query}")
    return found[0] if found else default


def matches(text: str, queries: QuerySet[_Key], *, format: Format = "json") -> list[_Key]:
    """The keys of the queries that select anything."""
    if not isinstance(queries, QuerySet):
        raise TypeError(f"expected a QuerySet, not {type(queries).__name__}")
    found = _answer(queries, _find(text, format, queries, "existence"))
    return [key for key, hits in found.items() if hits]


def edit(text: str, edit: Edit, *, format: Format = "json", follow_aliases: bool = True) -> str:
    """The edited text. Comments, spacing, order and spelling stay wherever they are not edited.

    YAML's aliases change with an anchor that is edited, unless `follow_aliases` is false or the
    change is a JSON Patch, whose result RFC 6902 defines. Where an object repeats a name, an edit
    from a query also removes an earlier copy that holds a match, so a redaction leaves nothing.
    """
    return _native.edit_text(
        _source(text, format), edit._changes, follow_aliases, Speller(text, format)
    )


def edited(
    text: str, edit: Edit, *, format: Format = "json", follow_aliases: bool = True
) -> Outcome:
    """Like `edit`, with the patches and a report.

    Two things that `edit` refuses are only reported here: a value in the way of `create`, and a
    document of a stream that is deleted whole.
    """
    new, patches, findings = _native.edit_text_fully(
        _source(text, format), edit._changes, follow_aliases, Speller(text, format)
    )
    return Outcome(text=new, patches=patches, report=report_of(findings))


def sync(
    text: str,
    value: Any,
    *,
    format: Format = "json",
    base: Any = NO_DEFAULT,
    keys: Queries = (),
    force: bool = False,
) -> str:
    """The text with the least change that makes it hold `value`. Equal values keep their spelling.

    Args:
        value: JSON's types, and those dates, times and infinities that the format has.
        base: The value as it was before. Only what has changed since is applied, so the text keeps
            what `value` never had, and its own later changes.
        keys: Members by which the elements of arrays are paired, as for `differences`.
        force: Where the text has changed the same place in another way since `base`, `value` wins.
            Otherwise that raises `ConflictError`.
    """
    before = None if base is NO_DEFAULT else [base]
    return sync_all(text, [value], format=format, base=before, keys=keys, force=force)


def sync_all(
    text: str,
    documents: Iterable[Any],
    *,
    format: Format = "json",
    base: Iterable[Any] | None = None,
    keys: Queries = (),
    force: bool = False,
) -> str:
    """Like `sync`, for all documents of a stream. To drop one takes a `base` or `force`."""
    if any(isinstance(stream, str | dict) for stream in (documents, base)):
        raise TypeError("expected several documents; sync takes a single one")
    wanted, before = list(documents), None if base is None else list(base)
    changes = [("sync", wanted, before, options(keys), force)]
    speller = Speller(text, format, wanted, before or [])
    try:
        return _native.edit_text_fully(_source(text, format), changes, True, speller)[0]
    except (TypeError, ValueError) as error:
        for document in wanted if speller.refused is not None else ():
            for node in as_query("$..*").iter(document):
                if node.value is speller.refused:
                    raise type(error)(f"at {node.path}: {error}") from None
        raise


def differences(
    old: str,
    new: str,
    *,
    format: Format | tuple[Format, Format] = "json",
    keys: Queries = (),
    unordered: Queries = (),
    ignore: Queries = (),
    tolerance: float = 0,
) -> Differences:
    """Like `jp_query.differences`, with the lines of each change. The documents pair in any order.

    `format` is a pair if the two texts differ in it.
    """
    formats = (format, format) if isinstance(format, str) else format
    sources = _source(old, formats[0]), _source(new, formats[1])
    return listing(*_native.text_differences(*sources, options(keys, unordered, ignore, tolerance)))


def _source(text: str, format: Format) -> tuple[str, str]:
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    return text, format


def _find(
    text: str, format: Format, query: str | Query | QuerySet[Any], wanted: "_native._Wanted"
) -> list[list[Any]]:
    compiled = query._compiled if isinstance(query, QuerySet) else as_query(query)
    return _native.text_find(_source(text, format), compiled, wanted)


def _answer(query: str | Query | QuerySet[Any], lists: list[list[Any]]) -> Any:
    return dict(zip(query._keys, lists, strict=True)) if isinstance(query, QuerySet) else lists[0]
