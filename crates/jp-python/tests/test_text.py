"""Text in, text out."""

from datetime import date
from decimal import Decimal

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
