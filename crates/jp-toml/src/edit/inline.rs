//! The text of a value that stands after an `=`.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};

use jp_layout::{Child, Comments, LeanSort, Moves, Outline, Remarks, Snippet, Spacing, Trivia};
use jp_value::{JsonLike, View};

use super::amendment::{Amendment, Pair, Spot};
use super::comments::Brought;
use super::plan::{comes_from, is_as_written};
use super::spelling::{key_text, string_text, toml_spelling};
use super::splice::Keys;
use super::{Value, Writer};
use crate::Node;
use crate::document::Form;

/// A child of an array or an inline table.
#[derive(Default)]
struct Listed<'a> {
    place: Option<usize>,
    /// Unless it is as it was.
    text: Option<String>,
    /// What has moved here, if there is room for its comments.
    from: Option<Node<'a>>,
}

impl<'a> Writer<'a> {
    /// The text for `new`, which is to stand where `old` did.
    pub(super) fn inline(&mut self, new: Value<'a>, old: Option<Node<'a>>) -> String {
        let same = old.filter(|&old| is_as_written(new, old)).or(new.unchanged());
        if let Some(same) = same.filter(|same| same.is_inline()) {
            return if self.may_copy(same) { same.source().to_owned() } else { String::new() };
        }
        let model = new.origin().filter(|origin| origin.is_inline());
        match new.view() {
            View::Array(_) | View::Object(_) => match model {
                // Brackets that are or will be empty show nothing about the layout, unless on lines.
                Some(model)
                    if model.has_children() && new.has_children()
                        || model.source().contains('\n') =>
                {
                    self.revised(new, model)
                }
                _ => self.fresh(new),
            },
            scalar => match (toml_spelling(new).filter(|it| !it.text.is_empty()), scalar) {
                (Some(spelling), _) => self.with_line_ends(&spelling.text),
                (None, View::String(text)) => {
                    let like = old.or_else(|| self.habits.as_ref()?.literal);
                    self.with_line_ends(&string_text(&text, like, self.line_end))
                }
                (None, _) => jp_value::to_json_string(new),
            },
        }
    }

    fn fresh(&mut self, container: Value<'a>) -> String {
        let (mut texts, was_in_section) = (Vec::new(), self.is_in_section);
        self.is_in_section |= container.origin().is_some_and(Node::has_headers);
        let olds = container.origin().filter(|it| self.is_in_section && !it.is_inline());
        for gone in olds.into_iter().flat_map(Node::children) {
            if self.departed.contains(&gone.position) {
                self.keep_comments_left_by(gone);
            }
        }
        for child in container.children() {
            match toml_spelling(child.value).filter(|it| it.name == child.name) {
                _ if child.from.is_some() => self.adopt(child.value, child.from),
                Some(spelling) => {
                    let old = child
                        .value
                        .origin()
                        .filter(|_| container.origin().is_some_and(|it| !it.is_inline()));
                    let above = old.map_or(spelling.above, |old| self.comments_leaving(old).into());
                    let lines = above.lines().chain(spelling.beside.trim().lines());
                    self.orphans.extend(lines.filter(|it| !it.is_empty()).map(str::to_owned));
                }
                None => {}
            }
            let value = self.inline(child.value, None);
            texts.push(
                child
                    .name
                    .map_or(String::new(), |name| format!("{} = ", key_text(&name, child.value)))
                    + &value,
            );
        }
        self.is_in_section = was_in_section;
        let length = texts.iter().map(|text| text.len() + ", ".len()).sum();
        let indent = self.habits.as_ref().and_then(|habits| habits.indent_for(length));
        match container.view() {
            View::Array(_) if indent.is_some() && texts.len() > 1 => {
                let (end, indent) = (self.line_end, indent.unwrap_or_default());
                let lines: String = texts.iter().flat_map(|it| [indent, it, ",", end]).collect();
                format!("[{end}{lines}]")
            }
            View::Array(_) => format!("[{}]", texts.join(", ")),
            _ if texts.is_empty() => "{}".to_owned(),
            _ => format!("{{ {} }}", texts.join(", ")),
        }
    }

    /// The comments above a statement that becomes inline, unless they stay where they are.
    fn comments_leaving(&self, node: Node<'a>) -> String {
        let (lines, Some(number)) = (node.lines(), node.number()) else {
            return String::new();
        };
        lines.unindented(if self.is_in_section && node.is_inline() && number > 0 {
            lines.next(node.floor())..lines.start(self.document.statements[number].span.start)
        } else if self.departed_statements.contains(&number) {
            node.own_comments_above()
        } else {
            0..0
        })
    }

    /// Keeps the comments that the pairs of a child have left behind in a section that becomes inline.
    fn keep_comments_left_by(&mut self, child: Node<'a>) {
        let lines = child.lines();
        for number in child.statements().into_iter().filter(|_| !child.has_headers()) {
            let floor = child.at(self.document.statements[number].item).floor();
            let left = lines.unindented(lines.next(floor)..child.lines_start(number));
            self.orphans.extend(left.lines().filter(|it| !it.is_empty()).map(str::to_owned));
        }
    }

    /// Keeps the comments of a value that has moved to where there is no line for them.
    fn adopt(&mut self, value: Value<'a>, from: Option<Node<'a>>) {
        self.orphans
            .extend(from.into_iter().flat_map(|_| Brought::by(value, None, from).into_lines()));
    }

    /// The array or inline table `model`, with the children of `new`.
    fn revised(&mut self, new: Value<'a>, model: Node<'a>) -> String {
        let (olds, listed) = if model.item().form == Form::Array {
            self.elements(new, model)
        } else {
            self.pairs(new, model)
        };
        let (text, end_of) = (self.document.text, |place: usize| olds[place].span().end);
        let trivia = Trivia::new(text.as_bytes(), Comments::Hash);
        let outline = Outline::new(trivia, model.span().start, olds.len(), &end_of);
        let arrival = |index: usize| {
            let from = listed[index].from?;
            let end = from.line_mark()?;
            let comma = end + usize::from(text[end..].starts_with(','));
            let tail = comma..comma + from.lines().comment_after(comma).map_or(0, str::len);
            Some(Remarks::of_line(trivia, from.own_comments_above(), tail))
        };
        let has_left = |place: usize| self.departed.contains(&olds[place].position);
        let child = |index: usize| Child {
            place: listed[index].place,
            is_untouched: listed[index].text.is_none(),
        };
        let mut revised = String::new();
        outline.revise_with(
            listed.len(),
            &child,
            Moves { arrival: &arrival, has_left: &has_left },
            Spacing { after_comma: " ", level: "    " },
            &mut |snippet| {
                revised += match snippet {
                    Snippet::Source(span) => &text[span],
                    Snippet::Text(text) => text,
                    Snippet::Kept { index, .. } | Snippet::New { index, .. } => {
                        listed[index].text.as_deref().unwrap_or_default()
                    }
                };
            },
        );
        revised
    }

    /// The old children, and the new ones.
    fn elements(&mut self, new: Value<'a>, model: Node<'a>) -> (Vec<Node<'a>>, Vec<Listed<'a>>) {
        let (olds, has_lines) =
            (model.children().collect::<Vec<_>>(), model.source().contains('\n'));
        let listed = new.children().into_iter().map(|child| {
            let old = child.place.map(|place| olds[place]);
            let is_untouched = old.is_some_and(|old| {
                child.value.unchanged().is_some() && comes_from(child.value, old)
            });
            // A new string takes the quotes of its neighbours.
            let like = old.or(olds.last().copied().filter(|it| !it.has_children()));
            let text = (!is_untouched).then(|| self.inline(child.value, like));
            let from =
                child.from.filter(|it| has_lines && (it.is_inline() || it.statement().is_some()));
            self.adopt(child.value, child.from.filter(|_| from.is_none()));
            Listed { place: child.place, text, from }
        });
        let listed = listed.collect();
        (olds, listed)
    }

    /// The values of the old pairs, and the new pairs.
    fn pairs(&mut self, new: Value<'a>, model: Node<'a>) -> (Vec<Node<'a>>, Vec<Listed<'a>>) {
        let (lines, statements, mut changes) =
            (model.lines(), &self.document.statements, Vec::new());
        let mut olds: Vec<_> = model.children().flat_map(Node::statements).collect();
        olds.sort_unstable();
        self.plan_table(new, model, None, &mut changes);
        let keys = Keys::of(&changes);
        // For each old pair, the one in whose place it stands.
        let mut slots: HashMap<_, _> = olds.iter().map(|&number| (number, number)).collect();
        let mut listed: BTreeMap<_, _> = (0..)
            .zip(&olds)
            .map(|(place, &number)| (number, Listed { place: Some(place), ..Listed::default() }))
            .collect();
        let mut added = Vec::new();
        for change in changes {
            match change {
                Amendment::Remove(number) | Amendment::Depart(number) => _ = listed.remove(&number),
                Amendment::Value(number, value, from) => {
                    let text = self.inline(value, Some(model.at(statements[number].item)));
                    self.adopt(value, from);
                    listed.entry(number).and_modify(|old| old.text = Some(text));
                }
                Amendment::Pair(spot, Pair { prefix, name, value, from }) => {
                    let (prefix, key) = (keys.written(lines, prefix), key_text(&name, value));
                    let text = Some(format!("{prefix}{key} = {}", self.inline(value, None)));
                    self.adopt(value, from);
                    added.push((spot, Listed { text, ..Listed::default() }));
                }
                Amendment::Order(children) => {
                    let in_turn = |child: Node<'_>| {
                        let mut own = child.statements();
                        own.lean_sort_by_key(|number| slots[number]);
                        own
                    };
                    let numbers: Vec<_> = children.into_iter().flat_map(in_turn).collect();
                    let mut places: Vec<_> = numbers.iter().map(|number| slots[number]).collect();
                    places.sort_unstable();
                    slots.extend(numbers.into_iter().zip(places));
                }
                Amendment::Key(..)
                | Amendment::Trade { .. }
                | Amendment::Append(..)
                | Amendment::Prepend(..) => {}
            }
        }
        let kept = listed.into_iter().map(|(number, listed)| {
            let (pair, old) = (&statements[number], model.at(statements[number].item));
            let key = keys.written(lines, pair.span.start..old.span().start);
            let text = Some(key + listed.text.as_deref().unwrap_or(old.source()));
            ((Some(slots[&number]), Ordering::Equal), Listed { text, ..listed })
        });
        let added = added.into_iter().map(|(spot, listed)| match spot {
            Spot::After(number) => ((Some(number), Ordering::Greater), listed),
            Spot::Before(number) => ((Some(number), Ordering::Less), listed),
            Spot::Top => ((None, Ordering::Equal), listed),
        });
        let mut all: Vec<_> = kept.chain(added).collect();
        all.lean_sort_by_key(|(spot, _)| *spot);
        let olds = olds.iter().map(|&number| model.at(statements[number].item));
        (olds.collect(), all.into_iter().map(|(_, listed)| listed).collect())
    }

    fn with_line_ends(&self, text: &str) -> String {
        text.replace('\n', self.line_end)
    }
}
