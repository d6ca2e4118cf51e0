"""Polars and DuckDB."""

import gc

import duckdb
import polars as pl
import pytest

import jp_query as jp

OFFLINE = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
ROWS = ['{"id": 1, "tags": ["a", "b"], "pin": 7}', None, '{"id": 2.0, "tags": []}']


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_polars(engine):
    frame = pl.LazyFrame({"row": ROWS}).select(
        id=jp.polars.first("row", "$.id", dtype=int),
        tags=jp.polars.values(pl.col("row"), "$.tags[*]"),
        has=jp.polars.exists("row", "$.pin"),
        count=jp.polars.count("row", "$.tags[*]"),
        both=jp.polars.extract("row", {"id": ("$.id", float), "tag": "$.tags[-1]"}),
        clean=jp.polars.set(jp.polars.delete("row", "$.tags"), "$.pin", 0),
    )
    result = frame.collect(engine=engine)
    assert result.schema == frame.collect_schema()
    assert result.rows() == [
        (1, ["a", "b"], True, 2, {"id": 1.0, "tag": "b"}, '{"id": 1, "pin": 0}'),
        (None,) * 6,
        (2, [], False, 0, {"id": 2.0, "tag": None}, '{"id": 2.0}'),
    ]


def test_polars_corners():
    first = jp.polars.first("row", "$.id")
    assert pl.DataFrame({"row": ROWS}).head(0).select(first).schema == {"row": pl.String}
    assert pl.DataFrame({"row": [None]}).select(first).rows() == [(None,)]
    assert jp.arrow.first(pl.Series(ROWS)[2:], "$.id").to_pylist() == ["2.0"]
    with pytest.raises(jp.RowError, match="row 1") as caught:
        pl.DataFrame({"row": ["{}", "{"]}).select(first)
    assert caught.value.row == 1
    for dtype in (pl.Categorical, pl.Enum(["unused", ROWS[0], ROWS[2]])):
        frame = pl.DataFrame({"row": ROWS}, {"row": dtype})
        assert frame.select(first).rows() == [("1",), (None,), ("2.0",)]


@pytest.fixture
def sql():
    with duckdb.connect(config=OFFLINE) as connection:
        jp.duckdb.register(
            connection, edits={"tidy": jp.Edit().rename("$.id", "n").delete("$.tags")}
        )
        jp.duckdb.register(connection, prefix="try_", errors="null")
        connection.execute("create table t as select unnest(?) as doc", [ROWS])
        yield lambda statement: connection.execute(statement).fetchall()


@pytest.mark.parametrize(
    ("call", "first", "last"),
    [
        ("jp_first(doc, '$.tags[?@ > \"a\"]')", "b", None),
        ("jp_first_json(doc, '$.tags[0]')", '"a"', None),
        ("jp_first_int(doc, '$.id')", 1, 2),
        ("jp_first_float(doc, '$.id')", 1.0, 2.0),
        ("try_first_bool(doc, '$.id')", None, None),
        ("jp_values(doc, '$.tags[::-1]')", ["b", "a"], []),
        ("jp_exists(doc, '$.pin')", True, False),
        ("jp_count(doc, '$..*')", 5, 2),
        (
            "jp_set(jp_delete(doc, '$.tags'), '$.pin', '1.0')",
            '{"id": 1, "pin": 1.0}',
            '{"id": 2.0}',
        ),
        ("jp_tidy(doc)", '{"n": 1, "pin": 7}', '{"n": 2.0}'),
        ("jp_first_text(jp_set(doc, '$.id', 'null'), '$.id')", None, None),
        ("jp_first(doc, NULL)", None, None),
    ],
)
def test_duckdb(sql, call, first, last):
    assert sql(f"select {call} from t") == [(first,), (None,), (last,)]


def test_duckdb_takes_a_query_for_each_row(sql):
    queries = "(values ('$[0]'), (NULL), ('$[1]')) as v(query)"
    assert sql(f"select jp_first('[5, 6]', query) from {queries}") == [("5",), (None,), ("6",)]


def test_duckdb_on_many_batches(sql):
    numbers = "select '{\"n\": ' || range || '}' as doc from range(10000)"
    assert sql(f"select sum(jp_first_int(doc, '$.n')) from ({numbers})") == [(49_995_000,)]


def test_duckdb_errors(sql):
    assert sql("select try_first('{', '$')") == [(None,)]
    with pytest.raises(duckdb.Error, match="row 0: unexpected end"):
        sql("select jp_first('{', '$')")
    with pytest.raises(duckdb.Error, match="syntax error"):
        sql("select jp_first(doc, '$[') from t")


def test_duckdb_functions_outlive_their_cursor():
    database = duckdb.connect(config=OFFLINE)
    with database.cursor() as cursor:
        jp.duckdb.register(cursor)
    del cursor
    gc.collect()
    jp.duckdb.register(database.cursor())
    assert database.sql("select jp_first('[1]', '$[0]')").fetchall() == [("1",)]
    with pytest.raises(ValueError, match="another prefix"):
        jp.duckdb.register(database, errors="null")


def test_duckdb_registers_again_within_a_transaction():
    database = duckdb.connect(config=OFFLINE).begin()
    for errors in ("raise", "raise", "null"):
        jp.duckdb.register(database, errors=errors)
    assert database.commit().sql("select jp_first('[', '$')").fetchall() == [(None,)]
