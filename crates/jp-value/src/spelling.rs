//! What the text of a value says beyond the value.

use std::borrow::Cow;

/// How YAML or TOML wrote one node, apart from its children: `0400` for 400, a date for a string,
/// a tag, a comment.
///
/// A document gives it through [`JsonLike::spelling`](crate::JsonLike::spelling), a patch carries
/// it along with the value, and a document of the same notation writes the value that way again.
/// It never changes what the value is. A part that the text lacks is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spelling<'doc> {
    /// The format that the other parts are in.
    pub notation: Notation,
    /// A scalar, without the indentation of its later lines; or a container's opening bracket.
    pub text: Cow<'doc, str>,
    /// A YAML tag, such as `!Ref`.
    pub tag: Cow<'doc, str>,
    /// The name of the member, if the node is one. The parts that follow are about that member, and
    /// do not hold for a member of another name.
    pub name: Option<Cow<'doc, str>>,
    /// The name as it was written: `200` or `"200"`.
    pub key: Cow<'doc, str>,
    /// The lines of comment directly above the member or element.
    pub above: Cow<'doc, str>,
    /// The comment on its line, with the spaces before that.
    pub beside: Cow<'doc, str>,
}

/// A format that has more than one way to write a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// YAML.
    Yaml,
    /// TOML.
    Toml,
}

impl<'doc> Spelling<'doc> {
    /// A spelling that consists of its [`text`](Self::text).
    pub fn new(notation: Notation, text: impl Into<Cow<'doc, str>>) -> Self {
        let [tag, key, above, beside] = [""; 4].map(Cow::Borrowed);
        Self { notation, text: text.into(), tag, name: None, key, above, beside }
    }

    /// The same, borrowed from this one.
    pub fn as_borrowed(&self) -> Spelling<'_> {
        let [text, tag, key, above, beside] =
            [&self.text, &self.tag, &self.key, &self.above, &self.beside].map(|it| (&**it).into());
        let name = self.name.as_deref().map(Cow::Borrowed);
        Spelling { notation: self.notation, text, tag, name, key, above, beside }
    }

    /// The same, with nothing borrowed.
    pub fn into_owned(self) -> Spelling<'static> {
        let own = |part: Cow<'_, str>| Cow::Owned(part.into_owned());
        let [text, tag, key, above, beside] =
            [self.text, self.tag, self.key, self.above, self.beside].map(own);
        Spelling {
            notation: self.notation,
            text,
            tag,
            name: self.name.map(own),
            key,
            above,
            beside,
        }
    }
}
