"""Writing the scalars that YAML and TOML have, and JSON lacks."""

import datetime
import functools
import math
import re
from collections.abc import Sequence

from . import _native
from ._environment import as_query
from ._pointer import Pointer

# YAML's timestamps, which include TOML's.
_MOMENT = re.compile(
    r"(?:(\d{4})-(\d\d?)-(\d\d?)(?:[Tt]|[ \t]+))?(\d\d?):(\d\d)(?::(\d\d)(?:\.(\d*))?)?"
    r"[ \t]*(?:([Zz])|([-+])(\d\d?)(?::(\d\d))?)?"
)
_TIMES = "$..[?match(@, '([0-9]{4}-[-0-9]+[Tt \\t]+)?[0-9]+:[0-9].*')]"

_Meaning = tuple[int | None, ...]


class Speller:
    """Tells the native module how one text writes a date, a time, an infinity or NaN."""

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

    def _moment(self, value: datetime.datetime | datetime.time) -> str:
        """A time that the text has already keeps its spelling, so that it does not count as new."""
        spelled = re.sub(r"(\.\d*[1-9])0+(?!\d)", r"\1", value.isoformat())
        spelled = re.sub(r"\+00:00$", "Z", spelled)
        known = self._known.get(_meaning(spelled), {None: spelled})
        return known.get(id(value), known[None])

    @functools.cached_property
    def _known(self) -> dict[_Meaning, dict[int | None, str]]:
        """Each time's first spelling, and by the `id` of the object in its place, each other."""
        known: dict[_Meaning, dict[int | None, str]] = {}
        for spelled, place in _native.text_find(self._source, as_query(_TIMES), "nodes")[0]:
            if meaning := _meaning(spelled):
                pointer = Pointer(f"/{place['document']}{place['_pointer']}")
                spellings = known.setdefault(meaning, {None: spelled})
                for stream in self._streams:
                    spellings[id(pointer.resolve(stream, None))] = spelled
        return known


def _meaning(spelled: str) -> _Meaning:
    """The fields to the microsecond, and the offset in minutes. Empty if this is no time."""
    if not (parts := _MOMENT.fullmatch(spelled)):
        return ()
    *fields, fraction, utc, sign, hours, minutes = parts.groups("")
    offset = int(f"{sign}1") * (int(hours) * 60 + int(minutes or 0)) if sign else 0 if utc else None
    return (*(int(field or 0) for field in fields), int(fraction[:6].ljust(6, "0")), offset)
