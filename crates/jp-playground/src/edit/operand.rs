//! Reading what an action takes: a value, or a document that is a patch, a merge patch or an overlay.

use jp_patch::{
    Error, ErrorKind, ExtendedPatch, MergePatch, Overlay, Patch, Payload, Pointer, Query,
};
use jp_value::{JsonLike, Kind};
use serde_json::Value;

use super::Change;
use crate::command::without_line_end;
use crate::problem::{Fix, Part, Problem};
use crate::source::{Documents, Format, Root, looks_like_json};
use crate::task::{Action, Flag, Task, environment};

pub(super) fn value(task: &Task) -> Result<Payload, Problem> {
    let text = &task.operand;
    if task.has(Flag::String) {
        return Ok(Value::from(text.as_str()).into());
    }
    jp_text::Document::parse(text).map(|value| Payload::copy_of(value.root())).map_err(|error| {
        Problem::new(Part::Operand, format_args!("the value is not JSON: {}", error.kind()))
            .at(text, error.offset()..error.offset())
            .fix(Some(Fix::String))
    })
}

/// The change that the operand describes, and its format. `target` is that of the text to edit.
pub(super) fn document(
    task: &Task,
    query: Option<Query>,
    target: Format,
) -> Result<(Change, Format), Problem> {
    // As the command will get it: the last line end is a part of YAML's block scalars.
    let text = format!("{}\n", without_line_end(&task.operand));
    let format = match Format::guess(&text) {
        Some(format) => format,
        None if looks_like_json(&text) || jp_text::Document::parse(&text).is_ok() => Format::Json,
        None if task.action == Action::Merge => target,
        None => Format::Yaml,
    };
    let documents = Documents::parse(&text, format, Part::Operand)?;
    if let (Action::Patch, Documents::Yaml(stream)) = (task.action, &documents) {
        stream.documents().iter().try_for_each(|it| refuse_repeats(it.root(), &text))?;
    }
    let mut roots = documents.roots();
    let change = match (roots.next(), roots.next()) {
        (Some(root), None) => Operand { root, text: &text }.read(task, query),
        (None, _) => Err(Problem::new(Part::Operand, "there is nothing to apply yet")),
        _ => Err(Problem::new(Part::Operand, "a patch is one document, but there are several")),
    };
    Ok((change?, format))
}

/// A YAML mapping shows only the last copy of a key, and a forgotten dash makes two operations one.
fn refuse_repeats(operations: jp_yaml::Node<'_>, text: &str) -> Result<(), Problem> {
    for operation in operations.elements().into_iter().flatten() {
        let is_known = |name: &&str| ["op", "path", "from", "value"].contains(name);
        if let Some(name) = operation.repeated_names().find(is_known) {
            let problem = Problem::new(Part::Operand, format_args!("`{name}` is given twice"));
            return Err(problem.at(text, operation.name_span(name).unwrap_or_default()));
        }
    }
    Ok(())
}

struct Operand<'a> {
    root: Root<'a>,
    text: &'a str,
}

impl Operand<'_> {
    fn read(&self, task: &Task, query: Option<Query>) -> Result<Change, Problem> {
        let node = self.root.node;
        let extended = || ExtendedPatch::from_json(node, &environment(true));
        let change = match task.action {
            Action::Patch if task.extended => extended().map(Change::Extended),
            Action::Patch => Patch::from_json(node).map(Change::Patch),
            Action::Overlay => {
                Overlay::from_json(node, &environment(task.extended)).map(Change::Overlay)
            }
            _ => Ok(Change::Merge(query, MergePatch::new(Payload::copy_of(node)))),
        };
        change.map_err(|error| match (task.action, node.kind()) {
            (Action::Patch, Kind::Object) => self
                .explain(&error)
                .hint("a JSON Patch is a list of operations in `[` and `]`; Merge takes an object"),
            (Action::Patch, _) => {
                self.explain(&error).fix(extended().is_ok().then_some(Fix::Extended))
            }
            _ => self.explain(&error),
        })
    }

    fn explain(&self, error: &Error) -> Problem {
        let problem = match error.kind() {
            ErrorKind::Compile(cause) => Problem::in_query(Part::Operand, cause),
            _ => Problem::new(Part::Operand, error),
        };
        let root = self.root.node;
        let origin = error.origin().and_then(|origin: &Pointer<'_>| origin.resolve(root).ok());
        let part = origin.or_else(|| root.element(error.operation()?)).unwrap_or(root);
        problem.at(self.text, self.root.in_text(part.span()))
    }
}
