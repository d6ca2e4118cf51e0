//! The difference between two documents, as an overlay.

use jp_eval::Environment;
use jp_pointer::{Key, NormalizedPath};
use jp_value::{JsonLike, Kind};

use super::Overlay;
use super::merge::are_alike;
use crate::diff::{Difference, Effect};
use crate::limits::PathBudget;
use crate::payload::Writer;
use crate::{Diff, Error, ErrorKind, Payload};

impl Overlay {
    /// An overlay that turns `old` into `new`. [`Diff::overlay`] has the details.
    ///
    /// # Errors
    ///
    /// As for [`Diff::overlay`].
    pub fn diff<'doc>(old: impl JsonLike<'doc>, new: impl JsonLike<'doc>) -> Result<Self, Error> {
        Diff::new(old, new).overlay()
    }
}

impl<'doc, Old: JsonLike<'doc>, New: JsonLike<'doc>> Diff<Old, New> {
    /// The overlay, of version 1.1, that turns the old document into the new one.
    ///
    /// An overlay can only add at the end of an array, so from an insertion on, elements are removed
    /// and appended again. Equal documents give one action that does nothing.
    ///
    /// # Errors
    ///
    /// If the root changes between object, array and primitive, or the documents pass the depth
    /// limit.
    pub fn overlay(&self) -> Result<Overlay, Error> {
        let changes: Vec<OverlayChange<'doc>> = self.differences()?;
        let (old, new) = (self.old.root.kind(), self.new.root.kind());
        if !changes.is_empty() && !are_alike(old, new) {
            return Err(ErrorKind::RootChanged { old, new }.into());
        }
        let mut writer = Writer::default();
        writer.open_object_with([("overlay", "1.1.0")]);
        writer.string("info");
        writer.open_object_with([("title", "Differences"), ("version", "1.0.0")]);
        writer.close();
        writer.string("actions");
        writer.open_array();
        if changes.is_empty() {
            writer.open_object_with([("target", "$"), ("description", "No differences")]);
            writer.close();
        }
        changes.chunk_by(OverlayChange::goes_with).for_each(|run| write_action(&mut writer, run));
        writer.close();
        writer.close();

        let limits = jp_eval::Limits::default().max_depth(self.limits.depth);
        let environment = Environment::builder().limits(limits).build();
        Ok(Overlay::from_json(writer.finish().root(), &environment)?.with_limits(self.limits))
    }
}

struct OverlayChange<'doc> {
    /// The target of its action, less the selector of a removal.
    target: NormalizedPath<'doc>,
    edit: Edit<'doc>,
}

enum Edit<'doc> {
    Remove(Key<'doc>),
    Set(Key<'doc>, Payload),
    Append(Payload),
    /// Of an element or the root, which no update of a parent can reach.
    Replace(Payload),
}

impl<'doc> Difference<'doc> for OverlayChange<'doc> {
    fn can_replace(old: Kind, new: Kind) -> bool {
        are_alike(old, new)
    }

    const CAN_INSERT: bool = false;

    fn new(keys: &[Key<'doc>], effect: Effect, paths: &mut PathBudget) -> Result<Self, ErrorKind> {
        paths.spend(keys.into())?;
        let mut target = NormalizedPath::from(keys.to_vec());
        let edit = match (target.pop(), effect) {
            (Some(key), Effect::Remove) => Edit::Remove(key),
            (Some(name @ Key::Name(_)), Effect::Add(value) | Effect::Replace(value)) => {
                Edit::Set(name, value)
            }
            (Some(_), Effect::Add(value)) => Edit::Append(value),
            (_, Effect::Replace(value) | Effect::Add(value)) => {
                target = keys.to_vec().into();
                Edit::Replace(value)
            }
            (_, Effect::Move(_)) => unreachable!("only a notation that can insert gets a move"),
            (None, Effect::Remove) => return Err(ErrorKind::RemoveRoot),
        };
        Ok(Self { target, edit })
    }
}

impl OverlayChange<'_> {
    /// Whether one action can make this change and the next.
    fn goes_with(&self, next: &Self) -> bool {
        self.target == next.target
            && match (&self.edit, &next.edit) {
                (Edit::Set(..), Edit::Set(..)) | (Edit::Append(_), Edit::Append(_)) => true,
                (Edit::Remove(Key::Index(this)), Edit::Remove(Key::Index(next))) => {
                    *this == next + 1
                }
                _ => false,
            }
    }
}

fn write_action(writer: &mut Writer, run: &[OverlayChange<'_>]) {
    let OverlayChange { target, edit } = &run[0];
    let target = match edit {
        Edit::Remove(Key::Index(last)) if run.len() > 1 => {
            format!("{}[{}:{}]", target.short(), last + 1 - run.len(), last + 1)
        }
        Edit::Remove(key) => {
            let path: NormalizedPath<'_> = target.keys().iter().chain([key]).cloned().collect();
            path.short().to_string()
        }
        _ => target.short().to_string(),
    };
    writer.open_object_with([("target", &*target)]);
    writer.string(if let Edit::Remove(_) = edit { "remove" } else { "update" });
    match edit {
        Edit::Remove(_) => writer.value(&serde_json::Value::Bool(true)),
        Edit::Replace(value) => writer.value(value.root()),
        Edit::Set(..) | Edit::Append(_) => {
            if let Edit::Set(..) = edit {
                writer.open_object();
            } else {
                writer.open_array();
            }
            for OverlayChange { edit, .. } in run {
                if let Edit::Set(Key::Name(name), _) = edit {
                    writer.string(&**name);
                }
                if let Edit::Set(_, value) | Edit::Append(value) = edit {
                    writer.value(value.root());
                }
            }
            writer.close();
        }
    }
    writer.close();
}
