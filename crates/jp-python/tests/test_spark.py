"""Spark, with executors in processes of their own."""

import os

import pytest
from pyspark.errors import PythonException
from pyspark.sql import functions as sf

import jp_query as jp

ROWS = ['{"id": 1, "tags": ["a", "b"], "pin": 7}', None, '{"id": 2.0, "tags": []}']


def frame(spark, rows):
    return spark.createDataFrame([(row,) for row in rows], "row string")


def test_every_function(spark):
    result = frame(spark, ROWS).select(
        jp.spark.first("row", "$.id", dtype=int),
        jp.spark.values(sf.col("row").cast("binary"), "$.tags[*]"),
        jp.spark.exists("row", "$.pin"),
        jp.spark.count("row", "$.tags[*]"),
        jp.spark.extract("row", {"id": ("$.id", float), "tag": "$.tags[-1]"}),
        jp.spark.set(jp.spark.delete("row", "$.tags"), "$.pin", 0),
    )
    assert [kind for _, kind in result.dtypes] == [
        "bigint",
        "array<string>",
        "boolean",
        "bigint",
        "struct<id:double,tag:string>",
        "string",
    ]
    assert result.collect() == [
        (1, ["a", "b"], True, 2, (1.0, "b"), '{"id": 1, "pin": 0}'),
        (None,) * 6,
        (2, [], False, 0, (2.0, None), '{"id": 2.0}'),
    ]


def test_both_executors_import_the_package_and_run_a_python_function(spark):
    environment = jp.Environment(extended=True)
    environment.register(lambda it: it * 2, name="double")
    query = environment.compile("$[?double(@) == _.n]").with_context({"n": 4})

    def on_executor(_):
        from pyspark import BarrierTaskContext

        # Both tasks must run at once, and an executor has one core.
        BarrierTaskContext.get().barrier()
        yield os.getppid(), query.values([1, 2])

    tasks = spark.sparkContext.parallelize(range(2), 2).barrier().mapPartitions(on_executor)
    assert list(dict(tasks.collect()).values()) == [[2], [2]]
    assert frame(spark, ["[1, 2]"]).select(jp.spark.first("row", query)).collect() == [("2",)]


def test_a_bad_query_fails_on_the_driver():
    with pytest.raises(jp.QueryError, match=r"\^"):
        jp.spark.first("row", "$.a[")


def test_a_bad_row_fails_the_job_or_is_null(spark):
    rows = frame(spark, ['{"a": 1, oops'])
    assert rows.select(jp.spark.first("row", "$.a", errors="null")).collect() == [(None,)]
    with pytest.raises(PythonException, match="RowError: row 0"):
        rows.select(jp.spark.first("row", "$.a")).collect()


def test_the_differences_from_get_json_object_are_as_the_manual_says(spark):
    cases = [
        # The row, the query, what get_json_object gives, and what `first` does.
        ('{"a": 1, "a": 2}', "$.a", "1", "2"),
        ('{"a": 1.10}', "$.a", "1.1", "1.10"),
        ('{"a": 1e3}', "$.a", "1000.0", "1e3"),
        ('{"a": null}', "$.a", None, "null"),
        ('{"a": 1} x', "$.a", "1", None),
        ("{'a': 1}", "$.a", "1", None),
        ('{"a": [1, 2]}', "$.a[*]", "[1,2]", "1"),
        ('{"a": [1, 2]}', "$.a[?@ > 1]", None, "2"),
        ('{"a": [{"b": [1, 2]}, {"b": [3]}]}', "$.a[*].b[*]", "[[1,2],[3]]", "1"),
        ('{"a": [1, 2]}', "$.a.*", None, "1"),
        ('{"a": {"x": 1}}', "$.a[*]", None, "1"),
        ('{"a": [1, 2]}', "$.a[-1]", None, "2"),
    ]
    columns = [
        column
        for row, query, *_ in cases
        for column in (
            sf.get_json_object(sf.lit(row), query),
            jp.spark.first(sf.lit(row), query, errors="null"),
        )
    ]
    assert list(spark.range(1).select(columns).first()) == [it for case in cases for it in case[2:]]
