"""Saving a value into its text, and the report of what has changed."""

import copy
import math
import pickle
from datetime import date, datetime, timezone
from decimal import Decimal

import pytest

import jp_query as jp

TOML = """\
# Times
day = 2020-01-02
utc = 1979-05-27 07:32:00+00:00  # spaced
same = 1979-05-27T07:32:00Z
fine = 1979-05-27T07:32:00.123456789-07:00
local = [1979-05-27T07:32:00.50, 07:32:00.000]
odd = [inf, -inf, nan, 0x1F, 1.50]
"""


def test_what_tomllib_loads_is_saved_with_no_other_change():
    data = pytest.importorskip("tomllib").loads(TOML)
    assert jp.text.sync(TOML, data, format="toml") == TOML
    base = copy.deepcopy(data)
    data["utc"] = data["utc"].replace(year=2000)
    data["new"] = date(2021, 3, 4)
    expected = (
        TOML.replace("1979-05-27 07:32:00+00:00", "2000-05-27T07:32:00Z") + "new = 2021-03-04\n"
    )
    assert jp.text.sync(TOML, data, format="toml", base=base) == expected
    assert jp.text.sync(TOML, data, format="toml") == expected


def test_yaml_keeps_its_timestamps_and_keys():
    text = "at: 2001-12-14 21:59:43.10 Z # first\n200: .inf\n"
    data = {"at": datetime(2001, 12, 14, 21, 59, 43, 100_000, timezone.utc), 200: math.inf}
    assert jp.text.sync(text, data, format="yaml") == text
    saved = jp.text.sync(text, {**data, "day": date(2020, 1, 2)}, format="yaml")
    assert saved == text + "day: 2020-01-02\n"


@pytest.mark.parametrize("format", ["yaml", "yaml-1.1"])
def test_the_keys_that_pyyaml_loads_keep_their_names(format):
    text = "on: [push]\nif: {true: 1, 0x10: 2, ~: 3, 1.50: 4, '010': 5, 1.2.3: 6}\n"
    data = {True: ["tag"], "if": {True: 1, 16: 2, None: 3, 1.5: 4, "010": 5, "1.2.3": 6}}
    assert jp.text.sync(text, data, format=format) == text.replace("push", "tag")


def test_a_base_keeps_what_the_value_never_had_and_finds_conflicts():
    text = '{"port": 81, /* ours */ "tls": true, "log": 1}'
    saved = jp.text.sync(text, {"log": 2}, format="jsonc", base={"log": 1})
    assert saved == text.replace(": 1}", ": 2}")
    with pytest.raises(jp.ConflictError, match="81") as caught:
        jp.text.sync(text, {"port": 82}, format="jsonc", base={"port": 80})
    assert pickle.loads(pickle.dumps(caught.value)).paths == ["$.port"]
    forced = jp.text.sync(text, {"port": 82}, format="jsonc", base={"port": 80}, force=True)
    assert forced == text.replace("81", "82")


def test_a_stream_loses_a_document_only_on_request():
    text = "a: 1 # one\n---\nb: 2\n"
    assert jp.text.sync_all(text, [{"a": 1}, {"b": 3}], format="yaml") == text.replace("2", "3")
    with pytest.raises(jp.PatchError, match="dropped"):
        jp.text.sync(text, {"a": 1}, format="yaml")
    assert jp.text.sync(text, {"a": 1}, format="yaml", force=True) == "a: 1 # one\n"


@pytest.mark.parametrize(
    ("format", "value", "error", "path"),
    [
        ("toml", None, jp.PatchError, "/a/0"),
        ("toml", {1}, TypeError, "$['a'][0]"),
        ("yaml", b"", TypeError, "$['a'][0]"),
        ("json", date(2020, 1, 2), TypeError, "$['a'][0]"),
    ],
)
def test_what_the_format_cannot_hold_is_an_error_with_its_path(format, value, error, path):
    with pytest.raises(error) as caught:
        jp.text.sync("" if format == "toml" else "{}", {"a": [value]}, format=format)
    assert path in str(caught.value)


def test_the_differences_of_objects():
    old = {"env": [{"name": "PORT", "value": Decimal("1.10")}], "day": date(2020, 1, 2), "x": None}
    new = {"env": [{"name": "PORT", "value": Decimal("1.20")}], "day": date(2021, 1, 2)}
    found = jp.differences(old, new)
    assert str(jp.Differences(found[:1])) == str(found[0])
    assert {it.path: (it.kind, it.old, it.new) for it in found} == {
        "$.env[?@.name == 'PORT'].value": ("changed", Decimal("1.10"), Decimal("1.20")),
        "$.day": ("changed", old["day"], new["day"]),
        "$.x": ("removed", None, jp.NOTHING),
    }
    assert '~ $.day: "2020-01-02" → "2021-01-02"' in str(found).splitlines()
    assert "~ $.env[?@.name == 'PORT'].value: 1.10 → 1.20" in map(str, found)
    assert str(pickle.loads(pickle.dumps(found))) == str(found)


def test_the_options_of_a_comparison():
    old, new = {"a": [1, 2.0], "at": 1}, {"a": [2.001, 1], "at": 2}
    lenient = {"unordered": "$.a", "ignore": ["$.at"], "tolerance": 0.01}
    assert jp.differences(old, new, **lenient) == jp.diff(old, new, **lenient) == []
    old, new = [{"m": {"k": 1}, "v": 0}], [{"m": {"k": 2}, "v": 0}]
    assert sorted(it.kind for it in jp.differences(old, new, keys="$.m.k")) == ["added", "removed"]
    with pytest.raises(ValueError, match="tolerance"):
        jp.diff(old, new, tolerance=-1)


def test_the_differences_of_texts():
    [found] = jp.text.differences("a: 1\nb: 2\n", "\n\nb = 3\na = 1\n", format=("yaml", "toml"))
    assert (found.path, found.old, found.new, found.old_line, found.new_line) == ("$.b", 2, 3, 2, 3)
    assert jp.text.differences("a: 1\n---\nb: 2\n", "b: 2\n---\na: 1\n", format="yaml") == []
