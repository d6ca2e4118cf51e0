//! Writing one value: what stays as it is, what stays an alias, and which anchor it gets.

mod block;
mod body;
mod entries;
mod flow;
mod gap;
mod moves;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::{mem, panic, thread};

use foldhash::{HashMap, HashSet};
use jp_patch::ErrorKind;
use jp_value::{DEFAULT_MAX_DEPTH, JsonLike, Spelling};

use self::body::{Body, tag_for};
use self::gap::Properties;
use super::anchors::{Anchors, Claim, Rules, is_target};
use super::customs::{Custom, Customs};
use super::habits::Habits;
use super::links::{self, Inline};
use super::output::{Output, Shift};
use super::scalar::Room;
use super::{Dropped, Value, yaml_spelling};
use crate::{Document, Node};

/// How many nodes of a document are examined for its habits.
const SAMPLE: usize = 1024;
/// Writing recurses. This many levels fit the 2 MiB of a default thread. More get `STACK` bytes.
const SHALLOW: usize = 100;
const STACK: usize = 16 << 20;

pub(super) struct Writer<'a> {
    document: &'a Document<'a>,
    out: Output<'a>,
    anchors: Anchors<'a>,
    habits: Habits,
    /// If the patch is to follow them.
    customs: Option<&'a Customs<'a>>,
    /// That of the innermost key.
    custom: Option<Custom>,
    /// Whether blank lines set the entries of the enclosing collection apart.
    is_in_spaced: bool,
    dropped: &'a Dropped,
    inline: &'a Inline<'a>,
    /// By their positions, what the sources of the merge keys ahead are to give.
    substitutes: BTreeMap<usize, Value<'a>>,
    /// A comment that comes with the next value.
    beside: Cow<'a, str>,
    /// Whether what is being written is, or lies in, something that stood elsewhere.
    is_moved: bool,
    /// Where the old text goes on after the new value that is being written.
    sequel: usize,
    depth: usize,
    max_depth: usize,
    copy_limit: usize,
    /// The positions of the members and elements that have moved away with their comments.
    departed: &'a HashSet<usize>,
}

/// What is to be written.
#[derive(Clone, Copy)]
pub(super) struct Task<'a, 'd> {
    pub(super) value: Value<'a>,
    pub(super) dropped: &'d Dropped,
    /// How many bytes of the old text may be repeated.
    pub(super) copy_limit: usize,
    /// Whether children may have traded places.
    pub(super) is_reordered: bool,
    pub(super) follows_habits: bool,
}

/// The limit that writing has passed.
pub(super) enum Excess {
    Depth,
    Copies,
}

/// Where the old text goes on after a value, if that may be past the line on which it ended.
type Written = Result<Option<usize>, Excess>;

/// Where a value is written. The output ends in its indicator, if it has one.
#[derive(Clone, Copy)]
struct Site<'a> {
    owner: Owner,
    /// Of the nearest key or dash in block style.
    column: usize,
    /// What the text had here.
    old: Option<Node<'a>>,
    /// How far that has moved.
    shift: Shift,
    /// What a merge key gave here, if the text had nothing.
    inherited: Option<Node<'a>>,
    /// A value nearby, whose style a new one takes.
    neighbour: Option<Node<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Root,
    Key,
    Dash,
    FlowKey,
    FlowList,
}

impl Site<'_> {
    fn new(owner: Owner, column: usize) -> Self {
        Self { owner, column, old: None, shift: Shift::default(), inherited: None, neighbour: None }
    }

    fn room(self) -> Room {
        match self.owner {
            Owner::Root => Room::Root,
            Owner::Key | Owner::Dash => Room::Block,
            Owner::FlowKey | Owner::FlowList => Room::Flow,
        }
    }
}

impl<'a> Writer<'a> {
    /// Appends to `text` what `write` makes of `value`, a second time if the anchors call for that.
    pub(super) fn run(
        document: &'a Document<'a>,
        Task { value, dropped, copy_limit, is_reordered, follows_habits }: Task<'a, '_>,
        text: &mut String,
        write: for<'w> fn(&mut Writer<'w>, Value<'w>) -> Result<(), Excess>,
    ) -> Result<(), ErrorKind> {
        let (inline, start) = (links::changed_inline(value, document.root(), dropped), text.len());
        let habits = Habits::default().refined(document.root(), SAMPLE);
        let customs = follows_habits.then(|| Customs::of(document.root()));
        let departed = moves::departed(value);
        let positions = departed.iter().map(|node| node.position).collect();
        let to_come = if is_reordered || !departed.is_empty() {
            links::anchored(value, document.root(), &inline)
        } else {
            HashMap::default()
        };
        let mut pass = |rules, max_depth| {
            text.truncate(start);
            let mut writer = Writer {
                document,
                out: Output::new(document, mem::take(text)),
                anchors: Anchors::under(rules, to_come.clone()),
                habits,
                customs: customs.as_ref(),
                custom: customs.as_ref().map(|it| it.under(None)),
                is_in_spaced: false,
                dropped,
                inline: &inline,
                substitutes: BTreeMap::new(),
                beside: "".into(),
                is_moved: false,
                sequel: document.text.len(),
                depth: 0,
                max_depth,
                copy_limit,
                departed: &positions,
            };
            for &node in &departed {
                writer.take_comments_away(node);
            }
            let outcome = write(&mut writer, value);
            let lessons = writer.anchors.lessons();
            *text = writer.out.into_text();
            outcome.map(|()| lessons)
        };
        let mut passes = |max_depth| {
            let lessons = pass(Rules::default(), max_depth)?;
            if lessons.is_empty() { Ok(()) } else { pass(lessons, max_depth).map(drop) }
        };
        let outcome = match passes(SHALLOW) {
            Err(Excess::Depth) => on_large_stack(|| passes(DEFAULT_MAX_DEPTH)),
            outcome => outcome,
        };
        outcome.map_err(|excess| match excess {
            Excess::Depth => ErrorKind::DepthLimit(DEFAULT_MAX_DEPTH),
            Excess::Copies => ErrorKind::CopiedBytesLimit(copy_limit),
        })
    }

    /// Writes the document's text with `value` for its root.
    pub(super) fn document<'w>(writer: &mut Writer<'w>, value: Value<'w>) -> Result<(), Excess> {
        let (root, span) = (writer.document.root(), writer.document.span());
        let old = Some(root).filter(|root| !root.span().is_empty());
        writer.out.copy(span.start..root.after_indicator(), Shift::default());
        if old.is_none() {
            writer.out.start_line();
        }
        let end = writer.value(value, Site { old, ..Site::new(Owner::Root, 0) })?;
        let next_line = old.map_or(root.lead(), |old| old.lines().next(old.span().end));
        let end = end.map_or(next_line, |end| end.max(next_line));
        writer.out.copy_trivia(end..span.end, Shift::default());
        if !span.is_empty() && !writer.document.text().ends_with(['\n', '\r']) {
            writer.out.drop_line_end();
        }
        Ok(())
    }

    /// Writes `value` as a document of its own.
    pub(super) fn alone<'w>(writer: &mut Writer<'w>, value: Value<'w>) -> Result<(), Excess> {
        let comment = value.origin().filter(|it| !it.is_block_collection()).and_then(Node::beside);
        writer.beside = comment.unwrap_or_default().into();
        writer.value(value, Site::new(Owner::Root, 0))?;
        writer.out.start_line();
        Ok(())
    }

    /// Writes a value, and in block style the rest of its last line.
    fn value(&mut self, new: Value<'a>, site: Site<'a>) -> Written {
        let beside = mem::take(&mut self.beside);
        let new = self.settled(new, site.old);
        let stays = |it: Option<Node<'a>>| {
            it.zip(site.old).is_some_and(|(it, old)| it.position == old.position)
        };
        if let Some(old) = site.old.filter(|&old| stays(new.unchanged()) && !self.must_visit(old)) {
            self.out.copy(old.after_indicator()..old.span().end, site.shift);
            self.finish_copy(old, site);
            return Ok(None);
        }
        self.check_limits()?;
        if let Some(alias) = self.alias_for(new, site) {
            return self.put(new.kind(), Body::Text(alias), Properties::default(), site, &beside);
        }
        let (new, anchor) = match self.taken_over(new, site) {
            Some((value, anchor)) => (value, Some(anchor)),
            None => (new, self.anchor_for(new, site)),
        };
        let is_in_place = stays(new.origin()) && !site.old.is_some_and(Node::is_alias);
        let was_moved = self.is_moved;
        if let Some(old) =
            site.old.filter(|_| !is_in_place && !was_moved && site.room() != Room::Flow)
        {
            self.sequel = old.lines().next(old.span().end);
        }
        self.is_moved |= !is_in_place;
        self.depth += 1;
        let tag = tag_for(new, site.old.or(site.inherited));
        let name = anchor.and_then(Node::anchor);
        let is_same = is_in_place && site.old.is_some_and(|old| old.anchor() == name);
        let body = self.body(new, is_same, !tag.is_empty(), site);
        let end =
            self.put(new.kind(), body, Properties { anchor: name, tag: &tag }, site, &beside)?;
        (self.is_moved, self.depth) = (was_moved, self.depth - 1);
        if let Some(anchor) = anchor {
            self.anchors.define(anchor, new);
        }
        Ok(end.filter(|_| is_in_place))
    }

    /// Whether the text of an unchanged node may still have to change.
    fn must_visit(&self, node: Node<'a>) -> bool {
        node.entry().has_links
            || self.dropped.range(node.positions()).next().is_some()
            || self.substitutes.range(node.positions()).next().is_some()
    }

    /// Whether the text has a new value already, spelled as that wants to be.
    fn restates(&self, new: Value<'a>, old: Node<'a>) -> bool {
        let comment = yaml_spelling(new).filter(|_| !new.kind().is_container()).map(|it| it.beside);
        self.dropped.range(old.positions()).next().is_none()
            && comment
                .is_none_or(|it| it.is_empty() || Some(it.trim()) == old.beside().map(str::trim))
            && new.restates(old, |new, old| {
                let is_alike = |new: Spelling<'_>| {
                    new.tag == old.tag().unwrap_or_default()
                        && (old.kind().is_container() || new.text == old.spelled().text)
                };
                old.resolved().shadowed().next().is_none()
                    && yaml_spelling(new).is_none_or(is_alike)
            })
    }

    /// The value to write for `new`: the old one if that says the same, or a merge key's source.
    fn settled(&mut self, new: Value<'a>, old: Option<Node<'a>>) -> Value<'a> {
        match (new.origin(), old) {
            (Some(origin), Some(old)) if origin.position == old.position => {
                self.substitutes.remove(&old.position).unwrap_or(new)
            }
            (None, Some(old)) if !old.is_alias() && self.restates(new, old) => Value::of(old),
            _ => new,
        }
    }

    fn check_limits(&self) -> Result<(), Excess> {
        if self.depth > self.max_depth {
            Err(Excess::Depth)
        } else if self.out.copied.saturating_sub(self.document.span.len()) > self.copy_limit {
            Err(Excess::Copies)
        } else {
            Ok(())
        }
    }

    /// The alias that was here, has moved here or has changed roles with what is here, if it gives `new`.
    fn alias_for(&mut self, new: Value<'a>, site: Site<'a>) -> Option<Cow<'a, str>> {
        [site.old, new.origin()].into_iter().flatten().find_map(|node| {
            if node.is_alias() {
                self.anchors.serves(node, new).then(|| node.source().into())
            } else {
                self.anchors.handed_over(node, new).map(|name| format!("*{name}").into())
            }
        })
    }

    /// For an alias that has come before its anchor, the value of that and the node which had it.
    fn taken_over(&mut self, new: Value<'a>, site: Site<'a>) -> Option<(Value<'a>, Node<'a>)> {
        let mut aliases = [site.old, new.origin()].into_iter().flatten().filter(|it| it.is_alias());
        let (value, anchor) =
            aliases.find_map(|it| Some((self.anchors.hand_over(it, new)?, it.resolved())))?;
        if anchor.is_block_collection() {
            // The comments above its first entry come along.
            let lines = anchor.lines();
            self.out.take_away(lines.next(anchor.lead())..lines.start(anchor.content().start));
        }
        Some((value, anchor))
    }

    /// The node whose anchor goes on `new`: that of its place, or else its own.
    fn anchor_for(&mut self, new: Value<'a>, site: Site<'a>) -> Option<Node<'a>> {
        let of_place =
            site.old.map(|old| (old, if self.is_moved { Claim::Moved } else { Claim::InPlace }));
        let own = new.origin().and_then(|origin| {
            if origin.is_alias() || origin.is_shared {
                is_target(origin, new).then_some((origin.resolved(), Claim::Takeover))
            } else {
                Some((origin, Claim::Moved))
            }
        });
        let mut claims = [of_place, own].into_iter().flatten();
        claims
            .find(|&(node, claim)| self.anchors.claim(node, claim).is_some())
            .map(|(node, _)| node)
    }
}

/// Where there are no threads, the caller's own stack has to do.
fn on_large_stack<T: Send>(mut work: impl FnMut() -> T + Send) -> T {
    let outcome = thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, &mut work);
        thread.map(|thread| thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    });
    outcome.unwrap_or_else(|_| work())
}
