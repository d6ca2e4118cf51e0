"""Queries on Python objects, against two packages from PyPI."""

import csv
import json
import os
import statistics
from functools import partial
from pathlib import Path

import jsonpath_rfc9535
from jsonpath_rust_bindings import Finder
from timing import duration, heading, race, row

import jp_query as jp

ROOT = Path(__file__).resolve().parents[3]
DOCUMENTS = Path(os.environ.get("JP_DATA", ROOT / "target/data"), "json-benchmark/data")


def main() -> None:
    """Times a list of values for each query. `Finder` has converted the document beforehand."""
    heading("Query", "jp", "Over `jsonpath-rfc9535`", "Over `jsonpath-rust-bindings`")
    lines = (ROOT / "benches/workloads.tsv").read_text("utf-8").splitlines()
    speed_ups: tuple[list[float], list[float]] = ([], [])
    for work in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
        if os.environ.get("JP_BENCH", "") not in work["name"]:
            continue
        data, text = json.loads((DOCUMENTS / work["document"]).read_bytes()), work["query"]
        pure = jsonpath_rfc9535.compile(text)
        contenders = [
            partial(jp.compile(text).values, data),
            partial(lambda query, data: query.find(data).values(), pure, data),
            partial(Finder(data).find_data, text),
        ]
        ours, *answers = (sorted(map(_canonical, contender())) for contender in contenders)
        assert len(ours) == int(work["matches"]), work["name"]
        own, *times = race(contenders, rounds=7)
        cells = [work["name"], duration(own)]
        for answer, time, column in zip(answers, times, speed_ups, strict=True):
            if answer == ours:
                column.append(time / own)
            cells.append(f"{time / own:.1f}x" if answer == ours else "wrong answer")
        row(cells)
    row(["Geometric mean", "", *(f"{statistics.geometric_mean(it):.1f}x" for it in speed_ups)])


def _canonical(value: object) -> str:
    return json.dumps(value, sort_keys=True)


if __name__ == "__main__":
    main()
