//! The entries of a collection in block style, each on lines of its own.

use std::mem;

use jp_layout::slots;
use jp_value::{JsonLike, Kind};

use super::entries::Item;
use super::moves::comments;
use super::{Excess, Owner, Site, Writer, Written};
use crate::Node;
use crate::edit::Value;
use crate::edit::output::Shift;

/// How many nodes of a collection are examined for its habits.
const SAMPLE: usize = 24;

/// How far the writing of one collection has come.
struct Progress<'a> {
    /// The keys and values that the old text lists.
    olds: Vec<(Node<'a>, Node<'a>)>,
    /// How many of them have been kept or removed.
    passed: usize,
    /// The start of the line after those.
    resume: Option<usize>,
    /// What stands before the first entry on its line, such as a dash. It passes to whichever entry
    /// comes first now.
    opening: Option<String>,
    /// The comments directly above the first entry, which stay with it if others come before it.
    held: String,
    site: Site<'a>,
}

impl Progress<'_> {
    /// Whether blank lines set the old entries apart, at the start and here.
    fn is_spaced(&self) -> bool {
        let follows_blank = |place: usize| {
            let (_, before) = self.olds[place - 1];
            let end = before.own_comments_below().end;
            before.lines().blanks_below(end) > end
        };
        self.olds.len() > 1
            && [1, self.passed.clamp(1, self.olds.len() - 1)].into_iter().all(follows_blank)
    }
}

impl<'a> Writer<'a> {
    /// Writes the entries of a collection whose first one is to start where the output ends.
    /// Comments may be taken from the output as far back as `floor`.
    pub(super) fn block(
        &mut self,
        items: &[Item<'a>],
        model: Option<Node<'a>>,
        floor: usize,
    ) -> Written {
        let opening = self.out.take_opening();
        let olds: Vec<_> = model.into_iter().flat_map(Node::listed).collect();
        let places = items.iter().map(|item| item.place);
        let slots = slots(places.clone()).unwrap_or_else(|| places.collect());
        self.clear_places(items, &slots, &olds);
        if self.customs.is_some() {
            self.close_gaps(&slots, &olds);
        }
        let column = opening.len();
        let owner = if items[0].name.is_some() { Owner::Key } else { Owner::Dash };
        let shift = model.map_or(Shift::default(), |model| Shift::between(model.column(), column));
        let displaces_first = model.is_some()
            && items[0].place.is_none()
            && items.iter().any(|it| it.place == Some(0));
        let mut progress = Progress {
            olds,
            passed: 0,
            resume: None,
            held: if displaces_first && opening.trim().is_empty() {
                self.out.take_comments(floor)
            } else {
                String::new()
            },
            opening: Some(opening),
            site: Site { shift, ..Site::new(owner, column) },
        };
        let habits = self.habits;
        self.habits = model
            .filter(|it| it.kind() == Kind::Object)
            .map_or(habits, |it| habits.refined(it, SAMPLE));
        let (custom, is_in_spaced) = (self.custom, self.is_in_spaced);
        let mut slots = slots.into_iter().flatten().peekable();
        for item in items {
            if let Some((customs, name)) = self.customs.zip(item.name.as_deref()) {
                self.custom = Some(customs.under(Some(name)));
            }
            self.is_in_spaced = self.customs.is_some() && progress.is_spaced();
            self.remove_up_to(slots.peek().copied().unwrap_or(usize::MAX), &mut progress);
            match item.place.and_then(|place| Some((place, slots.next()?))) {
                Some((place, slot)) => self.keep(item, place, place != slot, &mut progress)?,
                None => self.insert(item, is_in_spaced, &mut progress)?,
            }
        }
        self.remove_up_to(usize::MAX, &mut progress);
        (self.habits, self.custom, self.is_in_spaced) = (habits, custom, is_in_spaced);
        Ok(progress.resume)
    }

    /// Takes away the comments of the entries that trade places, and the blank lines that only set
    /// apart one that has moved away.
    fn clear_places(
        &mut self,
        items: &[Item<'a>],
        slots: &[Option<usize>],
        olds: &[(Node<'a>, Node<'a>)],
    ) {
        let traded = items.iter().zip(slots).filter(|(item, slot)| item.place != **slot);
        for place in traded.filter_map(|(item, _)| item.place) {
            self.take_comments_away(olds[place].1);
            if place == 0 {
                self.out.take_back(&olds[0].1.lines().unindented(olds[0].1.own_comments_above()));
            }
        }
        for (place, &(key, old)) in olds.iter().enumerate() {
            if !self.departed.contains(&old.position) {
                continue;
            }
            let (lines, above) = (old.lines(), old.own_comments_above());
            let start = if above.is_empty() { lines.start(key.lead()) } else { above.start };
            let end = old.own_comments_below().end;
            if place == 0 {
                self.out.take_back(&lines.unindented(above));
                self.out.take_away(end..if olds.len() > 1 { lines.blanks_below(end) } else { end });
            } else if place + 1 == olds.len() || lines.blanks_below(end) > end {
                self.out.take_away(lines.blanks_above(start)..start);
            }
        }
    }

    /// Takes away the blank lines that only set apart entries which are removed without a successor.
    fn close_gaps(&mut self, slots: &[Option<usize>], olds: &[(Node<'a>, Node<'a>)]) {
        let (mut start, mut is_filled) = (0, false);
        for slot in slots.iter().copied().chain([Some(olds.len())]) {
            let Some(end) = slot else {
                is_filled = true;
                continue;
            };
            let gone = olds.get(start..end).unwrap_or_default();
            let above = |&(key, _): &(Node<'a>, _)| {
                let start = key.lines().start(key.lead());
                key.lines().blanks_above(start)..start
            };
            let has_comment = |it: &(Node<'a>, Node<'a>)| !it.1.own_comments_above().is_empty();
            if let [first, rest @ ..] = gone
                && !gone.iter().any(|it| has_comment(it) || self.departed.contains(&it.1.position))
            {
                for entry in rest {
                    self.out.take_away(above(entry));
                }
                let last = gone[gone.len() - 1].1;
                let after = last.lines().next(last.span().end);
                let below = after..last.lines().blanks_below(after);
                if !is_filled && start == 0 && end < olds.len() {
                    self.out.take_away(below);
                } else if !is_filled && start > 0 && (end == olds.len() || !below.is_empty()) {
                    self.out.take_away(above(first));
                }
            }
            (start, is_filled) = (end + 1, false);
        }
    }

    /// Writes the comments above the first entry of `model`, which has left them behind in its gap.
    pub(super) fn bring_first_comments(&mut self, model: Node<'a>) {
        let first = model.listed().next().filter(|_| model.position > 0);
        let comments = first.map(|(key, _)| key.comments_since_previous()).unwrap_or_default();
        if !comments.is_empty() {
            let opening = self.out.take_opening();
            self.out.comment_lines(comments.lines(), opening.len() - opening.trim_start().len());
            self.out.push(&opening);
        }
    }

    fn remove_up_to(&mut self, place: usize, progress: &mut Progress<'a>) {
        while progress.passed < place.min(progress.olds.len()) {
            self.pass(progress);
        }
    }

    /// Writes the lines above the next old entry, and passes over the entry.
    fn pass(&mut self, progress: &mut Progress<'a>) {
        let (key, value) = progress.olds[progress.passed];
        if let Some(resume) = progress.resume {
            self.out.copy_trivia(resume..key.lines().start(key.lead()), progress.site.shift);
        } else if !progress.held.is_empty() {
            self.out.start_line();
            self.out.push(&progress.held);
        }
        progress.resume = Some(value.lines().next(value.span().end));
        progress.passed += 1;
    }

    /// Writes an old entry in the next place, which `is_traded` unless it is its own.
    fn keep(
        &mut self,
        item: &Item<'a>,
        place: usize,
        is_traded: bool,
        progress: &mut Progress<'a>,
    ) -> Result<(), Excess> {
        self.pass(progress);
        let (key, old) = progress.olds[place];
        let is_replaced = match item.value.origin() {
            Some(origin) => origin.position != old.position,
            None => !self.restates(item.value, old),
        };
        let from = item.from.filter(|from| from.position != old.position);
        let (above, mut beside) =
            if is_replaced || from.is_some() { comments(item) } else { Default::default() };
        let own = if is_traded { old.own_comments_above() } else { 0..0 };
        let own = old.lines().unindented(own);
        let above = if from.is_some() || key.comments_above().is_empty() { &above } else { "" };
        // The comment of the line yields to one that was given, and not to one from elsewhere in the text.
        let is_outranked = item.value.origin().is_some() && old.beside().is_some();
        let displaced = if is_outranked { mem::take(&mut beside) } else { "".into() };
        let displaced = displaced.lines().filter(|_| from.is_some());
        let above = item.heading.into_iter().chain(own.lines()).chain(above.lines());
        self.begin_entry(above.chain(displaced), progress);
        self.beside = beside;
        let end = self.kept_entry(item, (key, old), progress.site)?;
        if !is_traded {
            progress.resume = progress.resume.max(end);
        }
        for node in is_traded.then_some(old).into_iter().chain(from) {
            self.bring_comments_below(node, progress.site.column);
        }
        Ok(())
    }

    fn insert(
        &mut self,
        item: &Item<'a>,
        is_in_spaced: bool,
        progress: &mut Progress<'a>,
    ) -> Result<(), Excess> {
        // Comments that are further in belong to the entry before.
        if let Some(resume) = progress.resume.as_mut().filter(|_| !self.is_moved) {
            let (lines, start) = (progress.olds[0].0.lines(), *resume);
            while lines.comment_after(*resume).is_some()
                && lines.indentation(*resume).len() > progress.site.column
            {
                *resume = lines.next(*resume);
            }
            self.out.copy_trivia(start..*resume, progress.site.shift);
            self.sequel = *resume;
        }
        let (above, beside) = comments(item);
        // One entry shows no spacing. If it is a section among sections, so is the new one.
        let is_section = |value: Value<'a>| {
            item.name.is_some() && value.kind() == Kind::Object && value.child_count() > 1
        };
        let is_second_section = matches!(progress.olds[..], [(_, only)] if is_in_spaced && is_section(Value::of(only)) && is_section(item.value));
        let is_set_apart = (item.from.is_some() || self.customs.is_some()) && progress.is_spaced()
            || is_second_section;
        let is_first = progress.opening.is_some();
        if is_set_apart && !is_first && !self.out.ends_in_blank_line() {
            self.out.blank_line();
        }
        if is_first && progress.olds.is_empty() {
            // The comments above the first entry of a collection that is replaced have stayed.
            self.out.take_back(&above);
        }
        self.begin_entry(item.heading.into_iter().chain(above.lines()), progress);
        self.beside = beside;
        let neighbour = progress.olds.get(progress.passed.saturating_sub(1)).copied();
        self.new_entry(item, neighbour, progress.site)?;
        if let Some(from) = item.from {
            self.bring_comments_below(from, progress.site.column);
        }
        if is_set_apart && is_first && progress.passed == 0 {
            self.out.blank_line();
        }
        Ok(())
    }

    /// Writes the comments `above` an entry, and what comes before it on its line.
    fn begin_entry<'c>(
        &mut self,
        above: impl Iterator<Item = &'c str>,
        progress: &mut Progress<'a>,
    ) {
        let opening = progress.opening.take();
        let indent =
            opening.as_ref().map_or(progress.site.column, |it| it.len() - it.trim_start().len());
        self.out.comment_lines(above, indent);
        self.out.close_block();
        match opening {
            Some(opening) => self.out.push(&opening),
            None => self.out.spaces(indent),
        }
    }
}
