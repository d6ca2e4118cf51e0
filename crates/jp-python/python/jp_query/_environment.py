"""What queries are compiled against."""

import dataclasses
import functools
import inspect
import typing
from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeVar, overload

from ._errors import QueryError
from ._native import Compiler, Query
from ._types import Type

_Body = TypeVar("_Body", bound=Callable[..., Any])


@dataclasses.dataclass(frozen=True)
class _Function:
    body: Callable[..., Any]
    parameters: tuple[Type, ...]
    rest: Type | None
    result: Type


@dataclasses.dataclass(frozen=True)
class _Settings:
    """A pickled query holds these, so a field may only be added, and with a default."""

    extended: bool
    max_depth: int
    max_steps: int | None
    max_results: int | None
    max_length: int | None
    max_pattern_size: int | None
    functions: tuple[tuple[str, _Function], ...] = ()
    is_strict: bool = False


class Environment:
    """The syntax, functions and limits that queries are compiled with. The default is RFC 9535.

    Args:
        extended: Switches on the extended syntax and the extra functions.
        max_depth: How many levels of the data are visited. This is what stops a cycle.
        max_steps: The work of one run. By default 10 million, or 200 for each node of the data.
            Data that repeats its containers over a hundredfold counts as small.
        max_results: The results in one list. By default 10 million, or 4 for each node.
        max_length: The bytes of a query. By default 1 MiB.
        max_pattern_size: The size of a pattern with its repeats written out. By default 250,000.
        invalid_patterns: RFC 9535 makes an invalid pattern false. `"warn"` issues a `QueryWarning`
            for one in a query. `"raise"` makes that a `QueryError`, and one in the data an
            `EvaluationError`.
    """

    def __init__(
        self,
        *,
        extended: bool = False,
        max_depth: int = 1024,
        max_steps: int | None = None,
        max_results: int | None = None,
        max_length: int | None = None,
        max_pattern_size: int | None = None,
        invalid_patterns: Literal["warn", "raise"] = "warn",
    ) -> None:
        if invalid_patterns not in ("warn", "raise"):
            raise ValueError(
                f"invalid_patterns must be 'warn' or 'raise', not {invalid_patterns!r}"
            )
        limits = (max_depth, max_steps, max_results, max_length, max_pattern_size)
        if any(limit is not None and limit < 0 for limit in limits):
            raise ValueError("a limit cannot be negative")
        self._compiler = Compiler(
            _Settings(extended, *limits, is_strict=invalid_patterns == "raise")
        )

    def compile(self, query: str) -> Query:
        """Compiles a query, or raises `QueryError`."""
        return self._compiler.compile(query)._reviewed()

    @overload
    def register(
        self,
        function: _Body,
        *,
        name: str | None = None,
        parameters: Sequence[Type] | None = None,
        result: Type | None = None,
    ) -> _Body: ...

    @overload
    def register(
        self,
        *,
        name: str | None = None,
        parameters: Sequence[Type] | None = None,
        result: Type | None = None,
    ) -> Callable[[_Body], _Body]: ...

    def register(
        self,
        function: _Body | None = None,
        *,
        name: str | None = None,
        parameters: Sequence[Type] | None = None,
        result: Type | None = None,
    ) -> _Body | Callable[[_Body], _Body]:
        """Lets the queries compiled from now on call a function. It can be used as a decorator.

        The function takes the place of any other of its name, and is assumed to be pure: a call may
        be skipped, or its result used again. `*args` takes any number of arguments, and parameters
        with defaults are left to those. Containers arrive as the very objects, and an exception
        ends the query and is passed on.

        Args:
            function: Its annotations declare its types: `bool` is `Type.LOGICAL`, `Nodes` is
                `Type.NODES`, and anything else, or none, is `Type.VALUE`.
            name: What queries call it, if not by its own name.
            parameters: The types of the parameters, in place of their annotations.
            result: The type of the result, in place of its annotation.
        """

        def add(body: _Body) -> _Body:
            settings = self._compiler.settings
            entry = (name or getattr(body, "__name__", ""), _declare(body, parameters, result))
            functions = (*settings.functions, entry)
            self._compiler = Compiler(dataclasses.replace(settings, functions=functions))
            return body

        return add if function is None else add(function)


def _declare(
    body: Callable[..., Any], parameters: Sequence[Type] | None, result: Type | None
) -> _Function:
    if parameters is not None and result is not None:
        return _Function(body, tuple(map(Type, parameters)), None, Type(result))
    signature = inspect.signature(body)
    scope = getattr(inspect.unwrap(body), "__globals__", {})
    result = _type_of(signature.return_annotation, scope) if result is None else Type(result)
    if parameters is not None:
        return _declare(body, parameters, result)
    required, rest = [], None
    for parameter in signature.parameters.values():
        if parameter.kind is parameter.VAR_POSITIONAL:
            rest = _type_of(parameter.annotation, scope)
        elif parameter.kind < parameter.VAR_POSITIONAL and parameter.default is parameter.empty:
            required.append(_type_of(parameter.annotation, scope))
    return _Function(body, tuple(required), rest, result)


def _type_of(annotation: Any, scope: dict[str, Any]) -> Type:
    if isinstance(annotation, str):
        try:
            annotation = eval(annotation, scope)
        except NameError:
            # It names something local, or imported only for a type checker.
            return Type.NODES if annotation.rpartition(".")[2] == "Nodes" else Type.VALUE
    declared = (mark for mark in typing.get_args(annotation) if isinstance(mark, Type))
    return next(declared, Type.LOGICAL if annotation is bool else Type.VALUE)


STANDARD = Environment()


def compile(query: str) -> Query:
    """Compiles a standard query, or raises `QueryError`. An `Environment` has the options."""
    return STANDARD.compile(query)


_compile_once = functools.lru_cache(maxsize=256)(STANDARD._compiler.compile)


def as_query(query: str | Query) -> Query:
    return query if isinstance(query, Query) else _compile_once(query)._reviewed()


def as_named_query(label: str, query: str | Query) -> Query:
    """One query of several, whose error says which."""
    try:
        return as_query(query)
    except QueryError as error:
        raise QueryError(f"{label}: {error}", error.line, error.column, error.hint) from None
