//! Checks queries against a registry without running them, as an editor or a linter would.

use jp_functions::{NodesType, Registry, ValueType};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut functions = Registry::standard();
    functions
        .register("last", (NodesType,), ValueType, |(nodes,), _| nodes.into_iter().next_back())?;

    for query in ["$[?last(@.*) > 1]", "$[?last(@.*)]", "$[?lenght(@) > 1]"] {
        match functions.check(&query.parse()?) {
            Ok(()) => println!("{query} is well-typed\n"),
            Err(error) => println!("{}\n", error.with_query(query)),
        }
    }
    Ok(())
}
