//! The entries of a collection in block style, each on lines of its own.

use std::borrow::Cow;

use jp_value::{JsonLike, Kind};

use super::entries::Item;
use super::{Owner, Site, Writer};
use crate::Node;
use crate::edit::output::Shift;
use crate::edit::yaml_spelling;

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

impl<'a> Writer<'a> {
    /// Writes the entries of a collection whose first one is to start where the output ends.
    /// Comments may be taken from the output as far back as `floor`.
    pub(super) fn block(
        &mut self,
        items: &[Item<'a>],
        model: Option<Node<'a>>,
        floor: usize,
    ) -> usize {
        let opening = self.out.take_line();
        let column = opening.len();
        let owner = if items[0].name.is_some() { Owner::Key } else { Owner::Dash };
        let shift = model.map_or(Shift::default(), |model| Shift::between(model.column(), column));
        let displaces_first = model.is_some()
            && items[0].place.is_none()
            && items.iter().any(|it| it.place == Some(0));
        let mut progress = Progress {
            olds: model.into_iter().flat_map(Node::listed).collect(),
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
        let mut places = items.iter().filter_map(|item| item.place).peekable();
        for item in items {
            self.remove_up_to(places.peek().copied().unwrap_or(usize::MAX), &mut progress);
            match places.next_if(|_| item.place.is_some()) {
                Some(place) => self.keep(item, place, &mut progress),
                None => self.insert(item, &mut progress),
            }
        }
        self.remove_up_to(usize::MAX, &mut progress);
        self.habits = habits;
        progress.resume.unwrap_or_default()
    }

    /// Writes the comments above the first entry of `model`, which has left them behind in its gap.
    pub(super) fn bring_first_comments(&mut self, model: Node<'a>) {
        let first = model.listed().next().filter(|_| model.position > 0);
        let comments = first.map(|(key, _)| key.comments_since_previous()).unwrap_or_default();
        if !comments.is_empty() {
            let opening = self.out.take_line();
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

    fn keep(&mut self, item: &Item<'a>, place: usize, progress: &mut Progress<'a>) {
        self.pass(progress);
        let (key, old) = progress.olds[place];
        let is_replaced = match item.value.origin() {
            Some(origin) => origin.position != old.position,
            None => !self.restates(item.value, old),
        };
        let (above, beside) = if is_replaced { comments(item) } else { Default::default() };
        self.begin_entry(
            if !above.is_empty() && key.comments_above().is_empty() { &above } else { "" },
            progress,
        );
        self.beside = beside;
        let end = self.kept_entry(item, (key, old), progress.site);
        progress.resume = progress.resume.max(Some(end));
    }

    fn insert(&mut self, item: &Item<'a>, progress: &mut Progress<'a>) {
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
        self.begin_entry(&above, progress);
        self.beside = beside;
        self.new_entry(
            item,
            progress.olds.get(progress.passed.saturating_sub(1)).copied(),
            progress.site,
        );
    }

    /// Writes the comments `above` an entry, and what comes before it on its line.
    fn begin_entry(&mut self, above: &str, progress: &mut Progress<'a>) {
        let opening = progress.opening.take();
        let indent =
            opening.as_ref().map_or(progress.site.column, |it| it.len() - it.trim_start().len());
        self.out.comment_lines(above.lines(), indent);
        self.out.open_block = None;
        match opening {
            Some(opening) => self.out.push(&opening),
            None => self.out.spaces(indent),
        }
    }
}

/// The comments above and beside an entry that come with its value. Those above are not about it
/// if it had another name, and stay where they are if it has moved within the text.
pub(super) fn comments<'a>(item: &Item<'a>) -> (Cow<'a, str>, Cow<'a, str>) {
    match yaml_spelling(item.value) {
        Some(spelling) if item.value.origin().is_none() && spelling.name == item.name => {
            (spelling.above, spelling.beside)
        }
        spelling => {
            let heading = item.heading.unwrap_or_default().trim_start();
            (heading.into(), spelling.map(|it| it.beside).unwrap_or_default())
        }
    }
}
