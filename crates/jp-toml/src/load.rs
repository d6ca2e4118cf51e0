//! From the parser's events to items and statements, with TOML's rules on what may be defined where.

mod events;
mod scalar;

use std::borrow::Cow;
use std::vec;

use jp_layout::{Lines, Span};
use smallvec::SmallVec;
use toml_parser::parser::{Event, EventKind};

use self::events::Batches;
pub(crate) use self::scalar::name_in;
use crate::document::{Children, Form, Item, MAX_SIZE, Small, Statement};
use crate::{Document, Error, ErrorKind};

/// Of brackets, and of the parts of one key.
pub(crate) const MAX_DEPTH: u8 = 80;

impl<'text> Document<'text> {
    /// Reads a text by TOML 1.1.
    ///
    /// # Errors
    ///
    /// The first fault in the text, or that it nests more than 80 levels or has 4 GiB.
    pub fn parse(text: &'text str) -> Result<Self, Error> {
        let mut loader = Loader::new(text);
        match loader.run() {
            Ok(()) => Ok(loader.document),
            Err(Fault { reason, at }) => Err(Error::new(ErrorKind::Syntax(reason), text, at)),
        }
    }

    pub(crate) fn empty() -> Self {
        Loader::new("").document
    }
}

struct Fault {
    reason: String,
    at: usize,
}

impl Fault {
    #[cold]
    fn new(reason: impl Into<String>, at: usize) -> Self {
        Self { reason: reason.into(), at }
    }

    fn duplicate(key: &Span) -> Self {
        Self::new("duplicate key", key.start)
    }
}

/// The parts of a key: each name, and where it is written.
type Key<'t> = SmallVec<[(Cow<'t, str>, Span); 2]>;

struct Loader<'t> {
    document: Document<'t>,
    events: vec::IntoIter<Event>,
    /// The end of the last value or header.
    floor: usize,
}

impl<'t> Loader<'t> {
    fn new(text: &'t str) -> Self {
        let line_end = Lines(text).line_end_near(0);
        let document = Document { text, line_end, items: Vec::new(), statements: Vec::new() };
        let mut loader = Self { document, events: vec::IntoIter::default(), floor: 0 };
        loader.add(Form::Section, 0..text.len().min(MAX_SIZE));
        loader
    }

    fn run(&mut self) -> Result<(), Fault> {
        if self.document.text.len() > MAX_SIZE {
            return Err(Fault::new("the text is larger than the size limit of 4 GiB", 0));
        }
        // The tables around the statements that are being read.
        let mut section = vec![0];
        for events in Batches::of(self.document.text) {
            self.events = events?.into_iter();
            while let Some(event) = self.events.next() {
                if event.kind() == EventKind::SimpleKey {
                    self.pair(event, section[section.len() - 1])?;
                } else {
                    section = self.header(event)?;
                }
                for &table in &section[1..] {
                    self.document.items[table].end = Small::new(self.floor);
                }
            }
        }
        Ok(())
    }

    /// Reads a header, and returns the items on the way from the root to its table.
    fn header(&mut self, opener: Event) -> Result<Vec<usize>, Fault> {
        let (names, end) = self.key(None)?;
        let span = opener.span().start()..end;
        let (mut way, mut keys, count) = (vec![0], SmallVec::new(), names.len());
        for (index, (name, key)) in names.into_iter().enumerate() {
            let is_last = index + 1 == count;
            let is_array = is_last && opener.kind() == EventKind::ArrayTableOpen;
            let form = if is_array { Form::Sections } else { Form::Implicit };
            let (child, _) = self.member(way[way.len() - 1], name, form, span.clone());
            match (&self.document.items[child].form, is_last, is_array) {
                (Form::Sections, _, true) => {
                    let element = self.add(Form::Section, span.clone());
                    self.children(child).positions.push(Small::new(element));
                }
                (Form::Implicit, _, false) => {}
                (_, true, _) => return Err(Fault::duplicate(&key)),
                (form, ..) => extensible(form, &key)?,
            }
            keys.push((key, child));
            way.push(child);
            if self.document.items[child].form == Form::Sections {
                way.extend(self.children(child).positions.last().map(|it| it.get()));
            }
        }
        let (item, statements) = (way[way.len() - 1], &mut self.document.statements);
        let table = &mut self.document.items[item];
        (table.form, table.statement, table.floor) =
            (Form::Section, Some(Small::new(statements.len())), Small::new(self.floor));
        statements.push(Statement { span, keys, item });
        self.floor = end;
        Ok(way)
    }

    /// Reads a pair of `table`, whose key starts with `first`.
    fn pair(&mut self, first: Event, table: usize) -> Result<(), Fault> {
        let (number, start) = (self.document.statements.len(), first.span().start());
        let (names, _) = self.key(Some(first))?;
        let (mut item, mut keys, count) = (table, SmallVec::new(), names.len());
        for (index, (name, key)) in names.into_iter().enumerate() {
            self.children(item).last_pair = Some(Small::new(number));
            let is_new;
            (item, is_new) = self.member(item, name, Form::Dotted, start..start);
            let form = &mut self.document.items[item].form;
            if !is_new && index + 1 == count || matches!(form, Form::Section | Form::Sections) {
                return Err(Fault::duplicate(&key));
            }
            extensible(form, &key)?;
            *form = Form::Dotted;
            keys.push((key, item));
        }
        self.document.statements.push(Statement { span: start..start, keys, item });
        self.document.items[item].statement = Some(Small::new(number));
        if let Some(event) = self.events.next() {
            self.value(event, item)?;
        }
        let Document { items, statements, .. } = &mut self.document;
        statements[number].span.end = self.floor;
        for &(_, named) in &statements[number].keys {
            items[named].end = Small::new(self.floor);
        }
        Ok(())
    }

    /// Makes `item` the value that starts with `first`.
    fn value(&mut self, first: Event, item: usize) -> Result<(), Fault> {
        let mut end = first.span().end();
        let form = match first.kind() {
            EventKind::Scalar => scalar::scalar(self.document.text, first)?,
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
                EventKind::SimpleKey => self.pair(event, item)?,
                _ => {
                    let element = self.add(Form::Array, 0..0);
                    self.children(item).positions.push(Small::new(element));
                    self.value(event, element)?;
                }
            }
        }
        let item = &mut self.document.items[item];
        (item.form, item.start, item.end) =
            (form, Small::new(first.span().start()), Small::new(end));
        self.floor = end;
        Ok(())
    }

    /// The parts of a key, and the end of the `=` or bracket after them.
    fn key(&mut self, first: Option<Event>) -> Result<(Key<'t>, usize), Fault> {
        let (mut parts, mut next) = (Key::new(), first.or_else(|| self.events.next()));
        while let Some(event) = next.filter(|event| event.kind() == EventKind::SimpleKey) {
            let span = event.span().start()..event.span().end();
            if parts.len() == usize::from(MAX_DEPTH) {
                return Err(Fault::new("recursion limit", span.start));
            }
            parts.push((scalar::name(self.document.text, event)?, span));
            next = self.events.next();
        }
        Ok((parts, next.map_or(self.floor, |event| event.span().end())))
    }

    /// The member of `table` that has this name, and whether it had to be made, in this form.
    fn member(
        &mut self,
        table: usize,
        name: Cow<'t, str>,
        form: Form<'t>,
        span: Span,
    ) -> (usize, bool) {
        let children = self.children(table);
        if let Some(index) = children.index_of(&name) {
            return (children.positions[index].get(), false);
        }
        let member = self.add(form, span);
        self.children(table).insert(name, member);
        (member, true)
    }

    fn children(&mut self, item: usize) -> &mut Children<'t> {
        self.document.items[item].children.get_or_insert_default()
    }

    fn add(&mut self, form: Form<'t>, span: Span) -> usize {
        let [start, end, floor] = [span.start, span.end, self.floor].map(Small::new);
        self.document.items.push(Item { form, start, end, statement: None, floor, children: None });
        self.document.items.len() - 1
    }
}

/// Fails if a `key` cannot lead on into what it names, since that is a value.
fn extensible(form: &Form<'_>, key: &Span) -> Result<(), Fault> {
    let name = match form {
        Form::Section | Form::Implicit | Form::Dotted | Form::Sections => return Ok(()),
        Form::Bool(_) => "boolean",
        Form::Number(number) if number.as_number().is_integer() => "integer",
        Form::Number(_) | Form::NotFinite(_) => "float",
        Form::String(_) => "string",
        Form::Date(_) => "datetime",
        Form::Array => "array",
        Form::InlineTable => "inline table",
    };
    Err(Fault::new(format!("cannot extend value of type {name} with a dotted key"), key.start))
}
