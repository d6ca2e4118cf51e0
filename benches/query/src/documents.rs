//! Documents of several shapes: the public ones, and three that are drawn from a seed.

use std::path::Path;
use std::{env, fs};

use fastrand::Rng;
use serde_json::{Map, Value, json};

pub struct Document {
    pub name: String,
    pub value: Value,
}

const WORDS: [&str; 24] = [
    "account", "address", "billing", "cart", "catalog", "comment", "coupon", "device", "event",
    "export", "gateway", "invoice", "label", "ledger", "order", "payment", "profile", "refund",
    "report", "search", "session", "shipment", "ticket", "webhook",
];

/// With `$JP_DOCUMENTS` set to a list of files, those instead.
pub fn all(rng: &mut Rng) -> Vec<Document> {
    // Everything is parsed from text, so that it lies in memory as a user's document would.
    let parse = |name: &str, text: &str| Document {
        name: name.trim_end_matches(".json").to_owned(),
        value: text.parse().expect("a document is JSON"),
    };
    if let Some(files) = env::var_os("JP_DOCUMENTS") {
        let read = |file: &Path| {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            parse(&name, &fs::read_to_string(file).expect("a document can be read"))
        };
        return env::split_paths(&files).map(|file| read(&file)).collect();
    }
    let public = ["twitter.json", "citm_catalog.json", "canada.json"];
    let drawn = [("config", config(rng)), ("api", api(rng)), ("message", message(rng))];
    let drawn = drawn.map(|(name, value)| parse(name, &value.to_string()));
    public.map(|name| parse(name, &harness::document(name))).into_iter().chain(drawn).collect()
}

fn pick(rng: &mut Rng, words: &[&'static str]) -> &'static str {
    words[rng.usize(..words.len())]
}

fn some<T, C: FromIterator<T>>(rng: &mut Rng, most: usize, make: impl Fn(&mut Rng) -> T) -> C {
    (0..rng.usize(1..=most)).map(|_| make(rng)).collect()
}

fn sentence(rng: &mut Rng) -> String {
    let words: Vec<_> = some(rng, 8, |rng| pick(rng, &WORDS));
    format!("{} the {}.", pick(rng, &["Lists", "Creates", "Checks", "Holds"]), words.join(" "))
}

/// The workloads of a cluster.
fn config(rng: &mut Rng) -> Value {
    let container = |rng: &mut Rng| {
        let name = pick(rng, &WORDS);
        let variable = |rng: &mut Rng| {
            let setting = pick(rng, &["URL", "TOKEN", "PORT", "TIMEOUT"]);
            let name = format!("{}_{setting}", pick(rng, &WORDS).to_uppercase());
            json!({"name": name, "value": rng.u16(..).to_string()})
        };
        let port = |rng: &mut Rng| json!({"containerPort": rng.u16(80..9000), "protocol": pick(rng, &["TCP", "UDP"])});
        let amounts = |rng: &mut Rng| json!({"cpu": format!("{}00m", rng.u8(1..5)), "memory": format!("{}Mi", 64 << rng.u8(..4))});
        json!({
            "name": name,
            "image": format!("registry.example/{name}:{}.{}", rng.u8(..4), rng.u8(..20)),
            "imagePullPolicy": pick(rng, &["Always", "IfNotPresent"]),
            "args": some::<_, Value>(rng, 4, |rng| format!("--{}", pick(rng, &WORDS))),
            "env": some::<_, Value>(rng, 8, variable),
            "ports": some::<_, Value>(rng, 3, port),
            "resources": {"limits": amounts(rng), "requests": amounts(rng)},
            "securityContext": {"privileged": rng.u8(..8) == 0, "runAsUser": rng.u16(..3) * 1000},
        })
    };
    let workload = |name| {
        let labels = json!({"app": name, "tier": pick(rng, &["web", "worker", "data"])});
        let namespace = pick(rng, &["prod", "staging"]);
        json!({
            "apiVersion": "apps/v1",
            "kind": pick(rng, &["Deployment", "Deployment", "StatefulSet", "DaemonSet"]),
            "metadata": {"name": name, "namespace": namespace, "labels": labels},
            "spec": {
                "replicas": rng.u8(1..10),
                "selector": {"matchLabels": labels},
                "template": {
                    "metadata": {"labels": labels},
                    "spec": {"containers": some::<_, Value>(rng, 3, container)},
                },
            },
        })
    };
    json!({"apiVersion": "v1", "kind": "List", "items": WORDS.map(workload)})
}

/// An OpenAPI description.
fn api(rng: &mut Rng) -> Value {
    let reference =
        |rng: &mut Rng| json!({"$ref": format!("#/components/schemas/{}", pick(rng, &WORDS))});
    let schema = |rng: &mut Rng| match rng.u8(..6) {
        0 => reference(rng),
        1 => json!({"type": "array", "items": reference(rng)}),
        2 => json!({"type": "integer", "minimum": 0, "maximum": rng.u16(..1000)}),
        3 => json!({"type": "string", "enum": some::<_, Value>(rng, 5, |rng| pick(rng, &WORDS))}),
        _ => json!({"type": pick(rng, &["string", "boolean"]), "description": sentence(rng)}),
    };
    let parameter = |rng: &mut Rng| {
        let (name, place) = (pick(rng, &WORDS), pick(rng, &["query", "path", "header"]));
        json!({"name": name, "in": place, "required": rng.bool(), "schema": schema(rng)})
    };
    let response = |rng: &mut Rng| {
        let content = json!({"application/json": {"schema": schema(rng)}});
        let status = pick(rng, &["200", "201", "400", "404", "500"]);
        (status, json!({"description": sentence(rng), "content": content}))
    };
    let operation = |rng: &mut Rng| {
        let method = pick(rng, &["get", "get", "post", "put", "delete"]);
        let operation = json!({
            "operationId": format!("{method}_{}_{}", pick(rng, &WORDS), rng.u8(..)),
            "summary": sentence(rng),
            "deprecated": rng.u8(..10) == 0,
            "tags": some::<_, Value>(rng, 2, |rng| pick(rng, &WORDS)),
            "parameters": some::<_, Value>(rng, 4, parameter),
            "responses": some::<_, Value>(rng, 4, response),
        });
        (method, operation)
    };
    let path = |_| {
        let path = format!("/{}/{{id}}/{}", pick(rng, &WORDS), pick(rng, &WORDS));
        (path, some::<_, Value>(rng, 3, operation))
    };
    let paths: Value = (0..80).map(path).collect();
    let object = |name: &str| {
        let properties: Map<_, _> = some(rng, 12, |rng| (pick(rng, &WORDS).into(), schema(rng)));
        let required: Vec<_> = properties.keys().step_by(2).collect();
        (name.to_owned(), json!({"type": "object", "required": required, "properties": properties}))
    };
    json!({
        "openapi": "3.1.0",
        "info": {"title": "Shop", "version": "2.4.0"},
        "paths": paths,
        "components": {"schemas": Map::from_iter(WORDS.map(object))},
    })
}

/// One event of a shop.
fn message(rng: &mut Rng) -> Value {
    let line = |_| {
        let (sku, price) = (format!("SKU-{}", rng.u16(..)), f64::from(rng.u16(..9000)) / 100.0);
        json!({"sku": sku, "name": pick(rng, &WORDS), "quantity": rng.u8(1..5), "price": price})
    };
    let lines: Value = (0..4).map(line).collect();
    json!({
        "id": format!("evt_{:x}", rng.u64(..)),
        "type": "order.created",
        "time": "2024-05-17T09:30:12Z",
        "source": {"service": pick(rng, &WORDS), "region": "eu-west-1", "attempt": 1},
        "tags": ["mobile", "promo", pick(rng, &WORDS)],
        "data": {
            "customer": {"id": rng.u32(..), "email": "user@example.com", "verified": true},
            "shipping": {"country": "DE", "city": "Köln", "express": false, "note": null},
            "lines": lines,
            "total": {"amount": rng.u16(..), "currency": "EUR"},
        },
    })
}
