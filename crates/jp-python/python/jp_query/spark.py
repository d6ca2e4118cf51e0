"""Queries and edits on columns of JSON text, as Spark columns.

A column is a `Column` or a name. Queries are compiled on the driver, so a bad one raises
`QueryError` before any job starts. Rows in errors count from the start of Spark's batch.
"""

from ._columns import Functions
from ._errors import needs_extra
from ._native import Kernel

with needs_extra("spark"):
    import pyarrow as pa
    from pyspark.sql import Column
    from pyspark.sql.functions import arrow_udf  # type: ignore[attr-defined]
    from pyspark.sql.pandas.types import from_arrow_type

__all__ = ["count", "delete", "edit", "exists", "extract", "first", "set", "values"]


def _run(column: Column | str, kernel: Kernel) -> Column:
    def on_batch(batch: pa.Array) -> pa.Array:
        chunks = [pa.array(chunk) for chunk in kernel(batch)]
        return chunks[0] if len(chunks) == 1 else pa.concat_arrays(chunks)

    # Spark shows this name in plans, and names the column after it.
    on_batch.__name__ = f"jp_{kernel.job.task[0]}"
    function = arrow_udf(on_batch, from_arrow_type(pa.array(kernel.empty()).type))
    result: Column = function(column)
    return result


_functions = Functions(_run)
first = _functions.first
values = _functions.values
exists = _functions.exists
count = _functions.count
extract = _functions.extract
edit = _functions.edit
delete = _functions.delete
set = _functions.set
