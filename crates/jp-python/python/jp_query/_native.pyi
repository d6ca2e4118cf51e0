from collections.abc import Iterator, Sequence
from os import PathLike
from typing import Any, Literal, final

from ._columns import Job
from ._compare import Options
from ._environment import _Settings
from ._pointer import Pointer
from ._scalars import Speller

__all__ = [
    "VERSION",
    "Compiler",
    "Kernel",
    "Node",
    "Query",
    "QuerySet",
    "diff",
    "differences",
    "edit_objects",
    "edit_report",
    "edit_text",
    "edit_text_fully",
    "edit_to_patch",
    "format_of",
    "merge_diff",
    "pointer_from_fragment",
    "pointer_from_tokens",
    "pointer_to_fragment",
    "pointer_tokens",
    "resolve",
    "text_differences",
    "text_find",
]

VERSION: str

@final
class Query:
    """A compiled JSONPath query. It is immutable, can be shared between threads, and pickles."""

    def values(self, data: Any) -> list[Any]:
        """The selected values: the very objects in `data`."""
    def nodes(self, data: Any) -> list[Node]:
        """The selected values with their locations."""
    def first(self, data: Any, default: Any = ...) -> Any:
        """The first selected value. If there is none: `default`, or else `NoMatchError`."""
    def exists(self, data: Any) -> bool:
        """Whether anything is selected."""
    def count(self, data: Any) -> int:
        """How many nodes are selected."""
    def iter(self, data: Any) -> Iterator[Node]:
        """The selected nodes one by one, doing only the work for those that are taken."""
    def with_context(self, context: Any) -> Query:
        """This query with a copy of `context` as the `_` of the extended syntax."""
    @property
    def is_singular(self) -> bool:
        """Whether this selects at most one node of any document."""
    def _reviewed(self) -> Query: ...

@final
class Node:
    """A value and where it is in its document.

    Nodes are equal if their paths and values are. A pickled one takes its whole document along.
    """

    @property
    def value(self) -> Any:
        """The very object in the data."""
    @property
    def path(self) -> str:
        """Its normalized path, such as `$['users'][0]`."""
    @property
    def pointer(self) -> Pointer:
        """Its JSON Pointer, such as `/users/0`."""
    @property
    def parent(self) -> Node | None:
        """The node of the container that holds it; `None` for the root."""
    @property
    def key(self) -> Any:
        """Its key or index in `parent.value`; `None` for the root."""

@final
class Compiler:
    def __new__(cls, settings: _Settings) -> Compiler: ...
    @property
    def settings(self) -> _Settings: ...
    def compile(self, query: str, context: Any = None) -> Query: ...

@final
class QuerySet:
    def __new__(cls, labelled: Sequence[tuple[str, Query]]) -> QuerySet: ...
    def matches(self, data: Any) -> list[int]: ...
    def first(self, data: Any) -> list[tuple[int, Any]]: ...
    def values(self, data: Any) -> list[list[Any]]: ...
    def nodes(self, data: Any) -> list[list[Node]]: ...

@final
class Kernel:
    def __new__(cls, job: Job) -> Kernel: ...
    @property
    def job(self) -> Job: ...
    def __call__(self, column: Any) -> list[Any]: ...
    def empty(self) -> Any: ...

_Changes = Sequence[tuple[Any, ...]]
_Listing = tuple[list[dict[str, Any]], str]
_Source = tuple[str, str]
_Wanted = Literal["existence", "first", "values", "nodes"]

def edit_objects(changes: _Changes, data: Any, in_place: bool) -> Any: ...
def edit_to_patch(changes: _Changes, data: Any) -> list[dict[str, Any]]: ...
def edit_report(changes: _Changes, data: Any) -> dict[str, Any]: ...
def edit_text(
    source: _Source, changes: _Changes, follow_aliases: bool, speller: Speller
) -> str: ...
def edit_text_fully(
    source: _Source, changes: _Changes, follow_aliases: bool, speller: Speller
) -> tuple[str, list[list[dict[str, Any]]], dict[str, Any]]: ...
def text_find(source: _Source, queries: Query | QuerySet, wanted: _Wanted) -> list[list[Any]]: ...
def format_of(path: str | PathLike[str]) -> str: ...
def diff(documents: tuple[Any, Any], options: Options) -> list[dict[str, Any]]: ...
def merge_diff(documents: tuple[Any, Any], options: Options) -> Any: ...
def differences(documents: tuple[Any, Any], options: Options) -> _Listing: ...
def text_differences(old: _Source, new: _Source, options: Options) -> _Listing: ...
def pointer_tokens(pointer: str) -> list[str]: ...
def pointer_from_tokens(tokens: Sequence[str]) -> str: ...
def pointer_from_fragment(fragment: str) -> str: ...
def pointer_to_fragment(pointer: str) -> str: ...
def resolve(origin: str, relative: str, data: Any) -> Any: ...
