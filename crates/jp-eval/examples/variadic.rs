//! A function with any number of arguments, and its own check on them at compile time.

use jp_eval::Environment;
use jp_eval::ast::{Expr, ExprKind};
use jp_eval::functions::{
    CallContext, Function, FunctionError, Instance, Registry, Signature, Type,
};
use serde_json::json;

/// `coalesce(a, b, ...)`: the first argument that is not Nothing.
struct Coalesce;

impl Function for Coalesce {
    fn signature(&self) -> Signature {
        Signature::new(&[Type::Value], Type::Value).with_rest(Type::Value)
    }

    fn validate(&self, arguments: &[Expr]) -> Result<(), FunctionError> {
        match arguments
            .iter()
            .rev()
            .skip(1)
            .find(|early| matches!(early.kind, ExprKind::Literal(_)))
        {
            Some(literal) => {
                Err(format!("nothing after the literal {literal} can be reached").into())
            }
            None => Ok(()),
        }
    }

    fn call<'a>(
        &self,
        arguments: &[Instance<'a>],
        _call: &'a CallContext<'a>,
    ) -> Result<Instance<'a>, FunctionError> {
        Ok(Instance::Value(arguments.iter().find_map(|argument| argument.value())))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut functions = Registry::standard();
    functions.insert("coalesce", Coalesce)?;
    let environment = Environment::builder().functions(functions).build();

    let servers = json!([{"port": 8080}, {"legacy_port": 80}, {}]);
    let query = environment.compile("$[?coalesce(@.port, @.legacy_port, 80) == 80]")?;
    println!("{}", json!(query.values(&servers)?));

    if let Err(error) = environment.compile("$[?coalesce(80, @.port) == 80]") {
        println!("{error}");
    }
    Ok(())
}
