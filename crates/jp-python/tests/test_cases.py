"""The edits of text that the crate, the command and the playground run too."""

import json
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pytest

import jp_query as jp
from jp_query import Edit

FILES = (Path(__file__).resolve().parents[2] / "jp-edit/tests/cases").glob("*.json")
CASES = [
    case for file in sorted(FILES) for case in json.loads(file.read_bytes(), parse_float=Decimal)
]
EXTENDED = jp.Environment(extended=True)


def edit_of(steps):
    return sum(map(change_of, steps), Edit())


def change_of(step):
    if step.get("shadowed") == "keep":
        pytest.skip("Python always removes a shadowed copy")
    edit, value = Edit(), step.get("value")
    query = EXTENDED.compile(step.get("query", "$"))
    names = ("create", "unique", "comment", "literal", "defaults")
    flags = {name: step[name] for name in names if name in step}
    match step["verb"]:
        case "set" | "append" as verb:
            return getattr(edit, verb)(query, value, **flags)
        case "copy" | "move" as verb:
            return getattr(edit, verb)(EXTENDED.compile(step["from"]), EXTENDED.compile(step["to"]))
        case "sort":
            return edit.sort(query, by=step.get("by"))
        case "delete":
            return edit.delete(query)
        case "rename":
            return edit.rename(query, step["name"])
        case "replace":
            return edit.substitute(query, step["pattern"], step["text"], **flags)
        case "merge":
            return edit.merge(query, value, **flags)
        case "patch" if step.get("extended"):
            return edit.extended_patch(value, EXTENDED)
        case "patch" | "patches" as verb:
            return getattr(edit, verb)(value)
        case "overlay":
            return edit.overlay(value, EXTENDED)
        case "at" | "inside" as verb:
            return getattr(edit, verb)(query, edit_of(step["edit"]))
    pytest.fail(f"{step['verb']} is no verb")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case):
    aliases = {step.get("aliases") for step in case["edit"]}
    if any(step["verb"] == "patch" and step.get("aliases") == "follow" for step in case["edit"]):
        pytest.skip("in Python, aliases never follow a patch")
    edit, text = edit_of(case["edit"]), case["text"]
    options = {"format": case["format"], "follow_aliases": "keep" not in aliases}
    if "error" in case:
        for way in (jp.text.edit, jp.text.edited):
            with pytest.raises(jp.Error) as caught:
                way(text, edit, **options)
            assert case["error"] in str(caught.value)
        return
    outcome = jp.text.edited(text, edit, **options)
    assert outcome.text == case["result"]
    if outcome.report.obstacles or outcome.report.dropped_documents:
        with pytest.raises(jp.PatchError):
            jp.text.edit(text, edit, **options)
        return
    assert jp.text.edit(text, edit, **options) == case["result"]
    if case["format"] == "json" and not text.startswith("\ufeff"):
        assert jp.arrow.edit(pa.array([text]), edit).to_pylist() == [case["result"]]
        assert edit.apply(json.loads(text, parse_float=Decimal)) == json.loads(
            outcome.text, parse_float=Decimal
        )


def test_there_are_cases():
    assert len(CASES) > 40
