//! The entries of a collection in brackets.

use std::borrow::Cow;

use jp_layout::{Child, Moves, Outline, Snippet, Spacing};
use jp_value::{JsonLike, Kind};

use super::entries::Item;
use super::moves::comments_in_flow;
use super::{Excess, Owner, Site, Writer};
use crate::Node;
use crate::edit::output::Shift;
use crate::edit::yaml_spelling;
use crate::index::Enclosure;

impl<'a> Writer<'a> {
    /// Writes a collection in flow style, in the text of `model` if it has one.
    pub(super) fn flow(
        &mut self,
        kind: Kind,
        items: &[Item<'a>],
        model: Option<Node<'a>>,
        outer: Site<'a>,
    ) -> Result<(), Excess> {
        let is_in_place =
            model.zip(outer.old).is_some_and(|(model, old)| model.position == old.position);
        let owner = if kind == Kind::Object { Owner::FlowKey } else { Owner::FlowList };
        let shift = match model {
            Some(model) if !is_in_place => self.shift_of(model, outer),
            _ => outer.shift,
        };
        let site = Site { shift, ..Site::new(owner, outer.column) };
        let olds: Vec<_> = model.into_iter().flat_map(Node::listed).collect();
        let shows_layout = |model: &Node<'_>| {
            let is_emptied =
                items.is_empty() && !olds.is_empty() && !model.source().contains(['\n', '\r']);
            model.enclosure() == Some(Enclosure::Brackets) && !is_emptied
        };
        if let Some(model) = model.filter(shows_layout) {
            return self.revise(model, &olds, items, site);
        }

        let is_pair = is_in_place && matches!(items, [Item { place: Some(_), .. }]);
        let like = outer
            .old
            .or(outer.neighbour)
            .filter(|it| it.kind() == kind && it.enclosure() == Some(Enclosure::Brackets));
        let is_padded =
            |like: Node<'_>| like.lines().0[like.content().start + 1..].starts_with(' ');
        let padding = if !items.is_empty() && like.is_some_and(is_padded) { " " } else { "" };
        let [opener, closer] = match kind {
            _ if is_pair => ["", ""],
            Kind::Object => ["{", "}"],
            _ => ["[", "]"],
        };
        self.out.push(opener);
        let brings_comments = |item: &Item<'a>| {
            (model.is_none() || item.from.is_some()) && all_comments(item) != Default::default()
        };
        if !is_pair && items.iter().any(brings_comments) {
            self.entries_on_lines(items, site)?;
            self.out.push(closer);
            return Ok(());
        }
        for (count, item) in items.iter().enumerate() {
            self.out.push(if count == 0 { padding } else { ", " });
            match item.place {
                Some(place) => _ = self.kept_entry(item, olds[place], site)?,
                None => self.new_entry(item, like.and_then(|like| like.listed().next()), site)?,
            }
        }
        self.out.push(if is_pair { "" } else { padding });
        self.out.push(closer);
        Ok(())
    }

    /// Gives each entry a line, and so room for the comments that it brings from block style.
    fn entries_on_lines(&mut self, items: &[Item<'a>], site: Site<'a>) -> Result<(), Excess> {
        let outer = self.later_column(site);
        let column = outer + self.habits.step();
        for item in items {
            let (above, beside) = all_comments(item);
            // After its bracket, the comment that headed a block would be far from its key.
            let was_block = item.value.has_children()
                && yaml_spelling(item.value).is_some_and(|it| it.text.is_empty());
            let (ahead, after) = if was_block { (&*beside, "") } else { ("", &*beside) };
            self.out.comment_lines(above.lines().chain(ahead.lines()), column);
            self.out.spaces(column);
            self.new_entry(item, None, site)?;
            self.out.push(",");
            self.out.push(after);
        }
        self.out.end_line();
        self.out.spaces(outer);
        Ok(())
    }

    /// Where another line within brackets starts: as this one does, but further in than their owner.
    fn later_column(&self, site: Site<'a>) -> usize {
        let indent = self.out.line().len() - self.out.line().trim_start_matches(' ').len();
        if indent > site.column { indent } else { site.column + self.habits.step() }
    }

    /// Writes the comments of an entry that comes into a collection of the old text, above it.
    fn comments_ahead(&mut self, item: &Item<'a>, site: Site<'a>) {
        let (above, beside) = comments_in_flow(item);
        if above.is_empty() && beside.is_empty() {
            return;
        }
        let (column, line) = (self.later_column(site), self.out.take_line());
        let indent = if line.trim().is_empty() { line.len() } else { column };
        self.out.push(line.trim_end());
        self.out.comment_lines(above.lines().chain(beside.lines()), indent);
        self.out.spaces(indent);
    }

    fn revise(
        &mut self,
        model: Node<'a>,
        olds: &[(Node<'a>, Node<'a>)],
        items: &[Item<'a>],
        site: Site<'a>,
    ) -> Result<(), Excess> {
        let is_untouched = |item: &Item<'a>, (key, old): (Node<'a>, Node<'a>)| {
            item.value.unchanged().is_some_and(|it| it.position == old.position)
                && item.name.as_ref().is_none_or(|name| name == key.as_name())
                && !self.must_visit(key)
                && !self.must_visit(old)
        };
        let child = |item: &Item<'a>| Child {
            place: item.place,
            is_untouched: item.place.is_some_and(|place| is_untouched(item, olds[place])),
        };
        let children: Vec<_> = items.iter().map(child).collect();
        let (end_of, level) =
            (|place: usize| olds[place].1.span().end, " ".repeat(self.habits.step()));
        let outline = Outline::new(model.trivia(), model.content().start, olds.len(), &end_of);
        let spacing = Spacing { after_comma: " ", level: &level };
        let has_left = |place: usize| self.departed.contains(&olds[place].1.position);
        let (moves, mut snippets) = (Moves { arrival: &|_| None, has_left: &has_left }, Vec::new());
        let child = |index| children[index];
        outline.revise_with(items.len(), &child, moves, spacing, &mut |it| snippets.push(it));
        for snippet in snippets {
            match snippet {
                Snippet::Source(span) => {
                    self.out.make_room_for(&model.lines().0[span.clone()]);
                    self.out.copy(span, site.shift);
                }
                Snippet::Text(text) => {
                    self.out.make_room_for(text);
                    self.out.push(text);
                }
                Snippet::Kept { index, place, .. } => {
                    let has_arrived =
                        items[index].from.is_some_and(|it| it.position != olds[place].1.position);
                    if has_arrived
                        || items[index].value.origin().is_some_and(Node::is_block_collection)
                    {
                        self.comments_ahead(&items[index], site);
                    }
                    self.kept_entry(&items[index], olds[place], site)?;
                }
                Snippet::New { index, neighbour, .. } => {
                    self.comments_ahead(&items[index], site);
                    self.new_entry(&items[index], neighbour.map(|place| olds[place]), site)?;
                }
            }
        }
        Ok(())
    }

    /// How far the later lines of a collection go to the right when it moves to `site`.
    fn shift_of(&self, model: Node<'a>, site: Site<'a>) -> Shift {
        let lines = model.lines();
        if !lines.0[model.content()].contains(['\n', '\r']) {
            return Shift::default();
        }
        let line = &lines.0[lines.start(model.lead())..model.lead()];
        let old = line.len() - line.trim_start_matches([' ', '-']).len();
        let new = site.column.max(self.out.line().len() - self.out.line().trim_start().len());
        // Only at the root need they not be indented at all.
        let was_root = model.position == 0 && site.owner != Owner::Root;
        Shift::between(old, new + if was_root { self.habits.step() } else { 0 })
    }
}

/// The comments of an entry whose whole collection is written anew: also those further above it.
fn all_comments<'a>(item: &Item<'a>) -> (Cow<'a, str>, Cow<'a, str>) {
    let (above, beside) = comments_in_flow(item);
    let moved = item.value.origin().filter(|it| !it.is_shared && item.from.is_none());
    (moved.map_or(above, |node| node.comments_since_previous().into()), beside)
}
