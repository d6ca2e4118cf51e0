"""The functions on columns of JSON text. An engine supplies only the way to run the kernel."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any, Generic, Literal, TypeAlias, TypeVar

from ._edit import Edit
from ._environment import as_named_query, as_query
from ._native import Kernel, Query

Dtype: TypeAlias = type[str] | type[int] | type[float] | type[bool] | Literal["json", "text"]
Errors: TypeAlias = Literal["raise", "null"]

_In = TypeVar("_In")
_Out = TypeVar("_Out")


@dataclasses.dataclass(frozen=True)
class Job:
    task: tuple[Any, ...]
    """The name of a method of `Functions`, and its arguments."""
    errors: Errors

    def __post_init__(self) -> None:
        if self.errors not in ("raise", "null"):
            raise ValueError(f"errors must be 'raise' or 'null', not {self.errors!r}")


class Functions(Generic[_In, _Out]):
    def __init__(self, run: Callable[[_In, Kernel], _Out]) -> None:
        self._run = run

    def first(
        self, column: _In, query: str | Query, *, dtype: Dtype = str, errors: Errors = "raise"
    ) -> _Out:
        """The first match in each row, or null if there is none.

        Args:
            column: JSON texts, as strings or binary. Null in gives null out.
            query: A standard query, or one compiled in any `Environment`.
            dtype: `str` gives strings without their quotes and the rest as JSON. `"text"` is the
                same, but JSON's `null` is null. `"json"` gives all as JSON, so `null`, `"null"` and
                no match differ. For `int`, `float` and `bool`, JSON's `null` is null, and a match
                of another type is a fault.
            errors: Whether a fault, such as a row that is not JSON, raises `RowError` or is null.
        """
        return self._start(column, errors, "first", as_query(query), dtype)

    def values(
        self, column: _In, query: str | Query, *, dtype: Dtype = str, errors: Errors = "raise"
    ) -> _Out:
        """All the matches in each row, as a list. The arguments are those of `first`."""
        return self._start(column, errors, "values", as_query(query), dtype)

    def exists(self, column: _In, query: str | Query, *, errors: Errors = "raise") -> _Out:
        """Whether each row has a match."""
        return self._start(column, errors, "exists", as_query(query))

    def count(self, column: _In, query: str | Query, *, errors: Errors = "raise") -> _Out:
        """The number of matches in each row."""
        return self._start(column, errors, "count", as_query(query))

    def extract(
        self, column: _In, fields: Mapping[str, object], *, errors: Errors = "raise"
    ) -> _Out:
        """A struct of the first match of several queries, for which each row is read once.

        `fields` maps a name to a query, or to a pair of a query and a `dtype` as for `first`.
        """
        if not fields:
            raise ValueError("extract needs at least one field")
        # A type checker infers no more than `object` for a `dict` that has both sorts of field.
        typed = []
        for name, field in fields.items():
            match field:
                case (str() | Query() as query, dtype):
                    typed.append((name, as_named_query(f"field {name!r}", query), dtype))
                case str() | Query():
                    typed.append((name, as_named_query(f"field {name!r}", field), str))
                case _:
                    raise TypeError(f"field {name!r} is neither a query nor a query and a dtype")
        return self._start(column, errors, "extract", typed)

    def edit(self, column: _In, edit: Edit, *, errors: Errors = "raise") -> _Out:
        """Each row after an `Edit`, with its text as it was wherever it is not edited."""
        return self._start(column, errors, "edit", edit._changes)

    def delete(self, column: _In, *queries: str | Query, errors: Errors = "raise") -> _Out:
        """Each row without the matches."""
        return self.edit(column, Edit().delete(*queries), errors=errors)

    def set(self, column: _In, query: str | Query, value: Any, *, errors: Errors = "raise") -> _Out:
        """Each row with `value` in place of the matches."""
        return self.edit(column, Edit().set(query, value), errors=errors)

    def _start(self, column: _In, errors: Errors, *task: Any) -> _Out:
        return self._run(column, Kernel(Job(task, errors)))
