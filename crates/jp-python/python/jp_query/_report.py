"""What happened in an edit, beyond its result."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple


class Obstacle(NamedTuple):
    """A value that would have to be an object for a name to be created in it."""

    document: int
    """The index of its document, from 0."""
    path: str
    kind: str
    """`"number"`, `"string"`, `"boolean"` or `"array"`."""


@dataclasses.dataclass(frozen=True, kw_only=True)
class Report:
    """What an edit has met. Its changes are numbered from 0, as they were added."""

    __module__ = "jp_query"

    unmatched: list[int]
    """The changes whose queries selected nothing."""
    unmatched_actions: list[tuple[int, int]]
    """The same for overlays: the number of the change, and that of its action."""
    obstacles: list[Obstacle]
    """The first few values that were in the way of `create`, and stay as they are."""
    obstacle_count: int
    """How many of those there were in all."""
    followed_aliases: int
    """How many further places have changed because their YAML anchors did."""
    dropped_documents: int
    """How many documents of a stream were removed whole."""


def report_of(findings: Mapping[str, Any]) -> Report:
    return Report(**{**findings, "obstacles": [Obstacle(*it) for it in findings["obstacles"]]})
