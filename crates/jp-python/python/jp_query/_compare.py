"""Comparing two values: as a patch, or as a report for people."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

from . import _native
from ._environment import as_query
from ._native import Query

Queries: TypeAlias = str | Query | Iterable[str | Query]


class Options(NamedTuple):
    keys: list[str | Query]
    unordered: list[Query]
    ignore: list[Query]
    tolerance: float


def options(
    keys: Queries = (), unordered: Queries = (), ignore: Queries = (), tolerance: float = 0
) -> Options:
    def each(queries: Queries) -> Iterable[str | Query]:
        return [queries] if isinstance(queries, str | Query) else queries

    named = [as_query(key) if str(key).startswith("$") else key for key in each(keys)]
    return Options(
        named, [*map(as_query, each(unordered))], [*map(as_query, each(ignore))], tolerance
    )


@dataclasses.dataclass(frozen=True, kw_only=True)
class Difference:
    """A value that was added, removed, changed or moved. It prints as in a report."""

    __module__ = "jp_query"

    kind: Literal["added", "removed", "changed", "moved"]
    path: str
    """A query for the value, which names an element by its identity where it has one."""
    old: Any
    """The value before, or `NOTHING`."""
    new: Any
    """The value after, or `NOTHING`."""
    old_line: int | None
    """Where the old text has it, from 1."""
    new_line: int | None
    old_document: int | None
    """The index of its document in the old stream, from 0, unless all of that is new."""
    new_document: int | None
    resource: str | None
    """What its document is called, if that is a Kubernetes resource: `Service shop/web`."""
    indices: tuple[int, int] | None
    """The old and the new index of an element that has moved."""
    _shown: str = dataclasses.field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._shown


class Differences(list[Difference]):
    """A list of changes, which prints as the report of `jp diff --report`.

    One that you have made or changed prints each of its changes by itself.
    """

    __module__ = "jp_query"

    _report: tuple[list[Difference], str] = ([], "")

    def __str__(self) -> str:
        listed, shown = self._report
        return shown.removesuffix("\n") if self == listed else "\n".join(map(str, self))


def listing(entries: Iterable[Mapping[str, Any]], shown: str) -> Differences:
    found = Differences(Difference(**entry) for entry in entries)
    found._report = (list(found), shown)
    return found


def differences(
    old: Any,
    new: Any,
    *,
    keys: Queries = (),
    unordered: Queries = (),
    ignore: Queries = (),
    tolerance: float = 0,
) -> Differences:
    """What has changed from `old` to `new`, with both values of each change.

    Args:
        keys: Members by which the elements of arrays are paired, wherever they stand. One that
            starts with `$` is a query into the element, such as `$.metadata.name`.
        unordered: Queries for arrays whose order does not count.
        ignore: Queries for what does not count at all.
        tolerance: Numbers that differ by no more than this are equal.
    """
    return listing(*_native.differences((old, new), options(keys, unordered, ignore, tolerance)))


def diff(
    old: Any,
    new: Any,
    *,
    keys: Queries = (),
    unordered: Queries = (),
    ignore: Queries = (),
    tolerance: float = 0,
) -> list[dict[str, Any]]:
    """A small JSON Patch that turns `old` into `new`. The options are those of `differences`."""
    return _native.diff((old, new), options(keys, unordered, ignore, tolerance))


def merge_diff(old: Any, new: Any, *, ignore: Queries = ()) -> Any:
    """Like `diff`, as a merge patch. It raises `PatchError` if a member must become `None`."""
    return _native.merge_diff((old, new), options(ignore=ignore))
