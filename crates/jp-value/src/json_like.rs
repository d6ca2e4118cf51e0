//! The trait through which documents are read.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::fmt;

use crate::{Number, Spelling};

/// A cheap handle to one node of a document that lives for `'doc`.
///
/// Only [`view`](Self::view) is required. The other methods are derived from it; override those
/// that your type can answer faster, above all [`member`](Self::member) and
/// [`element`](Self::element).
#[diagnostic::on_unimplemented(
    note = "a document is passed as a handle: `&value` for a `serde_json::Value`, `&*value` for one behind `&mut` or `Arc`, `document.root()` for a `jp_text::Document`"
)]
pub trait JsonLike<'doc>: Copy + 'doc {
    /// A member name: `&'doc str`, or a handle that makes the text only when it is converted.
    type Name: Clone + Into<Cow<'doc, str>> + 'doc;
    /// The elements of an array, in order.
    type Elements: Iterator<Item = Self> + 'doc;
    /// The members of an object, in document order.
    type Members: Iterator<Item = (Self::Name, Self)> + 'doc;

    /// Whether [`Members`](Self::Members) can yield one name twice, as JSON text can. The last
    /// copy is then the one that counts.
    const MAY_REPEAT_NAMES: bool = false;

    /// Whether [`member`](Self::member) finds a name just where it is spelled the same. That lets a
    /// set of queries read an object's members once, instead of looking up each of its names.
    const MATCHES_NAMES_EXACTLY: bool = false;

    /// What this node is and holds.
    fn view(self) -> View<'doc, Self::Elements, Self::Members>;

    /// The type of this node.
    #[inline]
    fn kind(self) -> Kind {
        match self.view() {
            View::Null => Kind::Null,
            View::Bool(_) => Kind::Bool,
            View::Number(_) => Kind::Number,
            View::String(_) => Kind::String,
            View::Array(_) => Kind::Array,
            View::Object(_) => Kind::Object,
        }
    }

    /// The value, if this is `true` or `false`.
    #[inline]
    fn as_bool(self) -> Option<bool> {
        if let View::Bool(value) = self.view() { Some(value) } else { None }
    }

    /// The value, if this is a number.
    #[inline]
    fn as_number(self) -> Option<Number<'doc>> {
        if let View::Number(value) = self.view() { Some(value) } else { None }
    }

    /// The text, if this is a string.
    #[inline]
    fn as_string(self) -> Option<Cow<'doc, str>> {
        if let View::String(value) = self.view() { Some(value) } else { None }
    }

    /// The elements, if this is an array.
    #[inline]
    fn elements(self) -> Option<Self::Elements> {
        if let View::Array(elements) = self.view() { Some(elements) } else { None }
    }

    /// The members, if this is an object.
    #[inline]
    fn members(self) -> Option<Self::Members> {
        if let View::Object(members) = self.view() { Some(members) } else { None }
    }

    /// How many items [`elements`](Self::elements) or [`members`](Self::members) yields; zero for
    /// a scalar.
    #[inline]
    fn child_count(self) -> usize {
        match self.view() {
            View::Array(elements) => elements.count(),
            View::Object(members) => members.count(),
            _ => 0,
        }
    }

    /// Whether this is an array or an object that is not empty.
    #[inline]
    fn has_children(self) -> bool {
        if !self.kind().is_container() {
            return false;
        }
        match self.view() {
            View::Array(mut elements) => elements.next().is_some(),
            View::Object(mut members) => members.next().is_some(),
            _ => false,
        }
    }

    /// The element at `index`, if this is an array that has one.
    #[inline]
    fn element(self, index: usize) -> Option<Self> {
        self.elements()?.nth(index)
    }

    /// The member that `name` selects, with its name as the document spells it.
    ///
    /// Every look-up by name comes through here, so overriding it changes how names match.
    #[inline]
    fn member(self, name: &str) -> Option<(Self::Name, Self)> {
        let mut found = self.members()?.filter(|(candidate, _)| candidate.clone().into() == name);
        if Self::MAY_REPEAT_NAMES { found.last() } else { found.next() }
    }

    /// A number that no other node of the document has, such as an address or an offset. Edits use
    /// it to tell the copies of a repeated name apart, and to notice a node of another document.
    /// The default, zero for every node, goes without both; keep it if subtrees can be shared.
    #[inline]
    fn identity(self) -> usize {
        0
    }

    /// How the document wrote this node, where its format says more than JSON can.
    #[inline]
    fn spelling(self) -> Option<Spelling<'doc>> {
        None
    }

    /// The JSON text of this node, if the document has that at hand. Two nodes with the same text
    /// are equal, which spares a comparison the look inside them.
    #[cfg(feature = "unstable")]
    #[inline]
    fn json_text(self) -> Option<&'doc str> {
        None
    }

    /// What the strings start with that stand for values which JSON lacks, if the document has any.
    /// Only [`view`](Self::view) shows such a string, so it can be copied but not read.
    #[cfg(feature = "unstable")]
    #[inline]
    fn stand_in_prefix() -> Option<&'static str> {
        None
    }

    /// This node as a `serde_json::Value`, if it is one. It spares a copy where one is needed.
    #[inline]
    fn as_json(self) -> Option<&'doc serde_json::Value> {
        None
    }
}

/// One level of a node: a scalar's value, or a container's children.
#[derive(Debug)]
pub enum View<'doc, Elements, Members> {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number(Number<'doc>),
    /// A string, without escapes.
    String(Cow<'doc, str>),
    /// An array.
    Array(Elements),
    /// An object.
    Object(Members),
}

impl<'doc, Elements, Members> View<'doc, Elements, Members> {
    /// The same, with other iterators. It serves a handle that wraps another.
    #[inline]
    pub fn map<E, M>(
        self,
        elements: impl FnOnce(Elements) -> E,
        members: impl FnOnce(Members) -> M,
    ) -> View<'doc, E, M> {
        match self {
            Self::Null => View::Null,
            Self::Bool(value) => View::Bool(value),
            Self::Number(number) => View::Number(number),
            Self::String(text) => View::String(text),
            Self::Array(all) => View::Array(elements(all)),
            Self::Object(all) => View::Object(members(all)),
        }
    }
}

/// The six types of JSON. Displays in lower case: `null`, `boolean`, `number` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool,
    /// A number.
    Number,
    /// A string.
    String,
    /// An array.
    Array,
    /// An object.
    Object,
}

impl Kind {
    /// Whether this is an array or an object.
    #[inline]
    pub fn is_container(self) -> bool {
        matches!(self, Self::Array | Self::Object)
    }

    /// The type's name, as it is displayed.
    pub fn name(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Bool => "boolean",
            Self::Number => "number",
            Self::String => "string",
            Self::Array => "array",
            Self::Object => "object",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The members that count, sorted by name: of a repeated name, only the last copy. Empty for
/// anything but an object.
pub fn distinct_members<'doc, J: JsonLike<'doc>>(object: J) -> Vec<(Cow<'doc, str>, J)> {
    sorted_by_name(object, 0)
}

/// The same for the members after the first `skipped`.
#[inline(never)]
pub(crate) fn sorted_by_name<'doc, J: JsonLike<'doc>>(
    object: J,
    skipped: usize,
) -> Vec<(Cow<'doc, str>, J)> {
    let Some(members) = object.members() else { return Vec::new() };
    let (mut names, values): (Vec<_>, Vec<_>) =
        members.skip(skipped).map(|(name, value)| (name.into(), value)).unzip();
    let positions = live_positions(&names);
    positions.into_iter().map(|at| (std::mem::take(&mut names[at]), values[at])).collect()
}

/// The position of each name's last copy, in the order of the names. Not generic, since a sort is a
/// lot of code to compile for each document type.
fn live_positions(names: &[Cow<'_, str>]) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..names.len()).collect();
    positions.sort_unstable_by_key(|&at| (&*names[at], Reverse(at)));
    positions.dedup_by_key(|at| &*names[*at]);
    positions
}
