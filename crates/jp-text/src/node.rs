//! The handle to one value of a document.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use jp_value::{JsonLike, Kind, Number, View};

use crate::index::Entry;
use crate::{Document, Elements, Members, Name, lookup, string, token};

/// One value of a [`Document`]. Read it through [`JsonLike`], query it, or
/// [`deserialize`](Self::deserialize) it. It displays as compact JSON.
#[derive(Clone, Copy)]
pub struct Node<'doc> {
    pub(crate) document: &'doc Document<'doc>,
    /// Of its first entry in the index.
    pub(crate) position: usize,
}

impl<'doc> Node<'doc> {
    /// Where the value lies in the document's [`text`](Document::text), in bytes.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.start()..self.last().span_of_token().end
    }

    /// That of a scalar, or of one bracket.
    #[inline]
    pub(crate) fn span_of_token(self) -> Range<usize> {
        let (text, start) = (self.bytes(), self.start());
        // Mostly the next token follows at once, or after a separator and a space. That spares reading
        // this one, whose length a CPU cannot predict. A comment ends in a slash or a line end.
        if let Some(next) = self.document.entries.get(self.position + 1) {
            let mut end = next.start();
            end -= usize::from(text[end - 1] == b' ');
            end -= usize::from(matches!(text[end - 1], b',' | b':'));
            if text[end - 1] > b' ' && text[end - 1] != b'/' {
                return start..end;
            }
        }
        start..token::end(text, start)
    }

    /// The value exactly as it is written.
    #[inline]
    pub fn source(self) -> &'doc str {
        &self.document.text[self.span()]
    }

    /// What the comment at the end of the value's last line says, unless another value is in between.
    ///
    /// ```
    /// use jp_text::{JsonLike, Parser};
    ///
    /// let document = Parser::new().allow_comments(true).into_document("[1, // one\n 2]")?;
    /// assert_eq!(document.root().element(0).unwrap().comment(), Some("one"));
    /// # Ok::<(), jp_text::Error>(())
    /// ```
    pub fn comment(self) -> Option<&'doc str> {
        jp_layout::Comments::Slashes.text_after(self.document.text, self.span().end)
    }

    #[inline]
    pub(crate) fn bytes(self) -> &'doc [u8] {
        self.document.text.as_bytes()
    }

    #[inline]
    pub(crate) fn entry(self) -> Entry {
        #[cfg(test)]
        crate::work::count_look();
        self.document.entries[self.position]
    }

    #[inline]
    pub(crate) fn start(self) -> usize {
        self.entry().start()
    }

    #[inline]
    pub(crate) fn first_byte(self) -> u8 {
        self.bytes()[self.start()]
    }

    /// Where its own name starts, given that it is a member. Another copy of that name may follow.
    #[cfg(feature = "unstable")]
    pub fn name_start(self) -> usize {
        self.at(self.position.saturating_sub(1)).start()
    }

    /// The token at another position of the same index.
    #[inline]
    pub(crate) fn at(self, position: usize) -> Self {
        Self { position, ..self }
    }

    /// The closing bracket of a container; a scalar itself.
    #[inline]
    pub(crate) fn last(self) -> Self {
        self.at(self.position + self.entry().extent() - 1)
    }

    #[inline]
    fn number(self) -> Number<'doc> {
        let start = self.start();
        let digits = &self.document.text[start..token::number_end(self.bytes(), start)];
        Number::parse(digits).expect("the scan has validated every number")
    }
}

impl<'doc> JsonLike<'doc> for Node<'doc> {
    type Name = Name<'doc>;
    type Elements = Elements<'doc>;
    type Members = Members<'doc>;

    const MAY_REPEAT_NAMES: bool = true;
    const MATCHES_NAMES_EXACTLY: bool = true;

    #[inline]
    fn view(self) -> View<'doc, Elements<'doc>, Members<'doc>> {
        match self.first_byte() {
            b'{' => View::Object(Members::of(self)),
            b'[' => View::Array(Elements::of(self)),
            b'"' => View::String(string::value(self.document.text, self.start())),
            b't' => View::Bool(true),
            b'f' => View::Bool(false),
            b'n' => View::Null,
            _ => View::Number(self.number()),
        }
    }

    #[inline]
    fn kind(self) -> Kind {
        const BY_FIRST_BYTE: [Kind; 256] = {
            let mut kinds = [Kind::Number; 256];
            kinds[b'{' as usize] = Kind::Object;
            kinds[b'[' as usize] = Kind::Array;
            kinds[b'"' as usize] = Kind::String;
            kinds[b't' as usize] = Kind::Bool;
            kinds[b'f' as usize] = Kind::Bool;
            kinds[b'n' as usize] = Kind::Null;
            kinds
        };
        BY_FIRST_BYTE[usize::from(self.first_byte())]
    }

    #[inline]
    fn as_bool(self) -> Option<bool> {
        (self.kind() == Kind::Bool).then(|| self.first_byte() == b't')
    }

    #[inline]
    fn as_number(self) -> Option<Number<'doc>> {
        (self.kind() == Kind::Number).then(|| self.number())
    }

    #[inline]
    fn as_string(self) -> Option<Cow<'doc, str>> {
        (self.first_byte() == b'"').then(|| string::value(self.document.text, self.start()))
    }

    #[inline]
    fn elements(self) -> Option<Elements<'doc>> {
        (self.first_byte() == b'[').then(|| Elements::of(self))
    }

    #[inline]
    fn members(self) -> Option<Members<'doc>> {
        (self.first_byte() == b'{').then(|| Members::of(self))
    }

    #[inline]
    fn child_count(self) -> usize {
        match self.first_byte() {
            b'[' => lookup::element_count(self),
            b'{' => lookup::member_count(self),
            _ => 0,
        }
    }

    #[inline]
    fn has_children(self) -> bool {
        self.entry().extent() > 2
    }

    #[inline(always)]
    fn element(self, index: usize) -> Option<Self> {
        if self.first_byte() == b'[' { lookup::element(self, index) } else { None }
    }

    #[inline(always)]
    fn member(self, name: &str) -> Option<(Name<'doc>, Self)> {
        let name =
            if self.first_byte() == b'{' { lookup::member(self, name)? } else { return None };
        Some((name, name.value()))
    }

    /// The address of the value's entry in the index.
    #[inline]
    fn identity(self) -> usize {
        std::ptr::from_ref(&self.document.entries[self.position]).addr()
    }

    #[inline]
    fn json_text(self) -> Option<&'doc str> {
        Some(self.source())
    }
}

impl serde::Serialize for Node<'_> {
    /// As [`jp_value::serializable`] does. For the very text, use `Display`.
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        jp_value::serializable(*self).serialize(serializer)
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Node({self})")
    }
}
