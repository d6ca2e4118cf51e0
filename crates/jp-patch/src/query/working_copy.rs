//! A document to try operations on. Unlike a `serde_json::Value`, it keeps every digit and the
//! order of members, so a query selects in it what it would in the original.

use std::iter::Map;
use std::{mem, slice};

use foldhash::fast::RandomState;
use indexmap::{IndexMap, map};
use jp_value::{BuildError, JsonLike, JsonLikeMut, NodeMut, NumberBuf, View};

use crate::members::LiveMembers;

type Members = IndexMap<String, WorkingCopy, RandomState>;
type Member<'a> = (&'a str, &'a WorkingCopy);

#[derive(Default)]
pub(super) enum WorkingCopy {
    #[default]
    Null,
    Bool(bool),
    Number(NumberBuf),
    String(String),
    Array(Vec<Self>),
    Object(Box<Members>),
}

impl WorkingCopy {
    pub(super) fn of<'doc, J: JsonLike<'doc>>(original: J) -> Self {
        let mut root = Self::Null;
        let mut blanks = vec![(&mut root, original)];
        while let Some((blank, original)) = blanks.pop() {
            let mut children = Vec::new();
            *blank = match original.view() {
                View::Null => Self::Null,
                View::Bool(value) => Self::Bool(value),
                View::Number(number) => Self::Number(number.into()),
                View::String(text) => Self::String(text.into_owned()),
                View::Array(elements) => {
                    children.extend(elements);
                    Self::Array(children.iter().map(|_| Self::Null).collect())
                }
                View::Object(members) => {
                    let members = LiveMembers::<J>::new(members).map(|(name, value)| {
                        children.push(value);
                        (name.into_owned(), Self::Null)
                    });
                    Self::Object(Box::new(members.collect()))
                }
            };
            match blank {
                Self::Array(elements) => blanks.extend(elements.iter_mut().zip(children)),
                Self::Object(members) => blanks.extend(members.values_mut().zip(children)),
                _ => {}
            }
        }
        root
    }

    fn array(&mut self) -> &mut Vec<Self> {
        let Self::Array(elements) = self else { unreachable!("only an array has elements") };
        elements
    }

    fn object(&mut self) -> &mut Members {
        let Self::Object(members) = self else { unreachable!("only an object has members") };
        members
    }

    fn move_children(&mut self, to: &mut Vec<Self>) {
        match self {
            Self::Array(elements) => to.append(elements),
            Self::Object(members) => to.extend(members.drain(..).map(|(_, value)| value)),
            _ => {}
        }
    }
}

impl Drop for WorkingCopy {
    fn drop(&mut self) {
        let mut pending = Vec::new();
        self.move_children(&mut pending);
        while let Some(mut child) = pending.pop() {
            child.move_children(&mut pending);
        }
    }
}

impl<'a> JsonLike<'a> for &'a WorkingCopy {
    type Name = &'a str;
    type Elements = slice::Iter<'a, WorkingCopy>;
    type Members = Map<map::Iter<'a, String, WorkingCopy>, fn((&'a String, Self)) -> Member<'a>>;

    fn view(self) -> View<'a, Self::Elements, Self::Members> {
        match self {
            WorkingCopy::Null => View::Null,
            WorkingCopy::Bool(value) => View::Bool(*value),
            WorkingCopy::Number(number) => View::Number(number.as_number()),
            WorkingCopy::String(text) => View::String(text.into()),
            WorkingCopy::Array(elements) => View::Array(elements.iter()),
            WorkingCopy::Object(members) => {
                View::Object(members.iter().map(|(name, value)| (name, value)))
            }
        }
    }

    fn child_count(self) -> usize {
        match self {
            WorkingCopy::Array(elements) => elements.len(),
            WorkingCopy::Object(members) => members.len(),
            _ => 0,
        }
    }

    fn member(self, name: &str) -> Option<Member<'a>> {
        let WorkingCopy::Object(members) = self else { return None };
        members.get_key_value(name).map(|(name, value)| (name.as_str(), value))
    }
}

impl JsonLikeMut for WorkingCopy {
    type Owned = Self;
    type Slot = (usize, String);
    type Ref<'a> = &'a Self;
    type Mut<'a> = &'a mut Self;

    fn root(&self) -> &Self {
        self
    }

    fn root_mut(&mut self) -> &mut Self {
        self
    }

    fn replace_root(&mut self, value: Self) -> Result<Self, Self> {
        Ok(mem::replace(self, value))
    }

    fn build<'v>(value: impl JsonLike<'v>) -> Result<Self, BuildError> {
        Ok(Self::of(value))
    }

    fn rename((position, _): &Self::Slot, name: &str) -> Self::Slot {
        (*position, name.to_owned())
    }
}

impl NodeMut<WorkingCopy> for &mut WorkingCopy {
    fn as_node(&self) -> &WorkingCopy {
        self
    }

    fn into_element(self, index: usize) -> Option<Self> {
        if let WorkingCopy::Array(elements) = self { elements.get_mut(index) } else { None }
    }

    fn into_member(self, name: &str) -> Option<Self> {
        if let WorkingCopy::Object(members) = self { members.get_mut(name) } else { None }
    }

    fn replace_element(&mut self, index: usize, value: WorkingCopy) -> WorkingCopy {
        mem::replace(&mut self.array()[index], value)
    }

    fn insert_element(&mut self, index: usize, value: WorkingCopy) {
        self.array().insert(index, value);
    }

    fn remove_element(&mut self, index: usize) -> WorkingCopy {
        self.array().remove(index)
    }

    fn set_member(&mut self, name: &str, value: WorkingCopy) -> Option<WorkingCopy> {
        self.object().insert(name.to_owned(), value)
    }

    fn remove_member(&mut self, name: &str) -> Option<((usize, String), WorkingCopy)> {
        let (position, name, value) = self.object().shift_remove_full(name)?;
        Some(((position, name), value))
    }

    fn restore_member(&mut self, (position, name): (usize, String), value: WorkingCopy) {
        self.object().shift_insert(position, name, value);
    }

    fn insert_elements(&mut self, elements: Vec<(usize, WorkingCopy)>) {
        let old = mem::take(self.array());
        *self.array() = interleave(old, elements);
    }

    fn remove_elements(&mut self, indices: &[usize]) -> Vec<WorkingCopy> {
        let mut positions = 0..;
        let mut is_wanted =
            || positions.next().is_some_and(|at| indices.binary_search(&at).is_ok());
        self.array().extract_if(.., |_| is_wanted()).collect()
    }

    fn remove_members(&mut self, names: &[&str]) -> Vec<((usize, String), WorkingCopy)> {
        let members = self.object();
        let mut is_kept = vec![true; members.len()];
        let take = |&name: &&str| {
            let (position, name, value) = members.get_full_mut(name)?;
            is_kept[position] = false;
            Some(((position, name.clone()), mem::take(value)))
        };
        let removed = names.iter().filter_map(take).collect();
        let mut is_kept = is_kept.into_iter();
        members.retain(|_, _| is_kept.next() == Some(true));
        removed
    }

    fn restore_members(&mut self, members: Vec<((usize, String), WorkingCopy)>) {
        let placed = |((position, name), value)| (position, (name, value));
        let mut members: Vec<_> = members.into_iter().map(placed).collect();
        members.sort_unstable_by_key(|(position, _)| *position);
        let old = mem::take(self.object());
        *self.object() = interleave(old, members).into_iter().collect();
    }
}

/// `old`, with each of `new` at its index. The indices ascend.
fn interleave<T>(old: impl IntoIterator<Item = T>, new: Vec<(usize, T)>) -> Vec<T> {
    let (mut all, mut old) = (Vec::new(), old.into_iter());
    for (index, item) in new {
        all.extend(old.by_ref().take(index - all.len()));
        all.push(item);
    }
    all.extend(old);
    all
}
