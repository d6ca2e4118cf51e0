//! The members of an object in a draft. A removal leaves a gap, and so costs no shifting.

use std::borrow::Cow;
use std::mem;

use foldhash::HashMap;
use jp_value::JsonLike;

use super::node::{Child, DraftNode};
use super::value::{Content, DraftValue};

/// Up to this many members, a name is found by a scan.
const SCANNED: usize = 16;

pub(super) struct Object<'doc, J> {
    /// First those of the document and then the new ones, unless they have been put in order.
    members: Vec<Member<'doc, J>>,
    /// The live members, if there are too many to scan.
    by_name: HashMap<Cow<'doc, str>, usize>,
    live: usize,
}

pub(super) struct Member<'doc, J> {
    /// Which member of the document's object it is, unless it is new.
    place: Option<usize>,
    name: Cow<'doc, str>,
    state: State<'doc, J>,
}

enum State<'doc, J> {
    Live(DraftValue<'doc, J>),
    Removed,
    Shadowed(Box<Shadowed<J>>),
}

/// An earlier copy of a repeated name.
#[derive(Clone)]
struct Shadowed<J> {
    /// Unless it is to be left out.
    value: Option<J>,
    /// The index of the last copy, and the identity of the value that the document has there.
    last: (usize, usize),
}

impl<'doc, J: JsonLike<'doc>> Object<'doc, J> {
    pub(super) fn open(members: J::Members) -> Self {
        let (mut object, mut shadowed) = (Self::default(), Vec::new());
        for (name, value) in members {
            let name = name.into();
            if J::MAY_REPEAT_NAMES {
                shadowed.extend(object.remove(&name));
            }
            object.push(Member::new(name, Content::Source(value).into()));
        }
        for (place, value) in shadowed {
            let source = |value: &DraftValue<'doc, J>| value.as_node().unchanged();
            if let Some(last) = object.find(&object.members[place].name)
                && let Some((value, live)) =
                    source(&value).zip(object.members[last].value().and_then(source))
            {
                let shadowed = Shadowed { value: Some(value), last: (last, live.identity()) };
                object.members[place].state = State::Shadowed(Box::new(shadowed));
            }
        }
        for (place, member) in object.members.iter_mut().enumerate() {
            member.place = Some(place);
        }
        object
    }

    pub(super) fn len(&self) -> usize {
        self.live
    }

    pub(super) fn members(&self) -> &[Member<'doc, J>] {
        &self.members
    }

    pub(super) fn children(&self) -> Vec<Child<'_, 'doc, J>> {
        let all = self.members.iter().filter_map(|Member { place, name, state }| {
            let borrowed = Some(Cow::Borrowed(&**name));
            match state {
                State::Live(value) => Some(Child::holding(*place, borrowed, value)),
                State::Removed => None,
                State::Shadowed(shadowed) => {
                    let (last, identity) = shadowed.last;
                    let (_, live) = self.members[last].as_pair().filter(|(it, _)| it == name)?;
                    let is_replaced = live.origin().is_none_or(|it| it.identity() != identity);
                    let value = if is_replaced { live } else { DraftNode::of(shadowed.value?) };
                    Some(Child::new(*place, borrowed, value))
                }
            }
        });
        all.collect()
    }

    pub(super) fn get(&self, name: &str) -> Option<&Member<'doc, J>> {
        self.find(name).map(|place| &self.members[place])
    }

    pub(super) fn get_mut(&mut self, name: &str) -> Option<&mut DraftValue<'doc, J>> {
        self.find(name).and_then(|place| self.members[place].value_mut())
    }

    /// Adds a last member, whose name no live one has.
    pub(super) fn push(&mut self, member: Member<'doc, J>) {
        if self.members.len() == SCANNED {
            let live = self.members.iter().enumerate().filter(|(_, old)| old.value().is_some());
            self.by_name = live.map(|(place, old)| (old.name.clone(), place)).collect();
        }
        self.members.push(Member { place: None, name: Cow::Borrowed(""), state: State::Removed });
        self.restore(self.members.len() - 1, member);
    }

    pub(super) fn remove(&mut self, name: &str) -> Option<(usize, DraftValue<'doc, J>)> {
        let place = self.find(name)?;
        let value = mem::take(self.members[place].value_mut()?);
        self.members[place].state = State::Removed;
        self.by_name.remove(name);
        self.live -= 1;
        Some((place, value))
    }

    /// Puts a member, whose name no live one has, in the place of one that was removed.
    pub(super) fn restore(&mut self, place: usize, member: Member<'doc, J>) {
        if self.members.len() > SCANNED {
            self.by_name.insert(member.name.clone(), place);
        }
        self.members[place] = Member { place: self.members[place].place, ..member };
        self.live += 1;
    }

    /// Puts the members in the order of `names`, and the others after them. The copies of a repeated
    /// name keep their own order.
    #[cfg(feature = "unstable")]
    pub(super) fn order(&mut self, names: &[String]) {
        let ranks: HashMap<_, _> = names.iter().map(String::as_str).zip(0..).collect();
        let mut members: Vec<_> = mem::take(&mut self.members).into_iter().enumerate().collect();
        members.sort_by_cached_key(|(_, it)| ranks.get(&*it.name).copied().unwrap_or(usize::MAX));
        let mut indices = vec![0; members.len()];
        members.iter().enumerate().for_each(|(new, (old, _))| indices[*old] = new);
        self.by_name.values_mut().for_each(|index| *index = indices[*index]);
        for (_, mut member) in members {
            if let State::Shadowed(shadowed) = &mut member.state {
                shadowed.last.0 = indices[shadowed.last.0];
            }
            self.members.push(member);
        }
    }

    #[cfg(feature = "query")]
    pub(super) fn drop_shadowed(&mut self, is_dropped: impl Fn(J) -> bool) {
        for member in &mut self.members {
            if let State::Shadowed(shadowed) = &mut member.state {
                shadowed.value.take_if(|value| is_dropped(*value));
            }
        }
    }

    /// The same members, without their values.
    pub(super) fn vacated(&self) -> Self {
        let vacant = |Member { place, name, state }: &Member<'doc, J>| {
            let state = match state {
                State::Live(_) => State::Live(DraftValue::default()),
                State::Removed => State::Removed,
                State::Shadowed(shadowed) => State::Shadowed(shadowed.clone()),
            };
            Member { place: *place, name: name.clone(), state }
        };
        let members = self.members.iter().map(vacant).collect();
        Self { members, by_name: self.by_name.clone(), ..*self }
    }

    fn find(&self, name: &str) -> Option<usize> {
        if self.members.len() > SCANNED {
            return self.by_name.get(name).copied();
        }
        #[cfg(test)]
        super::work::count(self.members.len());
        self.members.iter().position(|member| member.name == name && member.value().is_some())
    }
}

impl<'doc, J> Object<'doc, J> {
    pub(super) fn values_mut(&mut self) -> impl Iterator<Item = &mut DraftValue<'doc, J>> {
        self.members.iter_mut().filter_map(Member::value_mut)
    }
}

impl<J> Default for Object<'_, J> {
    fn default() -> Self {
        Self { members: Vec::new(), by_name: HashMap::default(), live: 0 }
    }
}

impl<'doc, J> Member<'doc, J> {
    pub(super) fn new(name: impl Into<Cow<'doc, str>>, value: DraftValue<'doc, J>) -> Self {
        Self { place: None, name: name.into(), state: State::Live(value) }
    }

    #[cfg(feature = "unstable")]
    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn value(&self) -> Option<&DraftValue<'doc, J>> {
        if let State::Live(value) = &self.state { Some(value) } else { None }
    }

    pub(super) fn as_pair(&self) -> Option<(Cow<'_, str>, DraftNode<'_, 'doc, J>)>
    where
        J: JsonLike<'doc>,
    {
        Some((Cow::Borrowed(&self.name), self.value()?.as_node()))
    }

    fn value_mut(&mut self) -> Option<&mut DraftValue<'doc, J>> {
        if let State::Live(value) = &mut self.state { Some(value) } else { None }
    }
}
