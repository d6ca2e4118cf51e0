//! Extending a patch to the aliases of the anchors that it changes.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use jp_patch::draft::Draft;
use jp_patch::{Error, JsonLikeMut, Operation, Patch, Payload, Pointer};
use jp_value::{JsonLike, Kind};

use super::anchors::{is_same, is_target};
use super::{Value, links};
use crate::{Document, Node};

impl Document<'_> {
    /// `patch`, and after it the operations that make each alias and merge key show what its anchor
    /// has become. Where the patch itself changes such a place, that counts.
    ///
    /// ```
    /// use jp_yaml::{Document, Patch};
    ///
    /// let document = Document::parse("api: &tag v1\nworker: *tag\n")?;
    /// let patch = Patch::builder().replace("/api", "v2").build()?;
    /// assert_eq!(document.patched(&patch)?, "api: v2\nworker: &tag v1\n");
    ///
    /// let patch = document.following_aliases(patch)?;
    /// assert_eq!(patch.len(), 2);
    /// assert_eq!(document.patched(&patch)?, "api: &tag v2\nworker: *tag\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an operation fails or passes one of the patch's limits.
    pub fn following_aliases(&self, mut patch: Patch) -> Result<Patch, Error> {
        let drops_document =
            matches!(patch.operations(), [Operation::Remove { path }] if path.is_root());
        if !self.root().entry().has_links || patch.is_empty() || drops_document {
            return Ok(patch);
        }
        let mut draft = Draft::of(self.root());
        draft.apply(&patch)?;
        let AnchorMap { anchors, users } = AnchorMap::in_draft(draft.root(), self.root());
        // An anchor is complete before its first alias, so it has followed any aliases within it.
        for (node, path) in
            users.into_values().map(|(position, path)| (self.root().at(position), path))
        {
            let follower = Follower { root: draft.root(), anchors: &anchors };
            let more = Patch::from(follower.follow(node, path)).with_limits(patch.limits());
            more.apply(&mut draft)?;
            patch.extend(more);
        }
        Ok(patch)
    }
}

/// Where the anchors are in the patched document, and what uses them.
#[derive(Default)]
struct AnchorMap {
    anchors: HashMap<usize, Anchor>,
    /// By where they end in the text, aliases and the mappings that have merge keys.
    users: BTreeMap<(usize, usize), (usize, Pointer<'static>)>,
}

enum Anchor {
    At(Pointer<'static>),
    /// It stands after a merge key of the mapping that has this position and path.
    MergedInto(usize, Pointer<'static>),
}

impl AnchorMap {
    fn in_draft<'a>(value: Value<'a>, root: Node<'a>) -> Self {
        let mut map = Self::default();
        links::walk(value, root, |path, value, old| {
            if let Some(old) = old.filter(|old| old.anchor().is_some()) {
                map.anchors.insert(old.position, Anchor::At(path.into()));
            }
            let Some(origin) = value.origin().filter(|origin| origin.entry().has_links) else {
                return value.unchanged().is_none();
            };
            if origin.anchor().is_some() {
                map.anchors.entry(origin.position).or_insert_with(|| Anchor::At(path.into()));
            }
            for source in origin.inline_sources().filter(|it| it.anchor().is_some()) {
                map.anchors
                    .insert(source.position, Anchor::MergedInto(origin.position, path.into()));
            }
            if origin.is_alias() || origin.is_irregular() {
                let order = (origin.span().end, usize::MAX - path.keys().len());
                map.users.entry(order).or_insert_with(|| (origin.position, path.into()));
            }
            true
        });
        map
    }
}

struct Follower<'a> {
    root: Value<'a>,
    anchors: &'a HashMap<usize, Anchor>,
}

/// A member or a whole value: as the text had it, as its anchor has it now, and as it is here.
struct Versions<'a> {
    path: Pointer<'static>,
    old: Option<Node<'a>>,
    new: Option<Value<'a>>,
    here: Option<Value<'a>>,
}

impl<'a> Follower<'a> {
    /// The operations for the alias, or the mapping with merge keys, that was `node`.
    fn follow(self, node: Node<'a>, path: Pointer<'static>) -> Vec<Operation> {
        let Ok(here) = path.resolve(self.root) else { return Vec::new() };
        let sources: Vec<_> = if node.is_alias() { vec![node] } else { node.sources().collect() };
        let revised: Vec<_> = sources.iter().map(|source| self.revised(*source)).collect();
        let current = sources.iter().zip(&revised);
        let values: Vec<Value<'_>> = current
            .map(|(source, it)| it.as_ref().map_or(Value::of(*source), |it| it.root()))
            .collect();
        let mut pending = Vec::new();
        if node.is_alias() {
            pending.push(Versions {
                path,
                old: Some(node),
                new: Some(values[0]),
                here: Some(here),
            });
        } else if here.kind() == Kind::Object {
            let own: HashSet<_> = node.listed().map(|(key, _)| key.as_name()).collect();
            members(&path, node, &values, here, |name| !own.contains(name), &mut pending);
        }
        let mut operations = Vec::new();
        while let Some(versions) = pending.pop() {
            let node = versions.old.or_else(|| versions.new?.unchanged());
            let position = node.map(|node| node.resolved().position);
            operations.extend(reconcile(versions, &mut pending).map(|it| (it, position)));
        }
        with_moves(operations)
    }

    /// What the anchor of an alias has become, unless it is unchanged or gone.
    fn revised(&self, alias: Node<'a>) -> Option<Draft<'a, Node<'a>>> {
        let target = alias.resolved();
        match self.anchors.get(&target.position).filter(|_| alias.is_alias())? {
            Anchor::At(path) => {
                let value =
                    path.resolve(self.root).ok().filter(|value| !is_target(target, *value))?;
                let mut draft = Draft::of(target);
                draft.replace_root(Draft::duplicate(value).ok()?).ok()?;
                Some(draft)
            }
            Anchor::MergedInto(mapping, path) => {
                Some(links::revised(target, target.at(*mapping), path.resolve(self.root).ok()?))
            }
        }
    }
}

/// The operation that passes a change on, unless the patch has made one of its own there.
fn reconcile<'a>(versions: Versions<'a>, pending: &mut Vec<Versions<'a>>) -> Option<Operation> {
    let Versions { path, old, new, here } = versions;
    let is_untouched = old.zip(here).is_some_and(|(old, here)| is_target(old, here));
    match (old, new, here) {
        (None, Some(new), None) => Some(Operation::Add { path, value: Payload::copy_of(new) }),
        (Some(_), None, _) if is_untouched => Some(Operation::Remove { path }),
        (Some(old), Some(new), Some(here)) if !is_target(old, new) => {
            let was_old =
                here.origin().is_some_and(|it| it.resolved().position == old.resolved().position);
            if was_old && [old.kind(), new.kind()] == [Kind::Object; 2] {
                members(&path, old, &[new], here, |_| true, pending);
                return None;
            }
            // The comments of the anchor's line are not about the alias.
            let value = || Payload::copy_of(new).without_own_comments();
            (is_untouched && !is_same(here, new))
                .then(|| Operation::Replace { path, value: value() })
        }
        _ => None,
    }
}

/// Makes one `move` of the removal and the addition of the node at one position, as after a rename.
fn with_moves(operations: Vec<(Operation, Option<usize>)>) -> Vec<Operation> {
    let mut removals = HashMap::<_, Vec<_>>::default();
    for (index, (operation, position)) in operations.iter().enumerate().rev() {
        if let Operation::Remove { path } = operation {
            removals.entry(*position).or_default().push((index, path.clone()));
        }
    }
    let mut spent = HashSet::default();
    let mut join = |(operation, position)| match operation {
        Operation::Add { path, value } => match removals.get_mut(&position).and_then(Vec::pop) {
            Some((index, from)) => {
                spent.insert(index);
                Operation::Move { from, path }
            }
            None => Operation::Add { path, value },
        },
        other => other,
    };
    let joined: Vec<_> = operations.into_iter().map(&mut join).collect();
    joined
        .into_iter()
        .enumerate()
        .filter(|(index, _)| !spent.contains(index))
        .map(|it| it.1)
        .collect()
}

/// Queues the members that `old` had or any of `sources` has.
fn members<'a>(
    path: &Pointer<'_>,
    old: Node<'a>,
    sources: &[Value<'a>],
    here: Value<'a>,
    is_concerned: impl Fn(&str) -> bool,
    pending: &mut Vec<Versions<'a>>,
) {
    let (first, mut seen) = (pending.len(), HashSet::default());
    let news = sources.iter().flat_map(|source| source.members().into_iter().flatten());
    let olds = old.members().into_iter().flatten().map(|(name, _)| (Cow::Borrowed(name), None));
    // What has moved here from the anchor is the very node that was here, but must not go with it.
    let children = if here.unchanged().is_some() { Vec::new() } else { here.children() };
    let arrived: HashSet<_> = children.into_iter().filter_map(|it| it.from.and(it.name)).collect();
    for (name, new) in news.map(|(name, new)| (name, Some(new))).chain(olds) {
        let old = old.member(&name).map(|(_, old)| old);
        let is_unchanged = old.zip(new).is_some_and(|(old, new)| is_target(old, new));
        let stays = is_unchanged || new.is_none() && arrived.contains(&name);
        if seen.insert(name.clone()) && !stays && is_concerned(&name) {
            let here = here.member(&name).map(|(_, here)| here);
            pending.push(Versions { path: path.child(&*name), old, new, here });
        }
    }
    pending[first..].reverse();
}
