//! The steps that copy and move a value within its document.

use jp_eval::{Key, NormalizedPath, Query, Selection};
use jp_patch::{Creation, Obstacle, Operation, Patch, Payload, Pointer};
use jp_value::serde_json::{Map, Value};
use jp_value::{JsonLike, equal};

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
    /// missing. Without a source it does nothing, and several are an error.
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
        let value = match self.source(root, scope)? {
            None => return Ok(Patch::default()),
            Some(Selection::Node(node)) => Payload::copy_of(node.value()).without_own_comments(),
            Some(Selection::Name(node)) => match node.key() {
                Some(Key::Index(index)) => index.into(),
                key => key.as_ref().and_then(Key::as_name).into(),
            },
        };
        let Scope { base, report, .. } = scope;
        let blocked = |obstacle: Obstacle<'_, 'doc, J>| {
            report.note_obstacle(|| below(base, obstacle.path()), obstacle.value().kind());
        };
        let all = self.to.set(root, value, blocked)?;
        scope.reach().has_matched |= !all.is_empty();
        let is_needed = |operation: &Operation| {
            let old = operation.path().resolve(root).ok();
            let same = old.zip(operation.value()).filter(|(old, new)| equal(*old, new.root()));
            same.is_none_or(|(old, new)| tag(old) != tag(new.root()))
        };
        let limits = all.limits();
        Ok(all.into_iter().filter(is_needed).collect::<Patch>().with_limits(limits))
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
            Some(old) if !equal(old.value(), source.value()) => {
                return Err(fault(ErrorKind::Occupied, old.path()));
            }
            // A move to an index would insert.
            Some(old) if matches!(old.key(), Some(Key::Index(_))) => {
                patch.push(Operation::Remove { path: from });
            }
            _ => patch.extend(moves(&source.path(), to)),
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

fn tag<'doc>(value: impl JsonLike<'doc>) -> String {
    value.spelling().map(|spelling| spelling.tag.into_owned()).unwrap_or_default()
}
