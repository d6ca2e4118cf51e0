//! Working out a merge patch.

use std::borrow::Cow;
use std::convert::Infallible;

use jp_pointer::Pointer;
use jp_value::{JsonLike, Kind};

use super::comparison::Rules;
use super::pairing::{Manner, Pairer};
use super::side::{Member, Side, pair_members};
use crate::members::LiveMembers;
use crate::payload::Writer;
use crate::{Error, ErrorKind, Limits, Payload};

pub(super) fn merge_patch<'doc, Old: JsonLike<'doc>, New: JsonLike<'doc>>(
    old: Side<'_, Old>,
    new: Side<'_, New>,
    rules: &Rules,
    limits: Limits,
) -> Result<Payload, Error> {
    let pairer = Pairer::new(rules, limits, Manner::Plain);
    let mut patch = Output { writer: Writer::default(), names: Vec::new(), written: 0, pairer };
    if old.is_ignored() || new.is_ignored() {
        // `{}` would turn anything but an object into one.
        if old.value.kind() != Kind::Object {
            return patch.value(old.value).map(|()| patch.writer.finish());
        }
        patch.writer.open_object();
    } else if are_objects(old, new) {
        patch.writer.open_object();
        patch.differences(old, new)?;
    } else {
        patch.value(new.value)?;
    }
    patch.writer.close();
    Ok(patch.writer.finish())
}

struct Output<'r, 'doc> {
    writer: Writer,
    /// The way to the member being compared.
    names: Vec<Cow<'doc, str>>,
    /// How many of `names` have an open object in the patch, which waits for the first difference.
    written: usize,
    pairer: Pairer<'r>,
}

impl<'doc> Output<'_, 'doc> {
    fn differences<Old: JsonLike<'doc>, New: JsonLike<'doc>>(
        &mut self,
        old: Side<'_, Old>,
        new: Side<'_, New>,
    ) -> Result<(), Error> {
        let mut open = vec![members(old, new)];
        while let Some(rest) = open.last_mut() {
            let Some((name, member)) = rest.next() else {
                open.pop();
                self.leave();
                continue;
            };
            self.names.push(name);
            self.pairer.limits.check_depth(self.names.len())?;
            match member {
                Member::Both(old, new) if are_objects(old, new) => {
                    open.push(members(old, new));
                    continue;
                }
                Member::Both(old, new) if self.pairer.are_same(old, new)? => {}
                Member::Both(_, new) | Member::Added(new) => {
                    self.name();
                    self.value(new.value)?;
                }
                Member::Removed(_) => {
                    self.name();
                    self.writer.null();
                }
            }
            self.leave();
        }
        Ok(())
    }

    /// Writes the current member's name, after opening the objects around it.
    fn name(&mut self) {
        let Some((name, outer)) = self.names.split_last() else { return };
        for name in &outer[self.written..] {
            self.writer.string(&**name);
            self.writer.open_object();
        }
        self.written = outer.len();
        self.writer.string(&**name);
    }

    fn leave(&mut self) {
        self.names.pop();
        if self.written > self.names.len() {
            self.written -= 1;
            self.writer.close();
        }
    }

    /// Writes a value that is to arrive as it is.
    fn value(&mut self, value: impl JsonLike<'doc>) -> Result<(), Error> {
        if let Some(null) = null_member(value, &self.names) {
            return Err(ErrorKind::NullMember.at(null));
        }
        self.writer.value(value);
        Ok(self.pairer.limits.check_depth(self.writer.depth())?)
    }
}

fn are_objects<'doc>(
    old: Side<'_, impl JsonLike<'doc>>,
    new: Side<'_, impl JsonLike<'doc>>,
) -> bool {
    old.value.kind() == Kind::Object && new.value.kind() == Kind::Object
}

type Members<'i, 'doc, Old, New> =
    std::vec::IntoIter<(Cow<'doc, str>, Member<Side<'i, Old>, Side<'i, New>>)>;

fn members<'i, 'doc, Old: JsonLike<'doc>, New: JsonLike<'doc>>(
    old: Side<'i, Old>,
    new: Side<'i, New>,
) -> Members<'i, 'doc, Old, New> {
    let mut members = Vec::new();
    let Ok(()) = pair_members(old.members(None), new.members(None), |name, member| {
        members.push((name, member));
        Ok::<(), Infallible>(())
    });
    members.into_iter()
}

/// The location of a null in `value`, which lies at `names`, that a merge would take for a removal:
/// one that is a member, and in no array.
fn null_member<'doc, J: JsonLike<'doc>>(
    value: J,
    names: &[Cow<'doc, str>],
) -> Option<Pointer<'static>> {
    let (mut inner, mut open) = (Vec::new(), Vec::new());
    let mut node = value;
    while node.kind() != Kind::Null || names.len() + inner.len() == 0 {
        open.extend(node.members().map(LiveMembers::<J>::new));
        let (name, next) = loop {
            match open.last_mut()?.next() {
                Some(member) => break member,
                None => drop(open.pop()),
            }
        };
        inner.truncate(open.len() - 1);
        inner.push(name);
        node = next;
    }
    Some(names.iter().chain(&inner).map(|name| &**name).collect())
}
