"""Giving an edited container its type again. The native module calls these."""

import contextlib
import copy
from typing import Any


def like(original: Any, contents: Any) -> Any:
    """A new container of the type of `original`, with the `list` or `dict` of `contents`."""
    if isinstance(original, tuple):
        is_named = hasattr(original, "_make") and len(contents) == len(original)
        return type(original)._make(contents) if is_named else tuple(contents)  # type: ignore[attr-defined]
    new = copy.copy(original)
    if new is original:
        # Only what is frozen is its own copy.
        return type(original)(contents)
    _pour(new, contents)
    return new


def pour_all(pours: list[tuple[Any, Any]]) -> None:
    """Gives each container its new contents, or, if one refuses them, all their old ones."""
    with contextlib.ExitStack() as undo:
        for container, contents in pours:
            old = list(container) if isinstance(container, list) else dict(container.items())
            undo.callback(_pour, container, old)
            _pour(container, contents)
        undo.pop_all()


def _pour(container: Any, contents: Any) -> None:
    """Changes no more than it must, since a subclass may keep comments with its members."""
    if type(container) is list:
        container[:] = contents
    elif isinstance(container, list):
        _pour_elements(container, contents)
    else:
        _pour_members(container, contents)


def _pour_elements(container: list[Any], contents: list[Any]) -> None:
    """One by one, since a subclass may refuse slices."""
    for index in reversed(range(len(contents), len(container))):
        del container[index]
    for index, value in enumerate(contents):
        if index == len(container):
            container.append(value)
        elif container[index] is not value:
            container[index] = value


def _pour_members(container: dict[Any, Any], contents: dict[Any, Any]) -> None:
    for key in [key for key in container if key not in contents]:
        del container[key]
    if list(container) != list(contents)[: len(container)]:
        container.clear()
    for key, value in contents.items():
        if key not in container or container[key] is not value:
            container[key] = value
