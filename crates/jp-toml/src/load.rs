//! From the events of a valid text to its items and statements.
//!
//! `toml_edit` has checked the text, but its tree remembers only the first place of each table's
//! name. The events of its own parser have them all.

use std::borrow::Cow;
use std::vec;

use indexmap::IndexMap;
use jp_layout::{Lines, Span};
use jp_value::Number;
use toml_parser::decoder::ScalarKind;
use toml_parser::parser::{Event, EventKind, parse_document};
use toml_parser::{Raw, Source};

use crate::document::{Form, Item, Statement};
use crate::{Document, Error, ErrorKind};

impl<'text> Document<'text> {
    /// Reads a text by TOML 1.1.
    ///
    /// # Errors
    ///
    /// The first fault in the text, or that it nests more than 80 levels.
    pub fn parse(text: &'text str) -> Result<Self, Error> {
        if let Err(error) = toml_edit::Document::parse(text) {
            let offset = error.span().map_or(0, |span| span.start);
            return Err(Error::new(ErrorKind::Syntax(error.message().into()), text, offset));
        }
        Ok(valid(text))
    }
}

pub(crate) fn valid(text: &str) -> Document<'_> {
    let mut events = Vec::new();
    let mut keep = |event: Event| {
        use EventKind::{Comment, KeySep, Newline, ValueSep, Whitespace};
        if !matches!(event.kind(), Whitespace | Comment | Newline | KeySep | ValueSep) {
            events.push(event);
        }
    };
    parse_document(&Source::new(text).lex().into_vec(), &mut keep, &mut ());
    let document = Document {
        text,
        line_end: Lines(text).line_end_near(0),
        items: Vec::new(),
        statements: Vec::new(),
    };
    let mut loader = Loader { document, events: events.into_iter(), floor: 0 };
    loader.add(Form::Section, 0..text.len());
    // The tables around the statements that are being read.
    let mut section = vec![0];
    while let Some(event) = loader.events.next() {
        if event.kind() == EventKind::SimpleKey {
            loader.pair(event, section[section.len() - 1]);
        } else {
            section = loader.header(event);
        }
        let end = loader.floor;
        section[1..].iter().for_each(|&table| loader.document.items[table].span.end = end);
    }
    loader.document
}

struct Loader<'t> {
    document: Document<'t>,
    events: vec::IntoIter<Event>,
    /// The end of the last value or header.
    floor: usize,
}

impl<'t> Loader<'t> {
    /// Reads a header, and returns the items on the way from the root to its table.
    fn header(&mut self, opener: Event) -> Vec<usize> {
        let (names, end) = self.key(None);
        let (span, is_element) =
            (opener.span().start()..end, opener.kind() == EventKind::ArrayTableOpen);
        let (mut way, mut keys, count) = (vec![0], Vec::new(), names.len());
        for (index, (name, key)) in names.into_iter().enumerate() {
            let is_array = is_element && index + 1 == count;
            let form = if is_array { Form::Sections } else { Form::Implicit };
            let child = self.member(way[way.len() - 1], name, form, span.clone());
            if is_array {
                let element = self.add(Form::Section, span.clone());
                self.document.items[child].elements.push(element);
            }
            keys.push((key, child));
            way.push(child);
            way.extend(self.document.items[child].elements.last());
        }
        let (item, statements) = (way[way.len() - 1], &mut self.document.statements);
        let table = &mut self.document.items[item];
        (table.form, table.statement, table.floor) =
            (Form::Section, Some(statements.len()), self.floor);
        statements.push(Statement { span, keys, item });
        self.floor = end;
        way
    }

    /// Reads a pair of `table`, whose key starts with `first`.
    fn pair(&mut self, first: Event, table: usize) {
        let (number, start) = (self.document.statements.len(), first.span().start());
        let (mut item, mut keys) = (table, Vec::new());
        for (name, key) in self.key(Some(first)).0 {
            let parent = &mut self.document.items[item];
            parent.last_pair = Some(number);
            if parent.form == Form::Implicit {
                parent.form = Form::Dotted;
            }
            item = self.member(item, name, Form::Dotted, start..start);
            keys.push((key, item));
        }
        self.document.statements.push(Statement { span: start..start, keys, item });
        self.document.items[item].statement = Some(number);
        if let Some(event) = self.events.next() {
            self.value(event, item);
        }
        let Document { items, statements, .. } = &mut self.document;
        statements[number].span.end = self.floor;
        statements[number].keys.iter().for_each(|&(_, named)| items[named].span.end = self.floor);
    }

    /// Makes `item` the value that starts with `first`.
    fn value(&mut self, first: Event, item: usize) {
        let mut end = first.span().end();
        let form = match first.kind() {
            EventKind::Scalar => self.scalar(first),
            EventKind::ArrayOpen => Form::Array,
            _ => Form::InlineTable,
        };
        while let Some(event) =
            (first.kind() != EventKind::Scalar).then(|| self.events.next()).flatten()
        {
            match event.kind() {
                EventKind::ArrayClose | EventKind::InlineTableClose => {
                    end = event.span().end();
                    break;
                }
                EventKind::SimpleKey => self.pair(event, item),
                _ => {
                    let element = self.add(Form::Array, 0..0);
                    self.document.items[item].elements.push(element);
                    self.value(event, element);
                }
            }
        }
        let item = &mut self.document.items[item];
        (item.form, item.span, self.floor) = (form, first.span().start()..end, end);
    }

    fn scalar(&self, event: Event) -> Form<'t> {
        let (raw, mut decoded) = (self.raw(event), Cow::Borrowed(""));
        let number = |number: Number<'_>| Form::Number(number.into());
        match raw.decode_scalar(&mut decoded, &mut ()) {
            // TOML allows this, and so a string of several lines is the same on every system.
            ScalarKind::String if raw.as_str().contains("\r\n") => {
                let plain = raw.as_str().replace("\r\n", "\n");
                let (raw, mut decoded) =
                    (Raw::new_unchecked(&plain, event.encoding(), event.span()), String::new());
                let _ = raw.decode_scalar(&mut decoded, &mut ());
                Form::String(decoded.into())
            }
            ScalarKind::String => Form::String(decoded),
            ScalarKind::Boolean(value) => Form::Bool(value),
            ScalarKind::DateTime => Form::Date(
                decoded
                    .parse::<toml_edit::Datetime>()
                    .map_or(decoded.to_string(), |date| date.to_string()),
            ),
            ScalarKind::Integer(radix) => {
                number(i64::from_str_radix(&decoded, radix.value()).unwrap_or_default().into())
            }
            ScalarKind::Float => {
                let value = decoded.parse::<f64>().unwrap_or(f64::NAN);
                let name = if value.is_nan() {
                    "nan"
                } else if value < 0.0 {
                    "-inf"
                } else {
                    "inf"
                };
                Number::parse(raw.as_str())
                    .or(Number::from_f64(value))
                    .map_or(Form::NotFinite(name), number)
            }
        }
    }

    /// The parts of a key, and the end of the `=` or bracket after them.
    fn key(&mut self, first: Option<Event>) -> (Vec<(Cow<'t, str>, Span)>, usize) {
        let (mut parts, mut next) = (Vec::new(), first.or_else(|| self.events.next()));
        while let Some(event) = next.filter(|event| event.kind() == EventKind::SimpleKey) {
            let mut name = Cow::Borrowed("");
            self.raw(event).decode_key(&mut name, &mut ());
            parts.push((name, event.span().start()..event.span().end()));
            next = self.events.next();
        }
        (parts, next.map_or(self.floor, |event| event.span().end()))
    }

    /// The member of `table` that has this name, which is made in this form if there is none.
    fn member(&mut self, table: usize, name: Cow<'t, str>, form: Form<'t>, span: Span) -> usize {
        let next = self.document.items.len();
        let member = *self.document.items[table].members.entry(name).or_insert(next);
        if member == next { self.add(form, span) } else { member }
    }

    fn add(&mut self, form: Form<'t>, span: Span) -> usize {
        let (members, elements, floor) = (IndexMap::new(), Vec::new(), self.floor);
        self.document.items.push(Item {
            form,
            span,
            members,
            elements,
            statement: None,
            last_pair: None,
            floor,
        });
        self.document.items.len() - 1
    }

    fn raw(&self, event: Event) -> Raw<'t> {
        let text = &self.document.text[event.span().start()..event.span().end()];
        Raw::new_unchecked(text, event.encoding(), event.span())
    }
}
