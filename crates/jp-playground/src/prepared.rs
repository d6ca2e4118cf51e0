//! The edit that a task asks for, made from its action and the text of its operand.

use jp_edit::patch::{self, PatternError, Pointer};
use jp_edit::serde_json::Value;
use jp_edit::{
    Aliases, Edit, ExtendedPatch, Format, JsonLike, Kind, MergePatch, Overlay, Patch, Payload,
    Query, Substitution, Target, Text,
};

use crate::command::without_line_end;
use crate::file::Syntax;
use crate::problem::{Fix, Part, Problem};
use crate::source::Root;
use crate::task::{Action, Flag, Task, environment};

#[derive(Default)]
pub(crate) struct Prepared {
    pub(crate) edit: Edit,
    /// That of the operand, if it is a document.
    pub(crate) syntax: Option<Syntax>,
    /// Those of an overlay's actions.
    pub(crate) targets: Vec<String>,
    /// The first about the queries in the operand.
    pub(crate) warning: Option<Problem>,
}

impl Prepared {
    /// `format` is that of the text to edit.
    pub(crate) fn of(task: &Task, query: Option<Query>, format: Format) -> Result<Self, Problem> {
        let target = if task.has(Flag::Create) { Target::creating } else { Target::from };
        let edit = Edit::new();
        Ok(Self::from(match (task.action, query) {
            (Action::Set, Some(query)) => edit.set(target(query), value(task)?),
            (Action::Delete, Some(query)) => edit.delete(query),
            (Action::Rename, Some(query)) => edit.rename(query, &task.operand),
            (Action::Append, Some(query)) if task.has(Flag::Unique) => {
                edit.append_unique(target(query), value(task)?)
            }
            (Action::Append, Some(query)) => edit.append(target(query), value(task)?),
            (Action::Replace, Some(query)) => edit.replace(query, substitution(task)?),
            (_, query) => return Self::in_document(task, query, format),
        }))
    }

    /// A patch, a merge patch or an overlay.
    fn in_document(task: &Task, query: Option<Query>, format: Format) -> Result<Self, Problem> {
        // As the command will get it: the last line end is a part of YAML's block scalars.
        let text = &format!("{}\n", without_line_end(&task.operand));
        let syntax =
            Syntax::of(text, if format == Format::FrontMatter { Format::Yaml } else { format });
        let parsed = Text::parse(text, syntax.into());
        let parsed = parsed.map_err(|error| Problem::in_text(Part::Operand, text, &error))?;
        let mut roots = Root::all(&parsed);
        let prepared = match (roots.next(), roots.next()) {
            (Some(root), None) => Operand { root, text }.read(task, query),
            (None, _) => Err(Problem::new(Part::Operand, "there is nothing to apply yet")),
            _ => Err(Problem::new(Part::Operand, "a patch is one document, but there are several")),
        };
        Ok(Self { syntax: Some(syntax), ..prepared? })
    }
}

impl From<Edit> for Prepared {
    fn from(edit: Edit) -> Self {
        Self { edit, ..Self::default() }
    }
}

fn value(task: &Task) -> Result<Payload, Problem> {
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

fn substitution(task: &Task) -> Result<Substitution, Problem> {
    if task.pattern.is_empty() {
        let problem = Problem::new(Part::Pattern, "there is no pattern yet").warning();
        return Err(problem.hint("`^` is the start of the string, and `.+` is all of its line"));
    }
    Substitution::new(&task.pattern, &task.operand).map_err(|error| match error {
        PatternError::NoSuchGroup(_) => Problem::new(Part::Operand, error),
        _ => Problem::new(Part::Pattern, error),
    })
}

fn first_warning<'a>(queries: impl Iterator<Item = &'a Query>) -> Option<Problem> {
    let warning = queries.flat_map(Query::warnings).next()?;
    Some(Problem::in_query(Part::Operand, &warning).warning())
}

struct Operand<'a> {
    root: Root<'a>,
    text: &'a str,
}

impl Operand<'_> {
    fn read(&self, task: &Task, query: Option<Query>) -> Result<Prepared, Problem> {
        let merge = || Edit::new().merge(MergePatch::new(Payload::copy_of(self.root.node)));
        match (task.action, query) {
            (Action::Patch, _) => self.patch(task.extended),
            (Action::Overlay, _) => self.overlay(task.extended),
            (_, Some(query)) => Ok(Edit::new().at(query, merge()).into()),
            // The command's choice: RFC 7396 says exactly what a plain merge gives.
            (_, None) => Ok(merge().aliases(Aliases::Keep).into()),
        }
    }

    fn patch(&self, is_extended: bool) -> Result<Prepared, Problem> {
        let node = self.root.node;
        if let Some((_, copy)) = node.ambiguous_operation() {
            let problem =
                Problem::new(Part::Operand, format_args!("`{}` is given twice", copy.name));
            return Err(problem.at(self.text, self.root.in_text(copy.name_span)));
        }
        let extended = || ExtendedPatch::from_json(node, &environment(true));
        let prepared = if is_extended {
            extended().map(|patch| Prepared {
                warning: first_warning(patch.queries()),
                ..Edit::new().extended_patch(patch).into()
            })
        } else {
            Patch::from_json(node).map(|patch| Edit::new().patch(patch).into())
        };
        prepared.map_err(|error| match node.kind() {
            Kind::Object => self
                .explain(&error)
                .hint("a JSON Patch is a list of operations in `[` and `]`; Merge takes an object"),
            _ => self.explain(&error).fix(extended().is_ok().then_some(Fix::Extended)),
        })
    }

    fn overlay(&self, is_extended: bool) -> Result<Prepared, Problem> {
        let overlay = Overlay::from_json(self.root.node, &environment(is_extended));
        let overlay = overlay.map_err(|error| self.explain(&error))?;
        Ok(Prepared {
            targets: overlay.targets().map(ToString::to_string).collect(),
            warning: first_warning(overlay.queries()),
            ..Edit::new().overlay(overlay).into()
        })
    }

    fn explain(&self, error: &patch::Error) -> Problem {
        let problem = match error.kind() {
            patch::ErrorKind::Compile(cause) => Problem::in_query(Part::Operand, cause),
            _ => Problem::new(Part::Operand, error),
        };
        let root = self.root.node;
        let origin = error.origin().and_then(|origin: &Pointer<'_>| origin.resolve(root).ok());
        let part = origin.or_else(|| root.element(error.operation()?)).unwrap_or(root);
        problem.at(self.text, self.root.in_text(part.span()))
    }
}
