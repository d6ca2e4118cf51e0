//! The value that a sync is to give a text, and the conflicts that can keep it from that.

use std::fmt;
use std::sync::Arc;

use jp_patch::draft::DraftNode;
use jp_patch::streams::{self, Planned, Streams, Trust};
use jp_patch::{Comparison, Payload};
use jp_value::{JsonLike, Notation};
use serde::Serialize;

use crate::differences::{inline, resource};
use crate::error::Result;
use crate::{ErrorKind, Format, Text};

/// A message shows this many characters of a value.
const SHOWN: usize = 60;

/// What [`Edit::sync`](crate::Edit::sync) is to make a text hold.
///
/// ```
/// use jp_edit::{Edit, Format, Text, Wanted, serde_json::json};
///
/// let text = Text::parse(r#"{"port": 80, /* ours */ "tls": true}"#, Format::Jsonc)?;
/// let wanted = Wanted::new(json!({"port": 81})).since(Wanted::new(json!({"port": 80})));
/// let outcome = text.edited(&Edit::new().sync(wanted))?;
/// assert_eq!(outcome.text(), r#"{"port": 81, /* ours */ "tls": true}"#);
/// # Ok::<(), jp_edit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Wanted {
    pub(crate) values: Values,
    base: Option<Values>,
    is_forced: bool,
    comparison: Comparison,
}

/// The documents of a stream.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    pub(crate) documents: Arc<[Payload]>,
    origin: Origin,
}

#[derive(Clone, Debug)]
enum Origin {
    Other,
    /// A type in which null stands for `None`.
    Serde,
    Text {
        format: Format,
        documents: Arc<[Box<str>]>,
        may_have_tags: bool,
    },
}

/// What is known of the text that is synced, beyond its values.
#[derive(Clone, Copy)]
pub(crate) struct Traits {
    pub(crate) may_have_tags: bool,
    pub(crate) lacks_null: bool,
}

/// A place that the text and the wanted value have both changed since the base, in different ways.
#[derive(Clone, Debug)]
pub struct Conflict {
    document: Option<usize>,
    /// What to call the document, if there is a need.
    title: Option<Arc<str>>,
    path: String,
    text: Option<Payload>,
    wanted: Option<Payload>,
}

impl Wanted {
    /// One document. [`Payload::copy_of`] makes the value from any [`JsonLike`].
    pub fn new(value: impl Into<Payload>) -> Self {
        Self::documents([value.into()])
    }

    /// A whole stream, in order.
    pub fn documents(documents: impl IntoIterator<Item = Payload>) -> Self {
        Self::of(documents.into_iter().collect(), Origin::Other)
    }

    /// The documents of a text. In a text of the same format, what is taken from them keeps its
    /// spelling and comments. Tags count only between YAML and YAML, and otherwise stay as they are.
    pub fn of_text(text: &Text<'_>) -> Self {
        let spans = text.document_spans().into_iter();
        let origin = Origin::Text {
            format: text.format(),
            documents: spans.map(|span| text.as_str()[span].into()).collect(),
            may_have_tags: text.may_have_tags(),
        };
        Self::of(text.roots().into_iter().map(Payload::copy_of).collect(), origin)
    }

    /// The value of a serde type. In TOML, a field that is `None` is left out.
    ///
    /// # Errors
    ///
    /// If it has no JSON form.
    pub fn serialized(value: &(impl Serialize + ?Sized)) -> Result<Self> {
        Ok(Self::of([Payload::from_serialize(value)?].into(), Origin::Serde))
    }

    /// Applies only what has changed from the documents of `base`, to the elements of the same
    /// identity. Whatever neither mentions stays. Where the text has changed the same place in
    /// another way, the sync fails with [`ErrorKind::Conflicts`].
    pub fn since(self, base: Self) -> Self {
        Self { base: Some(base.values), ..self }
    }

    /// Lets the wanted value win every conflict, and drop the documents that it lacks.
    pub fn forced(self) -> Self {
        Self { is_forced: true, ..self }
    }

    /// Pairs elements and overlooks differences as `comparison` says.
    pub fn under(self, comparison: Comparison) -> Self {
        Self { comparison, ..self }
    }

    fn of(documents: Arc<[Payload]>, origin: Origin) -> Self {
        let (values, comparison) = (Values { documents, origin }, Comparison::new());
        Self { values, base: None, is_forced: false, comparison }
    }

    /// The documents that `roots` are to become, in order. Unlike any `J`, a draft's node can be
    /// taken to live no longer than the wanted ones do.
    pub(crate) fn plan<'doc, J: JsonLike<'doc>>(
        &self,
        roots: &[DraftNode<'_, 'doc, J>],
        traits: Traits,
    ) -> Result<Vec<Planned>> {
        if self.values.documents.is_empty() {
            return Err(ErrorKind::NothingWanted.into());
        }
        let documents = self.values.for_text(traits);
        let base = self.base.as_ref().map(|base| base.for_text(traits));
        let wanted: Vec<_> = documents.iter().map(DraftNode::<J>::of_payload).collect();
        let base: Option<Vec<_>> =
            base.as_ref().map(|base| base.iter().map(DraftNode::<J>::of_payload).collect());
        let is_yaml = wanted[0].spelling().is_some_and(|it| it.notation == Notation::Yaml);
        let has_tags = traits.may_have_tags
            || self.base.iter().chain([&self.values]).any(Values::may_have_tags);
        let is_loaded = matches!(self.values.origin, Origin::Serde);
        let trust = if is_loaded { Trust::Likeness } else { Trust::Identity };

        let streams = Streams::new(&self.comparison, is_yaml && has_tags);
        let synced = streams.sync(roots, &wanted, base.as_deref().map(|base| (base, trust)))?;
        if self.is_forced {
            return Ok(synced.documents);
        }
        if !synced.conflicts.is_empty() {
            let conflicts = synced.conflicts.into_iter().map(|it| Conflict::new(it, roots));
            return Err(ErrorKind::Conflicts(conflicts.collect()).into());
        }
        let kept = synced.documents.iter().filter(|it| matches!(it, Planned::Kept(..))).count();
        if kept < roots.len() && self.base.is_none() {
            return Err(ErrorKind::WouldDrop { documents: roots.len() - kept }.into());
        }
        Ok(synced.documents)
    }
}

impl Values {
    /// How a document was written, if that was in this format.
    pub(crate) fn source(&self, index: usize, wanted: Format) -> Option<&str> {
        let Origin::Text { format, documents, .. } = &self.origin else { return None };
        documents.get(index).filter(|_| *format == wanted).map(|it| &**it)
    }

    fn may_have_tags(&self) -> bool {
        !matches!(self.origin, Origin::Text { may_have_tags: false, .. })
    }

    fn for_text(&self, traits: Traits) -> Arc<[Payload]> {
        if traits.lacks_null && matches!(self.origin, Origin::Serde) {
            self.documents.iter().map(Payload::without_null_members).collect()
        } else {
            self.documents.clone()
        }
    }
}

impl Conflict {
    fn new<'a, 'doc>(
        conflict: streams::Conflict<impl JsonLike<'a>, impl JsonLike<'a>>,
        roots: &[impl JsonLike<'doc>],
    ) -> Self {
        let streams::Conflict { document, path, target, wanted } = conflict;
        let numbered =
            |index: usize| (roots.len() > 1).then(|| format!("document {}", index + 1).into());
        let title = match document {
            Some(index) => resource(roots[index]).or_else(|| numbered(index)),
            None => wanted.and_then(resource),
        };
        let (text, wanted) = (target.map(Payload::copy_of), wanted.map(Payload::copy_of));
        Self { document, title, path, text, wanted }
    }

    /// The index of the text's document, counted from zero, unless the text has removed that.
    pub fn document(&self) -> Option<usize> {
        self.document
    }

    /// A query for the place, which names elements as [`Difference::path`](crate::Difference::path) does.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What the text has there, unless it has removed it.
    pub fn text(&self) -> Option<&Payload> {
        self.text.as_ref()
    }

    /// What is wanted there, unless that is its removal.
    pub fn wanted(&self) -> Option<&Payload> {
        self.wanted.as_ref()
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [text, wanted] = [&self.text, &self.wanted].map(|value| {
            let mut text = inline(value.as_ref()?);
            if let Some((end, _)) = text.char_indices().nth(SHOWN) {
                text.replace_range(end.., "…");
            }
            Some(text)
        });
        if let Some(title) = &self.title {
            write!(f, "{}: ", title.escape_debug())?;
        }
        let text = text.map_or("was removed here".into(), |it| format!("is {it} here"));
        let wanted = wanted.map_or("its removal".into(), |it| it);
        write!(f, "{} {text}, but {wanted} is wanted", self.path)
    }
}

/// The message of [`ErrorKind::Conflicts`].
pub(crate) fn list(conflicts: &[Conflict]) -> String {
    let lines: Vec<_> = conflicts.iter().map(Conflict::to_string).collect();
    let places =
        if lines.len() == 1 { "1 place".into() } else { format!("{} places", lines.len()) };
    format!("both sides have changed {places}:\n  {}", lines.join("\n  "))
}
