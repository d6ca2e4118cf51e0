//! The members of an object in a draft. None ever moves, so a removal costs no shifting.

use std::borrow::Cow;
use std::collections::HashMap;
use std::mem;

use super::value::Value;
use crate::Members;

/// Up to this many members, a name is found by a scan.
const SCANNED: usize = 16;

#[derive(Default)]
pub(super) struct Object<'doc> {
    /// First those of the text, each at its place, and then the new ones.
    members: Vec<Member<'doc>>,
    /// The live members, if there are too many to scan.
    by_name: HashMap<Cow<'doc, str>, usize>,
    live: usize,
}

pub(super) struct Member<'doc> {
    pub(super) name: Cow<'doc, str>,
    pub(super) state: State<'doc>,
}

pub(super) enum State<'doc> {
    Live(Value<'doc>),
    Removed,
    /// The text repeats the name, for the last time at this place.
    ShadowedBy(usize),
}

impl<'doc> Object<'doc> {
    pub(super) fn open(members: Members<'doc>) -> Self {
        let mut object = Self::default();
        let mut shadowed = Vec::new();
        for (name, value) in members {
            let name = name.text();
            shadowed.extend(object.remove(&name).map(|(place, _)| place));
            object.push(Member::new(name, Value::Source(value)));
        }
        for place in shadowed {
            let last = object.find(&object.members[place].name);
            object.members[place].state = last.map_or(State::Removed, State::ShadowedBy);
        }
        object
    }

    pub(super) fn len(&self) -> usize {
        self.live
    }

    pub(super) fn members(&self) -> &[Member<'doc>] {
        &self.members
    }

    pub(super) fn get(&self, name: &str) -> Option<&Member<'doc>> {
        self.find(name).map(|place| &self.members[place])
    }

    pub(super) fn get_mut(&mut self, name: &str) -> Option<&mut Value<'doc>> {
        self.find(name).and_then(|place| self.members[place].value_mut())
    }

    pub(super) fn values_mut(&mut self) -> impl Iterator<Item = &mut Value<'doc>> {
        self.members.iter_mut().filter_map(Member::value_mut)
    }

    /// Adds a last member, whose name no live one has.
    pub(super) fn push(&mut self, member: Member<'doc>) {
        if self.members.len() == SCANNED {
            let live = self.members.iter().enumerate().filter(|(_, old)| old.value().is_some());
            self.by_name = live.map(|(place, old)| (old.name.clone(), place)).collect();
        }
        self.members.push(Member { name: Cow::Borrowed(""), state: State::Removed });
        self.restore(self.members.len() - 1, member);
    }

    pub(super) fn remove(&mut self, name: &str) -> Option<(usize, Value<'doc>)> {
        let place = self.find(name)?;
        let value = mem::take(self.members[place].value_mut()?);
        self.members[place].state = State::Removed;
        self.by_name.remove(name);
        self.live -= 1;
        Some((place, value))
    }

    /// Puts a member, whose name no live one has, in the place of one that was removed.
    pub(super) fn restore(&mut self, place: usize, member: Member<'doc>) {
        if self.members.len() > SCANNED {
            self.by_name.insert(member.name.clone(), place);
        }
        self.members[place] = member;
        self.live += 1;
    }

    pub(super) fn with_null_values(&self) -> Self {
        let emptied = |Member { name, state }: &Member<'doc>| {
            let state = match *state {
                State::Live(_) => State::Live(Value::Null),
                State::Removed => State::Removed,
                State::ShadowedBy(place) => State::ShadowedBy(place),
            };
            Member { name: name.clone(), state }
        };
        let members = self.members.iter().map(emptied).collect();
        Self { members, by_name: self.by_name.clone(), live: self.live }
    }

    fn find(&self, name: &str) -> Option<usize> {
        if self.members.len() > SCANNED {
            return self.by_name.get(name).copied();
        }
        self.members.iter().position(|member| member.name == name && member.value().is_some())
    }
}

impl<'doc> Member<'doc> {
    pub(super) fn new(name: impl Into<Cow<'doc, str>>, value: Value<'doc>) -> Self {
        Self { name: name.into(), state: State::Live(value) }
    }

    pub(super) fn value(&self) -> Option<&Value<'doc>> {
        if let State::Live(value) = &self.state { Some(value) } else { None }
    }

    fn value_mut(&mut self) -> Option<&mut Value<'doc>> {
        if let State::Live(value) = &mut self.state { Some(value) } else { None }
    }
}
