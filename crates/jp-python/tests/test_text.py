"""Text in, text out."""

import math
import threading
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from pathlib import Path

import pytest

import jp_query as jp
from jp_query import Edit

EDIT = Edit().set("$.port", 8080).delete("$..pin").update("$.tags[0]", str.upper)


@pytest.mark.parametrize(
    ("format", "before", "after"),
    [
        (
            "json",
            '\ufeff{"port":80, "pin":1, "n":1.50, "tags":["a"]}\r\n',
            '\ufeff{"port":8080, "n":1.50, "tags":["A"]}\r\n',
        ),
        (
            "jsonc",
            '{\n "port": 80, // open\n "pin": 1,\n "tags": ["a",],\n}',
            '{\n "port": 8080, // open\n "tags": ["A",],\n}',
        ),
        (
            "yaml",
            "# top\nport: 80  # open\npin: 1\ntags: ['a']\n---\nport: 1\nday: 2020-01-02\n",
            "# top\nport: 8080  # open\ntags: ['A']\n---\nport: 8080\nday: 2020-01-02\n",
        ),
        (
            "toml",
            'port = 80 # open\ntags = [ "a" ]\n\n[db]\npin = 1\nday = 2020-01-02\n',
            'port = 8080 # open\ntags = [ "A" ]\n\n[db]\nday = 2020-01-02\n',
        ),
    ],
)
def test_the_layout_stays(format, before, after):
    assert jp.text.edit(before, EDIT, format=format) == after
    assert jp.text.edit(before, Edit(), format=format) == before
    assert jp.text.first(before, "$.port", format=format) == 80
    assert jp.text.values(after, "$.tags", format=format) == [["A"]]


def test_values_are_what_json_loads_gives():
    text = f'[1, 1.0, 1E2, {10**30}, "\\u00e9", null, true, {{"a": 1, "a": [2]}}]'
    assert repr(jp.text.first(text, "$")) == repr(
        [1, 1.0, 100.0, 10**30, "é", None, True, {"a": [2]}]
    )
    assert jp.text.first(text, "$[99]", None) is None
    with pytest.raises(jp.NoMatchError):
        jp.text.first(text, "$[99]")


def test_each_document_of_a_stream_is_queried():
    stream = "a: yes\n---\nb: 1\n---\na: 2\n"
    assert jp.text.values(stream, "$.a", format="yaml") == ["yes", 2]
    assert jp.text.values(stream, "$.a", format="yaml-1.1") == [True, 2]
    assert jp.text.first(stream, "$.b", format="yaml") == 1


def test_aliases_follow_their_anchor_unless_told_otherwise():
    text, edit = "a: &x 1\nb: *x\n", Edit().set("$.a", 2)
    assert jp.text.edit(text, edit, format="yaml") == "a: &x 2\nb: *x\n"
    kept = jp.text.edit(text, edit, format="yaml", follow_aliases=False)
    assert jp.text.values(kept, "$.*", format="yaml") == [2, 1]
    patch = Edit().patch([{"op": "replace", "path": "/a", "value": 2}])
    assert jp.text.edit(text, patch, format="yaml") == kept


@pytest.mark.parametrize("format", ["json", "yaml"])
def test_a_shadowed_copy_is_redacted(format):
    text = '{"db": {"pin": 123}, "db": {"pin": 2}}'
    assert jp.text.edit(text, Edit().set("$.db.pin", 0), format=format) == '{"db": {"pin": 0}}'
    action = {"target": "$.db.pin", "remove": True}
    overlay = {"overlay": "1.1.0", "info": {"title": "t", "version": "1"}, "actions": [action]}
    assert jp.text.edit(text, Edit().overlay(overlay), format=format) == '{"db": {}}'


def test_an_update_keeps_the_digits_of_numbers_that_come_back():
    edit = Edit().update("$.a", lambda numbers: [*numbers[::-1], numbers[0] + 0])
    after = jp.text.edit('{"a":[1.10,0.12345678901234567890123]}', edit)
    assert after == '{"a":[0.12345678901234567890123,1.10,1.1]}'


def test_an_empty_yaml_file_can_be_filled():
    assert jp.text.edit("# c\n", Edit().set("$.a", 1, create=True), format="yaml") == "# c\na: 1\n"
    assert jp.text.edit("# c\n", Edit().delete("$.a"), format="yaml") == "# c\n"


def test_values_that_are_put_in_keep_their_digits():
    edit = Edit().set("$[0]", [Decimal("1.10"), 10**30, 0.1, {1: (True,)}])
    assert jp.text.edit("[0]", edit).replace(" ", "") == f'[[1.10,{10**30},0.1,{{"1":[true]}}]]'


@pytest.mark.parametrize(
    ("value", "error"),
    [(date(2020, 1, 2), TypeError), (float("nan"), ValueError), ([float("inf")], ValueError)],
)
def test_only_json_can_be_written(value, error):
    for edit in (Edit().set("$[0]", value), Edit().update("$[0]", lambda _: value)):
        with pytest.raises(error, match="JSON"):
            jp.text.edit("[0]", edit)


@pytest.mark.parametrize(
    ("format", "text"), [("json", "[\n1,]"), ("yaml", "a: 1\nb: ]\n"), ("toml", "a = 1\nb = ]\n")]
)
def test_a_fault_has_its_line(format, text):
    with pytest.raises(jp.ParseError) as caught:
        jp.text.edit(text, Edit(), format=format)
    assert caught.value.line == 2


def test_what_a_format_cannot_hold_or_is_no_format():
    with pytest.raises(jp.PatchError, match="null"):
        jp.text.edit("a = 1\n", Edit().set("$.a", None), format="toml")
    with pytest.raises(ValueError, match="format must be"):
        jp.text.values("", "$", format="xml")


@pytest.mark.parametrize(
    ("name", "text", "document", "line", "column", "source"),
    [
        ("a.json", '\ufeff{"é😀": 0,\r\n "ü": {"n": 1.50}}', 0, 2, 13, "1.50"),
        ("a.jsonl", '{"é": 0}\n{"n": 1.50}\n', 1, 2, 7, "1.50"),
        ("a.yml", "# é\n---\nx: 0\n---\né: &a 1.50\nn: *a\n", 1, 5, 4, "&a 1.50"),
        ("Cargo.lock", "# é\n[t]\nn = 1.50\n", 0, 3, 5, "1.50"),
        ("a.md", "---\ntitle: é\nn: 1.50\n---\nn: 2\n", 0, 3, 4, "1.50"),
    ],
)
def test_a_node_knows_its_place(name, text, document, line, column, source):
    format = jp.text.format_of(Path("folder", name))
    [node] = jp.text.nodes(text, "$..n", format=format)
    assert (node.document, node.line, node.column, node.source) == (document, line, column, source)
    assert (node.value, node.pointer.tokens[-1], node.path[-5:]) == (1.5, "n", "['n']")
    assert jp.text.nodes(text, jp.QuerySet({1: "$..n"}), format=format) == {1: [node]}
    names = jp.Environment(extended=True).compile("$..~n")
    [name] = jp.text.nodes(text, names, format=format)
    assert (name.value, name.source.strip('"')) == ("n", "n")


def test_a_name_that_tells_no_format():
    with pytest.raises(ValueError, match="no format"):
        jp.text.format_of("notes.txt")


def test_a_set_on_a_stream():
    rules = jp.QuerySet({"a": "$.a", "b": "$.b", "c": "$.c"})
    for text, format in (("a: 1\n---\na: 2\nb: ~", "yaml"), ('{"a":1}\n{"a":2,"b":null}', "jsonl")):
        assert jp.text.values(text, rules, format=format) == {"a": [1, 2], "b": [None], "c": []}
        assert jp.text.first(text, rules, format=format) == {"a": 1, "b": None}
        assert jp.text.matches(text, rules, format=format) == ["a", "b"]


def test_the_report():
    text = "a: &x 1\nb: *x\n---\na: 5\ndrop: true\n"
    drop = jp.Environment(extended=True).compile("^[?@.drop]")
    edit = Edit().set("$.a", 2).delete("$.z", drop).set("$.a.b", 0, create=True)
    outcome = jp.text.edited(text, edit, format="yaml")
    assert outcome.text == "a: &x 2\nb: *x\n"
    assert outcome.report == jp.Report(
        unmatched=[1, 3],
        unmatched_actions=[],
        obstacles=[(0, "$['a']", "number")],
        obstacle_count=1,
        followed_aliases=1,
        dropped_documents=1,
    )
    again = jp.text.edited(text, Edit().patches(outcome.patches), format="yaml")
    assert again.text == outcome.text
    assert Edit().delete("$.a", "$.a").report({"a": 1}).unmatched == [1]


def test_dates_and_infinities_are_written_where_the_format_has_them():
    zone = timezone(timedelta(hours=-5))
    values = [date(2020, 1, 2), datetime(2020, 1, 2, 3, 4, 5, 100_200, zone), -math.inf, math.nan]
    written = "2020-01-02, 2020-01-02T03:04:05.1002-05:00"
    edit = Edit().set("$.a", values)
    assert jp.text.edit("a = [0]", edit, format="toml") == f"a = [{written}, -inf, nan]"
    edit = Edit().set("$.a", values[1]).set("$.b", values[2])
    assert jp.text.edit("a: 0\nb: 0", edit, format="yaml") == f"a: {written[12:]}\nb: -.inf"
    edit = Edit().set("$.a", time(7, 30))
    assert (
        jp.text.edit("+++\na = 0\n+++\n", edit, format="front-matter") == "+++\na = 07:30:00\n+++\n"
    )
    with pytest.raises(TypeError, match="time"):
        jp.text.edit("a: 0", edit, format="yaml")


def test_a_long_text_calls_functions_on_the_callers_thread():
    text = f'{{"pad": "{"x" * 300_000}", "id": 0}}'
    edit = Edit().update("$.id", lambda _: threading.get_ident())
    assert jp.text.first(jp.text.edit(text, edit), "$.id") == threading.get_ident()
    assert jp.text.edit(text, Edit().delete("$.pad")) == '{"id": 0}'
    with pytest.raises(jp.ParseError):
        jp.text.values(text + ",", "$")
