//! The text of new headers and pairs. Its lines end in `\n` until it is spliced in.

use jp_patch::draft::Child;
use jp_value::{JsonLike, Kind};

use super::amendment::{Amendment, Pair};
use super::comments::Brought;
use super::habits::Habits;
use super::spelling::{child_path, key_text, toml_spelling};
use super::{Nesting, Value, Writer};
use crate::Node;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Header {
    Table,
    Element,
}

impl Header {
    pub(super) fn text(self, path: &str) -> String {
        match self {
            Self::Table => format!("[{path}]"),
            Self::Element => format!("[[{path}]]"),
        }
    }
}

/// Whether a value can stand under headers: a table, or an array of at least one and only those.
pub(super) fn is_sectionable(value: Value<'_>) -> bool {
    match value.elements() {
        Some(mut elements) => value.has_children() && elements.all(|it| it.kind() == Kind::Object),
        None => value.kind() == Kind::Object,
    }
}

impl<'a> Writer<'a> {
    /// A value that [is sectionable](is_sectionable), as the member `name` at `path`.
    pub(super) fn sections(
        &mut self,
        value: Value<'a>,
        path: &str,
        name: Option<&str>,
        from: Option<Node<'a>>,
    ) -> String {
        if value.kind() != Kind::Array {
            return self.section(value, path, Header::Table, name, from);
        }
        let sections: Vec<_> = value
            .children()
            .into_iter()
            .map(|it| self.section(it.value, path, Header::Element, None, it.from))
            .collect();
        sections.join("\n")
    }

    pub(super) fn section(
        &mut self,
        table: Value<'a>,
        path: &str,
        header: Header,
        name: Option<&str>,
        from: Option<Node<'a>>,
    ) -> String {
        let starts_with_header =
            |it: &Node<'_>| it.statement().is_some_and(|own| own.span.start == it.span().start);
        let is_movable = |it: &Node<'_>| {
            it.has_headers()
                && it.position > 0
                && (header == Header::Table || starts_with_header(it))
        };
        if let Some(origin) = table.origin().filter(is_movable) {
            return self.moved(table, origin, path, header);
        }
        let has_pairs = table.members().into_iter().flatten().any(|(_, it)| !is_sectionable(it));
        let (mut pairs, mut inner) = (String::new(), Vec::new());
        let olds: Vec<_> = table.origin().into_iter().flat_map(Node::children).collect();
        let has_moved = table.origin().is_some_and(|it| self.departed.contains(&it.position));
        for Child { place, name, value, from, .. } in table.children() {
            let name = name.unwrap_or_default();
            // A pair that has moved with its table brings its comments too.
            let has_left = |old: &Node<'_>| {
                has_moved || old.number().is_some_and(|it| self.departed_statements.contains(&it))
            };
            let from = from.or_else(|| olds.get(place?).copied().filter(has_left));
            let by_habit = |habits: &Habits<'a>| habits.wants_header(value, has_pairs);
            let wants_header = toml_spelling(value).map_or_else(
                || self.nesting == Nesting::Headers || self.habits.as_ref().is_some_and(by_habit),
                |it| it.text.is_empty(),
            );
            if wants_header && is_sectionable(value) {
                inner.push(self.sections(
                    value,
                    &child_path(path, &name, value),
                    Some(&name),
                    from,
                ));
            } else {
                pairs += &self.pair_lines(&Pair { prefix: 0..0, name, value, from }, "", "");
            }
        }
        let Brought { above, beside } = Brought::by(table, name, from);
        if header == Header::Element
            || inner.is_empty()
            || !(pairs.is_empty() && above.is_empty() && beside.is_empty())
        {
            let above: String = above.iter().flat_map(|line| [line, "\n"]).collect();
            inner.insert(0, format!("{above}{}{beside}\n{pairs}", header.text(path)));
        }
        inner.join("\n")
    }

    /// The lines of `origin`, with the changes that `table` has and with other headers.
    fn moved(&mut self, table: Value<'a>, origin: Node<'a>, path: &str, header: Header) -> String {
        let (statements, own) = (&self.document.statements, origin.statements());
        let (Some(&first), Some(&last), true) = (own.first(), own.last(), self.may_copy(origin))
        else {
            return String::new();
        };
        let mut changes = Vec::new();
        self.plan_table(table, origin, Some(path), &mut changes);
        let keys = |number: usize| origin.document.keys_of(&statements[number]);
        let depth = origin.key_in(&statements[first]).map_or(keys(first).len() - 1, |it| it.0);
        for number in
            (first..=last).filter(|&number| !origin.at(statements[number].item).is_inline())
        {
            let statement = &statements[number];
            changes.push(match own.binary_search(&number) {
                Err(_) => Amendment::Depart(number),
                Ok(_) if statement.item == origin.position => {
                    Amendment::Key(statement.span.clone(), header.text(path))
                }
                Ok(_) => Amendment::Key(
                    keys(number)[0].span().start..keys(number)[depth].span().end,
                    path.to_owned(),
                ),
            });
        }
        let lines = origin.lines();
        let start = if self.departed_statements.contains(&first) {
            origin.lines_start(first)
        } else {
            lines.start(origin.span().start)
        };
        let text = self.spliced(start..lines.next(origin.span().end), changes);
        let text = text.trim_start_matches(['\r', '\n']).replace("\r\n", "\n");
        if text.ends_with('\n') { text } else { text + "\n" }
    }

    /// A pair with its comments. `prefix` is the text of [`Pair::prefix`].
    pub(super) fn pair_lines(&mut self, pair: &Pair<'a>, indent: &str, prefix: &str) -> String {
        let value = self.inline(pair.value, None);
        let Brought { above, beside } = Brought::by(pair.value, Some(&pair.name), pair.from);
        let above = above.into_iter().chain(self.orphans.drain(..));
        let above: String =
            above.flat_map(|line| [indent.to_owned(), line, "\n".to_owned()]).collect();
        format!("{above}{indent}{prefix}{} = {value}{beside}\n", key_text(&pair.name, pair.value))
    }
}
