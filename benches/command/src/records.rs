//! Records of three shapes, each with the questions that are asked of them.

use fastrand::Rng;
use harness::document;
use serde_json::{Value, json};

const TYPES: [&str; 4] = ["click", "view", "purchase", "error"];

pub struct Shape {
    pub name: &'static str,
    pub records: Box<dyn Iterator<Item = String>>,
    /// A member to print, and one to delete.
    pub field: &'static str,
    pub secret: &'static str,
    /// Tests that read alike in JSONPath and jq: one of a member, and one further in.
    pub test: &'static str,
    pub inner_test: &'static str,
    pub pair: [&'static str; 2],
}

pub fn shapes() -> [Shape; 3] {
    let generated = |record: fn(u64, &mut Rng) -> Value| -> Box<dyn Iterator<Item = String>> {
        let mut rng = Rng::with_seed(0);
        Box::new((0..).map(move |id| record(id, &mut rng).to_string()))
    };
    [
        Shape {
            name: "flat",
            records: generated(flat),
            field: ".name",
            secret: ".name",
            test: r#".type == "error""#,
            inner_test: ".ms > 800",
            pair: ["id", "type"],
        },
        Shape {
            name: "nested",
            records: generated(nested),
            field: ".user.name",
            secret: ".user.email",
            test: r#".type == "error""#,
            inner_test: ".user.age > 80",
            pair: ["id", "type"],
        },
        Shape {
            name: "tweets",
            records: Box::new(tweets()),
            field: ".user.screen_name",
            secret: ".user.description",
            test: ".retweet_count > 100",
            inner_test: ".user.followers_count > 1000",
            pair: ["id_str", "text"],
        },
    ]
}

pub fn tweets() -> impl Iterator<Item = String> {
    let twitter: Value = document("twitter.json").parse().unwrap();
    let tweets: Vec<_> =
        twitter["statuses"].as_array().unwrap().iter().map(Value::to_string).collect();
    tweets.into_iter().cycle()
}

/// About 70 bytes.
fn flat(id: u64, rng: &mut Rng) -> Value {
    let name = format!("user{}", rng.u32(..100_000));
    json!({"id": id, "type": rng.choice(TYPES), "ms": rng.u32(..900), "name": name, "ok": rng.bool()})
}

/// About 300 bytes.
fn nested(id: u64, rng: &mut Rng) -> Value {
    let address = json!({"city": rng.choice(["Oslo", "Lima", "Zürich"]), "zip": rng.u32(10_000..100_000).to_string()});
    let number = rng.u32(..1_000_000);
    let user = json!({"name": format!("user{number}"), "email": format!("u{number}@example.org"), "age": rng.u8(..90), "address": address});
    let tags: Value = (0..rng.u8(..5)).map(|_| format!("tag{}", rng.u8(..50))).collect();
    let item = |rng: &mut Rng| json!({"sku": format!("s{}", rng.u16(..)), "count": rng.u8(1..9), "price": f64::from(rng.u16(..)) + 0.25});
    let items: Value = (0..rng.u8(1..3)).map(|_| item(rng)).collect();
    let time = format!("2024-05-{:02}T10:{:02}:00Z", rng.u8(1..29), rng.u8(..60));
    json!({"id": id, "time": time, "type": rng.choice(TYPES), "user": user, "tags": tags, "items": items, "ok": rng.bool()})
}

/// As many of `records` as have `size` bytes on their lines.
pub fn fill(records: impl Iterator<Item = String>, size: usize) -> Vec<String> {
    let mut total = 0;
    let fits = |record: &String| {
        total += record.len() + 1;
        total <= size
    };
    records.take_while(fits).collect()
}
