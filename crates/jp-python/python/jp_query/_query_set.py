"""Many queries in one walk."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Generic, TypeVar, overload

from . import _native
from ._environment import as_named_query
from ._native import Node, Query

_Key = TypeVar("_Key", bound=Hashable)
_Source = TypeVar("_Source", bound=str | Query)


class QuerySet(Generic[_Key]):
    """Queries that run together and share their work. Each gives the answer that it gives alone.

    Answers go by the keys of a mapping of queries, or else by the queries themselves, as given.
    None of them may select names with `~`.

    >>> QuerySet({"secret": "$..password", "debug": "$.debug"}).matches({"db": {"password": "x"}})
    ['secret']
    """

    @overload
    def __init__(self, queries: Mapping[_Key, str | Query]) -> None: ...

    @overload
    def __init__(self: "QuerySet[_Source]", queries: Iterable[_Source]) -> None: ...

    def __init__(self, queries: Mapping[Any, str | Query] | Iterable[Any]) -> None:
        if isinstance(queries, str):
            raise TypeError("expected several queries, not one str")
        named = queries if isinstance(queries, Mapping) else {query: query for query in queries}
        self._keys: list[_Key] = list(named)
        labels = [f"query {str(key) if isinstance(key, Query) else key!r}" for key in named]
        self._queries = list(map(as_named_query, labels, named.values()))
        self._compiled = _native.QuerySet(list(zip(labels, self._queries, strict=True)))

    def matches(self, data: Any) -> list[_Key]:
        """The keys of the queries that select anything. The work for each stops at its first."""
        return [self._keys[number] for number in self._compiled.matches(data)]

    def first(self, data: Any) -> dict[_Key, Any]:
        """The first value of each query that has one."""
        return {self._keys[number]: value for number, value in self._compiled.first(data)}

    def values(self, data: Any) -> dict[_Key, list[Any]]:
        """The values of every query."""
        return dict(zip(self._keys, self._compiled.values(data), strict=True))

    def nodes(self, data: Any) -> dict[_Key, list[Node]]:
        """The nodes of every query."""
        return dict(zip(self._keys, self._compiled.nodes(data), strict=True))

    def __len__(self) -> int:
        return len(self._keys)

    def __repr__(self) -> str:
        return f"QuerySet({self._keys!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(zip(self._keys, self._queries, strict=True)),)
