//! From the parser's events to an index.
//!
//! The events give the exact place of scalars, aliases and brackets, but not of `-`, `?`, `:`,
//! anchors or nodes that are left out. Only those can lie between one event and the next, so a
//! cursor that follows the events finds them.

mod members;
mod scalar;

use std::ops::Range;

use foldhash::HashMap;
use granit_parser::{Event, Span, StrInput, StructureStyle, Tag};
use jp_layout::{Comments, Lines, Trivia};
use jp_value::{DEFAULT_MAX_DEPTH, Kind};

use crate::index::{Enclosure, Entry, Form, Index, MAX_SIZE, Small};
use crate::{Document, Error, ErrorKind, Schema};

/// Aliases may add this many bytes to a text, or `GROWTH_FACTOR` times its size if that is more.
const GROWTH: usize = 64 << 20;
const GROWTH_FACTOR: usize = 100;
/// What a node counts for beside its text: about its size in a tree.
const NODE_BYTES: usize = 80;
const MAX_BRACKETS: usize = 255;
const MARK: char = '\u{feff}';

type Events<'t> = granit_parser::Parser<'t, StrInput<'t>>;

pub(crate) struct Loader<'t> {
    events: Events<'t>,
    /// What of the text they are about.
    part: Range<usize>,
    /// The one being read.
    document: Document<'t>,
    /// Just past the last token.
    cursor: usize,
    open: Vec<Open>,
    /// The finished nodes that have an anchor, by its number.
    anchors: HashMap<usize, (usize, Size)>,
    /// How many bytes aliases have added.
    growth: usize,
}

/// A collection whose end is still to come.
struct Open {
    position: usize,
    anchor: usize,
    /// Keys count too.
    children: usize,
    size: Size,
}

/// What a node would take with its aliases written out.
#[derive(Clone, Copy)]
struct Size {
    bytes: usize,
    height: usize,
}

impl<'t> Loader<'t> {
    pub(crate) fn new(text: &'t str, schema: Schema) -> Self {
        let (part, events) = part_at(text, 0);
        Self {
            events,
            part,
            document: Document { text, span: 0..0, schema, index: Index::default() },
            cursor: 0,
            open: Vec::new(),
            anchors: HashMap::default(),
            growth: 0,
        }
    }

    /// The next document that has any content.
    pub(crate) fn next_document(&mut self) -> Result<Option<Document<'t>>, Error> {
        if self.document.text.len() > MAX_SIZE {
            return Err(self.fault(ErrorKind::SizeLimit(MAX_SIZE), 0));
        }
        // An event is too large to move about.
        while let Some(next) = &self.events.next_event() {
            let (event, span) = next.as_ref().map_err(|error| self.refusal(error))?;
            match *event {
                Event::DocumentStart { explicit, .. } => {
                    self.cursor =
                        if explicit { self.bytes(span).end } else { self.bytes(span).start };
                }
                Event::DocumentEnd { explicit, .. } => {
                    let document = self.finish(explicit.then(|| self.bytes(span).start));
                    if !document.root().span().is_empty() {
                        return Ok(Some(document));
                    }
                }
                Event::Scalar { ref value, style, anchor_id, ref tag, .. } => {
                    let mut entry = self.begin(span, anchor_id, tag.as_deref());
                    self.scalar(&mut entry, value, style, tag.as_deref(), span);
                    self.leaf(
                        entry,
                        anchor_id,
                        Size { bytes: NODE_BYTES + value.len(), height: 0 },
                    )?;
                }
                Event::Alias { anchor_id, .. } => self.alias(anchor_id, span)?,
                Event::SequenceStart { style, anchor_id, ref tag, .. } => {
                    let entry = self.begin(span, anchor_id, tag.as_deref());
                    self.open(Entry { kind: Kind::Array, ..entry }, style, anchor_id, span)?;
                }
                Event::MappingStart { style, anchor_id, ref tag, .. } => {
                    let entry = self.begin(span, anchor_id, tag.as_deref());
                    self.open(Entry { kind: Kind::Object, ..entry }, style, anchor_id, span)?;
                }
                Event::SequenceEnd { .. } | Event::MappingEnd { .. } => self.close(span)?,
                Event::StreamEnd { .. } if self.part.end < self.document.text.len() => {
                    (self.part, self.events) = part_at(self.document.text, self.part.end);
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// Takes the document, which goes on to its `...`, or else to the next one or the end of the text.
    fn finish(&mut self, end_marker: Option<usize>) -> Document<'t> {
        let Document { text, schema, .. } = self.document;
        let end = end_marker.map_or_else(|| self.next_token(), |at| Lines(text).next(at));
        self.anchors.clear();
        self.document.span.end = end;
        let next = Document { text, span: end..end, schema, index: Index::default() };
        std::mem::replace(&mut self.document, next)
    }

    /// Passes the indicator and the properties of the next node. The entry is that of a node with
    /// nothing after those.
    #[inline]
    fn begin(&mut self, span: &Span, anchor: usize, tag: Option<&Tag>) -> Entry {
        let text = self.document.text;
        let lead = self.indicator();
        let mut start = None;
        for _ in 0..usize::from(anchor != 0) + usize::from(tag.is_some()) {
            let at = self.next_token();
            start.get_or_insert(at);
            self.cursor = match span.tag_span().filter(|_| text[at..].starts_with('!')) {
                Some(tag) => self.bytes(&tag).end,
                None => text[at..].find(ends_anchor).map_or(text.len(), |length| at + length),
            };
        }
        if let Some(tag) = tag.filter(|tag| depends_on_directive(tag)) {
            let Index { entries, tags, .. } = &mut self.document.index;
            tags.insert(entries.len(), format!("!<{}{}>", tag.handle(), tag.suffix()));
        }
        // `place` fills in what is the same as the content, once that is known.
        let (at, unknown) = (Small::new(self.cursor), Small::new(usize::MAX));
        Entry {
            lead: lead.map_or(unknown, Small::new),
            start: start.map_or(unknown, Small::new),
            content: at,
            end: at,
            extent: Small::new(1),
            form: Form::Alias(at),
            kind: Kind::Null,
            has_links: anchor != 0,
            is_in_flow: self.open.last().is_some_and(|parent| {
                !self.document.root().at(parent.position).is_block_collection()
            }),
        }
    }

    /// Passes the `-`, `?` or `:` that leads to the next node, and any comma before that.
    #[inline]
    fn indicator(&mut self) -> Option<usize> {
        let text = self.document.text;
        let Some(parent) = self.open.last() else {
            let marker = text[..self.cursor].strip_suffix("---")?.len();
            return (self.next_token() < Lines(text).end(marker)).then_some(marker);
        };
        let Entry { form, kind, content, .. } = self.document.index.entries[parent.position];
        let is_block = matches!(form, Form::Collection { enclosure: Enclosure::Indentation, .. });
        let is_value = kind == Kind::Object && parent.children % 2 == 1;
        let mut at = self.next_token();
        if !is_block && !is_value && parent.children > 0 {
            at = self.token_after(at + 1);
        }
        let is_alone =
            || matches!(text.as_bytes().get(at + 1), None | Some(b' ' | b'\t' | b'\n' | b'\r'));
        let column = |at: usize| at - Lines(text).start(at);
        let is_there = match text.as_bytes().get(at) {
            Some(b'-') => is_block && kind == Kind::Array,
            Some(b'?') => kind == Kind::Object && !is_value && is_alone(),
            // After `? key`, a colon on a later line may belong to a mapping further out.
            Some(b':') if is_value && is_block => {
                is_alone()
                    && (at == self.cursor
                        || !Lines(text).is_first_on_line(at)
                        || column(at) >= column(content.get()))
            }
            Some(b':') => is_value,
            _ => false,
        };
        if is_there || !is_value {
            self.cursor = at + usize::from(is_there);
        }
        is_there.then_some(at)
    }

    fn alias(&mut self, anchor: usize, span: &Span) -> Result<(), Error> {
        let (entry, span) = (self.begin(span, 0, None), self.bytes(span));
        let Some(&(target, size)) = self.anchors.get(&anchor) else {
            return Err(self.fault(ErrorKind::Cycle, span.start));
        };
        self.grow(size.bytes, span.start)?;
        let entry = Entry {
            content: Small::new(span.start),
            end: Small::new(span.end),
            form: Form::Alias(Small::new(target)),
            kind: self.document.index.entries[target].kind,
            has_links: true,
            ..entry
        };
        self.leaf(entry, 0, size)
    }

    #[inline]
    fn leaf(&mut self, entry: Entry, anchor: usize, size: Size) -> Result<(), Error> {
        self.cursor = entry.end.get();
        let position = self.place(entry, size.height)?;
        self.adopt(position, anchor, size)
    }

    fn open(
        &mut self,
        entry: Entry,
        style: StructureStyle,
        anchor: usize,
        span: &Span,
    ) -> Result<(), Error> {
        let content = self.next_token();
        let enclosure = match style {
            StructureStyle::Block => Enclosure::Indentation,
            _ if matches!(&self.document.text[self.bytes(span)], "[" | "{") => Enclosure::Brackets,
            _ => Enclosure::Nothing,
        };
        self.cursor = content + usize::from(enclosure == Enclosure::Brackets);
        let form = Form::Collection { enclosure, len: Small::default(), table: None };
        let position = self.place(Entry { content: Small::new(content), form, ..entry }, 0)?;
        let size = Size { bytes: NODE_BYTES, height: 0 };
        self.open.push(Open { position, anchor, children: 0, size });
        Ok(())
    }

    fn close(&mut self, span: &Span) -> Result<(), Error> {
        let Some(Open { position, anchor, children, size }) = self.open.pop() else {
            return Ok(());
        };
        let closer = self.bytes(span).end;
        let entries = &mut self.document.index.entries;
        entries[position].extent = Small::new(entries.len() - position);
        if let Form::Collection { enclosure: Enclosure::Brackets, .. } = entries[position].form {
            self.cursor = closer;
        }
        entries[position].end = Small::new(self.cursor);
        members::settle(&mut self.document, position, children);
        self.adopt(position, anchor, size)
    }

    /// Adds an entry, for a node that reaches `height` levels further down.
    #[inline]
    fn place(&mut self, mut entry: Entry, height: usize) -> Result<usize, Error> {
        entry.start = Small::new(entry.start.get().min(entry.content.get()));
        entry.lead = Small::new(entry.lead.get().min(entry.start.get()));
        if self.open.len() + height > DEFAULT_MAX_DEPTH {
            return Err(self.fault(ErrorKind::DepthLimit(DEFAULT_MAX_DEPTH), entry.start.get()));
        }
        self.document.index.entries.push(entry);
        Ok(self.document.index.entries.len() - 1)
    }

    /// Makes a finished node the next child of its parent.
    #[inline]
    fn adopt(&mut self, position: usize, anchor: usize, size: Size) -> Result<(), Error> {
        if anchor != 0 {
            self.anchors.insert(anchor, (position, size));
        }
        let Some(parent) = self.open.last_mut() else { return Ok(()) };
        let entries = &mut self.document.index.entries;
        let Entry { kind, has_links, start, .. } = entries[position];
        let is_key = entries[parent.position].kind == Kind::Object && parent.children % 2 == 0;
        entries[parent.position].has_links |= has_links;
        parent.children += 1;
        parent.size.bytes += size.bytes;
        parent.size.height = parent.size.height.max(size.height + 1);
        if is_key && kind.is_container() {
            // Within another such key its quotes are escaped again, which doubles it each time.
            let key = self.document.root().at(position).resolved();
            let (key, name) = (key.position, jp_value::to_json_string(key));
            parent.size.bytes += name.len();
            self.grow(name.len(), start.get())?;
            self.document.index.names.insert(key, name);
        }
        Ok(())
    }

    fn grow(&mut self, bytes: usize, at: usize) -> Result<(), Error> {
        let limit = GROWTH.max(self.document.text.len().saturating_mul(GROWTH_FACTOR));
        self.growth = self.growth.saturating_add(bytes);
        if self.growth > limit { Err(self.fault(ErrorKind::AliasLimit(limit), at)) } else { Ok(()) }
    }

    /// The parser knows the offsets whenever its input is a string.
    #[inline]
    fn bytes(&self, span: &Span) -> Range<usize> {
        self.in_text(span.byte_range().unwrap_or_default())
    }

    #[inline]
    fn in_text(&self, in_part: Range<usize>) -> Range<usize> {
        self.part.start + in_part.start..self.part.start + in_part.end
    }

    #[inline]
    fn next_token(&self) -> usize {
        self.token_after(self.cursor)
    }

    #[inline]
    fn token_after(&self, at: usize) -> usize {
        Trivia::new(self.document.text.as_bytes(), Comments::Hash).end(at)
    }

    fn refusal(&self, error: &granit_parser::ScanError) -> Error {
        let kind = match error.kind() {
            granit_parser::ErrorKind::RecursionLimitExceeded => ErrorKind::DepthLimit(MAX_BRACKETS),
            _ => ErrorKind::Syntax(error.info()),
        };
        self.fault(
            kind,
            error.marker().byte_offset().map_or(self.cursor, |at| self.part.start + at),
        )
    }

    fn fault(&self, kind: ErrorKind, at: usize) -> Error {
        Error::new(kind, self.document.text, at)
    }
}

/// The part of `text` from `start` that one parser reads, and that parser.
///
/// Files that were joined end to end bring their byte-order marks with them, and the parser takes
/// one before a `---` for content. So each starts a part.
fn part_at(text: &str, start: usize) -> (Range<usize>, Events<'_>) {
    let opens_document = |&at: &usize| {
        let rest = &text[Trivia::new(text.as_bytes(), Comments::Hash).end(at + MARK.len_utf8())..];
        at > start
            && text[..at].ends_with(['\n', '\r'])
            && (rest.starts_with("---") || rest.starts_with('%'))
    };
    let mut marks = text[start..].match_indices(MARK).map(|(at, _)| start + at);
    let part = start..marks.find(opens_document).unwrap_or(text.len());
    let options = granit_parser::options! {
        emit_comments: false,
        bom_inside_document_as_content: true,
        flow_nesting_limit: MAX_BRACKETS,
        // The limit here comes first, and counts aliases too.
        block_nesting_limit: 2 * DEFAULT_MAX_DEPTH,
    };
    (part.clone(), Events::new_from_str_with_options(&text[part], options))
}

fn ends_anchor(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r' | ',' | '[' | ']' | '{' | '}')
}

fn depends_on_directive(tag: &Tag) -> bool {
    let usual = [("", ""), ("!", "!"), ("!", ""), ("!!", scalar::CORE_TAGS)];
    !usual.contains(&(tag.original_handle(), tag.handle()))
}
