//! The handle to one value of a document.

use std::borrow::Cow;
use std::ops::Range;
use std::{fmt, slice};

use jp_layout::{Comments, Lines, Span};
use jp_value::{JsonLike, Kind, Notation, Number, Spelling, View};

use crate::Document;
use crate::document::{Form, Item, Small, Statement};

/// One value of a [`Document`]. Read it through [`JsonLike`], or query it. Dates, `inf` and `nan`
/// read as strings.
///
/// It displays as TOML: a table as a document of its own, and anything else as a value. A table with
/// more levels than [`to_string`](crate::to_string) writes displays as a value too.
#[derive(Clone, Copy)]
pub struct Node<'doc> {
    pub(crate) document: &'doc Document<'doc>,
    /// Of its item.
    pub(crate) position: usize,
}

impl Document<'_> {
    /// The top-level table.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node { document: self, position: 0 }
    }
}

impl<'doc> Node<'doc> {
    /// Where the value lies in the document's [`text`](Document::text), in bytes. A table without
    /// braces reaches from the first line that names it to the last line within it, so others may
    /// lie in between.
    pub fn span(self) -> Range<usize> {
        self.item().start.get()..self.item().end.get()
    }

    /// The parts of its [`span`](Self::span) that are its own, in order. Of a table without braces,
    /// each header and pair is one.
    ///
    /// ```
    /// use jp_toml::{Document, JsonLike};
    ///
    /// let document = Document::parse("a.x = 1\nb = 2\na.y = 3\n")?;
    /// let (_, table) = document.root().member("a").unwrap();
    /// assert!(table.own_spans().eq([0..7, 14..21]));
    /// assert_eq!(table.name_span("y"), Some(16..17));
    /// # Ok::<(), jp_toml::Error>(())
    /// ```
    pub fn own_spans(self) -> impl Iterator<Item = Range<usize>> {
        let whole = self.is_inline().then(|| self.span());
        let numbers = if whole.is_some() { Vec::new() } else { self.statements() };
        let span_of = move |number: usize| self.document.statements[number].span.clone();
        whole.into_iter().chain(numbers.into_iter().map(span_of))
    }

    /// Where the text first names this table's member `name`.
    pub fn name_span(self, name: &str) -> Option<Range<usize>> {
        let (member, statements) = (self.member(name)?.1, &self.document.statements);
        let begun = statements.partition_point(|it| it.span.start <= member.span().start);
        member.key_in(statements[..begun].last()?).map(|(_, key)| key)
    }

    /// The value exactly as it is written.
    pub fn source(self) -> &'doc str {
        &self.document.text[self.span()]
    }

    /// What the comment at the end of the value's last line says, unless another value is in between.
    /// A table without braces has that of its first header or pair.
    ///
    /// ```
    /// use jp_toml::{Document, JsonLike};
    ///
    /// let document = Document::parse("port = 80  # public\n")?;
    /// assert_eq!(document.root().member("port").unwrap().1.comment(), Some("public"));
    /// # Ok::<(), jp_toml::Error>(())
    /// ```
    pub fn comment(self) -> Option<&'doc str> {
        Comments::Hash.text_after(self.document.text, self.line_mark()?)
    }

    /// The end of the value, or of the statement whose comment is its own.
    pub(crate) fn line_mark(self) -> Option<usize> {
        if self.is_inline() {
            return Some(self.span().end);
        }
        let statements = &self.document.statements;
        let first = statements.partition_point(|it| it.span.start < self.span().start);
        Some(self.statement().or(statements.get(first))?.span.end)
    }

    #[inline]
    pub(crate) fn item(self) -> &'doc Item {
        &self.document.items[self.position]
    }

    #[inline]
    pub(crate) fn at(self, position: usize) -> Self {
        Self { position, ..self }
    }

    pub(crate) fn lines(self) -> Lines<'doc> {
        Lines(self.document.text)
    }

    /// Whether it is written in one piece, after an `=` or in an array.
    pub(crate) fn is_inline(self) -> bool {
        !self.has_headers() && self.item().form != Form::Dotted
    }

    pub(crate) fn has_headers(self) -> bool {
        matches!(self.item().form, Form::Section | Form::Implicit | Form::Sections)
    }

    /// The number of its own header or pair.
    pub(crate) fn number(self) -> Option<usize> {
        self.item().statement.map(Small::get)
    }

    /// The number of the last pair that a new member can follow.
    pub(crate) fn last_pair(self) -> Option<usize> {
        self.item().last_pair.map(Small::get)
    }

    /// Where the last scalar or header before it ends.
    pub(crate) fn floor(self) -> usize {
        self.item().floor.get()
    }

    /// The name of one of its members.
    pub(crate) fn name_at(self, index: usize) -> &'doc str {
        self.document.children_of(self.position)[index].map_or("", |key| self.document.name(key))
    }

    /// Which part of a statement's key names it, and where that is.
    pub(crate) fn key_in(self, statement: &Statement) -> Option<(usize, Span)> {
        let mut keys = self.document.keys_of(statement).iter().enumerate();
        keys.find(|(_, key)| key.item.get() == self.position).map(|(part, key)| (part, key.span()))
    }

    /// Of a table, these are only good for [`Members`].
    #[inline]
    fn listed(self) -> Elements<'doc> {
        Elements(self, self.document.children_of(self.position).iter())
    }

    /// The name that a key stands for, and the member that it names.
    #[inline]
    fn named_by(self, key: Small) -> (&'doc str, Self) {
        (self.document.name(key), self.at(self.document.keys[key.get()].item.get()))
    }

    /// Its own header or pair.
    pub(crate) fn statement(self) -> Option<&'doc Statement> {
        self.number().map(|number| &self.document.statements[number])
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> {
        let (mut elements, is_array) = (self.listed(), self.kind() == Kind::Array);
        let mut members = Members(elements.clone());
        std::iter::from_fn(move || if is_array { elements.next() } else { Some(members.next()?.1) })
    }

    /// The numbers of its own statement and of those that make what is in it, in the order of the
    /// text. Those within braces are part of a value.
    pub(crate) fn statements(self) -> Vec<usize> {
        let (mut numbers, mut pending) = (Vec::new(), vec![self]);
        while let Some(node) = pending.pop() {
            numbers.extend(node.number());
            pending.extend(node.children().take_while(|_| !node.is_inline()));
        }
        numbers.sort_unstable();
        numbers
    }

    /// The lines of comment directly above its statement, or above an element that starts a line.
    pub(crate) fn comments_above(self) -> Span {
        let (lines, start) =
            (self.lines(), self.statement().map_or(self.span(), |it| it.span.clone()).start);
        if lines.is_first_on_line(start) {
            lines.comments_above(lines.start(start), self.floor())
        } else {
            start..start
        }
    }

    /// Those of them that go along when it moves.
    pub(crate) fn own_comments_above(self) -> Span {
        self.lines().without_directives(self.comments_above())
    }
}

impl<'doc> JsonLike<'doc> for Node<'doc> {
    type Name = &'doc str;
    type Elements = Elements<'doc>;
    type Members = Members<'doc>;

    const MATCHES_NAMES_EXACTLY: bool = true;

    #[inline]
    fn view(self) -> View<'doc, Elements<'doc>, Members<'doc>> {
        let meaning = || self.document.meaning(self.span());
        match self.item().form {
            Form::Bool(value) => View::Bool(value),
            Form::Integer | Form::Float => {
                View::Number(Number::parse(meaning()).unwrap_or_default())
            }
            Form::String | Form::Date | Form::NotFinite => View::String(meaning().into()),
            Form::Array | Form::Sections => View::Array(self.listed()),
            _ => View::Object(Members(self.listed())),
        }
    }

    #[inline]
    fn kind(self) -> Kind {
        match self.item().form {
            Form::Bool(_) => Kind::Bool,
            Form::Integer | Form::Float => Kind::Number,
            Form::String | Form::Date | Form::NotFinite => Kind::String,
            Form::Array | Form::Sections => Kind::Array,
            _ => Kind::Object,
        }
    }

    fn child_count(self) -> usize {
        self.document.children_of(self.position).len()
    }

    fn element(self, index: usize) -> Option<Self> {
        let element = self.document.children_of(self.position).get(index);
        element.filter(|_| self.kind() == Kind::Array)?.map(|it| self.at(it.get()))
    }

    fn member(self, name: &str) -> Option<(&'doc str, Self)> {
        let key = (self.kind() == Kind::Object).then(|| self.document.find(self.position, name));
        key?.map(|key| self.named_by(key))
    }

    /// The address of the value's item.
    fn identity(self) -> usize {
        std::ptr::from_ref(self.item()).addr()
    }

    fn spelling(self) -> Option<Spelling<'doc>> {
        let (lines, statement) = (self.lines(), self.statement());
        let text: Cow<'_, str> = match self.item().form {
            Form::Array => "[".into(),
            Form::InlineTable | Form::Dotted => "{".into(),
            _ if self.has_headers() => "".into(),
            _ if self.source().contains('\r') => self.source().replace("\r\n", "\n").into(),
            _ => self.source().into(),
        };
        let mut spelling = Spelling::new(Notation::Toml, text);
        if statement.is_some() || self.is_inline() {
            let end = statement.map_or(self.span(), |it| it.span.clone()).end;
            spelling.beside = lines.comment_beside(end).unwrap_or_default().into();
            spelling.above = lines.unindented(self.comments_above()).into();
        }
        let last = statement.and_then(|it| it.keys.range().last());
        if let Some(key) = last.filter(|&key| self.document.keys[key].item.get() == self.position) {
            spelling.key = lines.0[self.document.keys[key].span()].into();
            spelling.name = Some(self.document.name(Small::new(key)).into());
        }
        Some(spelling)
    }
}

impl serde::Serialize for Node<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        jp_value::serializable(*self).serialize(serializer)
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Node").field(&self.source()).finish()
    }
}

/// The elements of an array.
#[derive(Clone, Debug)]
pub struct Elements<'doc>(Node<'doc>, slice::Iter<'doc, Option<Small>>);

impl<'doc> Iterator for Elements<'doc> {
    type Item = Node<'doc>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.1.next()?.map(|position| self.0.at(position.get()))
    }
}

/// The members of a table, in the order in which the text first names them.
#[derive(Clone, Debug)]
pub struct Members<'doc>(Elements<'doc>);

impl<'doc> Iterator for Members<'doc> {
    type Item = (&'doc str, Node<'doc>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let Elements(table, keys) = &mut self.0;
        keys.next()?.map(|key| table.named_by(key))
    }
}
