"""Queries and edits on columns of JSON text, as SQL functions of DuckDB."""

import functools
import json
import threading
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from ._columns import Errors, Functions
from ._edit import Edit
from ._environment import STANDARD, Environment
from ._errors import needs_extra
from ._native import Kernel

with needs_extra("duckdb"):
    import duckdb
    import pyarrow as pa
    import pyarrow.compute as pc

__all__ = ["register"]

_KERNELS: Functions[None, Kernel] = Functions(lambda _, kernel: kernel)


def _set(column: None, query: Any, value: str, *, errors: Errors) -> Kernel:
    return _KERNELS.set(column, query, json.loads(value, parse_float=Decimal), errors=errors)


# Each function's kernel, the number of its arguments after the column, and its result.
_FUNCTIONS: dict[str, tuple[Callable[..., Kernel], int, str]] = {
    "first": (_KERNELS.first, 1, "VARCHAR"),
    "first_text": (functools.partial(_KERNELS.first, dtype="text"), 1, "VARCHAR"),
    "first_json": (functools.partial(_KERNELS.first, dtype="json"), 1, "VARCHAR"),
    "first_int": (functools.partial(_KERNELS.first, dtype=int), 1, "BIGINT"),
    "first_float": (functools.partial(_KERNELS.first, dtype=float), 1, "DOUBLE"),
    "first_bool": (functools.partial(_KERNELS.first, dtype=bool), 1, "BOOLEAN"),
    "values": (_KERNELS.values, 1, "VARCHAR[]"),
    "exists": (_KERNELS.exists, 1, "BOOLEAN"),
    "count": (_KERNELS.count, 1, "BIGINT"),
    "delete": (_KERNELS.delete, 1, "VARCHAR"),
    "set": (_set, 2, "VARCHAR"),
}

# The function by which a database tells which of `_REGISTRATIONS` it has.
_MARKER = "_registration"


class _Options(NamedTuple):
    environment: Environment
    errors: Errors
    edits: tuple[tuple[str, Edit], ...]


class _Function(NamedTuple):
    body: Callable[..., Any]
    arity: int
    result: str


# DuckDB lets go of a function with the cursor that created it, but its database goes on calling it.
# So they are kept here for good, once for each choice of options.
_REGISTRATIONS: dict[_Options, dict[str, _Function]] = {}
_LOCK = threading.Lock()


def register(
    connection: duckdb.DuckDBPyConnection,
    *,
    prefix: str = "jp_",
    environment: Environment = STANDARD,
    errors: Errors = "raise",
    edits: Mapping[str, Edit] | None = None,
) -> None:
    """Adds SQL functions that take a column and a query, such as `jp_first(payload, '$..id')`.

    They are `first`, `first_text`, `first_json`, `first_int`, `first_float`, `first_bool`,
    `values`, `exists`, `count`, `delete`, and `set`, which also takes the new value as JSON text.

    They serve every cursor of the database. A second call with the same options does nothing. One
    with others replaces the functions, which DuckDB allows only to the cursor that registered them.

    Args:
        connection: The connection that gets them.
        prefix: What their names start with. Register again with another for other options.
        environment: What their queries are compiled in. It is kept for the life of the process.
        errors: Whether a fault in a row fails the statement or gives NULL.
        edits: More functions, of a column alone: `{"redact": edit}` adds `jp_redact(payload)`.
    """
    options = _Options(environment, errors, tuple((edits or {}).items()))
    with _LOCK:
        if options not in _REGISTRATIONS:
            _REGISTRATIONS[options] = _functions(options, len(_REGISTRATIONS))
        old, new = _registered(connection, prefix), _REGISTRATIONS[options]
        if old is new:
            return
        try:
            for name in old:
                connection.remove_function(prefix + name)
        except duckdb.InvalidInputException:
            raise ValueError(
                f"another cursor has registered the functions {prefix}* with other options; "
                "choose another prefix"
            ) from None
        create: Any = connection.create_function
        for name, (body, arity, result) in new.items():
            types = ["VARCHAR"] * arity
            create(prefix + name, body, types, result, type="arrow", null_handling="special")


def _registered(connection: duckdb.DuckDBPyConnection, prefix: str) -> dict[str, _Function]:
    marker = (prefix + _MARKER).replace('"', '""')
    try:
        [(number,)] = connection.sql(f"""select "{marker}"('')""").fetchall()
    except duckdb.CatalogException:
        return {}
    return list(_REGISTRATIONS.values())[int(number)]


def _functions(options: _Options, number: int) -> dict[str, _Function]:
    def compiling(make: Callable[..., Kernel]) -> Callable[..., Kernel]:
        compile = options.environment.compile
        return lambda query, *rest: make(None, compile(query), *rest, errors=options.errors)

    functions = {
        name: _vectorized(compiling(make), count, result)
        for name, (make, count, result) in _FUNCTIONS.items()
    }
    for name, edit in options.edits:
        if name.lower() in (*map(str.lower, functions), _MARKER):
            raise ValueError(f"an edit cannot have the name {name!r}, which is taken")
        make = functools.partial(_KERNELS.edit, None, edit, errors=options.errors)
        functions[name] = _vectorized(make, 0, "VARCHAR")
    marker = _Function(lambda column: pa.repeat(number, len(column)), 1, "BIGINT")
    return {**functions, _MARKER: marker}


def _vectorized(make: Callable[..., Kernel], count: int, result: str) -> _Function:
    kernel_for = functools.lru_cache(maxsize=256)(make)
    result_type = pa.array(kernel_for(*["$", "null"][:count]).empty()).type

    def run(column: Any, arguments: list[str | None]) -> list[Any]:
        if None in arguments:
            return [pa.nulls(len(column), result_type)]
        return [pa.array(chunk) for chunk in kernel_for(*arguments)(column)]

    def on_batch(*columns: Any) -> Any:
        column, *arguments = columns
        # DuckDB hands over even a literal as a column.
        if all(len(pc.unique(argument)) == 1 for argument in arguments):
            return pa.chunked_array(run(column, [argument[0].as_py() for argument in arguments]))
        rows = enumerate(zip(*(argument.to_pylist() for argument in arguments), strict=True))
        chunks = [chunk for row, own in rows for chunk in run(column.slice(row, 1), list(own))]
        return pa.chunked_array(chunks, result_type).combine_chunks()

    # DuckDB counts a function's parameters.
    bodies: list[Callable[..., Any]] = [
        lambda a: on_batch(a),
        lambda a, b: on_batch(a, b),
        lambda a, b, c: on_batch(a, b, c),
    ]
    return _Function(bodies[count], 1 + count, result)
