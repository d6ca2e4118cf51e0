"""Queries and edits on columns of JSON text, as SQL functions of DuckDB."""

import functools
import json
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from ._columns import Errors, Functions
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


def register(
    connection: duckdb.DuckDBPyConnection,
    *,
    prefix: str = "jp_",
    environment: Environment = STANDARD,
    errors: Errors = "raise",
) -> None:
    """Adds SQL functions that take a column and a query, such as `jp_first(payload, '$..id')`.

    They are `first`, `first_json`, `first_int`, `first_float`, `first_bool`, `values`, `exists`,
    `count`, `delete`, and `set`, which also takes the new value as JSON text.

    Args:
        connection: The connection that gets them.
        prefix: What their names start with. Register again with another for other options.
        environment: What their queries are compiled in.
        errors: Whether a fault in a row fails the statement or gives NULL.
    """
    for name, (make, count, result) in _FUNCTIONS.items():
        function = _vectorized(functools.partial(make, errors=errors), count, environment)
        create: Any = connection.create_function
        types = ["VARCHAR"] * (1 + count)
        create(prefix + name, function, types, result, type="arrow", null_handling="special")


def _vectorized(
    make: Callable[..., Kernel], count: int, environment: Environment
) -> Callable[..., Any]:
    @functools.lru_cache(maxsize=256)
    def kernel_for(query: str, *rest: str) -> Kernel:
        return make(None, environment.compile(query), *rest)

    result_type = pa.array(kernel_for("$", *["null"] * (count - 1)).empty()).type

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
    return (lambda a, b: on_batch(a, b)) if count == 1 else (lambda a, b, c: on_batch(a, b, c))
