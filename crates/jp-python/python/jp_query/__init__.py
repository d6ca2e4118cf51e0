"""JSONPath (RFC 9535), JSON Pointer, JSON Patch and Merge Patch.

>>> import jp_query as jp
>>> jp.compile("$[?@.score > 85].name").values([{"name": "Ada", "score": 92}])
['Ada']

The names here work on Python objects, and `text` on JSON, YAML and TOML text. `arrow`, `polars`,
`duckdb` and `spark` work on columns of JSON, and each needs the extra of its name.

Objects read as JSON by these rules:

- `dict`, `list`, `tuple`, `str` and their subclasses are objects, arrays and strings. A subclass of
  `dict` is read through `items()`, `in` and `[]`. Half of a surrogate pair is one character.
- `True` and `False` never equal `1` and `0`. An `int` of any size and a `Decimal` compare exactly,
  but against a `float` they are rounded first. `math.inf` is a number beyond all others.
- A key that is not a `str` is named as `json.dumps` names it. Beside `"200"`, the key `200` cannot
  be selected by name, and an edit of its `dict` is refused. Any other key, such as a date, has its
  `str()` as its name in paths, and a query reaches it with a wildcard or a filter.
- All else is opaque: `nan`, a `datetime`, `bytes`, a `set`, a NumPy integer, a `Mapping` that is
  not a `dict`. It can be selected, moved, put in and passed to a function. It has no children or
  length, matches no pattern, and in a filter is neither equal to nor less than anything. In a diff
  and in a patch's `test` it equals itself, and a hashable object of its type that is equal and has
  the same `repr`. The extra functions of the extended syntax take it for a string.

A query holds the GIL. If a function or another thread changes the data meanwhile, the query may see
some of the change or raise `RuntimeError`.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from . import _native, text
from ._compare import Difference, Differences, diff, differences, merge_diff
from ._edit import Edit, merge, patch
from ._environment import Environment, compile
from ._errors import (
    ConflictError,
    Error,
    EvaluationError,
    LimitError,
    NoMatchError,
    ParseError,
    PatchError,
    PatchTestError,
    PointerError,
    QueryError,
    QueryWarning,
    RowError,
)
from ._native import Node, Query
from ._pointer import Pointer
from ._query_set import QuerySet
from ._report import Report
from ._types import NOTHING, Nodes, Nothing, Type

__all__ = [
    "NOTHING",
    "ConflictError",
    "Difference",
    "Differences",
    "Edit",
    "Environment",
    "Error",
    "EvaluationError",
    "LimitError",
    "NoMatchError",
    "Node",
    "Nodes",
    "Nothing",
    "ParseError",
    "PatchError",
    "PatchTestError",
    "Pointer",
    "PointerError",
    "Query",
    "QueryError",
    "QuerySet",
    "QueryWarning",
    "Report",
    "RowError",
    "Type",
    "compile",
    "diff",
    "differences",
    "merge",
    "merge_diff",
    "patch",
    "text",
]
__version__ = _native.VERSION

if TYPE_CHECKING:
    from . import arrow as arrow
    from . import duckdb as duckdb
    from . import polars as polars
    from . import spark as spark
else:

    def __getattr__(name: str) -> ModuleType:
        # Each of these imports a large library, which may not be installed.
        if name in {"arrow", "duckdb", "polars", "spark"}:
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
