"""One field from Parquet files of records on two executors, against `get_json_object`."""

import os
import tempfile
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from cluster import local_cluster
from pyspark.sql import Column
from pyspark.sql import functions as sf
from records import QUERIES, records
from timing import duration, heading, race, row

import jp_query as jp

FILES = 40
ROWS = 50_000


def main() -> None:
    """Each job sums the lengths of the field. A UDF that does nothing shows the cost of any UDF."""
    with tempfile.TemporaryDirectory() as folder, local_cluster() as spark:
        table = pa.table({"doc": records(ROWS)})
        for number in range(FILES):
            pq.write_table(table, f"{folder}/{number}.parquet", use_dictionary=False)
        events = spark.read.parquet(folder)

        def job(field: Column) -> Any:
            return events.select(sf.sum(sf.length(field))).collect()

        idle = sf.arrow_udf(_do_nothing, "string")  # type: ignore[attr-defined]
        print(f"\nSpark {spark.version}")
        heading("Field", "jp", "`get_json_object`", "Speed-up", "A UDF that does nothing")
        for name, query in QUERIES.items():
            if os.environ.get("JP_BENCH", "") not in name:
                continue
            fields = [jp.spark.first("doc", query), sf.get_json_object("doc", query), idle("doc")]
            assert job(fields[0])[0][0] == job(fields[1])[0][0]
            own, peer, floor = race([partial(job, field) for field in fields], rounds=3)
            row(
                [f"`{query}`", duration(own), duration(peer), f"{peer / own:.2f}x", duration(floor)]
            )


def _do_nothing(batch: pa.Array) -> pa.Array:
    return pa.nulls(len(batch), pa.string())


if __name__ == "__main__":
    main()
