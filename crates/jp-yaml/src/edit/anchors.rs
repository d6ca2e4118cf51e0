//! What each anchor stands for in the new text so far, and so which aliases can stay.
//!
//! No anchor is written twice, since PyYAML refuses that. Whether one belongs in its old place can
//! depend on what comes later: in `[&a 1, *a]` with only the first element changed, it belongs on
//! the second. The first pass over a document finds such cases, and only then is there a second.

use foldhash::{HashMap, HashSet};
use jp_patch::Pointer;
use jp_value::{JsonLike, Spelling, equal};

use super::{Value, yaml_spelling};
use crate::Node;

/// Why an anchor would be written somewhere.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Claim {
    InPlace,
    /// Its node has been moved or copied here.
    Moved,
    /// An alias has to be written out here.
    Takeover,
    /// An alias has come before it, and the two change roles.
    Handover,
}

/// For the anchors that need one, by their positions, the only claim that counts.
pub(super) type Rules = HashMap<usize, Claim>;

#[derive(Default)]
pub(super) struct Anchors<'a> {
    /// By name, the position of the anchor and its value.
    current: HashMap<&'a str, (usize, Value<'a>)>,
    histories: HashMap<usize, History>,
    rules: Rules,
    /// Where children have moved: by position, the value of each anchor that the new text is to have.
    to_come: HashMap<usize, Value<'a>>,
}

#[derive(Default)]
struct History {
    written: Option<Claim>,
    /// Whether it was written elsewhere before its own place came.
    was_preempted: bool,
    serves_an_alias: bool,
    /// Whether an alias was written out that needs the old value.
    fails_an_alias: bool,
}

impl<'a> Anchors<'a> {
    pub(super) fn under(rules: Rules, to_come: HashMap<usize, Value<'a>>) -> Self {
        Self { rules, to_come, ..Self::default() }
    }

    /// What a second pass should do otherwise.
    pub(super) fn lessons(&self) -> Rules {
        let lesson = |history: &History| match history {
            History { written: Some(Claim::Handover), .. } => None,
            History { was_preempted: true, .. } => Some(Claim::InPlace),
            History { written: Some(_), serves_an_alias: false, fails_an_alias: true, .. } => {
                Some(Claim::Takeover)
            }
            _ => None,
        };
        self.histories.iter().filter_map(|(&position, it)| Some((position, lesson(it)?))).collect()
    }

    /// What an alias would give here.
    pub(super) fn value_of(&self, alias: Node<'a>) -> Option<Value<'a>> {
        self.current.get(alias.resolved().anchor()?).map(|(_, value)| *value)
    }

    /// What the anchor of an alias is to have, if that comes later.
    pub(super) fn later_value_of(&self, alias: Node<'a>) -> Option<Value<'a>> {
        let position = alias.resolved().position;
        let is_written = self.histories.get(&position).is_some_and(|it| it.written.is_some());
        self.to_come.get(&position).copied().filter(|_| !is_written)
    }

    /// Has an alias that comes before its anchor take that over, if it is to give `wanted`. The caller
    /// writes the value that this returns, with the anchor, and [defines](Self::define) it.
    pub(super) fn hand_over(&mut self, alias: Node<'a>, wanted: Value<'a>) -> Option<Value<'a>> {
        let value = self.later_value_of(alias).filter(|value| is_same(*value, wanted))?;
        let history = self.histories.entry(alias.resolved().position).or_default();
        history.written = Some(Claim::Handover);
        self.current.remove(alias.resolved().anchor()?);
        Some(value)
    }

    /// The name of the anchor that `node` has handed over, if an alias of that gives `wanted` here.
    pub(super) fn handed_over(&self, node: Node<'a>, wanted: Value<'a>) -> Option<&'a str> {
        self.histories.get(&node.position).filter(|it| it.written == Some(Claim::Handover))?;
        node.anchor().filter(|name| self.current.get(name).is_some_and(|it| is_same(it.1, wanted)))
    }

    /// Whether an alias gives `wanted` here, in which case the caller writes it.
    pub(super) fn serves(&mut self, alias: Node<'a>, wanted: Value<'a>) -> bool {
        let current = alias.resolved().anchor().and_then(|name| self.current.get(name));
        let suffices = |value| is_same(value, wanted) && own_texts(wanted, [value]).is_empty();
        match current.filter(|(_, value)| suffices(*value)) {
            Some(&(position, _)) => {
                self.histories.entry(position).or_default().serves_an_alias = true;
            }
            None if is_target(alias, wanted) => {
                self.fails(alias);
                return false;
            }
            None => return false,
        }
        true
    }

    /// Notes that an alias is written out because its anchor has changed or gone.
    pub(super) fn fails(&mut self, alias: Node<'a>) {
        self.histories.entry(alias.resolved().position).or_default().fails_an_alias = true;
    }

    pub(super) fn is_free(&mut self, node: Node<'a>, claim: Claim) -> bool {
        let history = self.histories.entry(node.position).or_default();
        history.was_preempted |= history.written.is_some() && claim == Claim::InPlace;
        history.written.is_none()
            && self.rules.get(&node.position).is_none_or(|&rule| rule == claim)
    }

    /// The name of the anchor of `node`, if it has one and that is to be written here. The caller
    /// [defines](Self::define) it once the value is written.
    pub(super) fn claim(&mut self, node: Node<'a>, claim: Claim) -> Option<&'a str> {
        let name = node.anchor().filter(|_| self.is_free(node, claim))?;
        self.histories.entry(node.position).or_default().written = Some(claim);
        self.current.remove(name);
        Some(name)
    }

    pub(super) fn define(&mut self, node: Node<'a>, value: Value<'a>) {
        // An anchor of that name within the value comes later, and so counts.
        if let Some(name) = node.anchor() {
            self.current.entry(name).or_insert((node.position, value));
        }
    }
}

/// Whether `value` is, unchanged, what `node` is or refers to.
pub(super) fn is_target(node: Node<'_>, value: Value<'_>) -> bool {
    value.unchanged().is_some_and(|it| it.resolved().position == node.resolved().position)
}

/// The places within `value` that are to have their own text, and have none in what it `shows`.
pub(super) fn own_texts<'a>(
    value: Value<'a>,
    shows: impl IntoIterator<Item = Value<'a>>,
) -> HashSet<Pointer<'static>> {
    let mut places: HashSet<_> = value.own_texts().collect();
    if !places.is_empty() {
        for place in shows.into_iter().flat_map(Value::own_texts) {
            places.remove(&place);
        }
    }
    places
}

/// Whether two values are equal and, where both say how, tagged and spelled alike.
pub(super) fn is_same<'a>(one: Value<'a>, other: Value<'a>) -> bool {
    let mut pending = vec![(one, Some(other))];
    while let Some((one, other)) = pending.pop() {
        let Some(other) = other else { return false };
        if one.unchanged().is_some_and(|node| is_target(node, other)) {
            continue;
        }
        let is_scalar = !one.kind().is_container();
        let is_alike = |(one, other): (Spelling<'_>, Spelling<'_>)| {
            one.tag == other.tag && (!is_scalar || one.text == other.text)
        };
        if (one.kind(), one.child_count()) != (other.kind(), other.child_count())
            || is_scalar && !equal(one, other)
            || !yaml_spelling(one).zip(yaml_spelling(other)).is_none_or(is_alike)
        {
            return false;
        }
        pending.extend(
            one.elements()
                .into_iter()
                .flatten()
                .zip(other.elements().into_iter().flatten().map(Some)),
        );
        let members = one.members().into_iter().flatten();
        pending.extend(members.map(|(name, it)| (it, other.member(&name).map(|(_, other)| other))));
    }
    true
}
