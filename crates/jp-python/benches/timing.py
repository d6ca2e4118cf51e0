"""Timing contenders in turns, and printing the tables."""

import math
import time
from collections.abc import Callable, Iterable, Sequence

ROUND_SECONDS = 0.005


def race(contenders: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """Each contender's best time for one call, over rounds in which their order alternates."""
    repeats = [math.ceil(ROUND_SECONDS / _time(contender, 1)) for contender in contenders]
    best = [math.inf] * len(contenders)
    order = list(range(len(contenders)))
    for _ in range(rounds):
        for index in order:
            best[index] = min(best[index], _time(contenders[index], repeats[index]))
        order.reverse()
    return best


def _time(contender: Callable[[], object], repeats: int) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        contender()
    return (time.perf_counter() - start) / repeats


def duration(seconds: float) -> str:
    """A time in the unit that suits it."""
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e9:.0f} ns"


def heading(*columns: str) -> None:
    """Starts a Markdown table."""
    print()
    row(columns)
    print("|---|" + "---:|" * (len(columns) - 1))


def row(cells: Iterable[str]) -> None:
    """Prints one row of a table."""
    print("|", " | ".join(cells), "|", flush=True)
