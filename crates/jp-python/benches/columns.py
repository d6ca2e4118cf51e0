"""One field from a column of records on one thread, against DuckDB and Polars; and memory."""

import os

os.environ["POLARS_MAX_THREADS"] = "1"

import ctypes
import platform
import re
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import polars as pl
import pyarrow as pa
from records import QUERIES, records
from timing import heading, race, row

import jp_query as jp

ROWS = 50_000
COPIES = 16


def speed(column: pa.Array) -> None:
    """Each engine reads from its own memory. DuckDB only sums the lengths of its results."""
    options: dict[str, Any] = {"threads": 1, "autoinstall_known_extensions": False}
    database = duckdb.connect(config=options)
    database.from_arrow(pa.table({"doc": column})).create("events")
    series = pl.Series(column)
    heading("Field", "jp", "DuckDB", "Speed-up", "Polars", "Speed-up")
    for query in QUERIES.values():
        field = f"json_extract_string(doc, '{query}')"
        ours = jp.arrow.first(column, query).to_pylist()
        assert [(it,) for it in ours] == database.sql(f"select {field} from events").fetchall()
        assert ours == series.str.json_path_match(query).to_list()
        total = f"select sum(strlen({field})) from events"
        own, *times = race(
            [
                partial(jp.arrow.first, column, query),
                partial(lambda total: database.execute(total).fetchall(), total),
                partial(series.str.json_path_match, query),
            ],
            rounds=15,
        )
        rate = "{:.2f} GB/s".format
        peers = ((rate(column.nbytes / time / 1e9), f"{time / own:.2f}x") for time in times)
        row([f"`{query}`", rate(column.nbytes / own / 1e9), *(it for peer in peers for it in peer)])


def memory(column: pa.Array) -> None:
    """How far the process's peak rises during one call. It needs Linux and glibc."""
    large = pa.chunked_array([column] * COPIES)
    heading("Call", "Input", "Output", "Rise of the peak")
    for function in (jp.arrow.first, jp.arrow.delete):
        # Freed memory that the process still holds would hide a rise.
        pa.default_memory_pool().release_unused()
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")
        before = _peak()
        output = function(large, "$.user.email")
        sizes = (large.nbytes, output.nbytes, _peak() - before)
        row([f"`{function.__name__}`", *(f"{size / 1e6:.0f} MB" for size in sizes)])


def _peak() -> int:
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


if __name__ == "__main__":
    events = records(ROWS)
    print(f"\nDuckDB {duckdb.__version__}, Polars {pl.__version__}")
    print(f"{ROWS} records of {events.nbytes / ROWS - 4:.0f} bytes")
    if platform.libc_ver()[0] == "glibc":
        memory(events)
    speed(events)
