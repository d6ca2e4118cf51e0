"""The scalars that YAML and TOML have, and JSON lacks. The native module calls this."""

import datetime
import math
import re


def spell(value: object, is_toml: bool) -> str | None:
    """How the format writes a date, a time, an infinity or NaN, if `value` is one that it has."""
    if isinstance(value, float):
        sign, word = "-" * (value < 0), "nan" if math.isnan(value) else "inf"
        return f"{sign}{word}" if is_toml else f"{sign}.{word}"
    if isinstance(value, datetime.date) or (
        is_toml and isinstance(value, datetime.time) and value.tzinfo is None
    ):
        shortest = re.sub(r"(\.\d*[1-9])0+(?!\d)", r"\1", value.isoformat(), count=1)
        return re.sub(r"\+00:00$", "Z", shortest)
    return None
