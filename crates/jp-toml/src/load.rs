//! From the parser's events to items and statements, with TOML's rules on what may be defined where.

mod events;
mod scalar;

use std::ops::Range;

use jp_layout::Span;
use toml_parser::parser::{Event, EventKind};

use self::events::Events;
use crate::document::{Form, Item, Key, MAX_SIZE, Run, Small, Statement};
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
        let mut loader =
            Loader { document: Document::unread(text), events: Events::of(text), floor: 0 };
        match loader.run() {
            Ok(()) => Ok(loader.document),
            Err(Fault { reason, at }) => Err(Error::new(ErrorKind::Syntax(reason), text, at)),
        }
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

    fn duplicate(key: Key) -> Self {
        Self::new("duplicate key", key.span().start)
    }

    fn too_large() -> Self {
        Self::new("the text is larger than the size limit of 4 GiB", 0)
    }
}

struct Loader<'t> {
    document: Document<'t>,
    events: Events<'t>,
    /// The end of the last value or header.
    floor: usize,
}

impl Loader<'_> {
    fn run(&mut self) -> Result<(), Fault> {
        if self.document.text.len() > MAX_SIZE {
            return Err(Fault::too_large());
        }
        // The tables around the statements that are being read.
        let mut section = vec![0];
        while let Some(event) = self.events.read()? {
            if event.kind() == EventKind::SimpleKey {
                self.pair(event, section[section.len() - 1])?;
            } else {
                section = self.header(event)?;
            }
            for &table in &section[1..] {
                self.document.items[table].end = Small::new(self.floor);
            }
        }
        Ok(())
    }

    /// Reads a header, and returns the items on the way from the root to its table.
    fn header(&mut self, opener: Event) -> Result<Vec<usize>, Fault> {
        let first = self.events.read()?;
        let (keys, end) = self.keys(first)?;
        let (span, mut way) = (opener.span().start()..end, vec![0]);
        for number in keys.clone() {
            let is_last = number + 1 == keys.end;
            let is_array = is_last && opener.kind() == EventKind::ArrayTableOpen;
            let form = if is_array { Form::Sections } else { Form::Implicit };
            let (child, _) = self.member(way[way.len() - 1], number, form, span.clone())?;
            let (key, form) = (self.document.keys[number], self.document.items[child].form);
            match (form, is_last, is_array) {
                (Form::Sections, _, true) => {
                    _ = self.element(child, Form::Section, span.clone())?;
                }
                (Form::Implicit, _, false) => {}
                (_, true, _) => return Err(Fault::duplicate(key)),
                (form, ..) => extensible(form, key)?,
            }
            way.push(child);
            if form == Form::Sections {
                way.extend(
                    self.document.children_of(child).last().and_then(|it| it.map(Small::get)),
                );
            }
        }
        let (item, statements) = (way[way.len() - 1], &mut self.document.statements);
        let table = &mut self.document.items[item];
        (table.form, table.statement, table.floor) =
            (Form::Section, Some(Small::new(statements.len())), Small::new(self.floor));
        statements.push(Statement { span, keys: Run::new(keys), item });
        self.floor = end;
        Ok(way)
    }

    /// Reads a pair of `table`, whose key starts with `first`.
    fn pair(&mut self, first: Event, table: usize) -> Result<(), Fault> {
        let (statement, start) = (self.document.statements.len(), first.span().start());
        let ((keys, _), mut item) = (self.keys(Some(first))?, table);
        for number in keys.clone() {
            self.document.items[item].last_pair = Some(Small::new(statement));
            let is_new;
            (item, is_new) = self.member(item, number, Form::Dotted, start..start)?;
            let (key, form) = (self.document.keys[number], &mut self.document.items[item].form);
            if !is_new && number + 1 == keys.end || matches!(form, Form::Section | Form::Sections) {
                return Err(Fault::duplicate(key));
            }
            extensible(*form, key)?;
            *form = Form::Dotted;
        }
        let run = Run::new(keys.clone());
        self.document.statements.push(Statement { span: start..start, keys: run, item });
        self.document.items[item].statement = Some(Small::new(statement));
        if let Some(event) = self.events.read()? {
            self.value(event, item)?;
        }
        self.document.statements[statement].span.end = self.floor;
        for key in &self.document.keys[keys] {
            self.document.items[key.item.get()].end = Small::new(self.floor);
        }
        Ok(())
    }

    /// Makes `item` the value that starts with `first`.
    fn value(&mut self, first: Event, item: usize) -> Result<(), Fault> {
        let (form, end) = match first.kind() {
            EventKind::Scalar => {
                let (form, meaning) = scalar::scalar(self.document.text, first)?;
                self.document.define(span_of(first), &meaning);
                (form, first.span().end())
            }
            EventKind::ArrayOpen => (Form::Array, self.children(item)?),
            _ => (Form::InlineTable, self.children(item)?),
        };
        let item = &mut self.document.items[item];
        (item.form, item.start, item.end) =
            (form, Small::new(first.span().start()), Small::new(end));
        self.floor = end;
        Ok(())
    }

    /// Reads what is in the brackets of `item`, and says where they end.
    fn children(&mut self, item: usize) -> Result<usize, Fault> {
        while let Some(event) = self.events.read()? {
            match event.kind() {
                EventKind::ArrayClose | EventKind::InlineTableClose => {
                    return Ok(event.span().end());
                }
                EventKind::SimpleKey => self.pair(event, item)?,
                _ => {
                    let element = self.element(item, Form::Array, 0..0)?;
                    self.value(event, element)?;
                }
            }
        }
        Ok(self.document.text.len())
    }

    /// Reads the parts of a key from `next` on. Gives their numbers, and the end of the `=` or
    /// bracket after them.
    fn keys(&mut self, mut next: Option<Event>) -> Result<(Range<usize>, usize), Fault> {
        let first = self.document.keys.len();
        while let Some(event) = next.filter(|event| event.kind() == EventKind::SimpleKey) {
            if self.document.keys.len() - first == usize::from(MAX_DEPTH) {
                return Err(Fault::new("recursion limit", event.span().start()));
            }
            self.document.define(span_of(event), &scalar::name(self.document.text, event)?);
            self.document.keys.push(Key { text: Run::new(span_of(event)), item: Small::new(0) });
            next = self.events.read()?;
        }
        Ok((first..self.document.keys.len(), next.map_or(self.floor, |event| event.span().end())))
    }

    /// Has a key name its member of `table`. Gives that, and whether it had to be made, in this form.
    fn member(
        &mut self,
        table: usize,
        number: usize,
        form: Form,
        span: Span,
    ) -> Result<(usize, bool), Fault> {
        let key = Small::new(number);
        let earlier = self.document.find(table, self.document.name(key));
        let member = if let Some(earlier) = earlier {
            self.document.keys[earlier.get()].item
        } else {
            let member = self.add(form, span)?;
            self.document.add_member(table, key);
            member
        };
        self.document.keys[number].item = member;
        Ok((member.get(), earlier.is_none()))
    }

    fn element(&mut self, array: usize, form: Form, span: Span) -> Result<usize, Fault> {
        let element = self.add(form, span)?;
        self.document.add_child(array, element);
        Ok(element.get())
    }

    fn add(&mut self, form: Form, span: Span) -> Result<Small, Fault> {
        // With its unused room, that list can be a little longer than the text.
        if self.document.children.len() > MAX_SIZE {
            return Err(Fault::too_large());
        }
        self.document.items.push(Item::new(form, span, self.floor));
        Ok(Small::new(self.document.items.len() - 1))
    }
}

fn span_of(event: Event) -> Span {
    event.span().start()..event.span().end()
}

/// Fails if a `key` cannot lead on into what it names, since that is a value.
fn extensible(form: Form, key: Key) -> Result<(), Fault> {
    let name = match form {
        Form::Section | Form::Implicit | Form::Dotted | Form::Sections => return Ok(()),
        Form::Bool(_) => "boolean",
        Form::Integer => "integer",
        Form::Float | Form::NotFinite => "float",
        Form::String => "string",
        Form::Date => "datetime",
        Form::Array => "array",
        Form::InlineTable => "inline table",
    };
    let reason = format!("cannot extend value of type {name} with a dotted key");
    Err(Fault::new(reason, key.span().start))
}
