//! A custom function of each result type, and a replaced built-in.

use jp_eval::Environment;
use jp_eval::functions::{Json, LogicalType, NodesType, Registry, ValueType, typed};
use serde_json::json;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut functions = Registry::standard();
    functions.register("lower", (ValueType,), ValueType, |(value,), call| {
        Some(call.string(value?.as_str()?.to_lowercase()))
    })?;
    functions.register("is_even", (ValueType,), LogicalType, |(value,), _call| {
        value.and_then(Json::as_i64).is_some_and(|number| number % 2 == 0)
    })?;
    functions.register("non_null", (NodesType,), NodesType, |(nodes,), call| {
        call.nodes(nodes.into_iter().filter(|value| *value != Json::Null))
    })?;
    let bytes =
        typed((ValueType,), ValueType, |(value,), _call| Some(value?.as_str()?.len().into()));
    functions.replace("length", bytes)?;

    let environment = Environment::builder().functions(functions).build();
    let cities =
        json!([{"id": 1, "name": "ZÜRICH", "zip": null}, {"id": 2, "name": "Bern", "zip": 3000}]);
    for query in [
        "$[?lower(@.name) == 'zürich'].id",
        "$[?is_even(@.id)].name",
        "$[?count(non_null(@.*)) == 3].name",
        "$[?length(@.name) == 7].name",
    ] {
        println!("{query:36} {}", json!(environment.compile(query)?.values(&cities)?));
    }
    Ok(())
}
