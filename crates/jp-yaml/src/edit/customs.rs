//! Which quotes and brackets a text prefers, for a patch that is to follow its habits.

use foldhash::HashMap;
use jp_value::{JsonLike, Kind};

use super::Value;
use super::scalar::{self, Room};
use crate::Node;
use crate::index::Style;

/// How many nodes of a document are looked at.
const SAMPLE: usize = 10_000;
/// How many bytes a new list in brackets may take.
const SHORT_LIST: usize = 80;
/// Under these keys Docker and Kubernetes take the words of a command, which people write on one line.
const COMMANDS: [&str; 3] = ["command", "entrypoint", "test"];

#[derive(Default)]
pub(super) struct Customs<'a> {
    all: Custom,
    /// What stands under each key, or in the list under it.
    by_name: HashMap<&'a str, Custom>,
}

/// How often each way of writing a value was seen.
#[derive(Clone, Copy, Default)]
pub(super) struct Custom {
    /// Strings that need no quotes, without and with them.
    quoted: Votes,
    /// Strings in double quotes and in single ones.
    single: Votes,
    /// Lists of scalars with dashes and in brackets.
    bracketed: Votes,
    /// Nulls as a word and as nothing.
    empty: Votes,
    /// Whether a list here is a command, of which the text has none to go by.
    is_command: bool,
}

/// Against and for.
#[derive(Clone, Copy, Default)]
struct Votes([u32; 2]);

impl Votes {
    fn cast(&mut self, is_for: bool) {
        self.0[usize::from(is_for)] += 1;
    }

    fn or(self, other: Self) -> Self {
        if self.is_empty() { other } else { self }
    }

    fn is_empty(self) -> bool {
        self.0 == [0, 0]
    }

    fn is_won(self) -> bool {
        self.0[1] > self.0[0]
    }
}

impl<'a> Customs<'a> {
    pub(super) fn of(root: Node<'a>) -> Self {
        let mut customs = Self::default();
        let nodes = root.positions().take(SAMPLE).map(|position| root.at(position));
        for collection in nodes.filter(|it| !it.is_alias() && it.kind().is_container()) {
            for (key, value) in collection.listed().take(SAMPLE) {
                customs.all.observe(value);
                if collection.kind() == Kind::Object {
                    let named = customs.by_name.entry(key.as_name()).or_default();
                    named.observe(value);
                    if !value.is_alias() && value.kind() == Kind::Array {
                        value.listed().take(SAMPLE).for_each(|(_, it)| named.observe(it));
                    }
                }
            }
        }
        customs
    }

    /// That of the values under this key, and of the whole text where those show none.
    pub(super) fn under(&self, name: Option<&str>) -> Custom {
        let own = name.and_then(|name| self.by_name.get(name)).copied().unwrap_or_default();
        let is_command = own.bracketed.is_empty() && name.is_some_and(|it| COMMANDS.contains(&it));
        Custom { is_command, ..own }.or(self.all)
    }
}

impl Custom {
    /// That of a sibling, and this one where that shows none.
    pub(super) fn beside(self, sibling: Option<Node<'_>>) -> Self {
        let mut own = Self::default();
        if let Some(sibling) = sibling {
            own.observe(sibling);
        }
        // Strings in a row look alike, even if only some need their quotes.
        own.quoted = own.quoted.or(Votes([0, own.single.0.iter().sum()]));
        own.or(self)
    }

    /// The style for a string that takes the place of `old`, if of any.
    pub(super) fn style(self, text: &str, old: Option<Node<'_>>, room: Room) -> Style {
        let has_lines = |text: &str| text.contains('\n');
        let old_had_lines = old.and_then(JsonLike::as_string).is_some_and(|it| has_lines(&it));
        // A block is for lines, so it comes and goes with them.
        let kept = old.and_then(|old| old.resolved().style());
        let kept = kept.filter(|_| old_had_lines == has_lines(text) || text.ends_with("\n\n"));
        let is_word = self.is_command && room == Room::Flow;
        let wants_quotes = kept.is_none() && (is_word || self.quoted.is_won());
        match kept {
            Some(style) if style != Style::Plain => style,
            _ if has_lines(text) && !text.ends_with("\n\n") => Style::Literal,
            _ if !wants_quotes && scalar::needs_no_quotes(text, room) => Style::Plain,
            _ if text.contains('\'') => Style::DoubleQuoted,
            _ if self.single.is_won() || text.contains(['"', '\\']) => Style::SingleQuoted,
            _ => Style::DoubleQuoted,
        }
    }

    /// Whether `value` is a list of scalars that goes on one line.
    pub(super) fn brackets(self, value: Value<'_>) -> bool {
        let room = if self.is_command { 2 * SHORT_LIST } else { SHORT_LIST };
        let is_short = |json: String| json.len() <= room && !json.contains("\\n");
        (self.is_command || self.bracketed.is_won())
            && value.elements().is_some_and(|mut all| all.all(|it| !it.kind().is_container()))
            && is_short(jp_value::to_json_string(value))
    }

    /// For a null that takes the place of `old`, if of any. A block that loses its lines leaves its key.
    pub(super) fn leaves_null_empty(self, old: Option<Node<'_>>) -> bool {
        self.empty.is_won() || self.empty.is_empty() && old.is_some_and(Node::is_block_collection)
    }

    fn observe(&mut self, value: Node<'_>) {
        match (value.kind(), value.style()) {
            _ if value.is_alias() => {}
            (Kind::Null, _) => self.empty.cast(value.content().is_empty()),
            (Kind::String, Some(Style::Plain)) => self.quoted.cast(false),
            (Kind::String, Some(style @ (Style::SingleQuoted | Style::DoubleQuoted))) => {
                self.single.cast(style == Style::SingleQuoted);
                if value.as_string().is_some_and(|it| scalar::needs_no_quotes(&it, Room::Line)) {
                    self.quoted.cast(true);
                }
            }
            (Kind::Array, _) if value.listed().next().is_some_and(|it| !it.1.has_children()) => {
                self.bracketed.cast(!value.is_block_collection());
            }
            _ => {}
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            quoted: self.quoted.or(other.quoted),
            single: self.single.or(other.single),
            bracketed: self.bracketed.or(other.bracketed),
            empty: self.empty.or(other.empty),
            is_command: self.is_command || other.is_command,
        }
    }
}
