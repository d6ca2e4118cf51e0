"""The exceptions. Each is a `ValueError` or a `LookupError`, and pickles with its attributes."""

import inspect
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class Error(Exception):
    """The base of all the exceptions of this package."""

    __module__ = "jp_query"


class QueryError(Error, ValueError):
    """A query is malformed or ill-typed. The message shows it, with a caret under the fault.

    `line` and `column` count from 1, and `hint` says what to write instead, for common slips.
    """

    __module__ = "jp_query"

    def __init__(
        self,
        message: str,
        line: int | None = None,
        column: int | None = None,
        hint: str | None = None,
    ) -> None:
        super().__init__(message)
        self.line = line
        self.column = column
        self.hint = hint


class QueryWarning(UserWarning):
    """A query is valid but cannot be meant, as when a pattern is invalid and so never matches."""

    __module__ = "jp_query"


def warn(message: str) -> None:
    """Issues a `QueryWarning` at the line that called into this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, QueryWarning, stacklevel=level)


class EvaluationError(Error, ValueError):
    """A compiled query or an edit gave no answer."""

    __module__ = "jp_query"


class LimitError(EvaluationError):
    """The data is too deep or cyclic, or there is too much work or too many results."""

    __module__ = "jp_query"


class NoMatchError(Error, LookupError):
    """A query selects nothing, or a pointer leads nowhere, and no default was given."""

    __module__ = "jp_query"


class PointerError(Error, ValueError):
    """A text is not a JSON Pointer."""

    __module__ = "jp_query"


class PatchError(Error, ValueError):
    """A patch or an edit is malformed, or does not apply. Nothing has been changed.

    `operation` is the index of the operation at fault, and `path` its pointer, if they are known.
    """

    __module__ = "jp_query"

    def __init__(self, message: str, operation: int | None = None, path: str | None = None) -> None:
        super().__init__(message)
        self.operation = operation
        self.path = path


class PatchTestError(PatchError):
    """A `test` operation failed."""

    __module__ = "jp_query"


class ConflictError(PatchError):
    """A text and the value of a sync have both changed the `paths` since its base."""

    __module__ = "jp_query"

    def __init__(self, message: str, paths: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.paths = list(paths)


class ParseError(Error, ValueError):
    """A text is not valid in its format. `line` and `column` count from 1."""

    __module__ = "jp_query"

    def __init__(self, message: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class RowError(Error, ValueError):
    """A row of a column is not JSON, or has no result of the wanted type. `row` counts from 0."""

    __module__ = "jp_query"

    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        # Polars makes the exception anew, from its message alone.
        stated = re.match(r"row (\d+): ", str(message))
        self.row = int(stated[1]) if row is None and stated else row


@contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    """Says what to install if an import fails."""
    try:
        yield
    except ImportError as error:
        advice = f"jp_query.{extra} needs its extra: pip install 'jp-query[{extra}]' ({error})"
        raise ImportError(advice, name=error.name) from error
