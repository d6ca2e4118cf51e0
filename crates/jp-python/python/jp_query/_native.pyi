from collections.abc import Iterator, Sequence
from typing import Any, final

from ._columns import Job
from ._environment import _Settings
from ._pointer import Pointer

__all__ = [
    "VERSION",
    "Compiler",
    "Kernel",
    "Node",
    "Query",
    "QuerySet",
    "diff",
    "edit_objects",
    "edit_text",
    "edit_to_patch",
    "merge_diff",
    "pointer_from_fragment",
    "pointer_from_tokens",
    "pointer_to_fragment",
    "pointer_tokens",
    "resolve",
    "text_values",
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

def edit_objects(changes: _Changes, data: Any, in_place: bool) -> Any: ...
def edit_to_patch(changes: _Changes, data: Any) -> list[dict[str, Any]]: ...
def edit_text(changes: _Changes, text: str, format: str, follow_aliases: bool) -> str: ...
def text_values(text: str, format: str, query: Query, only_first: bool) -> list[Any]: ...
def diff(old: Any, new: Any, ignore: Sequence[Query]) -> list[dict[str, Any]]: ...
def merge_diff(old: Any, new: Any, ignore: Sequence[Query]) -> Any: ...
def pointer_tokens(pointer: str) -> list[str]: ...
def pointer_from_tokens(tokens: Sequence[str]) -> str: ...
def pointer_from_fragment(fragment: str) -> str: ...
def pointer_to_fragment(pointer: str) -> str: ...
def resolve(origin: str, relative: str, data: Any) -> Any: ...
