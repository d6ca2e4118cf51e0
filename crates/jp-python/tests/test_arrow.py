"""The kernel, on Arrow columns."""

import json
import pickle
import subprocess
import sys
import threading

import pyarrow as pa
import pytest

import jp_query as jp

LONG = "longer than a view holds inline"
ROWS = ['{"a": "x"}', None, json.dumps({"a": LONG}), "{}", '{"a": [1.50, {"b": "\\u00e9"}]}']
FIRSTS = ["x", None, LONG, None, '[1.50,{"b":"\\u00e9"}]']
TYPES = [pa.string(), pa.large_string(), pa.string_view()]
TYPES += [pa.binary(), pa.large_binary(), pa.binary_view()]


def run(function, rows, *arguments, **options):
    result = function(pa.array(rows), *arguments, **options)
    result.validate(full=True)
    return result.to_pylist()


@pytest.mark.parametrize("kind", TYPES, ids=str)
def test_every_layout_whole_sliced_and_chunked(kind):
    column = pa.array(ROWS * 3, kind)
    assert jp.arrow.first(column, "$.a") == pa.array(FIRSTS * 3)
    assert jp.arrow.first(column[9:13], "$.a") == pa.array((FIRSTS * 3)[9:13])
    chunked = pa.chunked_array([column[1:2], column[:0], column[2:]])
    assert jp.arrow.first(chunked, "$.a") == pa.chunked_array([(FIRSTS * 3)[1:]])
    assert jp.arrow.first(pa.chunked_array([], kind), "$").type == pa.string()


@pytest.mark.parametrize("kind", TYPES, ids=str)
def test_a_dictionary(kind):
    entries = pa.array(["unused", *ROWS], kind)
    column = pa.DictionaryArray.from_arrays(pa.array([5, 1, None, 2, 3, 1], pa.uint8()), entries)
    assert jp.arrow.first(column[1:], "$.a").to_pylist() == ["x", None, None, LONG, "x"]
    empty = pa.DictionaryArray.from_arrays(pa.nulls(2, pa.int32()), entries[:0])
    assert jp.arrow.count(empty, "$").to_pylist() == [None, None]


def test_other_columns():
    assert run(jp.arrow.count, [None, None], "$") == [None, None]
    assert jp.arrow.first(pa.array(["[1]"], pa.json_()), "$[0]").to_pylist() == ["1"]
    for wrong in (pa.array([1]), pa.chunked_array([], pa.int8()), pa.table({"a": ["1"]})):
        with pytest.raises(TypeError, match="strings or binary"):
            jp.arrow.first(wrong, "$")
    with pytest.raises(TypeError, match="Arrow column"):
        jp.arrow.first(["{}"], "$")


def test_null_the_string_null_and_no_match_differ():
    rows = ['{"a": null}', '{"a": "null"}', "{}", None]
    assert run(jp.arrow.first, rows, "$.a") == ["null", "null", None, None]
    assert run(jp.arrow.first, rows, "$.a", dtype="json") == ["null", '"null"', None, None]
    assert run(jp.arrow.first, rows, "$.a", dtype="text") == [None, "null", None, None]
    assert run(jp.arrow.exists, rows, "$.a") == [True, True, False, None]
    assert run(jp.arrow.values, rows, "$.a") == [["null"], ["null"], [], None]


@pytest.mark.parametrize(
    ("dtype", "expected"),
    [
        (int, [2**63 - 1, 2, None, None, None, None, None]),
        (float, [2.0**63, 2.0, 2.5, None, None, None, None]),
        (bool, [None, None, None, None, True, None, None]),
    ],
)
def test_typed_results(dtype, expected):
    row = f'[{2**63 - 1}, 2.0, 2.5, "3", true, null, 1e999]'
    assert run(jp.arrow.values, [row], "$[*]", dtype=dtype, errors="null") == [expected]
    assert run(jp.arrow.first, [row], "$[5]", dtype=dtype) == [None]
    with pytest.raises(jp.RowError, match="row 0: the string that matches is not a"):
        run(jp.arrow.first, [row], "$[3]", dtype=dtype)


def test_several_queries_as_a_struct():
    fields = {"id": ("$.id", int), "tag": "$..tags[-1]"}
    rows = ['{"id": 1, "x": {"tags": ["a", "b"]}}', "{}", None, "{", '{"id": "", "tags": [0]}']
    assert run(jp.arrow.extract, rows, fields, errors="null") == [
        {"id": 1, "tag": "b"},
        {"id": None, "tag": None},
        None,
        None,
        {"id": None, "tag": "0"},
    ]
    with pytest.raises(jp.RowError, match='row 0: field "id"'):
        run(jp.arrow.extract, rows[-1:], fields)


def test_redaction_keeps_the_rest_of_the_text():
    rows = ['{"n": 1.10, "pin": 1, "pin": 2, "b": {"pin": 3}}', " {} ", None]
    assert run(jp.arrow.delete, rows, "$..pin") == ['{"n": 1.10, "b": {}}', " {} ", None]
    assert run(jp.arrow.set, rows, "$.b.pin", "*")[0].endswith('"b": {"pin": "*"}}')
    assert run(jp.arrow.delete, ['{"a": {"pin": 1}, "a": 2}'], "$.a.pin") == ['{"a": 2}']
    assert run(jp.arrow.delete, ["[1, 2]"], "$[0]", "$", errors="null") == [None]
    edit = jp.Edit().delete("$..pin").update("$.n", str)
    assert run(jp.arrow.edit, rows, edit)[0] == '{"n": "1.1", "b": {}}'


@pytest.mark.parametrize("bad", [b"", b'{"a": 1} x', b'{"a": 1, "b": [}', b'{"a": 1, "b": "\xff"}'])
@pytest.mark.parametrize("name", ["first", "values", "exists", "count", "delete"])
def test_the_whole_row_is_validated(bad, name):
    column, function = pa.chunked_array([[b"{}", None], [b"{}", bad]]), getattr(jp.arrow, name)
    with pytest.raises(ValueError, match=r"^row 3: ") as caught:
        function(column, "$.a")
    assert pickle.loads(pickle.dumps(caught.value)).row == 3
    lenient = function(column, "$.a", errors="null").to_pylist()
    assert lenient == [*function(column[:3], "$.a").to_pylist(), None]


def test_a_limit_is_the_fault_of_its_row():
    rows = ["[]", "[" * 2000 + "]" * 2000]
    assert run(jp.arrow.count, rows, "$..*", errors="null") == [0, None]
    with pytest.raises(jp.RowError, match=r"row 1: .*depth limit"):
        run(jp.arrow.count, rows, "$..*")


def test_an_environment_applies_and_its_functions_raise():
    environment = jp.Environment(extended=True)
    environment.register(lambda it: 1 / it["n"], name="inverse")
    query = environment.compile("$[?inverse(@) < _.top].~").with_context({"top": 1})
    assert run(jp.arrow.values, ['[{"n": 1}, {"n": 2, "m": 0}]'], query) == [["n", "m"]]
    with pytest.raises(ZeroDivisionError):
        run(jp.arrow.first, ['[{"n": 0}]'], query, errors="null")


def test_bad_options_are_refused():
    column = pa.array(["{}"])
    with pytest.raises(TypeError, match="dtype must be"):
        jp.arrow.first(column, "$", dtype=list)
    with pytest.raises(ValueError, match="errors must be"):
        jp.arrow.first(column, "$", errors="ignore")
    with pytest.raises(TypeError, match="not JSON"):
        jp.arrow.set(column, "$.a", {1})


def test_python_runs_while_the_kernel_does():
    """With switching all but off, this thread goes on only if the kernel lets go of the GIL."""
    column, events = pa.array([json.dumps([0] * 1000)] * 2000), []
    kernel = jp._native.Kernel(jp._columns.Job(("count", jp.compile("$..*")), "raise"))
    capsules = column.__arrow_c_array__()
    ready = type("Ready", (), {"__arrow_c_array__": lambda self: capsules})()
    thread = threading.Thread(target=lambda: (kernel(ready), events.append("kernel")))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        thread.start()
        events.append("python")
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert events == ["python", "kernel"]


def test_the_base_package_needs_nothing_else():
    program = "import sys; sys.modules['pyarrow'] = None; import jp_query as jp; jp.arrow"
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "pip install 'jp-query[arrow]'" in result.stderr.splitlines()[-1]
