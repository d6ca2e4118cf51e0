"""How Python's objects read as JSON, and what happens when they misbehave."""

import enum
import gc
import math
import sys
import threading
import weakref
from collections import OrderedDict, defaultdict, namedtuple
from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest

import jp_query as jp

EXTENDED = jp.Environment(extended=True)


def select(query, data):
    return EXTENDED.compile(query).values(data)


def indices(test, data):
    return [node.key for node in EXTENDED.compile(f"$[?{test}]").nodes(data)]


def test_true_is_not_one():
    data = [True, 1, 1.0, False, 0, Decimal(1)]
    assert (indices("@ == 1", data), indices("@ == true", data)) == ([1, 2, 5], [0])
    assert indices("@ < 1", data) == [4]


def test_large_integers_and_decimals_compare_exactly():
    assert indices(f"@ == {10**30 + 1}", [10**30, 10**30 + 1, Decimal(10**30 + 1)]) == [1, 2]
    assert indices(f"@ > {2**63}", [2**63, 2**63 + 1, -(2**70), 10**5000]) == [1, 3]
    close = [Decimal("0.1"), Decimal("0.10000000000000000001"), Decimal("0.100")]
    assert (indices("@ == 0.1", close), indices("@ > $[0]", close)) == ([0, 2], [1])


def test_infinities_are_beyond_all_numbers():
    data = [math.inf, -math.inf, Decimal("Infinity"), Decimal("1e9999"), 0]
    assert (indices("@ > $[3]", data), indices("@ < 0", data)) == ([0, 2], [1])


OPAQUE = [date(2020, 1, 1), math.nan, Decimal("sNaN"), {1}, b"a", object()]


@pytest.mark.parametrize("value", OPAQUE, ids=lambda value: type(value).__name__)
def test_what_is_not_json_is_selected_and_otherwise_opaque(value):
    assert select("$..*", [value])[0] is value
    assert (indices("@", [value]), indices("@ != 1", [value])) == ([0], [0])
    tests = ["@ == @", "@ == null", "@ == true", "@ == false", "@ >= 0", "@ >= ''", "@ <= 'z'"]
    tests += ["length(@) >= 0", "match(@, '.*')", "search(@, '')", "@.*", "@[0]", "value(@) > ''"]
    tests += ["'' < value(@)", "@ in $", "value(@) == $[0]"]
    assert [test for test in tests if indices(test, [value])] == []


def test_half_a_surrogate_pair_is_one_character():
    data = ["pin \ud800 1", "pin \udfff 1", "pin \ufffd 1", "\ud83d\ude00"]
    assert indices("match(@, 'pin . 1')", data) == indices("length(@) == 7", data) == [0, 1, 2]
    assert indices("@ =~ /pin.*/", data) == [0, 1, 2]
    assert (indices("@ == $[0]", data), indices("@ == 'pin \ufffd 1'", data)) == ([0], [2])
    hidden = jp.Edit().substitute("$.*", "pin", "***").apply(data)
    assert hidden == [text.replace("pin", "***") for text in data]
    assert jp.Edit().update("$.*", str.upper).apply(data) == [text.upper() for text in data]
    assert jp.patch(data, jp.diff(data, hidden)) == hidden
    with pytest.raises(ValueError, match="stand in"):
        jp.diff([], ["\ud800", "\U000dd800"])


def test_subclasses_work():
    text, array, table = (type("Own", (base,), {}) for base in (str, list, dict))
    level, point = enum.IntEnum("Level", "LOW HIGH"), namedtuple("point", "x y")
    data = table({text("a"): array([text("x"), level.HIGH, point(1, 2)])})
    assert select("$.a[?@ == 'x' || @ == 2 || @[-1] == 2]", data) == data["a"]
    assert [node.path for node in jp.compile("$.*").nodes(data)] == ["$['a']"]


def test_a_dict_subclass_is_read_through_its_methods():
    ordered, counts = OrderedDict(a=1, b=2), defaultdict(int)
    ordered.move_to_end("a")
    assert select("$.*", ordered) == [2, 1]
    assert (select("$.a", counts), counts) == ([], {})

    class Broken(dict):
        def items(self):
            raise OSError("gone")

    with pytest.raises(OSError, match="gone"):
        select("$..*", [Broken(a=1)])


def test_keys_that_are_not_strings_are_names():
    data = {200: "a", -1: "b", True: "c", None: "d", 1.5: "e", 2**70: "f"}
    for node in jp.compile("$.*").nodes(data):
        assert select(node.path, data) == [data[node.key]]
    assert select("$.~", data) == ["200", "-1", "true", "null", "1.5", str(2**70)]
    assert select("$['1', '0200', '200.0', 200]", data) == select("$.true", {1: "a"}) == []
    assert select("$['1']", {1: "int", "1": "str"}) == ["str"]


def cycles():
    ring, fork = {}, []
    ring["next"] = ring
    fork.extend([fork, fork])
    return [ring, fork]


@pytest.mark.parametrize("data", cycles(), ids=["ring", "fork"])
@pytest.mark.parametrize(
    "use",
    [
        lambda data: select("$..nothing", data),
        lambda data: select("$[?@ == $]", data),
        lambda data: select("$[0][?@ in $]", [[data]]),
        lambda data: select("$ & $", data),
        lambda data: list(jp.compile("$..*").iter(data)),
        lambda data: jp.QuerySet(["$..a", "$..b"]).values(data),
        lambda data: jp.diff([data], [0, data]),
        lambda data: jp.patch(data, []),
        lambda data: jp.patch([data], [{"op": "copy", "from": "/0", "path": "/-"}]),
        lambda data: jp.Edit().set("$.a", data).apply({"a": 1}),
        lambda data: jp.Edit().update("$", repr).apply(data),
        lambda data: jp.compile("$").with_context(data),
    ],
)
def test_a_cycle_meets_the_depth_limit(data, use):
    with pytest.raises(jp.LimitError, match="depth limit of 1024"):
        use(data)


def test_a_cycle_that_is_not_followed_is_harmless():
    ring, _ = cycles()
    assert select("$.next.next", ring)[0] is ring


def test_depth_costs_no_stack():
    data = leaf = []
    for _ in range(100_000):
        leaf.append([])
        leaf = leaf[0]
    leaf.append(1)
    query = jp.Environment(max_depth=200_000).compile("$..[?@ == 1]")
    assert len(query.nodes(data)[0].pointer) == 200_002


@pytest.mark.parametrize(
    "change",
    [
        lambda data: (data["rows"].clear(), data.clear()),
        lambda data: data["rows"].append({"name": "new"}),
        lambda data: data.update({len(data): data["rows"][:1]}),
        lambda data: [row.clear() for row in data["rows"]],
    ],
)
@pytest.mark.parametrize("method", ["values", "nodes", "iter"])
def test_a_function_may_change_the_data(change, method):
    data = {"rows": [{"name": f"row {number}" * 9} for number in range(20)], "more": {"a": [1]}}
    environment = jp.Environment()

    @environment.register
    def meddle(value) -> bool:
        with suppress(KeyError):
            change(data)
        # Whatever has been freed is now overwritten.
        return bool(["x" * 54 + str(number) for number in range(100)])

    with suppress(RuntimeError):
        found = getattr(environment.compile("$..[?meddle(@)].name"), method)(data)
        names = [getattr(it, "value", it) for it in found]
        assert all(name.startswith(("row", "new")) for name in names)


def test_a_list_that_shrinks_under_the_iterator_is_an_error():
    data = [1, 2, 3]
    nodes = jp.compile("$[*]").iter(data)
    next(nodes)
    data.clear()
    with pytest.raises(RuntimeError, match="changed"):
        next(nodes)


def test_another_thread_may_change_the_data():
    data, done, environment = {}, threading.Event(), jp.Environment()
    environment.register(lambda it: it, name="same")
    query = environment.compile("$..[?same(@.tag) == 'kept'].tag")

    def churn():
        while not done.is_set():
            data.clear()
            data.update({str(n): [{"tag": "".join(["ke", "pt"])}] for n in range(50)})

    thread, interval = threading.Thread(target=churn), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    thread.start()
    try:
        for _ in range(500):
            with suppress(RuntimeError):
                assert set(query.values(data)) <= {"kept"}
    finally:
        done.set()
        thread.join()
        sys.setswitchinterval(interval)


def test_nothing_is_kept_alive():
    leaf = type("Leaf", (dict,), {})(a=date(2020, 1, 1))
    data, alive = {"x": [leaf]}, weakref.ref(leaf)
    nodes = jp.compile("$..a").iter(data)
    assert select("$..*", data)
    assert jp.diff(data, jp.Edit().delete("$..a").apply(data))
    assert len([node.path for node in nodes]) == 1
    del leaf, data
    gc.collect()
    assert alive() is None


def bomb():
    data = [1]
    for _ in range(60):
        data = [data, data]
    return data


@pytest.mark.parametrize(
    "use",
    [
        lambda data: jp.compile("$..nothing").count(data),
        lambda data: jp.Edit().set("$.a", data).apply({"a": 1}),
    ],
)
def test_shared_containers_do_not_raise_the_limits(use):
    with pytest.raises(jp.LimitError, match="work limit of 10000000"):
        use(bomb())
    assert select("$" + "[0]" * 61, bomb()) == [1]


class Holder(list):
    """It can have a weak reference."""


def through_an_environment(holder):
    environment = jp.Environment()
    environment.register(lambda it: bool(holder), name="held", result=jp.Type.LOGICAL)
    query = environment.compile("$[?held(@)]")
    return [environment, query, jp.QuerySet([query]), query.iter([1]), jp.Edit().delete(query)]


def through_a_paused_iterator(holder):
    nodes = jp.compile("$..*").iter(holder)
    return [nodes, next(nodes), next(nodes)]


@pytest.mark.parametrize(
    "make",
    [through_an_environment, through_a_paused_iterator, jp.compile("$..*").nodes],
    ids=["environment", "iterator", "nodes"],
)
def test_a_cycle_is_collected(make):
    holder = Holder([[1, 2], {"a": 3}])
    holder.append(make(holder))
    alive = weakref.ref(holder)
    del holder
    gc.collect()
    assert alive() is None


def test_a_function_outlives_its_environment():
    holder = Holder([1])
    holder.append(through_an_environment(holder))
    nodes = holder[1][1].iter([7])
    del holder
    gc.collect()
    assert [node.value for node in nodes] == [7]


def test_every_count_of_references_is_as_before():
    values = [[], "".join(["a", "b"]), b"", ...]
    before = list(map(sys.getrefcount, values))
    assert len(select("$..*", {"a": values * 100})) == 401
    assert list(map(sys.getrefcount, values)) == before
