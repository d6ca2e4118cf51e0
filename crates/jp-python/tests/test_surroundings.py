"""Signals, and threads with little stack."""

import json
import signal
import subprocess
import sys
from datetime import date

import pyarrow as pa
import pytest

import jp_query as jp

UNLIMITED = jp.Environment(max_steps=10**18)
ENDLESS = UNLIMITED.compile("$" + "..*" * 30 + ".nothing")
DEEP = "[" * 60 + "]" * 60


class AlarmError(Exception):
    pass


@pytest.fixture
def ring():
    """Has a signal raise `AlarmError` after some seconds."""
    if not hasattr(signal, "setitimer"):
        pytest.skip("needs a timer signal")

    def handler(*_):
        raise AlarmError

    previous = signal.signal(signal.SIGALRM, handler)
    yield lambda seconds: signal.setitimer(signal.ITIMER_REAL, seconds)
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, previous)


def many_rows():
    query = UNLIMITED.compile("$..*..*..*..*.nothing")
    return lambda: jp.arrow.count(pa.repeat(DEEP, 100_000), query)


@pytest.mark.parametrize(
    "work",
    [
        lambda: ENDLESS.count(json.loads(DEEP)),
        lambda: jp.Edit().delete(ENDLESS).apply(json.loads(DEEP)),
        many_rows(),
    ],
)
def test_a_signal_ends_work_that_would_take_hours(ring, work):
    ring(0.2)
    with pytest.raises(AlarmError):
        work()


@pytest.mark.parametrize(
    "work",
    [
        jp.Edit().delete("$[*].tags[0]").apply,
        lambda data: jp.diff(data, data[::-1]),
    ],
)
def test_a_signal_at_any_moment_is_raised_and_changes_nothing(ring, work):
    data = [{"tags": [n, 1], "day": date.fromordinal(n + 1)} for n in range(20_000)]
    before = repr(data)

    def until_the_signal(seconds):
        ring(seconds)
        while signal.getitimer(signal.ITIMER_REAL)[0]:
            work(data)

    for hundredths in range(1, 60, 6):
        with pytest.raises(AlarmError):
            until_the_signal(hundredths / 100)
    assert repr(data) == before


ON_A_SMALL_STACK = """
import threading
from concurrent.futures import ThreadPoolExecutor
import jp_query as jp

def work():
    zero = jp.Edit().set("$..leaf", 0)
    for depth in (99, 900):
        text = "".join(" " * level + "a:\\n" for level in range(depth)) + " " * depth + "leaf: 1\\n"
        assert jp.text.edit(text, zero, format="yaml") == text.replace("1", "0")
    text = "a = " + "{ a = " * 70 + "{ leaf = 1 }" + " }" * 70
    assert jp.text.values(jp.text.edit(text, zero, format="toml"), "$..leaf", format="toml") == [0]
    data = {"leaf": 1}
    for _ in range(1000):
        data = [data]
    assert jp.compile("$" + "[?@" * 60 + "]" * 60).exists(data)
    assert jp.compile("$..leaf").values(jp.Edit().update("$[0]", list).apply(data)) == [1]

threading.stack_size(128 << 10)
with ThreadPoolExecutor(1) as pool:
    pool.submit(work).result()
"""


def test_depth_on_a_thread_with_the_stack_of_musl():
    result = subprocess.run([sys.executable, "-c", ON_A_SMALL_STACK], capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"")


ON_AN_ENDLESS_TEXT = f"""
import signal
import jp_query as jp

query = jp.Environment(max_steps=10**18).compile("{ENDLESS}")
signal.signal(signal.SIGALRM, signal.default_int_handler)
for work in (jp.text.values, lambda text, query: jp.text.edit(text, jp.Edit().delete(query))):
    signal.setitimer(signal.ITIMER_REAL, 0.1)
    try:
        work("{DEEP}", query)
    except KeyboardInterrupt:
        print("heard")
"""


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
def test_a_signal_ends_the_wait_for_a_text():
    """In a process of its own, since the work goes on."""
    result = subprocess.run([sys.executable, "-c", ON_AN_ENDLESS_TEXT], capture_output=True)
    assert (result.returncode, result.stdout.split(), result.stderr) == (0, [b"heard"] * 2, b"")
