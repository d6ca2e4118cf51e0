"""JSONPath (RFC 9535), JSON Pointer, JSON Patch and Merge Patch.

>>> import jp_query as jp
>>> jp.compile("$[?@.score > 85].name").values([{"name": "Ada", "score": 92}])
['Ada']

The names here work on Python objects, and `text` on JSON, YAML and TOML text. `arrow`, `polars`,
`duckdb` and `spark` work on columns of JSON, and each needs the extra of its name.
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
