//! Cases in the format of the JSONPath Compliance Test Suite, run in every way that a query can be.

use std::path::Path;

use jp_eval::{Environment, EvalError, EvalErrorKind, JsonLike, Query, Selection};
use jp_value::{equal, to_value};
use serde::Deserialize;
use serde_json::Value;

use crate::data;

/// One case.
#[derive(Debug, Deserialize)]
pub struct Case {
    /// What it tests.
    pub name: String,
    /// The query.
    pub selector: String,
    /// What the query is run on; `null` if it must be refused.
    #[serde(default)]
    pub document: Value,
    /// Whether the query must be refused.
    #[serde(default)]
    pub invalid_selector: bool,
    context: Option<Value>,
    result: Option<Vec<Value>>,
    result_paths: Option<Vec<String>>,
    /// Alternatives, where the order of members is open.
    #[serde(default)]
    results: Vec<Vec<Value>>,
    #[serde(default)]
    results_paths: Vec<Vec<String>>,
}

/// The paths and values of a query's results.
pub type Answer = Vec<(String, Value)>;

/// The official suite, if the public data is there.
pub fn official() -> Option<Vec<Case>> {
    data::public("the compliance suite", "jsonpath-compliance-test-suite/cts.json")
        .map(|path| read(&path))
}

/// Our own cases for the standard syntax.
pub fn standard() -> Vec<Case> {
    read(&data::own("standard.json"))
}

/// Our own cases for the extended syntax.
pub fn extended() -> Vec<Case> {
    ["extended.json", "extended_corners.json"]
        .into_iter()
        .flat_map(|file| read(&data::own(file)))
        .collect()
}

fn read(path: &Path) -> Vec<Case> {
    #[derive(Deserialize)]
    struct Suite {
        tests: Vec<Case>,
    }
    data::read::<Suite>(path).tests
}

impl Case {
    /// Runs the case on `document`, which holds [`Case::document`] in some type.
    ///
    /// # Errors
    ///
    /// What went wrong.
    pub fn check<'doc>(
        &self,
        environment: &Environment,
        document: impl JsonLike<'doc>,
    ) -> Result<(), String> {
        let query = match environment.compile(&self.selector) {
            Ok(query) if self.invalid_selector => return Err(format!("accepted as {query}")),
            Err(_) if self.invalid_selector => return Ok(()),
            compiled => compiled.map_err(|error| error.to_string())?,
        };
        for text in [query.to_string(), query.ast().short().to_string()] {
            let printed = environment.compile(&text).map_err(|error| error.to_string())?;
            agree("printing", &printed.to_string(), &query.to_string())?;
            let printed =
                self.context.clone().map_or(printed.clone(), |value| printed.with_context(value));
            self.expect(&answer(&printed, document)?)?;
        }
        let query = self.context.clone().map_or(query.clone(), |value| query.with_context(value));
        self.expect(&answer(&query, document)?)
    }

    fn expect(&self, answer: &Answer) -> Result<(), String> {
        let values = self.result.iter().chain(&self.results);
        let mut allowed = values.zip(self.result_paths.iter().chain(&self.results_paths));
        let is_allowed = allowed.any(|(values, paths)| {
            answer.iter().map(|(path, _)| path).eq(paths)
                && answer.len() == values.len()
                && answer.iter().zip(values).all(|((_, found), value)| equal(found, value))
        });
        if is_allowed { Ok(()) } else { Err(format!("{} gave {answer:?}", self.selector)) }
    }
}

/// Runs a query in every way that there is.
///
/// # Errors
///
/// If one fails, or disagrees with another.
pub fn answer<'doc, J: JsonLike<'doc>>(query: &Query, document: J) -> Result<Answer, String> {
    let copy = |value: J| to_value(value, usize::MAX).unwrap();
    let entry = |selection: Selection<'doc, J>| match &selection {
        Selection::Node(node) => (selection.to_string(), copy(node.value())),
        Selection::Name(node) => (selection.to_string(), node.key().unwrap().as_name().into()),
    };
    let answer: Answer = ran(query.selections(document))?.into_iter().map(entry).collect();
    let lazy = query.iter_selections(document).map(|selection| selection.map(entry));
    agree("iter_selections", &ran(lazy.collect())?, &answer)?;
    agree("count", &ran(query.count(document))?, &answer.len())?;
    agree("exists", &ran(query.exists(document))?, &!answer.is_empty())?;

    if query.selects_names() {
        let refusals = [
            query.values(document).err(),
            query.nodes(document).err(),
            query.first(document).err(),
            query.iter(document).find_map(Result::err),
            query.iter_values(document).find_map(Result::err),
        ];
        let kinds = refusals.map(|refusal| refusal.map(|error| error.kind()));
        return agree("refusing names", &kinds, &[Some(EvalErrorKind::SelectsNames); 5])
            .map(|()| answer);
    }
    let nodes = ran(query.nodes(document))?;
    let entries = nodes.entries().map(|(path, value)| (path.to_string(), copy(value)));
    agree("nodes", &entries.collect(), &answer)?;
    let lazy = query.iter(document).map(|node| node.map(Selection::Node).map(entry));
    agree("iter", &ran(lazy.collect())?, &answer)?;

    let values: Vec<Value> = answer.iter().map(|(_, value)| value.clone()).collect();
    agree("values", &ran(query.values(document))?.into_iter().map(copy).collect(), &values)?;
    let lazy = query.iter_values(document).map(|value| value.map(copy));
    agree("iter_values", &ran(lazy.collect())?, &values)?;
    agree("first", &ran(query.first(document))?.map(copy).as_ref(), &values.first())?;
    Ok(answer)
}

fn ran<T>(outcome: Result<T, EvalError>) -> Result<T, String> {
    outcome.map_err(|error| error.to_string())
}

fn agree<T: PartialEq + std::fmt::Debug>(way: &str, found: &T, expected: &T) -> Result<(), String> {
    if found == expected { Ok(()) } else { Err(format!("{way} gave {found:?}, not {expected:?}")) }
}
