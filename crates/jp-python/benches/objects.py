"""Queries on Python objects, against two packages from PyPI."""

import csv
import json
import os
import statistics
from collections.abc import Iterable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from platform import python_implementation, python_version
from typing import Any

import jsonpath_rfc9535
from jsonpath_rust_bindings import Finder
from timing import duration, heading, race, row

import jp_query as jp

ROOT = Path(__file__).resolve().parents[3]
DOCUMENTS = Path(os.environ.get("JP_DATA", ROOT / "target/data"), "json-benchmark/data")
PEERS = ("jsonpath-rfc9535", "jsonpath-rust-bindings")
# On the first status of twitter.json, so that most of the time is the cost of a call.
SHORT = ["$.id", "$.missing", "$.user.name", "$.entities.user_mentions[0].id", "$.metadata.*"]


def main() -> None:
    """Prints the versions, a table for the workloads and one for short queries."""
    peers = (f"`{name}` {version(name)}" for name in PEERS)
    print(f"\n{', '.join(peers)}, on {python_implementation()} {python_version()}")
    lines = (ROOT / "benches/workloads.tsv").read_text("utf-8").splitlines()
    workloads = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
    table((work["name"], work["query"], _load(work["document"])) for work in workloads)
    table((f"`{text}`", text, _load("twitter.json")["statuses"][0]) for text in SHORT)


def table(workloads: Iterable[tuple[str, str, Any]]) -> None:
    """Times each package's quickest way to a list of values. `Finder` converts data beforehand."""
    heading("Query", "jp", *(f"Over `{name}`" for name in PEERS))
    speed_ups: tuple[list[float], list[float]] = ([], [])
    for name, text, data in workloads:
        if os.environ.get("JP_BENCH", "") not in name:
            continue
        contenders = [
            partial(jp.compile(text).values, data),
            partial(jsonpath_rfc9535.compile(text).findall, data),
            partial(Finder(data).find_data, text),
        ]
        ours, *answers = (sorted(map(_canonical, contender())) for contender in contenders)
        assert ours in answers, name
        own, *times = race(contenders, rounds=7)
        cells = [name, duration(own)]
        for answer, time, column in zip(answers, times, speed_ups, strict=True):
            if answer == ours:
                column.append(time / own)
            cells.append(f"{time / own:.1f}x" if answer == ours else "wrong answer")
        row(cells)
    for label, summary in (("Geometric mean", statistics.geometric_mean), ("Least", min)):
        row([label, "", *(f"{summary(it):.1f}x" if it else "" for it in speed_ups)])


def _load(document: str) -> Any:
    return json.loads((DOCUMENTS / document).read_bytes())


def _canonical(value: object) -> str:
    return json.dumps(value, sort_keys=True)


if __name__ == "__main__":
    main()
