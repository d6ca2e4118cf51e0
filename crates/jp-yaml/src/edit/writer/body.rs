//! The form that a value takes in its place: its tag, and block or flow style.

use std::borrow::Cow;

use jp_value::{JsonLike, Kind};

use super::entries::Item;
use super::moves::comments;
use super::{Owner, Site, Writer};
use crate::Node;
use crate::edit::scalar::{self, Room};
use crate::edit::{Value, yaml_spelling};
use crate::index::{Enclosure, Style};
use crate::schema::{is_base64, is_timestamp};

/// A value after its anchor and tag.
pub(super) enum Body<'a> {
    /// The scalar that the text has here.
    Same(Node<'a>),
    /// An alias, or a scalar as [`Spelling::text`](jp_value::Spelling::text) has it.
    Text(Cow<'a, str>),
    /// The entries, and the collection of the old text that they are written in.
    Flow(Vec<Item<'a>>, Option<Node<'a>>),
    Block(Vec<Item<'a>>, Option<Node<'a>>),
}

impl<'a> Writer<'a> {
    /// `is_same` says that a scalar is the one that the text has here.
    pub(super) fn body(
        &mut self,
        new: Value<'a>,
        is_same: bool,
        has_tag: bool,
        site: Site<'a>,
    ) -> Body<'a> {
        if !new.kind().is_container() {
            let same = site.old.filter(|_| is_same);
            return same.map_or_else(|| Body::Text(self.scalar(new, has_tag, site)), Body::Same);
        }
        let origin = new.origin().map(Node::resolved);
        let is_in_flow = site.room() == Room::Flow;
        let model = origin.filter(|origin| !(is_in_flow && origin.is_block_collection()));
        let items = self.items(new, model);
        let wants_lines = |item: &Item<'a>| match yaml_spelling(item.value) {
            _ if item.from.is_some() && comments(item) != Default::default() => true,
            Some(it) => {
                item.value.has_children() && it.text.is_empty()
                    || it.text.contains('\n')
                    || !it.above.is_empty()
                    || !it.beside.is_empty()
            }
            None => item.value.has_children(),
        };
        let is_block = !is_in_flow
            && !items.is_empty()
            && match origin {
                Some(origin) if origin.enclosure() != Some(Enclosure::Brackets) => {
                    origin.is_block_collection()
                }
                Some(origin) => {
                    !origin.has_children()
                        && !origin.source().contains('#')
                        && items.iter().any(wants_lines)
                }
                None => yaml_spelling(new)
                    .map_or_else(|| !self.wants_brackets(new, site), |it| it.text.is_empty()),
            };
        let model = model.filter(|model| model.is_block_collection() == is_block);
        if is_block { Body::Block(items, model) } else { Body::Flow(items, model) }
    }

    /// For a collection that brings no style of its own.
    fn wants_brackets(&self, new: Value<'a>, site: Site<'a>) -> bool {
        let like = site.old.or(site.neighbour).filter(|it| it.has_children());
        match (self.custom, like) {
            (Some(custom), _) if like.is_none_or(|it| it.kind() != new.kind()) => {
                custom.brackets(new)
            }
            _ => like.is_some_and(|it| !it.resolved().is_block_collection()),
        }
    }

    fn scalar(&self, new: Value<'a>, has_tag: bool, site: Site<'a>) -> Cow<'a, str> {
        let schema = self.document.schema;
        let fits = |text: &Cow<'_, str>| {
            scalar::fits(text, has_tag, new, schema, site.room())
                && !(text.is_empty()
                    && site.old.is_some_and(|old| old.span().start > old.lines().end(old.lead())))
        };
        if let Some(text) = yaml_spelling(new).map(|spelling| spelling.text).filter(fits) {
            return text;
        }
        let like =
            site.old.or(site.inherited).or(site.neighbour.filter(|_| site.room() == Room::Flow));
        let style = like.and_then(|like| like.resolved().style()).unwrap_or(Style::Plain);
        let custom = self.custom.map(|custom| custom.beside(site.neighbour));
        if new.kind() == Kind::Null
            && site.owner == Owner::Key
            && custom.is_some_and(|it| it.leaves_null_empty(site.old))
            && (fits(&"".into()) || site.old.is_some_and(Node::is_block_collection))
        {
            return "".into();
        }
        let old = site.old.or(site.inherited).filter(|old| old.kind() == Kind::String);
        let style = (custom.zip(new.as_string()))
            .map_or(style, |(custom, text)| custom.style(&text, old, site.room()));
        let is_crowded = site.room() != Room::Flow
            && !site.old.is_some_and(Node::is_block_scalar)
            && new.as_string().is_some_and(|text| text.contains('\n'))
            && self.out.is_crowded(self.sequel, site.column);
        let text = scalar::text(new, style, if is_crowded { Room::Line } else { site.room() });
        match site
            .old
            .filter(|old| new.kind() == Kind::String && old.source().contains(['\n', '\r']))
        {
            Some(old) => scalar::wrapped_like(&old.spelled().text, &text).into(),
            None => text,
        }
    }
}

/// A value from YAML has its own tag, or none. Any other takes that of a value of its own type.
pub(super) fn tag_for<'a>(new: Value<'a>, old: Option<Node<'a>>) -> Cow<'a, str> {
    if let Some(origin) = new.origin() {
        return origin.tag().unwrap_or_default().into();
    }
    let suits = |tag: &&str| match tag.trim_end_matches('>').rsplit([':', '!']).next() {
        Some("int") => new.as_number().is_some_and(jp_value::Number::is_integer),
        Some("float") => new.kind() == Kind::Number,
        Some("bool") => new.kind() == Kind::Bool,
        Some("null") => new.kind() == Kind::Null,
        Some("binary") => new.as_string().is_some_and(|text| is_base64(&text)),
        Some("timestamp") => new.as_string().is_some_and(|text| is_timestamp(&text)),
        _ => true,
    };
    let inherited = || old.filter(|old| old.kind() == new.kind()).and_then(Node::tag).filter(suits);
    yaml_spelling(new)
        .map_or_else(|| inherited().unwrap_or_default().into(), |spelling| spelling.tag)
}
