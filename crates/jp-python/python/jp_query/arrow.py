"""Queries and edits on Arrow columns of JSON text, without the GIL.

A column is anything with the Arrow PyCapsule interface that holds strings or binary. An array gives
a `pyarrow.Array`. A chunked column, or results past 1 GiB, give a `pyarrow.ChunkedArray`.
"""

from typing import Any

from ._columns import Functions
from ._errors import needs_extra
from ._native import Kernel

with needs_extra("arrow"):
    import pyarrow as pa

__all__ = ["count", "delete", "edit", "exists", "extract", "first", "set", "values"]


def _run(column: Any, kernel: Kernel) -> Any:
    chunks = [pa.array(chunk) for chunk in kernel(column)]
    is_array = len(chunks) == 1 and hasattr(column, "__arrow_c_array__")
    return chunks[0] if is_array else pa.chunked_array(chunks)


_functions = Functions(_run)
first = _functions.first
values = _functions.values
exists = _functions.exists
count = _functions.count
extract = _functions.extract
edit = _functions.edit
delete = _functions.delete
set = _functions.set
