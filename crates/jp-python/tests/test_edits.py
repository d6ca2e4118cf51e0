"""Edits, patches and diffs of Python objects."""

import copy
import math
import pickle
import random
from collections import OrderedDict, defaultdict, namedtuple
from datetime import date
from decimal import Decimal

import pytest

import jp_query as jp
from jp_query import Edit

DAY = date(2020, 1, 2)


def gives(edit, data, expected):
    """Checks each way to apply an edit. `repr` tells types and the order of members."""
    before = repr(data)
    assert repr(edit.apply(data)) == repr(expected)
    assert jp.diff(jp.patch(data, edit.to_patch(data)), expected) == []
    assert repr(data) == before
    assert repr(edit.apply(data, in_place=True)) == repr(expected)


def test_each_kind_of_change():
    gives(Edit().delete("$[?@ > 1]"), [2, 1, 3, 0], [1, 0])
    gives(Edit().set("$..a", None), {"a": 1, "b": [{"a": 2}]}, {"a": None, "b": [{"a": None}]})
    gives(Edit().set("$.a.b", 1, create=True), {"a": None}, {"a": {"b": 1}})
    gives(Edit().rename("$.a", "z"), {"a": 1, "b": 2}, {"z": 1, "b": 2})
    gives(Edit().append("$.*", 1, unique=True), [[1], [2]], [[1], [2, 1]])
    gives(Edit().substitute("$.*", "(.)b", "$1!"), ["ab", 1, DAY], ["a!", 1, DAY])
    gives(Edit().merge("$.*", {"a": None, "b": 1}), [{"a": 0}], [{"b": 1}])
    gives(Edit().merge("$", [{"k": 1, "v": 2}], keys="k"), [{"k": 0}], [{"k": 0}, {"k": 1, "v": 2}])
    gives(Edit().update("$.*", lambda n: n * 2 or jp.NOTHING), [1, 0, 2], [2, 4])


def test_the_changes_of_release_scripts():
    gives(Edit().copy("$.a", "$.b.c"), {"a": [DAY]}, {"a": [DAY], "b": {"c": [DAY]}})
    gives(Edit().move("$.a", "$.b.c"), {"a": (DAY,)}, {"b": {"c": (DAY,)}})
    gives(Edit().sort("$", by="$[0]"), [(2, DAY), (1,)], [(1,), (2, DAY)])
    gives(Edit().sort("$"), [Decimal("1.5"), 1, -math.inf], [-math.inf, 1, Decimal("1.5")])
    gives(Edit().sort("$..*"), [OrderedDict({"b": 1, 5: DAY})], [OrderedDict({5: DAY, "b": 1})])
    gives(Edit().set("$.a", 2, comment="for text"), {"a": 1}, {"a": 2})
    gives(Edit().append("$.a", 1, create=True), {}, {"a": [1]})
    gives(Edit().substitute("$.*", "a.", "$0", literal=True), ["a.ab"], ["$0ab"])
    gives(Edit().merge("$", {"a": 0, "b": 0}, defaults=True), {"a": 1}, {"a": 1, "b": 0})
    gives(Edit().extended_patch([{"op": "remove", "path": "$..a"}]), [{"a": 1}], [{}])
    twice = Edit().patch([{"op": "copy", "from": "/b", "path": "/a"}]) + Edit().sort("$")
    gives(Edit().at("$.*", twice), [{"b": [1]}], [{"a": [1], "b": [1]}])
    inner = Edit().update("$.n", lambda n: n + 1)
    gives(Edit().inside("$[0]", inner), ["n: 1 # one\n"], ["n: 2 # one\n"])


def test_an_overlay():
    actions = [{"target": "$.*[?@.day > '']", "remove": True}, {"target": "$", "update": {"n": 1}}]
    overlay = {"overlay": "1.0.0", "info": {"title": "t", "version": "1"}, "actions": actions}
    data = {"all": [{"day": "x"}, {"day": DAY}]}
    gives(Edit().overlay(overlay), data, {"all": [{"day": DAY}], "n": 1})


def test_each_change_sees_those_before_it():
    edit = Edit().set("$.a", {"b": [1]}).append("$.a.b", 2).delete("$.a.b[0]")
    gives(pickle.loads(pickle.dumps(edit)), OrderedDict(a=0), OrderedDict(a={"b": [2]}))


def test_containers_and_keys_keep_their_types():
    point = namedtuple("point", "x y")

    def data(value):
        return OrderedDict({200: (value, point(value, 0)), DAY: defaultdict(list, x=value)})

    gives(Edit().set("$..[?@ == 1]", 2), data(1), data(2))


@pytest.mark.parametrize("value", [DAY, Decimal("1.10"), Decimal("1E+3"), -math.inf, {404: [b"x"]}])
def test_values_that_json_lacks_pass_through(value):
    gives(Edit().set("$[0]", value), [0], [value])
    gives(Edit().update("$[0]", lambda it: [it]), [value], [[value]])
    gives(Edit().patch([{"op": "test", "path": "/0", "value": copy.copy(value)}]), [value], [value])
    assert jp.diff([value], [copy.deepcopy(value)]) == []
    assert repr(jp.diff([], [value])) == repr([{"op": "add", "path": "/0", "value": value}])


EXTENDED = jp.Environment(extended=True)
STAND_INS = [DAY, math.nan, b"1", Decimal("1.10"), -math.inf, 10**30, "1\ud800", {200: DAY}]
READERS = [
    Edit().substitute("$..*", "[0-9a-f]", "x"),
    Edit().delete("$..[?search(@, '')]"),
    Edit().delete("$..[?@ > '' || length(@) > 9]"),
    Edit().delete("$[?@ == $.a]"),
    Edit().inside("$.a", Edit().delete("$.*")),
    Edit().copy("$.a", "$.b[0]").append("$.b", "z").sort("$.b"),
    Edit().copy("$.a", EXTENDED.compile("$[~'old']")),
    Edit().update("$.a", repr),
]


@pytest.mark.parametrize("value", STAND_INS, ids=ascii)
def test_a_step_reads_what_an_earlier_one_has_put_in_as_it_reads_the_data(value):
    def outcome(edit, old):
        try:
            return repr(edit.apply({"a": old, "b": [0], "old": value}))
        except jp.PatchError:
            return "refused"

    writers = [
        Edit().set("$.a", value),
        Edit().update("$.a", lambda _: value),
        Edit().copy("$.old", "$.a"),
        Edit().patch([{"op": "replace", "path": "/a", "value": value}]),
        Edit().extended_patch([{"op": "replace", "path": "$.a", "value": value}]),
    ]
    test = [{"op": "test", "path": "/a", "value": value}]
    for writer in writers:
        for reader in READERS:
            assert outcome(Edit().at("$", writer + reader), 0) == outcome(reader, value), reader
        for reader in (Edit().patch(test), Edit().patches([test]), Edit().extended_patch(test)):
            assert outcome(Edit().at("$", writer + reader), 0) == outcome(Edit(), value)


def test_a_filter_of_an_overlay_cannot_read_a_date_that_it_has_put_in():
    actions = [{"target": "$", "update": {"a": DAY}}, {"target": "$[?@ > '']", "remove": True}]
    overlay = {"overlay": "1.0.0", "info": {"title": "", "version": ""}, "actions": actions}
    gives(Edit().overlay(overlay), {"b": "x"}, {"a": DAY})


def test_a_date_that_is_there_is_not_appended_again():
    edit = Edit().append("$.*", DAY, unique=True)
    gives(edit, {"has": [DAY], "lacks": ["x"]}, {"has": [DAY], "lacks": ["x", DAY]})


def test_no_stand_in_becomes_a_name_or_gets_into_a_text():
    with pytest.raises(jp.PatchError, match="must be a str, not date"):
        Edit().set(EXTENDED.compile("$.~"), DAY).apply({"a": 1})
    with pytest.raises(TypeError, match="date is not JSON"):
        Edit().inside("$[0]", Edit().update("$.*", lambda _: DAY)).apply(["[1]"])
    gives(Edit().inside("$[0]", Edit().update("$.*", Decimal)), ['["1.10"]'], ["[1.10]"])


def test_a_key_keeps_its_half_of_a_surrogate_pair():
    def data(letter="a", first=1):
        return {letter + "\ud800": first, letter + "\ud801": 2}

    gives(Edit().set("$[?@ == 1]", 3), data(), data(first=3))
    gives(Edit().set("$[0]", data()), [0], [data()])
    rename = Edit().substitute(EXTENDED.compile("$.~"), "a", "b")
    assert rename.apply(data()) == data("b")
    assert jp.diff(data(), {"a\ud800": 1}) == [{"op": "remove", "path": "/a\ud801"}]
    with pytest.raises(ValueError, match="surrogate"):
        jp.text.edit("[0]", Edit().set("$[0]", data()))


def test_keys_that_print_alike_are_not_merged():
    with pytest.raises(jp.PatchError, match="two keys"):
        Edit().set("$.a", 1).apply({"a": 0, float("nan"): 1, float("nan"): 2})


def test_the_syntax_of_a_substitution_is_not_that_of_re():
    gives(Edit().substitute("$.*", r"\w|\s", "x"), ["é1٣\xa0"], ["éx٣\xa0"])
    gives(Edit().substitute("$.*", r"(\p{L})", r"$1\1"), ["é1"], [r"é\11"])
    with pytest.raises(jp.QueryError, match="look-around"):
        Edit().substitute("$.*", "a(?=b)", "").apply([])


def test_nan_is_no_difference():
    assert jp.diff([float("nan")], [float("nan")]) == []
    assert jp.diff([DAY], [date(1999, 1, 1)])[0]["value"] == date(1999, 1, 1)


def test_a_list_subclass_may_refuse_slices():
    class Plain(list):
        def __setitem__(self, index, value):
            super().__setitem__(int(index), value)

    for edit, expected in ((Edit().delete("$[0]"), [2]), (Edit().append("$", 3), [1, 2, 3])):
        gives(edit, Plain([1, 2]), expected)
        assert type(edit.apply(Plain([1, 2]))) is Plain


def test_a_copy_shares_no_container():
    data, value = {"a": 0, "b": 0, "kept": [[]]}, []
    edited = Edit().set("$['a', 'b']", value).apply(data)
    containers = [value, edited["a"], edited["b"], data["kept"][0], edited["kept"][0]]
    assert len(set(map(id, containers))) == 5


def test_in_place_keeps_the_containers():
    inner = [1, 2]
    data = {"a": inner}
    assert Edit().delete("$.a[0]").apply(data, in_place=True) is data
    assert data["a"] is inner
    assert inner == [2]


def test_a_container_in_two_places_is_edited_once_in_each():
    gives(Edit().delete("$[*][0]"), [[1, 2, 3]] * 2, [[2, 3], [2, 3]])
    gives(Edit().delete("$[0][0]", "$[1][1]"), [[1, 2]] * 2, [[2], [1]])


def test_a_failed_edit_changes_nothing():
    data = {"a": 1, "b": [2]}
    edit = Edit().delete("$.a").patch([{"op": "test", "path": "/b/0", "value": True}])
    with pytest.raises(jp.PatchTestError) as caught:
        edit.apply(data, in_place=True)
    assert (caught.value.operation, caught.value.path, data) == (0, "/b/0", {"a": 1, "b": [2]})


def test_a_container_that_refuses_leaves_the_others_as_they_were():
    class Frozen(dict):
        def __delitem__(self, key):
            raise TypeError("frozen")

    data = [{"a": 1, "b": 2}, Frozen(a=1)]
    with pytest.raises(TypeError, match="frozen"):
        Edit().delete("$..a").apply(data, in_place=True)
    assert repr(data) == repr([{"a": 1, "b": 2}, {"a": 1}])


@pytest.mark.parametrize(
    ("edit", "data", "message"),
    [
        (Edit().delete("$"), [], "root"),
        (Edit().sort("$"), [DAY, date(1999, 1, 1)], "order"),
        (Edit().delete("$.z").copy("$.*", "$.a"), {"a": 1, "b": 2}, "^step 2: "),
        (Edit().delete("$.*"), {1: "a", "1": "b"}, "two keys"),
        (Edit().set("$.a.b", 1, create=True), {"a": 5}, "cannot create"),
        (Edit().rename("$.a", "b"), {"a": 1, "b": 2}, "has a member"),
        (Edit().patch({"op": "remove", "path": ""}), [], "array"),
    ],
)
def test_what_cannot_be_done_is_an_error(edit, data, message):
    with pytest.raises(jp.PatchError, match=message):
        edit.apply(data)


def test_twin_keys_do_not_stop_an_edit_elsewhere():
    assert Edit().delete("$[0]").apply([0, {1: "a", "1": "b"}]) == [{1: "a", "1": "b"}]


def test_update_goes_from_the_inside_out_and_works_on_copies():
    def grow(value):
        value.append(len(repr(value)))
        return value

    gives(Edit().update("$..*", grow), [[[]]], [[[2], 5]])
    gives(Edit().update("$.*", lambda it: it), [(1, 2.0)], [(1, 2.0)])


def test_merges_and_diffs():
    old, new = {"at": 1, "a": {"b": 1, "c": 2}}, {"at": 2, "a": {"b": 3}}
    assert jp.merge_diff(old, new, ignore="$.at") == {"a": {"b": 3, "c": None}}
    assert jp.merge(old, jp.merge_diff(old, new)) == new
    assert jp.diff(old, new, ignore=["$.a"]) == [{"op": "replace", "path": "/at", "value": 2}]
    assert jp.diff([1], [True]) != []


def random_value(rng, depth=3):
    size = range(rng.randrange(4))
    match rng.randrange(3 if depth else 1):
        case 0:
            return rng.choice([None, True, 1, 1.5, "a", DAY, Decimal("2.50"), 10**25])
        case 1:
            return [random_value(rng, depth - 1) for _ in size]
    return {rng.choice("ab/~"): random_value(rng, depth - 1) for _ in size}


def test_a_diff_leads_from_old_to_new():
    for seed in range(500):
        rng = random.Random(seed)
        old, new = random_value(rng), random_value(rng)
        assert jp.patch(old, jp.diff(old, new), in_place=seed % 2 == 0) == new, seed
