"""Functions written in Python."""

import math
import pickle
from datetime import datetime, timedelta, timezone
from decimal import Decimal

import pytest

import jp_query as jp


def select(function, test, data, **declared):
    environment = jp.Environment()
    environment.register(function, name="f", **declared)
    return environment.compile(f"$[?{test}]").values(data)


def is_even(value) -> bool:
    return value % 2 == 0


def test_annotations_declare_the_types():
    def total(nodes: jp.Nodes):
        return sum(nodes)

    def either(left: bool, *rest: "bool") -> "bool":
        return left or any(rest)

    def halves(value) -> jp.Nodes:
        return value.split("/")

    assert select(total, "f(@.*) == 3", [[1, 2], [3, 4]]) == [[1, 2]]
    assert select(either, "f(@.a, @.b, @ == 1)", [{"b": False}, 1, 2]) == [{"b": False}, 1]
    assert select(halves, "count(f(@)) == 2", ["a/b", "c"]) == ["a/b"]
    with pytest.raises(jp.QueryError, match="type error"):
        select(is_even, "f(@.*)", [])


def test_types_can_be_given():
    declared = {"parameters": [jp.Type.NODES], "result": jp.Type.VALUE}
    assert select(len, "f(@.*) == 1", [[], [0]], **declared) == [[0]]


def test_nothing_is_not_none():
    data = [{"a": None}, {}]
    assert select(lambda it: it is jp.NOTHING, "f(@.a) == true", data) == [{}]
    assert select(lambda it: it, "f(@.a) == @.missing", data) == [{}]
    assert select(lambda it: it, "f(@.a) == null", data) == [{"a": None}]


def test_arguments_are_the_very_objects():
    noon = datetime(2020, 1, 1, 12, tzinfo=timezone.utc)
    same_time = noon.astimezone(timezone(timedelta(hours=1)))
    data = [{1: 2}, (3,), [], noon, same_time, Decimal("1.10"), Decimal(5), math.inf, 10**30]
    seen = []
    select(seen.append, "f(@) == 0", data)
    assert list(map(id, seen)) == list(map(id, data))


@pytest.mark.parametrize("value", [0.1, -0.0, 10**30, Decimal("1.5"), "é", [1, {"a": [None]}]])
def test_a_result_can_be_any_json(value):
    assert select(lambda: value, "f() == @", [value, "other"]) == [value]


def test_a_result_that_is_not_json_is_refused():
    with pytest.raises(TypeError, match="datetime is not JSON"):
        select(
            datetime.fromisoformat,
            "f(@) > 0",
            ["2020-01-01"],
            parameters=[jp.Type.VALUE],
            result=jp.Type.VALUE,
        )


def test_an_exception_is_passed_on():
    error = KeyError("mine")

    def fail(value):
        raise error

    with pytest.raises(KeyError) as caught:
        select(fail, "f(@) == 1", [1])
    assert caught.value is error


def test_stop_iteration_does_not_pass_for_the_end():
    environment = jp.Environment()
    environment.register(lambda it: next(iter(it)), name="head")
    with pytest.raises(RuntimeError, match="StopIteration"):
        list(environment.compile("$[?head(@) == 1]").iter([[]]))


def test_a_function_can_run_a_query():
    inner = jp.compile("$..x")
    assert select(inner.count, "f(@) == 2", [{"x": {"x": 1}}, {}]) == [{"x": {"x": 1}}]


def test_registering_affects_only_later_queries_of_one_environment():
    environment = jp.Environment()
    before = environment.compile("$[?length(@) == 1]")
    environment.register(name="length")(lambda it: 1)
    assert environment.compile("$[?length(@) == 1]").values(["ab"]) == ["ab"]
    assert before.values(["ab"]) == jp.compile(str(before)).values(["ab"]) == []


def test_a_bad_name_is_refused_and_changes_nothing():
    environment = jp.Environment()
    with pytest.raises(ValueError, match="cannot name a function"):
        environment.register(lambda: 1)
    assert environment.register(is_even) is is_even


def test_a_query_pickles_with_its_functions():
    environment = jp.Environment()
    environment.register(is_even)
    query = pickle.loads(pickle.dumps(environment.compile("$[?is_even(@)]")))
    assert query.values([1, 2]) == [2]
    assert pickle.loads(pickle.dumps(environment)).compile(str(query)) == query
