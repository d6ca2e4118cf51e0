"""Edits from queries, patches and merge patches."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from . import _native
from ._environment import STANDARD, Environment, as_query
from ._native import Query
from ._report import Report, report_of


class Edit:
    """Changes to make to any number of documents: objects, texts or the rows of a column.

    Each method gives a new `Edit` with one more change, which sees the results of those before it.
    A change selects first and edits afterwards, so indices do not shift under it, and no match is
    no error. `a + b` has the changes of both. An `Edit` can be shared between threads, and pickles.

    >>> Edit().delete("$..pin").set("$.*.name", "?").apply([{"name": "Ada", "pin": 1}])
    [{'name': '?'}]
    """

    def __init__(self) -> None:
        self._changes: tuple[tuple[Any, ...], ...] = ()

    def delete(self, *queries: str | Query) -> "Edit":
        """Removes every match, of one query after the other."""
        return self._then(*(("delete", as_query(query)) for query in queries))

    def set(
        self, query: str | Query, value: Any, *, create: bool = False, comment: str | None = None
    ) -> "Edit":
        """Replaces every match with a copy of `value`.

        With `create`, the names that end the query are made where they are missing or null.
        In a text, `comment` becomes the comment that ends the value's line, and `""` removes that.
        """
        return self._then(("create" if create else "set", as_query(query), value, comment))

    def update(self, query: str | Query, function: Callable[[Any], Any]) -> "Edit":
        """Replaces every match with what `function` makes of a copy of it; `NOTHING` removes it.

        Where matches nest, the inner ones come first.
        """
        if not callable(function):
            raise TypeError("update takes a function; set takes a value")
        return self._then(("update", as_query(query), function))

    def substitute(
        self, query: str | Query, pattern: str, replacement: str, *, literal: bool = False
    ) -> "Edit":
        r"""Replaces a regular expression in every matching string. `$1` or `$name` is a group.

        The syntax is that of Rust's `regex-lite`, not of `re`: `\w`, `\d`, `\s` and `\b` are ASCII,
        `\p{L}` is any letter, and there is no look-around or back-reference. With `literal`, no
        character of either text is special.
        """
        return self._then(("substitute", as_query(query), pattern, replacement, literal))

    def rename(self, query: str | Query, name: str) -> "Edit":
        """Gives every matching member a new name. It keeps its position."""
        return self._then(("rename", as_query(query), name))

    def append(
        self, query: str | Query, value: Any, *, unique: bool = False, create: bool = False
    ) -> "Edit":
        """Adds `value` to the end of every matching array; with `unique`, only where it is new.

        With `create`, an array that is missing or null is made, as by `set`.
        """
        return self._then(("append", as_query(query), value, unique, create))

    def merge(
        self,
        query: str | Query,
        patch: Any,
        *,
        keys: str | Iterable[str] = (),
        defaults: bool = False,
    ) -> "Edit":
        """Applies a merge patch (RFC 7396) to every match.

        Arrays are replaced, unless their elements are objects that one of `keys` identifies.
        With `defaults`, only what is missing or null is added.
        """
        keys = [keys] if isinstance(keys, str) else list(keys)
        return self._then(("merge", as_query(query), patch, keys, defaults))

    def copy(self, source: str | Query, target: str | Query) -> "Edit":
        """Sets every match of `target` to the value that `source` selects.

        Missing names are created. Without a source it does nothing, and several raise `PatchError`.
        """
        return self._then(("copy", as_query(source), as_query(target)))

    def move(self, source: str | Query, target: str | Query) -> "Edit":
        """Like `copy` for one place that holds no other value, and removes the source.

        In a text, its comments go along.
        """
        return self._then(("move", as_query(source), as_query(target)))

    def sort(self, query: str | Query, *, by: str | Query | None = None) -> "Edit":
        """Sorts every matching object by name, and every array by value or by a query, as `$.name`.

        It is stable, and comments go along. The values must be all numbers or all strings. The
        order of members does not show in a patch.
        """
        return self._then(("sort", as_query(query), None if by is None else as_query(by)))

    def patch(self, operations: Iterable[Mapping[str, Any]]) -> "Edit":
        """Applies a JSON Patch (RFC 6902)."""
        return self._then(("patch", _listed(operations)))

    def patches(self, patches: Iterable[Iterable[Mapping[str, Any]]]) -> "Edit":
        """Applies one JSON Patch to each document of a stream, as `text.edited` gives them."""
        return self._then(("patches", list(map(_listed, patches))))

    def extended_patch(
        self, operations: Iterable[Mapping[str, Any]], environment: Environment = STANDARD
    ) -> "Edit":
        """Applies a JSON Patch whose paths may be queries, which are compiled in `environment`."""
        return self._then(("extended_patch", environment._compiler, _listed(operations)))

    def overlay(self, overlay: Mapping[str, Any], environment: Environment = STANDARD) -> "Edit":
        """Applies an OpenAPI Overlay, whose targets are compiled in `environment`."""
        return self._then(("overlay", environment._compiler, overlay))

    def at(self, query: str | Query, edit: "Edit") -> "Edit":
        """Makes `edit` at every match, as if that were the document. Inner matches come first."""
        return self._then(("at", as_query(query), edit._changes))

    def inside(self, query: str | Query, edit: "Edit") -> "Edit":
        """Makes `edit` in the JSON, YAML or TOML that every match holds as a string.

        That text keeps its layout. A match that holds no array or object raises `PatchError`.
        """
        return self._then(("inside", as_query(query), edit._changes))

    def apply(self, data: Any, *, in_place: bool = False) -> Any:
        """The edited data: a copy, in which containers keep their types and all else is shared.

        With `in_place`, it changes and returns the containers of `data` itself. A tuple, or a root
        that is replaced, shows only in the result. After an exception, nothing has changed.

        The containers in a value that is put in become plain `dict`s and `list`s. One that the data
        holds twice is edited in each place for itself, except that a change in place also shows in
        a place that the edit does not reach.
        """
        return _native.edit_objects(self._changes, data, in_place)

    def to_patch(self, data: Any) -> list[dict[str, Any]]:
        """The standard JSON Patch that does to `data` what `apply` would."""
        return _native.edit_to_patch(self._changes, data)

    def report(self, data: Any) -> Report:
        """What `apply` would meet, such as changes without a match. It changes nothing."""
        return report_of(_native.edit_report(self._changes, data))

    def __add__(self, other: "Edit") -> "Edit":
        return self._then(*other._changes) if isinstance(other, Edit) else NotImplemented

    def __repr__(self) -> str:
        return f"<Edit {', '.join(change[0] for change in self._changes) or 'with no changes'}>"

    def _then(self, *changes: tuple[Any, ...]) -> "Edit":
        edit = Edit()
        edit._changes = self._changes + changes
        return edit


def patch(data: Any, operations: Iterable[Mapping[str, Any]], *, in_place: bool = False) -> Any:
    """Applies a JSON Patch (RFC 6902), all or nothing. The result is as for `Edit.apply`."""
    return Edit().patch(operations).apply(data, in_place=in_place)


def merge(data: Any, patch: Any, *, in_place: bool = False) -> Any:
    """Applies a JSON Merge Patch (RFC 7396). The result is as for `Edit.apply`."""
    return Edit().merge("$", patch).apply(data, in_place=in_place)


def _listed(operations: Any) -> Any:
    """Anything but a sequence of operations is left as it is, to be refused with a reason."""
    is_lone = isinstance(operations, str | Mapping) or not isinstance(operations, Iterable)
    return operations if is_lone else list(operations)
