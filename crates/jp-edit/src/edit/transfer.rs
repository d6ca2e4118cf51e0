//! The steps that copy and move a value within its document.

use std::borrow::Cow;
use std::mem;

use jp_eval::{Key, NormalizedPath, Query, Selection};
use jp_patch::{Creation, Obstacle, Operation, Patch, Payload, Pointer};
use jp_value::serde_json::{Map, Value};
use jp_value::{JsonLike, Kind, Notation, Spelling, equal};

use super::step::{Action, Scope, below};
use super::{Edit, Target};
use crate::error::Result;
use crate::{Error, ErrorKind};

#[derive(Clone, Debug)]
pub(super) struct Transfer {
    pub(super) from: Query,
    pub(super) to: Creation,
}

impl Edit {
    /// Sets each match of `to` to the value that `from` selects, and creates the names that are
    /// missing. Without a source it does nothing, and several are an error. A YAML member that
    /// inherits the value gets one of its own.
    ///
    /// ```
    /// use jp_edit::{Edit, Format, Query, Text};
    ///
    /// let edit = Edit::new().copy(Query::parse("$.name")?, Query::parse("$.labels.app")?);
    /// let outcome = Text::parse(r#"{"name": "web"}"#, Format::Json)?.edited(&edit)?;
    /// assert_eq!(outcome.text(), r#"{"name": "web", "labels": {"app": "web"}}"#);
    /// # Ok::<(), jp_edit::Error>(())
    /// ```
    pub fn copy(self, from: Query, to: Query) -> Self {
        self.with(Action::Copy(Transfer::new(from, to)))
    }

    /// Like [`copy`](Self::copy), but removes the source, whose comments go along. If there is a
    /// source, `to` has to give exactly one place, and that may hold no other value.
    pub fn move_value(self, from: Query, to: Query) -> Self {
        self.with(Action::Move(Transfer::new(from, to)))
    }
}

impl Transfer {
    fn new(from: Query, to: Query) -> Self {
        Self { from, to: Target::creating(to).creation.expect("it creates") }
    }

    pub(super) fn copy<'doc, J: JsonLike<'doc>>(
        &self,
        root: J,
        scope: &mut Scope<'_>,
    ) -> Result<Patch> {
        let mut verbatim = None;
        let value = match self.source(root, scope)? {
            None => return Ok(Patch::default()),
            Some(Selection::Node(node)) => {
                verbatim = may_be_repaired(node.value()).then(|| node.pointer());
                Payload::copy_of(node.value()).without_own_comments()
            }
            Some(Selection::Name(node)) => match node.key() {
                Some(Key::Index(index)) => index.into(),
                key => key.as_ref().and_then(Key::as_name).into(),
            },
        };
        let Scope { base, report, .. } = scope;
        let blocked = |obstacle: Obstacle<'_, 'doc, J>| {
            report.note_obstacle(|| below(base, obstacle.path()), obstacle.value().kind());
        };
        let all = self.to.set(root, value.clone(), blocked)?;
        scope.reach().has_matched |= !all.is_empty();
        let (mut patch, mut needed) = (Patch::default().with_limits(all.limits()), Vec::new());
        for operation in all {
            match operation.path().resolve(root).ok().zip(operation.value()) {
                Some((old, new)) if is_same(old, new.root()) => {
                    detach(old, operation.path(), &mut patch);
                }
                _ => needed.push(operation),
            }
        }
        patch.extend(match verbatim {
            Some(from) => as_copies(&needed, from, &value, root),
            None => needed,
        });
        Ok(patch)
    }

    pub(super) fn move_value<'doc>(
        &self,
        root: impl JsonLike<'doc>,
        scope: &Scope<'_>,
    ) -> Result<Patch> {
        let source = match self.source(root, scope)? {
            None => return Ok(Patch::default()),
            Some(Selection::Node(node)) => node,
            Some(Selection::Name(node)) => {
                return Err(jp_patch::ErrorKind::NotAValue.at(node.path()).into());
            }
        };
        let fault = |kind, path| Error::from(kind).within(&below(scope.base, path));
        if let Some(Selection::Name(node)) = self.to.query().selections(root)?.into_iter().next() {
            return Err(jp_patch::ErrorKind::NotAValue.at(node.path()).into());
        }
        // Inner matches count too, although a patch would only replace the outer ones.
        let mut matches = self.to.query().nodes(root)?;
        matches.dedup_by_location();
        let creating = self.to.set(root, Value::Null, |_| ())?;
        let ([operation], ..=1) = (creating.operations(), matches.len()) else {
            let places = creating.len().max(matches.len());
            return Err(fault(ErrorKind::NotOnePlace { places }, source.path()));
        };
        let (from, way) = (source.pointer(), way_to(operation, &Value::Null.into()));
        let (to, parents) = way.split_last().expect("a way starts at its operation");
        if *to == from {
            return Ok(Patch::default());
        }
        if from.is_ancestor_of(to) {
            return Err(fault(
                ErrorKind::Patch(jp_patch::ErrorKind::MoveIntoItself.into()),
                source.path(),
            ));
        }
        let make = |path: &Pointer<'static>| {
            let (path, value) = (path.clone(), Map::new().into());
            if path.exists(root) {
                Operation::Replace { path, value }
            } else {
                Operation::Add { path, value }
            }
        };
        let mut patch = parents.iter().map(make).collect::<Patch>().with_limits(creating.limits());
        match matches.get(0) {
            Some(old) if !is_same(old.value(), source.value()) => {
                return Err(fault(ErrorKind::Occupied, old.path()));
            }
            // A move to an index would insert.
            Some(old) if matches!(old.key(), Some(Key::Index(_))) => {
                // An alias may show the source there, and would lose it too unless it is restated.
                if is_yaml(old.value()) {
                    let value = Payload::copy_of(old.value()).without_own_comments();
                    patch.push(Operation::Replace { path: to.clone(), value });
                }
                detach(old.value(), to, &mut patch);
                patch.push(Operation::Remove { path: from });
            }
            old => {
                patch.extend(moves(&source.path(), to));
                let place = patch.operations().last().map(|last| last.path().clone());
                if let Some((old, place)) = old.zip(place) {
                    detach(old.value(), &place, &mut patch);
                }
            }
        }
        Ok(patch)
    }

    fn source<'doc, J: JsonLike<'doc>>(
        &self,
        root: J,
        scope: &Scope<'_>,
    ) -> Result<Option<Selection<'doc, J>>> {
        let mut all = self.from.selections(root)?.into_iter();
        let place = |it: &Selection<'doc, J>| match it {
            Selection::Node(node) => (node.path(), false),
            Selection::Name(node) => (node.path(), true),
        };
        let Some(first) = all.next() else { return Ok(None) };
        let own = place(&first);
        match all.map(|it| place(&it)).find(|it| *it != own) {
            Some((second, _)) => {
                let kind = ErrorKind::SeveralSources {
                    first: below(scope.base, own.0),
                    second: below(scope.base, second),
                };
                Err(kind.into())
            }
            None => Ok(Some(first)),
        }
    }
}

/// Sees to it that `place`, whose `old` value is the right one, keeps that whatever becomes of an anchor.
fn detach<'doc>(old: impl JsonLike<'doc>, place: &Pointer<'static>, patch: &mut Patch) {
    if is_yaml(old) {
        patch.give_own_text(place.clone());
    }
}

fn is_yaml<'doc>(value: impl JsonLike<'doc>) -> bool {
    value.spelling().is_some_and(|it| it.notation == Notation::Yaml)
}

/// The objects that an operation creates for `value`, from the outside in, and last the place of that.
pub(super) fn way_to(operation: &Operation, value: &Payload) -> Vec<Pointer<'static>> {
    let (mut way, mut inner) =
        (vec![operation.path().clone()], operation.value().map(Payload::root));
    while let Some((name, next)) =
        inner.filter(|it| !equal(*it, value.root())).and_then(|it| it.members()?.next())
    {
        way.push(way[way.len() - 1].child(name));
        inner = Some(next);
    }
    way
}

/// Whether a value is JSON with a string that [`Repaired`](jp_text::Repaired) could have made. Only
/// a `copy` operation would keep its bytes.
fn may_be_repaired<'doc>(value: impl JsonLike<'doc>) -> bool {
    let marks = ["\"NaN\"", "\"Infinity\"", "\"-Infinity\"", r"\ufffd", "\u{fffd}"];
    let text = value.spelling().is_none().then(|| jp_value::to_json_string(value));
    text.is_some_and(|text| marks.iter().any(|mark| text.contains(mark)))
}

/// The operations that set `value`, as copies `from` its place.
fn as_copies<'doc>(
    operations: &[Operation],
    mut from: Pointer<'static>,
    value: &Payload,
    root: impl JsonLike<'doc>,
) -> Vec<Operation> {
    let changes_source = |operation: &Operation| {
        let has_sequel = operations.len() > 1 || way_to(operation, value).len() > 1;
        has_sequel
            && (from.is_ancestor_of(operation.path()) || operation.path().is_ancestor_of(&from))
    };
    // The source is then set aside for a while.
    let aside = operations.iter().any(changes_source).then(|| {
        let is_free = |place: &Pointer<'_>| {
            !place.exists(root) && operations.iter().all(|it| it.path() != place)
        };
        let mut places = (root.child_count()..).map(|index| Pointer::root().child(index));
        places.find(is_free).expect("there is no end of them")
    });
    let mut copies = Vec::new();
    if let Some(aside) = &aside {
        copies.push(Operation::Copy {
            from: mem::replace(&mut from, aside.clone()),
            path: aside.clone(),
        });
    }
    for operation in operations {
        let mut way = way_to(operation, value);
        let path = way.pop().expect("a way starts at its operation");
        // A copy to an index inserts, so the element that it displaces has to go.
        let array =
            path.parent().filter(|it| it.resolve(root).is_ok_and(|it| it.kind() == Kind::Array));
        let index = path.tokens().next_back().and_then(|it| it.name().parse::<usize>().ok());
        let displaced = array.zip(index).filter(|_| path.exists(root));
        let removal =
            displaced.map(|(array, index)| Operation::Remove { path: array.child(index + 1) });
        copies.extend((!way.is_empty()).then(|| operation.clone()));
        copies.push(Operation::Copy { from: from.clone(), path });
        copies.extend(removal);
    }
    copies.extend(aside.map(|path| Operation::Remove { path }));
    copies
}

/// The operations that move the value at `source` to what is `place` before they apply.
fn moves(source: &NormalizedPath<'_>, place: &Pointer<'static>) -> Vec<Operation> {
    let from = Pointer::from(source);
    let array = from.parent().unwrap_or_default().into_owned();
    let within = place.strip_prefix(&array).unwrap_or_default();
    let mut tokens = within.tokens();
    let holder = tokens.next().and_then(|token| token.name().parse::<usize>().ok());
    let own = source.keys().last().and_then(Key::as_index);
    let Some((own, holder)) = own.zip(holder).filter(|(own, holder)| own < holder) else {
        return vec![Operation::Move { from, path: place.clone() }];
    };
    let path = array.child(holder - 1).join(&tokens.collect());
    if own + 1 < holder {
        return vec![Operation::Move { from, path }];
    }
    // RFC 6902 takes a move into the next element for a move into itself, so it passes that first.
    let behind = array.child(holder);
    vec![Operation::Move { from, path: behind.clone() }, Operation::Move { from: behind, path }]
}

/// Whether two values are equal, and have the same tags and types throughout.
fn is_same<'a, 'b>(one: impl JsonLike<'a>, other: impl JsonLike<'b>) -> bool {
    let mut pending = vec![(one, other)];
    while let Some((one, other)) = pending.pop() {
        if type_of(one) != type_of(other) {
            return false;
        }
        let elements = one.elements().zip(other.elements());
        pending.extend(elements.into_iter().flat_map(|(one, other)| one.zip(other)));
        // Without a spelling, there is nothing below to tell apart. JSON's lookups are slow, too.
        let members = one.members().filter(|_| one.spelling().is_some());
        pending.extend(members.into_iter().flatten().filter_map(|(name, _)| {
            let name: Cow<'_, str> = name.into();
            Some((one.member(&name)?.1, other.member(&name)?.1))
        }));
    }
    equal(one, other)
}

/// The tag of a value, and whether it has a type that its [`Kind`] does not show: a date, an
/// infinity or a NaN, which read as strings, or a float of TOML.
fn type_of<'doc>(value: impl JsonLike<'doc>) -> (Cow<'doc, str>, bool) {
    let Some(Spelling { notation, text, tag, .. }) = value.spelling() else {
        return Default::default();
    };
    let is_special = match (notation, value.kind()) {
        (Notation::Toml, Kind::String) => !text.starts_with(['"', '\'']),
        (Notation::Toml, Kind::Number) => !text.starts_with("0x") && text.contains(['.', 'e', 'E']),
        (Notation::Yaml, Kind::String) if tag.is_empty() => {
            let word = text.trim_start_matches(['+', '-']);
            let is_digit = |at| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
            [".inf", ".nan"].iter().any(|it| word.eq_ignore_ascii_case(it))
                || [0, 1, 2, 3, 5].into_iter().all(is_digit) && text.as_bytes()[4] == b'-'
        }
        _ => false,
    };
    (tag, is_special)
}
