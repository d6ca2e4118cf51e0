"""Writing the scalars and keys that YAML and TOML have, and JSON lacks."""

import datetime
import functools
import math
import re
from collections.abc import Hashable, Sequence

from . import _native
from ._environment import Environment, as_query
from ._pointer import Pointer

# YAML's timestamps, which include TOML's.
_MOMENT = re.compile(
    r"(?:(\d{4})-(\d\d?)-(\d\d?)(?:[Tt]|[ \t]+))?(\d\d?):(\d\d)(?::(\d\d)(?:\.(\d*))?)?"
    r"[ \t]*(?:([Zz])|([-+])(\d\d?)(?::(\d\d))?)?"
)
_TIMES = "$..[?match(@, '([0-9]{4}-[-0-9]+[Tt \\t]+)?[0-9]+:[0-9].*')]"
_ODD_NAMES = "$..[~?# =~ /[-+.~0-9].*|yes|no|on|off|true|false|null/i]"

_Spellings = dict[int | None, str]
"""Those of one value: by the `id` of the object that stands in each place, and the first."""


class Speller:
    """Tells the native module how one text writes a date, a time, an infinity or NaN.

    What the text has already keeps its spelling, so that a sync does not take it for new.
    """

    def __init__(self, text: str, format: str, *streams: Sequence[object]) -> None:
        """`streams` are lists of documents that are likely to have been loaded from the text."""
        self._source = (text, format)
        self._streams = streams
        self.refused: object = None
        """The latest object that the format cannot hold."""

    def __call__(self, value: object) -> tuple[bool, str] | None:
        """Whether the text is TOML, and its spelling of `value` if it has one."""
        text, format = self._source
        fence = text[:4].removeprefix("\ufeff")[:3] if format == "front-matter" else ""
        is_toml = format == "toml" or fence == "+++"
        is_yaml = format.startswith("yaml") or fence == "---"
        match value:
            case float() if is_toml or is_yaml:
                word = "nan" if math.isnan(value) else "inf"
                return is_toml, "-" * (value < 0) + "." * is_yaml + word
            case datetime.datetime() if is_toml or is_yaml:
                return is_toml, self._moment(value)
            case datetime.date() if is_toml or is_yaml:
                return is_toml, value.isoformat()
            case datetime.time(tzinfo=None) if is_toml:
                return is_toml, self._moment(value)
        self.refused = value
        return None

    def name(self, mapping: object, key: object) -> str | None:
        """The name of a key that is no `str`, such as the `True` that PyYAML makes of `on`."""
        known = self._names.get(repr(key))
        return known.get(id(mapping), known[None]) if known else None

    def _moment(self, value: datetime.datetime | datetime.time) -> str:
        spelled = re.sub(r"(\.\d*[1-9])0+(?!\d)", r"\1", value.isoformat())
        spelled = re.sub(r"\+00:00$", "Z", spelled)
        known = self._times.get(_meaning(spelled), {None: spelled})
        return known.get(id(value), known[None])

    @functools.cached_property
    def _times(self) -> dict[Hashable, _Spellings]:
        known: dict[Hashable, _Spellings] = {}
        for spelled, place in _native.text_find(self._source, as_query(_TIMES), "nodes")[0]:
            if meaning := _meaning(spelled):
                self._note(
                    known.setdefault(meaning, {}), spelled, place["document"], place["_pointer"]
                )
        return known

    @functools.cached_property
    def _names(self) -> dict[Hashable, _Spellings]:
        known: dict[Hashable, _Spellings] = {}
        text, format = self._source
        if self._streams and format.startswith(("yaml", "front-matter")):
            query = Environment(extended=True).compile(_ODD_NAMES)
            for name, place in _native.text_find(self._source, query, "nodes")[0]:
                if text[slice(*place["span"])] == name and re.fullmatch(r"[-+.~\w:]*[.~\w]", name):
                    [[[key]]] = _native.text_find((f"- {name}", "yaml-1.1"), as_query("$"), "first")
                    parent = place["_pointer"].rpartition("/")[0]
                    self._note(known.setdefault(repr(key), {}), name, place["document"], parent)
        return known

    def _note(self, spellings: _Spellings, spelled: str, document: int, pointer: str) -> None:
        spellings.setdefault(None, spelled)
        for stream in self._streams:
            spellings[id(Pointer(f"/{document}{pointer}").resolve(stream, None))] = spelled


def _meaning(spelled: str) -> tuple[int | None, ...]:
    """The fields to the microsecond, and the offset in minutes. Empty if this is no time."""
    if not (parts := _MOMENT.fullmatch(spelled)):
        return ()
    *fields, fraction, utc, sign, hours, minutes = parts.groups("")
    offset = int(f"{sign}1") * (int(hours) * 60 + int(minutes or 0)) if sign else 0 if utc else None
    return (*(int(field or 0) for field in fields), int(fraction[:6].ljust(6, "0")), offset)
