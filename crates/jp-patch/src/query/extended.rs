//! Patches with extra operations, and with queries as paths.

use std::fmt;
use std::sync::Arc;

use jp_eval::{Environment, Query, Selection};
use jp_pointer::{Index, Key, Pointer};
use jp_value::{JsonLike, JsonLikeMut, Kind};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::Value;

use super::create::Creation;
use super::locator::Locator;
use super::nesting::innermost_first;
use super::{Edits, remove_each, set_each};
use crate::apply::Transaction;
use crate::draft::Draft;
use crate::limits::PathBudget;
use crate::payload::Writer;
use crate::read::{Fields, malformed, read_each};
use crate::{Error, ErrorKind, Limits, Operation, Patch, Payload, TestFailure};

/// A JSON Patch with these additions:
///
/// - `addne` is an `add` that leaves an existing member alone.
/// - `addap` is an `add` that appends where the index is past the end.
/// - A `path` that starts with `$` is a query, and the operation applies to each match. That holds
///   for `add`, which creates missing members, for `remove` and `replace`, and for `test`, which
///   fails if nothing matches.
///
/// Each operation sees the results of those before it. A query can repeat a value without bound, so
/// all values count towards the copy limits. Deserializing compiles queries as extended ones.
///
/// ```
/// use jp_patch::ExtendedPatch;
/// use serde_json::json;
///
/// let pod = json!({"containers": [{"name": "db", "image": "v1"}, {"name": "web", "image": "v1"}]});
/// let patch: ExtendedPatch = serde_json::from_value(json!([
///     {"op": "replace", "path": "$.containers[?@.name == 'web'].image", "value": "v2"},
/// ]))?;
/// let standard = patch.expand(&pod)?.to_string();
/// assert_eq!(standard, r#"[{"op":"replace","path":"/containers/1/image","value":"v2"}]"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ExtendedPatch {
    operations: Vec<ExtendedOperation>,
    limits: Limits,
}

#[derive(Clone, Debug)]
enum ExtendedOperation {
    Standard(Operation),
    AddUnlessPresent(Pointer<'static>, Payload),
    AddOrAppend(Pointer<'static>, Payload),
    Each(Query, Verb),
}

#[derive(Clone, Debug)]
enum Verb {
    Add(Payload),
    Remove,
    Replace(Payload),
    Test(Payload),
}

impl ExtendedPatch {
    /// Reads a patch that is a document of any type, and compiles its queries in `environment`.
    ///
    /// # Errors
    ///
    /// If it is malformed or a query is refused. The error has the operation's index.
    pub fn from_json<'doc>(
        patch: impl JsonLike<'doc>,
        environment: &Environment,
    ) -> Result<Self, Error> {
        let operations = read_each(patch, |fields| ExtendedOperation::read(fields, environment))?;
        Ok(Self { operations, limits: Limits::default() })
    }

    /// The same patch, to be applied under other limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The same patch, with a value for the `_` in its queries.
    #[must_use]
    pub fn with_context(mut self, context: impl Into<Arc<Value>>) -> Self {
        let context = context.into();
        for extended in &mut self.operations {
            if let ExtendedOperation::Each(query, _) = extended {
                *query = query.with_context(context.clone());
            }
        }
        self
    }

    /// The queries that say what to change, in order; not those of `test`.
    pub fn queries(&self) -> impl Iterator<Item = &Query> {
        self.operations.iter().filter_map(|operation| match operation {
            ExtendedOperation::Each(query, Verb::Add(_) | Verb::Remove | Verb::Replace(_)) => {
                Some(query)
            }
            _ => None,
        })
    }

    /// Changes the document in place, and returns the standard patch that it came to.
    ///
    /// # Errors
    ///
    /// If an operation or a query fails, or passes a limit. The document is then as it was.
    pub fn apply<D: JsonLikeMut>(&self, document: &mut D) -> Result<Patch, Error> {
        let mut transaction = Transaction::new(document, self.limits).counting_values();
        let mut operations = Vec::new();
        for (index, extended) in self.operations.iter().enumerate() {
            let outcome = extended.expand(transaction.root(), self.limits).and_then(|expanded| {
                operations.extend(expanded);
                transaction.advance(&operations)
            });
            if let Err(error) = outcome {
                transaction.roll_back(&operations);
                return Err(error.in_operation(index));
            }
        }
        Ok(Patch::from(operations).with_limits(self.limits))
    }

    /// The standard patch that does the same to this document.
    ///
    /// # Errors
    ///
    /// As for [`apply`](Self::apply).
    pub fn expand<'doc>(&self, document: impl JsonLike<'doc>) -> Result<Patch, Error> {
        self.apply(&mut Draft::of(document))
    }

    fn to_payload(&self) -> Payload {
        let mut writer = Writer::default();
        writer.open_array();
        self.operations.iter().for_each(|extended| extended.write(&mut writer));
        writer.close();
        writer.finish()
    }
}

impl ExtendedOperation {
    fn read<'doc, J: JsonLike<'doc>>(
        fields: &Fields<J>,
        environment: &Environment,
    ) -> Result<Self, ErrorKind> {
        let (op, path) = (fields.text("op")?, fields.text("path")?);
        let each = |verb| Ok(Self::Each(environment.compile(&path)?, verb));
        match (&*op, path.starts_with('$')) {
            ("add", true) => each(Verb::Add(fields.value()?)),
            ("remove", true) => each(Verb::Remove),
            ("replace", true) => each(Verb::Replace(fields.value()?)),
            ("test", true) => each(Verb::Test(fields.value()?)),
            ("move" | "copy" | "addne" | "addap", true) => {
                Err(malformed(format_args!("the `path` of `{op}` must be a pointer, not a query")))
            }
            ("addne", false) => {
                Ok(Self::AddUnlessPresent(fields.pointer("path")?, fields.value()?))
            }
            ("addap", false) => Ok(Self::AddOrAppend(fields.pointer("path")?, fields.value()?)),
            _ => fields.operation().map(Self::Standard),
        }
    }

    fn write(&self, writer: &mut Writer) {
        let (op, path, value) = match self {
            Self::Standard(operation) => return operation.write(writer),
            Self::AddUnlessPresent(path, value) => ("addne", path.to_string(), Some(value)),
            Self::AddOrAppend(path, value) => ("addap", path.to_string(), Some(value)),
            Self::Each(query, Verb::Add(value)) => ("add", query.to_string(), Some(value)),
            Self::Each(query, Verb::Remove) => ("remove", query.to_string(), None),
            Self::Each(query, Verb::Replace(value)) => ("replace", query.to_string(), Some(value)),
            Self::Each(query, Verb::Test(value)) => ("test", query.to_string(), Some(value)),
        };
        writer.open_object_with([("op", op), ("path", &path)]);
        writer.close_operation(value);
    }

    fn expand<'doc>(&self, document: impl JsonLike<'doc>, limits: Limits) -> Result<Patch, Error> {
        let add = |path, value: &Payload| Operation::Add { path, value: value.clone() };
        Ok(match self {
            Self::Standard(operation) => vec![operation.clone()].into(),
            Self::AddUnlessPresent(path, value) => match path.resolve_with_parent(document) {
                Ok(child) if child.parent.kind() == Kind::Object => Patch::default(),
                _ => vec![add(path.clone(), value)].into(),
            },
            Self::AddOrAppend(path, value) => {
                vec![add(appending(path, document).unwrap_or_else(|| path.clone()), value)].into()
            }
            Self::Each(query, Verb::Add(value)) => match Creation::new(query).with_limits(limits) {
                creation if creation.creates_nothing() => add_all(query, document, value, limits)?,
                creation => creation.set(document, value.clone(), |_| {})?,
            },
            Self::Each(query, Verb::Remove) => remove_each(query, document, limits)?,
            Self::Each(query, Verb::Replace(value)) => set_each(query, document, value, limits)?,
            Self::Each(query, Verb::Test(value)) => test_all(query, document, value, limits)?,
        })
    }
}

/// The pointer to the end of the array, if `path` is an index past it.
fn appending<'doc>(path: &Pointer<'_>, document: impl JsonLike<'doc>) -> Option<Pointer<'static>> {
    let (parent, token) = path.split_last()?;
    let array = parent.resolve(document).ok().filter(|node| node.kind() == Kind::Array)?;
    matches!(token.index()?, Index::At(index) if index > array.child_count())
        .then(|| parent.child("-"))
}

/// As with a pointer, adding at an element inserts before it.
fn add_all<'doc>(
    query: &Query,
    document: impl JsonLike<'doc>,
    value: &Payload,
    limits: Limits,
) -> Result<Patch, Error> {
    let mut edits = Edits::new(document).with_limits(limits);
    for found in innermost_first(query, document, &mut edits.locator)? {
        if let Selection::Node(node) = &found.selection
            && let (Some(array), Some(Key::Index(index))) = (node.parent(), node.key())
        {
            edits.splice(&array, index..index, [value.clone()]);
        } else {
            edits.overwrite(&found.selection, value);
        }
    }
    edits.finish()
}

fn test_all<'doc>(
    query: &Query,
    document: impl JsonLike<'doc>,
    value: &Payload,
    limits: Limits,
) -> Result<Patch, Error> {
    let matches = innermost_first(query, document, &mut Locator::new())?;
    if matches.is_empty() {
        return Err(ErrorKind::TestFailed(TestFailure::NoMatch).into());
    }
    let (mut tests, mut paths) = (Vec::new(), PathBudget::new(limits));
    for found in matches {
        if let Selection::Node(_) = found.selection {
            tests.push(Operation::Test {
                path: paths.spend(found.node().path().into())?,
                value: value.clone(),
            });
        } else if found.location.key.as_name() != value.root().as_string().as_deref() {
            // A name has no pointer, so no standard operation can test it.
            return Err(ErrorKind::TestFailed(TestFailure::Different).at(found.node().path()));
        }
    }
    Ok(tests.into())
}

impl fmt::Display for ExtendedPatch {
    /// Writes JSON, with each query in its canonical form.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_payload().fmt(f)
    }
}

impl Serialize for ExtendedPatch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_payload().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ExtendedPatch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let environment = Environment::builder().extended().build();
        Self::from_json(Payload::deserialize(deserializer)?.root(), &environment)
            .map_err(de::Error::custom)
    }
}
