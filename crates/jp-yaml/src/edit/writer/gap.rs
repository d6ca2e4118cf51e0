//! Fitting a value between its indicator and the next line, with the comments that were there.
//!
//! Where the new value can start as the old one did, the gap before it is copied. Otherwise the
//! comments are gathered and put back: `a: 1  # c` becomes `a:  # c` above a new block mapping.

use std::borrow::Cow;

use jp_layout::Span;
use jp_value::{JsonLike, Kind};

use super::body::Body;
use super::{Owner, Site, Writer, Written};
use crate::Node;
use crate::edit::output::OpenBlock;
use crate::edit::scalar::{self, Room};
use crate::node::comments::comment_in;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Properties<'p> {
    pub(super) anchor: Option<&'p str>,
    /// Empty if there is none.
    pub(super) tag: &'p str,
}

impl<'a> Writer<'a> {
    /// Writes the gap after the indicator, the properties and the body, with the comment `beside`
    /// in the place of the line's own.
    pub(super) fn put(
        &mut self,
        kind: Kind,
        body: Body<'a>,
        properties: Properties<'_>,
        site: Site<'a>,
        beside: &str,
    ) -> Written {
        let beside = &*spaced_like(site.old.and_then(Node::beside), beside);
        let floor = if site.owner == Owner::Root { usize::MAX } else { self.out.len() };
        let is_block = matches!(body, Body::Block(..));
        let kept = site.old.filter(|old| {
            let tag = old.tag().filter(|_| !old.is_alias()).unwrap_or_default();
            Properties { anchor: old.anchor(), tag } == properties
                && old.is_block_collection() == is_block
                && (!is_block || old.beside().unwrap_or_default() == beside)
                && (!is_block || old.kind() == kind)
        });
        let around = if let Some(old) = kept {
            self.copy_gap(old, &body, site);
            Around { beside, below: Vec::new() }
        } else {
            let is_emptied = matches!(&body, Body::Flow(items, _) if items.is_empty());
            let around = Around::of(site.old, is_emptied, beside);
            self.new_gap(kind, &body, properties, site, &around);
            around
        };
        match body {
            Body::Block(items, model) => {
                let has_moved =
                    |it: &Node<'_>| site.old.is_none_or(|old| old.position != it.position);
                if let Some(model) = model.filter(has_moved) {
                    self.bring_first_comments(model);
                }
                return self.block(&items, model, floor);
            }
            Body::Same(old) => {
                self.out.copy(old.content(), site.shift);
                self.finish_copy(old, site);
            }
            Body::Text(text) if text.starts_with(['|', '>']) => {
                self.block_scalar(&text, around.beside, site);
            }
            Body::Text(text) => {
                let wrapped = site.old.and_then(Node::wrap_column).map(|it| site.shift.of(it));
                let column = wrapped.filter(|&it| it > site.column);
                self.out.push_lines(&text, column.unwrap_or(site.column + self.habits.step()));
                self.finish_line(kept, around.beside, site);
            }
            Body::Flow(items, model) => {
                self.flow(kind, &items, model, site)?;
                self.finish_line(kept, around.beside, site);
            }
        }
        for lines in around.below.into_iter().filter(|_| site.room() != Room::Flow) {
            self.out.copy_trivia(lines, site.shift);
        }
        Ok(None)
    }

    fn copy_gap(&mut self, old: Node<'a>, body: &Body<'a>, site: Site<'a>) {
        self.out.copy(old.after_indicator()..old.content().start, site.shift);
        // Only after quotes can a value touch its colon.
        let is_tight = old.has_indicator()
            && old.after_indicator() == old.content().start
            && !old.lines().0[..old.lead()].ends_with(['"', '\'']);
        match body {
            Body::Text(text) if text.is_empty() => {
                let line = self.out.take_line();
                self.out.push(line.trim_end());
            }
            Body::Text(_) if is_tight => self.out.push(" "),
            Body::Text(_) | Body::Flow(..) if old.content().is_empty() => self.out.push(" "),
            _ => {}
        }
    }

    fn new_gap(
        &mut self,
        kind: Kind,
        body: &Body<'a>,
        properties: Properties<'_>,
        site: Site<'a>,
        around: &Around<'_>,
    ) {
        let has_indicator = match site.owner {
            Owner::Root => site.old.is_some_and(Node::has_indicator),
            owner => owner != Owner::FlowList,
        };
        let spaces = |node: Node<'a>| &node.lines().0[node.after_indicator()..node.span().start];
        let pad = site.old.or(site.neighbour).map(spaces);
        let pad = pad.filter(|it| !it.is_empty() && it.bytes().all(|byte| byte == b' '));
        let mut pad = if has_indicator { pad.unwrap_or(" ") } else { "" };
        for (sign, property) in [("&", properties.anchor.unwrap_or_default()), ("", properties.tag)]
        {
            if !property.is_empty() {
                self.out.push(&format!("{pad}{sign}{property}"));
                pad = " ";
            }
        }
        // A collection that had lines of its own keeps their column.
        let like = site.old.filter(|old| old.is_block_collection() && old.kind() == kind);
        let like = like.filter(|old| old.lines().is_first_on_line(old.content().start));
        let can_share_line =
            properties == Properties::default() && (!has_indicator || site.owner == Owner::Dash);
        match body {
            Body::Text(text) if text.is_empty() => {}
            Body::Block(..) if !can_share_line || !around.is_empty() || like.is_some() => {
                self.out.push(if pad.is_empty() {
                    around.beside.trim_start()
                } else {
                    around.beside
                });
                self.out.start_line();
                for lines in &around.below {
                    self.out.copy_trivia(lines.clone(), site.shift);
                }
                self.out.start_line();
                self.out.spaces(match (like, site.owner) {
                    (Some(old), _) => site.shift.of(old.column()),
                    (None, Owner::Root) => 0,
                    (None, Owner::Dash) => site.column + 2,
                    (None, _) => site.column + self.habits.under_key(kind),
                });
            }
            _ => self.out.push(pad),
        }
    }

    /// Ends the line of a new value with `comment`, or else as that of `old` ended.
    fn finish_line(&mut self, old: Option<Node<'a>>, comment: &str, site: Site<'a>) {
        match old.filter(|old| !old.is_block_scalar()) {
            _ if site.room() == Room::Flow => {}
            Some(old) => self.out.finish_line(old.span().end, comment),
            None => {
                self.out.push(comment);
                self.out.end_line();
            }
        }
    }

    /// Ends the line of a node that was copied.
    pub(super) fn finish_copy(&mut self, old: Node<'a>, site: Site<'a>) {
        if site.room() == Room::Flow {
            return;
        }
        self.out.finish_line(old.span().end, "");
        let last = old.at(old.positions().end - 1);
        self.out.open_block = last.is_block_scalar().then(|| OpenBlock {
            indent: last.block_indent().map_or(0, |indent| site.shift.of(indent)),
            chomping: last.header().chars().find(|it| matches!(it, '+' | '-')),
            sequel: Some((old.lines().next(old.span().end), site.shift)),
        });
    }

    fn block_scalar(&mut self, text: &str, comment: &str, site: Site<'a>) {
        let old_step = site
            .old
            .and_then(Node::block_indent)
            .and_then(|it| site.shift.of(it).checked_sub(site.column));
        let needs_digit = scalar::needs_digit(text);
        let step = old_step
            .filter(|&step| step > 0 && (step <= 9 || !needs_digit))
            .unwrap_or(self.habits.step());
        let (header, lines) = text.split_at(text.find('\n').unwrap_or(text.len()));
        let digit = if needs_digit { step.to_string() } else { String::new() };
        self.out.push(&format!("{}{digit}{}{comment}", &header[..1], &header[1..]));
        self.out.push_lines(lines, site.column + step);
        self.out.end_line();
        let indent = if lines.trim_matches('\n').is_empty() { 0 } else { site.column + step };
        self.out.open_block =
            Some(OpenBlock { indent, chomping: header.chars().nth(1), sequel: None });
    }
}

/// The comment that is `given`, as far from its value as the `old` one was; or else that.
fn spaced_like<'c>(old: Option<&'c str>, given: &'c str) -> Cow<'c, str> {
    match old {
        Some(old) if given.is_empty() => old.into(),
        Some(old) => {
            [&old[..old.len() - old.trim_start().len()], given.trim_start()].concat().into()
        }
        None => given.into(),
    }
}

/// The comments around an old value, which outlive it.
struct Around<'a> {
    /// For the line of the indicator.
    beside: &'a str,
    /// Lines that are blank or comments.
    below: Vec<Span>,
}

impl<'a> Around<'a> {
    /// Those between the entries count only if the old value `is_emptied`, and not replaced.
    fn of(old: Option<Node<'a>>, is_emptied: bool, fallback: &'a str) -> Self {
        let Some(old) = old else { return Self { beside: fallback, below: Vec::new() } };
        let (lines, mut beside, mut below) = (old.lines(), None, Vec::new());
        let gap =
            old.after_indicator()..lines.start(old.content().start).max(old.after_indicator());
        let offset = |comment: &str| comment.as_ptr().addr() - lines.0.as_ptr().addr();
        for (count, line) in lines.within(gap).enumerate() {
            let content = lines.0[line.clone()].trim_end_matches(['\n', '\r']);
            match comment_in(content) {
                comment if count == 0 => beside = comment,
                Some(comment) => below.push(offset(comment)..line.end),
                None => below.extend(content.trim().is_empty().then_some(line)),
            }
        }
        if !old.is_block_collection() {
            let last = old.beside().filter(|_| beside.is_some());
            below.extend(last.map(|last| offset(last)..lines.next(offset(last))));
        } else if is_emptied {
            let between = |((_, value), (key, _)): ((_, Node<'_>), (Node<'_>, _))| {
                lines.next(value.span().end)..lines.start(key.lead())
            };
            below.extend(old.listed().zip(old.listed().skip(1)).map(between));
        }
        Self { beside: beside.filter(|_| !old.is_block_collection()).unwrap_or(fallback), below }
    }

    fn is_empty(&self) -> bool {
        self.beside.is_empty() && self.below.is_empty()
    }
}
