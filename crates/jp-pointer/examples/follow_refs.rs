//! Follows a `$ref` in an OpenAPI description, then looks around from there.

use jp_pointer::{Pointer, Referent, RelativePointer};
use serde_json::json;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let api = json!({
        "paths": {"/users": {"schema": {"$ref": "#/schemas/User%20List"}}},
        "schemas": {"User List": {"type": "array"}},
    });

    let reference = Pointer::from_iter(["paths", "/users", "schema", "$ref"]);
    let fragment = reference.resolve(&api)?.as_str().ok_or("a $ref is a string")?;
    let schema = Pointer::from_fragment(fragment)?;
    println!("{reference} leads to {}: {}", schema.to_path(&api)?, schema.resolve(&api)?);

    if let Referent::Key(route) = RelativePointer::parse("2#")?.resolve(&reference, &api)? {
        println!("it belongs to the route {route}");
    }
    Ok(())
}
