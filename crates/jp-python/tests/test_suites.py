"""The public suites and the project's own cases, on objects, on text and through the kernel."""

import copy
import json
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pytest

import jp_query as jp

CASES = Path(__file__).resolve().parents[3] / "cts/cases"

# The suites have invalid patterns on purpose.
pytestmark = pytest.mark.filterwarnings("ignore::jp_query.QueryWarning")


def typed(value):
    """Makes `==` tell `True` from `1`."""
    if isinstance(value, dict):
        return {name: typed(member) for name, member in value.items()}
    return [typed(it) for it in value] if isinstance(value, list) else (type(value) is bool, value)


def check_all(cases, check):
    failures = []
    for case in cases:
        try:
            check(case)
        except (AssertionError, jp.Error, pytest.fail.Exception) as error:
            failures.append(f"{case.get('name', case.get('comment'))}: {error}")
    assert cases
    assert not failures, "\n".join(failures)


def answers(case):
    results = case["results"] if "results" in case else [case["result"]]
    paths = case.get("results_paths") or [case.get("result_paths")] * len(results)
    return list(zip(map(typed, results), paths, strict=True))


def check_on_objects(case, environment):
    if case.get("invalid_selector"):
        with pytest.raises(jp.QueryError):
            environment.compile(case["selector"])
        return
    query, data = environment.compile(case["selector"]), case["document"]
    if "context" in case:
        query = query.with_context(case["context"])
    values, nodes = query.values(data), query.nodes(data)
    paths = [node.path for node in nodes]
    assert (typed(values), paths) in answers(case) or (typed(values), None) in answers(case)
    assert [node.value for node in nodes] == values
    assert [(node.path, node.value) for node in query.iter(data)] == [
        *zip(paths, values, strict=True)
    ]
    assert (query.count(data), query.exists(data)) == (len(values), bool(values))
    assert query.first(data, jp.NOTHING) == (values[0] if values else jp.NOTHING)


def test_compliance_on_objects(compliance_suite):
    check_all(compliance_suite, lambda case: check_on_objects(case, jp.Environment()))


@pytest.mark.parametrize("file", ["standard", "extended", "extended_corners"])
def test_own_cases_on_objects(file):
    cases = json.loads((CASES / f"{file}.json").read_bytes(), parse_float=Decimal)["tests"]
    environment = jp.Environment(extended=file.startswith("extended"))
    check_all(cases, lambda case: check_on_objects(case, environment))


def test_compliance_in_one_set(compliance_suite):
    cases = [case for case in compliance_suite if "document" in case]
    queries = jp.QuerySet(case["selector"] for case in cases)

    def check(case):
        found = queries.values(case["document"])[case["selector"]]
        assert typed(found) in [values for values, _ in answers(case)]

    check_all(cases, check)


def test_compliance_through_the_kernel(compliance_suite):
    def check(case):
        query = case["selector"]
        column = pa.array([json.dumps(case.get("document")), None])
        if case.get("invalid_selector"):
            with pytest.raises(jp.QueryError):
                jp.arrow.values(column, query)
            return
        texts, null = jp.arrow.values(column, query, dtype="json").to_pylist()
        assert typed([json.loads(text) for text in texts]) in [it for it, _ in answers(case)]
        assert null is None
        first = texts[0] if texts else None
        assert jp.arrow.first(column, query, dtype="json").to_pylist() == [first, None]
        assert jp.arrow.extract(column, {"a": (query, "json")}).to_pylist() == [{"a": first}, None]
        assert jp.arrow.count(column, query).to_pylist() == [len(texts), None]
        assert jp.arrow.exists(column, query).to_pylist() == [bool(texts), None]

    check_all(compliance_suite, check)


@pytest.mark.parametrize("in_place", [False, True])
def test_patches_on_objects(patch_suite, in_place):
    def check(case):
        data = copy.deepcopy(case["doc"])
        if "error" in case:
            with pytest.raises(jp.PatchError):
                jp.patch(data, case["patch"], in_place=in_place)
        else:
            patched = jp.patch(data, case["patch"], in_place=in_place)
            assert typed(patched) == typed(case["expected"])
            assert typed(jp.patch(case["doc"], jp.diff(case["doc"], patched))) == typed(patched)
        if "error" in case or not in_place:
            assert repr(data) == repr(case["doc"])

    check_all(patch_suite, check)


def test_patches_on_text(patch_suite):
    def check(case):
        text, edit = json.dumps(case["doc"], indent=2), jp.Edit().patch(case["patch"])
        if "error" in case:
            with pytest.raises(jp.PatchError):
                jp.text.edit(text, edit)
        else:
            assert typed(json.loads(jp.text.edit(text, edit))) == typed(case["expected"])

    check_all(patch_suite, check)
