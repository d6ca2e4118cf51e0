//! What differs between two texts or two values, as a list for people to read.

mod lines;
mod print;

use std::ops::Deref;
use std::sync::Arc;
use std::{fmt, slice};

use jp_patch::streams::{DocumentChanges, Streams};
use jp_patch::{Comparison, Payload};
use jp_value::serde_json::Value;
use jp_value::{JsonLike, Notation};

use crate::error::Result;
use crate::tree::Tree;
use crate::{Position, Text};

/// The changes from one text or value to another. It displays as `jp diff --report` prints it.
///
/// ```
/// use jp_edit::{Comparison, Differences, Format, Text};
///
/// let old = Text::parse(r#"[{"name": "PORT", "value": 80}]"#, Format::Json)?;
/// let new = Text::parse(r#"[{"name": "TZ"}, {"name": "PORT", "value": 81}]"#, Format::Json)?;
/// let differences = Differences::of_texts(&old, &new, &Comparison::new())?;
/// assert_eq!(differences[1].path(), "$[?@.name == 'PORT'].value");
/// assert_eq!(differences[1].to_string(), "~ $[?@.name == 'PORT'].value: 80 → 81");
/// # Ok::<(), jp_edit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Differences {
    list: Vec<Difference>,
    /// Whether either side has several documents.
    is_stream: bool,
}

/// A value that was added, removed, changed or moved. It displays as in a report, without its lines.
#[derive(Clone, Debug)]
pub struct Difference {
    path: String,
    /// The old and the new one.
    values: [Option<Payload>; 2],
    positions: [Option<Position>; 2],
    documents: [Option<usize>; 2],
    resource: Option<Arc<str>>,
    indices: Option<(usize, usize)>,
}

/// What has happened to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DifferenceKind {
    /// Only the new side has it.
    Added,
    /// Only the old side has it.
    Removed,
    /// Another has taken its place.
    Changed,
    /// It stands elsewhere in its array. What has changed within it is listed apart.
    Moved,
}

impl Differences {
    /// Compares two texts, of any formats. Their documents pair in any order, a Kubernetes resource
    /// by its kind, namespace and name. Tags count if both are YAML.
    ///
    /// # Errors
    ///
    /// If a query of the comparison fails, or a document passes its limits.
    pub fn of_texts(old: &Text<'_>, new: &Text<'_>, comparison: &Comparison) -> Result<Self> {
        let (olds, news) = (old.roots(), new.roots());
        let has_tags =
            old.is_yaml() && new.is_yaml() && (old.may_have_tags() || new.may_have_tags());
        let found = Streams::new(comparison, has_tags).changes(&olds, &news)?;
        let position = |text: &Text<'_>, document, node: Tree<'_>| {
            Some(text.position(text.base(document) + node.span().start))
        };
        Ok(Self::new(
            found,
            (&olds, |at, it| position(old, at, it)),
            (&news, |at, it| position(new, at, it)),
        ))
    }

    /// Compares two values of any types. The changes have no positions.
    ///
    /// # Errors
    ///
    /// As for [`of_texts`](Self::of_texts).
    pub fn of_values<'doc>(
        old: impl JsonLike<'doc>,
        new: impl JsonLike<'doc>,
        comparison: &Comparison,
    ) -> Result<Self> {
        let found = Streams::new(comparison, false).changes(&[old], &[new])?;
        Ok(Self::new(found, (&[old], |_, _| None), (&[new], |_, _| None)))
    }

    /// Displays the report with the colours of a terminal.
    pub fn coloured(&self) -> impl fmt::Display {
        print::Report { differences: self, is_coloured: true }
    }

    /// For texts that stand in for others, whose lines they do not have.
    #[cfg(feature = "unstable")]
    #[must_use]
    pub fn without_positions(mut self) -> Self {
        self.list.iter_mut().for_each(|difference| difference.positions = [None; 2]);
        self
    }

    /// Each side is its documents, and what gives the position of a node in one of them.
    fn new<'doc, Old: JsonLike<'doc>, New: JsonLike<'doc>>(
        found: Vec<DocumentChanges<Old, New>>,
        (olds, in_old): (&[Old], impl Fn(usize, Old) -> Option<Position>),
        (news, in_new): (&[New], impl Fn(usize, New) -> Option<Position>),
    ) -> Self {
        let mut list = Vec::new();
        for DocumentChanges { old, new, changes } in found {
            let resource = new.map_or_else(|| resource(olds[old?]), |new| resource(news[new]));
            list.extend(changes.into_iter().map(|change| Difference {
                path: change.path,
                values: [change.old.map(Payload::copy_of), change.new.map(Payload::copy_of)],
                positions: [
                    old.zip(change.old).and_then(|(document, node)| in_old(document, node)),
                    new.zip(change.new).and_then(|(document, node)| in_new(document, node)),
                ],
                documents: [old, new],
                resource: resource.clone(),
                indices: change.moved,
            }));
        }
        Self { list, is_stream: olds.len().max(news.len()) > 1 }
    }
}

impl Difference {
    /// What has happened.
    pub fn kind(&self) -> DifferenceKind {
        match (&self.values, self.indices) {
            ([None, _], _) => DifferenceKind::Added,
            ([_, None], _) => DifferenceKind::Removed,
            (_, None) => DifferenceKind::Changed,
            (_, Some(_)) => DifferenceKind::Moved,
        }
    }

    /// A query that selects the value in its new document, or if it was removed, in its old one. It
    /// names an element by its identity where it has one, and a whole document as `$`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The value before, unless it was added.
    pub fn old_value(&self) -> Option<&Payload> {
        self.values[0].as_ref()
    }

    /// The value after, unless it was removed.
    pub fn new_value(&self) -> Option<&Payload> {
        self.values[1].as_ref()
    }

    /// Where the old text has the value.
    pub fn old_position(&self) -> Option<Position> {
        self.positions[0]
    }

    /// Where the new text has the value.
    pub fn new_position(&self) -> Option<Position> {
        self.positions[1]
    }

    /// The index of its document in the old stream, counted from zero, unless all of that is new.
    pub fn old_document(&self) -> Option<usize> {
        self.documents[0]
    }

    /// The index of its document in the new stream, unless all of that is gone.
    pub fn new_document(&self) -> Option<usize> {
        self.documents[1]
    }

    /// The kind, namespace and name of its document, if that is a Kubernetes resource:
    /// `Service shop/web`.
    pub fn resource(&self) -> Option<&str> {
        self.resource.as_deref()
    }

    /// The old and the new index of an element that has moved.
    pub fn indices(&self) -> Option<(usize, usize)> {
        self.indices
    }

    /// The JSON object that `jp diff --report --to json` prints for it.
    pub fn to_json(&self) -> String {
        let [old, new] =
            self.values.each_ref().map(|it| it.as_ref().map_or("null".into(), Payload::to_string));
        let [old_line, new_line] = self.positions.map(|it| Value::from(it.map(Position::line)));
        let [old_tag, new_tag] = self.values.each_ref().map(|it| tag(it.as_ref()?.root()));
        let document = self.documents[1].or(self.documents[0]).map(|index| index + 1);
        let (change, path) = (self.kind().name(), Value::from(&*self.path));
        let mut members = vec![
            format!(r#""change":"{change}","path":{path},"old":{old},"new":{new}"#),
            format!(r#""document":{}"#, Value::from(document)),
            format!(r#""old_line":{old_line},"new_line":{new_line}"#),
        ];
        let optional = [
            ("resource", self.resource().map(Value::from)),
            ("old_index", self.indices.map(|it| it.0.into())),
            ("new_index", self.indices.map(|it| it.1.into())),
            ("old_tag", old_tag.map(Value::from)),
            ("new_tag", new_tag.map(Value::from)),
        ];
        members.extend(
            optional.into_iter().filter_map(|(name, it)| Some(format!(r#""{name}":{}"#, it?))),
        );
        format!("{{{}}}", members.join(","))
    }
}

impl DifferenceKind {
    /// `added`, `removed`, `changed` or `moved`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Changed => "changed",
            Self::Moved => "moved",
        }
    }
}

impl Deref for Differences {
    type Target = [Difference];

    fn deref(&self) -> &[Difference] {
        &self.list
    }
}

impl<'a> IntoIterator for &'a Differences {
    type Item = &'a Difference;
    type IntoIter = slice::Iter<'a, Difference>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.iter()
    }
}

impl Text<'_> {
    pub(crate) fn roots(&self) -> Vec<Tree<'_>> {
        (0..self.documents.count()).map(|index| self.documents.root(index)).collect()
    }

    pub(crate) fn is_yaml(&self) -> bool {
        let first = self.documents().next().and_then(JsonLike::spelling);
        first.is_some_and(|it| it.notation == Notation::Yaml)
    }

    /// Looking at every node's tag takes time, which most texts can be spared.
    pub(crate) fn may_have_tags(&self) -> bool {
        let body = &self.as_str()[self.body.clone()];
        body.match_indices('!').any(|(at, _)| {
            at == 0 || body[..at].ends_with([' ', '\t', '\r', '\n', '[', '{', ',', ':'])
        })
    }
}

/// What a Kubernetes resource is called.
pub(crate) fn resource<'doc, J: JsonLike<'doc>>(root: J) -> Option<Arc<str>> {
    let string = |object: J, name| object.member(name)?.1.as_string();
    let (kind, metadata) = (string(root, "kind")?, root.member("metadata")?.1);
    let namespace = string(metadata, "namespace").map(|it| format!("{it}/"));
    Some(format!("{kind} {}{}", namespace.unwrap_or_default(), string(metadata, "name")?).into())
}

fn tag<'doc>(value: impl JsonLike<'doc>) -> Option<String> {
    value.spelling().map(|it| it.tag.into_owned()).filter(|tag| !tag.is_empty())
}

/// A value on one line: its tag if it has one, and its JSON.
pub(crate) fn inline(value: &Payload) -> String {
    tag(value.root()).map_or_else(|| value.to_string(), |tag| format!("{tag} {value}"))
}
