"""Queries and edits on columns of JSON text, as Polars expressions.

A column is an expression or a name. Rows in errors count from the start of Polars' batch.
"""

from ._columns import Functions
from ._errors import needs_extra
from ._native import Kernel

with needs_extra("polars"):
    import polars as pl

__all__ = ["count", "delete", "edit", "exists", "extract", "first", "set", "values"]


def _run(column: pl.Expr | str, kernel: Kernel) -> pl.Expr:
    def on_batch(batch: pl.Series) -> pl.Series:
        return pl.concat(pl.Series(chunk) for chunk in kernel(batch))

    expression = pl.col(column) if isinstance(column, str) else column
    return expression.map_batches(on_batch, pl.Series(kernel.empty()).dtype, is_elementwise=True)


_functions = Functions(_run)
first = _functions.first
values = _functions.values
exists = _functions.exists
count = _functions.count
extract = _functions.extract
edit = _functions.edit
delete = _functions.delete
set = _functions.set
