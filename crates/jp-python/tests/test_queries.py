"""The ways to run a query, and its errors."""

import copy
import importlib.metadata
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

import jp_query as jp

EXTENDED = jp.Environment(extended=True)


def test_values_are_the_very_objects():
    data = {"users": [{"score": 90}, {"score": 1}]}
    assert jp.compile("$.users[?@.score > 85]").values(data)[0] is data["users"][0]


def test_a_node_knows_its_way_to_the_root():
    data = {"a/b": [0, {200: "x"}]}
    (node,) = jp.compile("$..[?@ == 'x']").nodes(data)
    assert (node.path, node.pointer, node.key) == ("$['a/b'][1]['200']", "/a~1b/1/200", 200)
    assert node.pointer.resolve(data) == "x"
    assert node.parent.value is data["a/b"][1]
    assert (node.parent.key, node.parent.parent.key) == (1, "a/b")
    root = node.parent.parent.parent
    assert (root.value is data, root.path, root.key, root.parent) == (True, "$", None, None)


def test_one_object_in_two_places_has_two_paths():
    shared = {"x": 1}
    paths = [node.path for node in jp.compile("$.*.x").nodes({"a": shared, "b": shared})]
    assert paths == ["$['a']['x']", "$['b']['x']"]


@pytest.mark.parametrize("value", [False, None, 0, ""])
def test_a_false_match_is_a_match(value):
    query = jp.compile("$.a")
    assert query.first({"a": value}, "none") is value
    assert query.exists({"a": value})
    assert query.first({}, value) is value
    with pytest.raises(LookupError, match=r"nothing matches \$\.a"):
        query.first({})


def test_the_iterator_does_only_the_work_that_is_asked_for():
    seen, environment = [], jp.Environment()
    environment.register(lambda it: seen.append(it) is None, name="see", result=jp.Type.LOGICAL)
    nodes = environment.compile("$[?see(@)]").iter(list(range(100)))
    assert seen == []
    assert (next(nodes).value, next(nodes).value, seen) == (0, 1, [0, 1])
    with ThreadPoolExecutor(1) as other:
        assert other.submit(lambda: len(list(nodes))).result() == 98
    assert next(nodes, "end") == "end"


def test_nodes_are_equal_by_path_and_value():
    data = {"a": [[1], [1], float("nan")], "0": {"a": "a"}}
    everything = jp.compile("$..*")
    assert everything.nodes(data) == list(everything.iter(data))
    assert len({*everything.nodes(data), *everything.nodes(data)}) == everything.count(data)
    child = jp.compile("$.*").nodes
    assert child([[1]]) == child([[1]]) != child([[2]])
    assert child([1]) != child({"0": 1}) != [1]
    value, name = jp.Environment(extended=True).compile("$.a | $.~").nodes({"a": "a"})
    assert value != name


def test_a_node_pickles_with_its_ancestors():
    query = jp.Environment(extended=True).compile("$..* | $..~")
    nodes = query.nodes({"a": [{200: []}]})
    copies = pickle.loads(pickle.dumps(nodes))
    assert copies == nodes
    assert [copy.key for copy in copies] == ["a", 0, 200, "a", 200]
    assert copies[2].value is copies[0].value[0][200] is not nodes[2].value
    assert copies[2].parent.parent == copies[0]


def test_the_version_is_that_of_the_distribution():
    assert jp.__version__ == importlib.metadata.version("jp-query")


def test_a_bad_query_shows_a_caret_and_pickles():
    with pytest.raises(ValueError, match="cannot hold") as caught:
        jp.compile("$.max-age")
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert "  $.max-age\n       ^" in str(error)
        assert (type(error), error.line, error.column) == (jp.QueryError, 1, 6)
        assert error.hint == "write `['max-age']`"


def test_the_extended_syntax_is_off_by_default():
    assert EXTENDED.compile("$.~").values({"a": 1, 2: 1}) == ["a", "2"]
    with pytest.raises(jp.QueryError, match="extended"):
        jp.compile("$.~")


def test_a_context_is_copied_and_must_be_json():
    query, context = EXTENDED.compile("$[?@ > _.floor]"), {"floor": 5}
    bound = query.with_context(context)
    context["floor"] = 0
    assert bound.values([2, 9]) == pickle.loads(pickle.dumps(bound)).values([2, 9]) == [9]
    with pytest.raises(TypeError, match="set is not JSON"):
        query.with_context({"floor": {1}})


@pytest.mark.parametrize(
    ("limit", "message"),
    [("max_depth", "depth limit"), ("max_steps", "work limit"), ("max_results", "result limit")],
)
def test_a_limit_is_named_and_survives_pickling(limit, message):
    query = pickle.loads(pickle.dumps(jp.Environment(**{limit: 2}).compile("$..*")))
    with pytest.raises(jp.LimitError, match=f"{message} of 2"):
        query.values([[[[1, 2, 3]]]])


def test_limits_on_the_query_itself():
    with pytest.raises(jp.QueryError, match="limit"):
        jp.Environment(max_length=4).compile("$.abcdef")
    with pytest.raises(jp.QueryError, match="limit"):
        jp.Environment(max_pattern_size=10).compile("$[?match(@, 'a{100}')]")
    with pytest.raises(ValueError, match="negative"):
        jp.Environment(max_depth=-1)


def test_queries_compare_by_meaning_and_environment():
    query = jp.compile("$.a")
    assert {query, jp.compile("$['a']"), copy.deepcopy(query)} == {query}
    assert query not in (jp.compile("$.b"), EXTENDED.compile("$.a"), "$.a")
    assert (str(query), repr(query), query.is_singular) == ("$.a", "<Query '$.a'>", True)


def test_threads_share_a_query():
    query = jp.compile("$[?match(@.name, 'n[0-9]+')].id")
    run = lambda n: query.values([{"name": f"n{n}", "id": n}, {"name": "x"}] * 50)  # noqa: E731
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(100))) == [[n] * 50 for n in range(100)]


def test_a_set_answers_by_key():
    queries = pickle.loads(pickle.dumps(jp.QuerySet({"a": "$..a", "b": "$.b", "c": "$.c"})))
    data = {"a": None, "b": {"a": 2}}
    assert queries.matches(data) == ["a", "b"]
    assert queries.first(data) == {"a": None, "b": {"a": 2}}
    assert queries.values(data) == {"a": [None, 2], "b": [{"a": 2}], "c": []}
    assert [node.pointer for node in queries.nodes(data)["a"]] == ["/a", "/b/a"]
    assert jp.QuerySet(["$.a", "$.z"]).matches(data) == ["$.a"]


def test_a_set_refuses_what_it_cannot_run():
    with pytest.raises(TypeError, match="several"):
        jp.QuerySet("$.a")
    with pytest.raises(jp.QueryError, match="alone"):
        jp.QuerySet([EXTENDED.compile("$.~")])


def test_an_error_in_a_set_names_its_query():
    shallow = jp.Environment(max_depth=2).compile("$..*")
    with pytest.raises(jp.LimitError, match=r"^query 'all': .*depth limit"):
        jp.QuerySet({"one": "$[0]", "all": shallow}).values([[[[1]]]])
    with pytest.raises(jp.QueryError, match=r"^query 'bad': syntax error") as caught:
        jp.QuerySet({"one": "$[0]", "bad": "$.a-b"})
    assert caught.value.column == 4


INVALID = r"$[?!search(@, 'v\\d')]"


@pytest.mark.parametrize(
    "use",
    [
        lambda: jp.compile(INVALID),
        lambda: jp.Edit().delete(INVALID),
        lambda: jp.text.values("[]", INVALID),
        lambda: EXTENDED.compile("$[?search(@, _.p)]").with_context({"p": r"v\d"}),
    ],
)
def test_an_invalid_pattern_is_a_warning_at_the_callers_line(use):
    with pytest.warns(jp.QueryWarning, match=r"write `\[0-9\]`") as caught:
        use()
    assert [warning.filename for warning in caught] == [__file__]


def test_an_invalid_pattern_can_be_an_error():
    strict = jp.Environment(invalid_patterns="raise")
    with pytest.raises(jp.QueryError, match=r"write `\[0-9\]`"):
        strict.compile(INVALID)
    with pytest.raises(jp.EvaluationError):
        strict.compile("$[?search(@, @)]").values(["("])


def test_pointers():
    data, pointer = {"a b": {"~/": [None, 7]}}, jp.Pointer.from_tokens("a b", "~/", 0)
    assert pointer == "/a b/~0~1/0" == jp.Pointer.from_fragment(pointer.fragment)
    assert (pointer.tokens, pointer.parent / 1) == (("a b", "~/", "0"), "/a b/~0~1/1")
    assert (pointer.resolve(data), pointer.exists(data)) == (None, True)
    assert [pointer.resolve(data, relative=to) for to in ("0+1", "0#", "1#")] == [7, 0, "~/"]
    assert (pointer.resolve({}, None), pointer.exists({}), jp.Pointer().parent) == (
        None,
        False,
        None,
    )
    assert type(pickle.loads(pickle.dumps(pointer))) is jp.Pointer
    with pytest.raises(LookupError, match='has no member "a b"'):
        pointer.resolve({})
    with pytest.raises(jp.PointerError, match="expected `/`"):
        jp.Pointer("a")
