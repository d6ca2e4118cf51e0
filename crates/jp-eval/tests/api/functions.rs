//! Custom functions, and the options for patterns.

use jp_eval::functions::pattern::{InvalidPattern, PatternOptions, PatternSyntax};
use jp_eval::functions::{
    CallContext, ExtraFunction, Function, FunctionError, Instance, Json, LogicalType, NodesType,
    Registry, RegistryError, Signature, Type, ValueType, fallible, typed,
};
use jp_eval::{CompileErrorKind, Environment, EvalErrorKind, Query, ast};
use serde_json::{Value, json};

fn compile(functions: &Registry, text: &str) -> Result<Query, jp_eval::CompileError> {
    Environment::builder().functions(functions.clone()).build().compile(text)
}

#[track_caller]
fn select(functions: &Registry, text: &str, document: &Value) -> Value {
    json!(compile(functions, text).unwrap().values(document).unwrap())
}

#[test]
fn every_type_can_be_taken_and_returned() {
    let mut functions = Registry::standard();
    functions
        .register("head", (NodesType,), ValueType, |(nodes,), _| nodes.into_iter().next())
        .unwrap();
    functions.register("xor", (LogicalType, LogicalType), LogicalType, |(a, b), _| a != b).unwrap();
    functions
        .register("strings", (NodesType,), NodesType, |(nodes,), call| {
            call.nodes(nodes.into_iter().filter(|value| value.as_str().is_some()))
        })
        .unwrap();
    functions
        .register("boxed", (ValueType,), ValueType, |(value,), call| {
            Some(call.object([("in", call.array(value))]))
        })
        .unwrap();

    let document = json!([[{"a": 1}, "x"], ["y", "z"], {"in": [["y", "z"]]}]);
    let selected = |text| select(&functions, text, &document);
    assert_eq!(selected("$[?head(@.*) == $[0][0]]"), json!([document[0]]));
    assert_eq!(selected("$[?xor(strings(@.*), @[0] == 'y')]"), json!([document[0]]));
    assert_eq!(selected("$[?count(strings(@.*)) == 2]"), json!([document[1]]));
    assert_eq!(selected("$[?boxed(@) == $[2]]"), json!([document[1]]));
    assert_eq!(selected("$[?boxed($[1]) == @]"), json!([document[2]]));
    assert_eq!(selected("$[?!strings(@.*)]"), json!([document[2]]));
    assert_eq!(
        compile(&functions, "$[?strings(@) == 1]").unwrap_err().kind(),
        CompileErrorKind::Type
    );
}

#[test]
fn built_ins_are_entries_like_any_other() {
    let mut functions = Registry::standard();
    let bytes = typed((ValueType,), ValueType, |(value,), _| Some(value?.as_str()?.len().into()));
    let length = functions.replace("length", bytes).unwrap();
    functions.insert("chars", length).unwrap();
    assert_eq!(select(&functions, "$[?length(@) > chars(@)]", &json!(["e", "é"])), json!(["é"]));

    functions.remove("count").unwrap();
    assert_eq!(
        compile(&functions, "$[?count(@) == 1]").unwrap_err().kind(),
        CompileErrorKind::UnknownName
    );
    assert_eq!(
        compile(&functions, "$[?lenght(@) == 1]").unwrap_err().hint(),
        Some("did you mean `length`?")
    );
    assert_eq!(
        functions.insert("match", ExtraFunction::Has),
        Err(RegistryError::Taken("match".into()))
    );
    assert!(matches!(
        functions.replace("count", ExtraFunction::Sum),
        Err(RegistryError::Unknown(_))
    ));
    for name in ["", "Max", "_a", "a-b", "1a", "in", "not"] {
        assert_eq!(
            functions.insert(name, ExtraFunction::Max),
            Err(RegistryError::MalformedName(name.into()))
        );
    }
}

#[test]
fn an_extra_function_works_alone() {
    let mut functions = Registry::empty();
    functions.insert("typeof", ExtraFunction::TypeOfWithIntAndFloat).unwrap();
    assert_eq!(select(&functions, "$[?typeof(@) == 'float']", &json!([2, 2.0, "2"])), json!([2.0]));
}

#[test]
fn a_failure_ends_the_evaluation_and_keeps_its_type() {
    let mut functions = Registry::empty();
    let int = fallible((ValueType,), ValueType, |(value,), _| {
        Ok(Some(value.and_then(Json::as_str).unwrap_or("").parse::<i64>()?.into()))
    });
    functions.insert("int", int).unwrap();
    let (query, document) =
        (compile(&functions, "$[?int(@) > 0]").unwrap(), json!(["1", "x", "2"]));
    let error = query.values(&document).unwrap_err();
    assert_eq!(error.to_string(), "`int` failed: invalid digit found in string");
    assert!(error.function_error().unwrap().is::<std::num::ParseIntError>());
    assert_eq!(query.iter(&document).map(|node| node.is_ok()).collect::<Vec<_>>(), [true, false]);
}

/// Takes literals only, and returns the wrong type for none.
struct Literals;

impl Function for Literals {
    fn signature(&self) -> Signature {
        Signature::new(&[], Type::Value).with_rest(Type::Value)
    }

    fn validate(&self, arguments: &[ast::Expr]) -> Result<(), FunctionError> {
        let is_literal = |argument: &ast::Expr| matches!(argument.kind, ast::ExprKind::Literal(_));
        if arguments.iter().all(is_literal) { Ok(()) } else { Err("takes only literals".into()) }
    }

    fn call<'a>(
        &self,
        arguments: &[Instance<'a>],
        _: &'a CallContext<'a>,
    ) -> Result<Instance<'a>, FunctionError> {
        Ok(arguments.last().copied().unwrap_or(Instance::Logical(true)))
    }
}

#[test]
fn the_trait_gives_any_number_of_arguments_and_a_validator() {
    let mut functions = Registry::empty();
    functions.insert("last", Literals).unwrap();
    assert_eq!(select(&functions, "$[?@ == last(1, 2, 3, 4, 5)]", &json!([4, 5])), json!([5]));
    assert_eq!(
        compile(&functions, "$[?last(1, @) == 1]").unwrap_err().message(),
        "`last`: takes only literals"
    );
    let error = compile(&functions, "$[?last() == 1]").unwrap().count(&json!([1])).unwrap_err();
    assert_eq!(error.to_string(), "`last` failed: it returned LogicalType but declares ValueType");
}

#[test]
fn invalid_patterns_can_be_errors_or_be_understood() {
    let with = |options| Environment::builder().extended().patterns(options).build();
    let strict = with(PatternOptions::default().invalid(InvalidPattern::Error));
    for text in [r"$[?match(@, '\\d')]", "$[?has(@, '(')]"] {
        assert!(strict.compile(text).unwrap_err().message().starts_with("invalid pattern"));
    }
    let error = strict.compile("$[?search(@, @)]").unwrap().count(&json!(["("])).unwrap_err();
    assert_eq!(error.kind(), EvalErrorKind::InvalidPattern);

    let wide = with(PatternOptions::default().syntax(PatternSyntax::Wide));
    assert_eq!(
        wide.compile(r"$[?match(@, '(?i)a\\d')]").unwrap().count(&json!(["A1", "a"])).unwrap(),
        1
    );
}

#[test]
fn a_function_returns_a_value_that_it_owns() {
    let mut functions = Registry::standard();
    let parse = functions.register("parse", (ValueType,), ValueType, |(text,), call| {
        Some(call.copy(&text?.as_str()?.parse::<serde_json::Value>().ok()?))
    });
    parse.unwrap();
    let environment = Environment::builder().functions(functions).build();
    let value = json!({"a": [1, -0.1, {"b": null, "c": []}, "x"], "d": {"e": [true, [1e300]]}});
    let document =
        json!([{"text": value.to_string(), "value": value}, {"text": "[1]", "value": [2]}]);
    let query = environment.compile("$[?parse(@.text) == @.value]").unwrap();
    assert_eq!(query.values(&document).unwrap(), [&document[0]]);
}
