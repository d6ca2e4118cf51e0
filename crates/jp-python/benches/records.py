"""A column of events of some 300 bytes each, the same on every run."""

import json
import random

import pyarrow as pa

QUERIES = {"first": "$.id", "nested": "$.user.name", "last": "$.items[1].sku"}
"""Fields at the start, in the middle and at the end of a record."""


def records(count: int) -> pa.Array:
    """Distinct records, as compact JSON."""
    rng = random.Random(0)
    words = ["".join(rng.choices("abcdefghijklmnop", k=rng.randint(3, 9))) for _ in range(5000)]

    def record(number: int) -> str:
        name, city, page, *tags = rng.choices(words, k=5)
        items = [
            {"sku": f"{tag}-{rng.randrange(1000)}", "price": round(rng.uniform(1, 99), 2)}
            for tag in tags
        ]
        event = {
            "id": number,
            "time": f"2026-01-{rng.randint(1, 28):02}T12:{rng.randrange(60):02}:00Z",
            "type": rng.choice(["click", "view", "purchase"]),
            "user": {"name": name, "email": f"{name}@example.com", "age": rng.randint(18, 90)},
            "place": {"city": city, "mobile": rng.random() < 0.5},
            "url": f"https://example.com/{page}",
            "tags": tags,
            "items": items,
        }
        return json.dumps(event, separators=(",", ":"))

    return pa.array(map(record, range(count)), pa.string(), size=count)
