//! The text of a value that stands after an `=`.

use std::collections::BTreeMap;

use jp_layout::{Child, Comments, Outline, Snippet, Spacing, Trivia};
use jp_value::{JsonLike, View};

use super::change::{Change, Pair};
use super::plan::{comes_from, is_as_written};
use super::spelling::{key_text, string_text, toml_spelling};
use super::splice::{renamed_keys, with_keys};
use super::{Value, Writer};
use crate::Node;
use crate::document::Form;

/// A child of an array or an inline table: where it was, and its text unless that is as it was.
type Listed = (Option<usize>, Option<String>);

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
            scalar => match (toml_spelling(new), scalar) {
                (Some(spelling), _) => self.with_line_ends(&spelling.text),
                (None, View::String(text)) => {
                    self.with_line_ends(&string_text(&text, old, self.line_end()))
                }
                (None, _) => jp_value::to_json_string(new),
            },
        }
    }

    fn fresh(&mut self, container: Value<'a>) -> String {
        let mut texts = Vec::new();
        for child in container.children() {
            if let Some(spelling) = toml_spelling(child.value).filter(|it| it.name == child.name) {
                // Those above a header, or above the pairs of a dotted table, stay where they are.
                let stay = child.value.origin().is_some_and(Node::has_headers)
                    || container.origin().is_some_and(|it| it.item().form == Form::Dotted);
                let above = if stay { "" } else { &spelling.above };
                self.orphans
                    .extend(above.lines().chain(spelling.beside.trim().lines()).map(str::to_owned));
            }
            let value = self.inline(child.value, None);
            texts.push(
                child
                    .name
                    .map_or(String::new(), |name| format!("{} = ", key_text(&name, child.value)))
                    + &value,
            );
        }
        match container.view() {
            View::Array(_) => format!("[{}]", texts.join(", ")),
            _ if texts.is_empty() => "{}".to_owned(),
            _ => format!("{{ {} }}", texts.join(", ")),
        }
    }

    /// The array or inline table `model`, with the children of `new`.
    fn revised(&mut self, new: Value<'a>, model: Node<'a>) -> String {
        let (ends, listed) = if model.item().form == Form::Array {
            self.elements(new, model)
        } else {
            self.pairs(new, model)
        };
        let (text, end_of) = (self.document.text, |place: usize| ends[place]);
        let outline = Outline::new(
            Trivia::new(text.as_bytes(), Comments::Hash),
            model.span().start,
            ends.len(),
            &end_of,
        );
        let child = |index: usize| Child {
            place: listed[index].0,
            is_untouched: listed[index].1.is_none(),
        };
        let mut revised = String::new();
        outline.revise(
            listed.len(),
            &child,
            Spacing { after_comma: " ", level: "    " },
            &mut |snippet| {
                revised += match snippet {
                    Snippet::Source(span) => &text[span],
                    Snippet::Text(text) => text,
                    Snippet::Kept { index, .. } | Snippet::New { index, .. } => {
                        listed[index].1.as_deref().unwrap_or_default()
                    }
                };
            },
        );
        revised
    }

    /// Where the old children end, and the new ones.
    fn elements(&mut self, new: Value<'a>, model: Node<'a>) -> (Vec<usize>, Vec<Listed>) {
        let olds: Vec<_> = model.children().collect();
        let listed = new.children().into_iter().map(|child| {
            let old = child.place.map(|place| olds[place]);
            let is_untouched = old.is_some_and(|old| {
                child.value.unchanged().is_some() && comes_from(child.value, old)
            });
            // A new string takes the quotes of its neighbours.
            let like = old.or(olds.last().copied().filter(|it| !it.has_children()));
            (child.place, (!is_untouched).then(|| self.inline(child.value, like)))
        });
        let listed = listed.collect();
        (olds.iter().map(|old| old.span().end).collect(), listed)
    }

    fn pairs(&mut self, new: Value<'a>, model: Node<'a>) -> (Vec<usize>, Vec<Listed>) {
        let (lines, statements, mut changes) =
            (model.lines(), &self.document.statements, Vec::new());
        let mut olds: Vec<_> = model.children().flat_map(Node::statements).collect();
        olds.sort_unstable();
        self.plan_table(new, model, None, &mut changes);
        let keys = renamed_keys(&changes);
        // By the statement that each is or follows, and then in turn.
        let mut listed: BTreeMap<_, _> = olds
            .iter()
            .enumerate()
            .map(|(place, &number)| ((Some(number), 0), (Some(place), None)))
            .collect();
        for (turn, change) in changes.into_iter().enumerate() {
            match change {
                Change::Remove(number) => _ = listed.remove(&(Some(number), 0)),
                Change::Value(number, value) => {
                    let text = self.inline(value, Some(model.at(statements[number].item)));
                    listed.entry((Some(number), 0)).and_modify(|(_, old)| *old = Some(text));
                }
                Change::Pair(after, Pair { prefix, name, value }) => {
                    let text = format!(
                        "{}{} = {}",
                        with_keys(lines, prefix, &keys),
                        key_text(&name, value),
                        self.inline(value, None)
                    );
                    listed.insert((after, turn + 1), (None, Some(text)));
                }
                Change::Key(..) | Change::Append(..) | Change::Prepend(..) => {}
            }
        }
        let with_key = |(place, value): Listed| {
            let Some(pair) = place.map(|place| &statements[olds[place]]) else {
                return (place, value);
            };
            let old = model.at(pair.item);
            (
                place,
                Some(
                    with_keys(lines, pair.span.start..old.span().start, &keys)
                        + value.as_deref().unwrap_or(old.source()),
                ),
            )
        };
        (
            olds.iter().map(|&number| statements[number].span.end).collect(),
            listed.into_values().map(with_key).collect(),
        )
    }

    fn with_line_ends(&self, text: &str) -> String {
        text.replace('\n', self.line_end())
    }

    fn line_end(&self) -> &'static str {
        self.document.root().lines().line_end_near(0)
    }
}
