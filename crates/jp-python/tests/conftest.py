"""The public suites, and a Spark cluster on loopback."""

import json
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


def read_public(file):
    path = Path(os.environ.get("JP_DATA", ROOT / "target/data"), file)
    if not path.exists():
        stop = pytest.fail if "CI" in os.environ else pytest.skip
        stop(f"{path} is missing; run `cargo xtask fetch` or set JP_DATA")
    return json.loads(path.read_bytes())


@pytest.fixture(scope="session")
def compliance_suite():
    return read_public("jsonpath-compliance-test-suite/cts.json")["tests"]


@pytest.fixture(scope="session")
def patch_suite():
    files = ("tests.json", "spec_tests.json")
    cases = [case for file in files for case in read_public(f"json-patch-tests/{file}")]
    return [case for case in cases if not case.get("disabled")]


@pytest.fixture(scope="session")
def spark():
    from cluster import local_cluster

    with local_cluster() as session:
        yield session
