//! What happened in an edit, beyond its result. The caller decides how loud to be about it.

use std::fmt;

use jp_eval::NormalizedPath;
use jp_value::Kind;

/// This many obstacles are kept, so that a report on a stream stays small. The rest are counted.
const KEPT_OBSTACLES: usize = 10;

/// What an edit has met in all documents so far.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(crate) steps: Vec<Reach>,
    obstacles: Vec<Obstacle>,
    obstacle_count: usize,
    pub(crate) followed: usize,
    pub(crate) dropped: usize,
    pub(crate) is_changed: bool,
    /// How often a step was made without a patch.
    pub(crate) spliced: usize,
    /// The index of the document in work.
    pub(crate) document: usize,
}

/// How far one step has got.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reach {
    pub(crate) has_matched: bool,
    /// The same for each action, if it is an overlay.
    pub(crate) actions: Vec<bool>,
}

impl Reach {
    pub(crate) fn add(&mut self, other: &Self) {
        self.has_matched |= other.has_matched;
        self.actions.iter_mut().zip(&other.actions).for_each(|(own, other)| *own |= other);
    }
}

/// A value that would have to be an object for a name to be created in it. It stays as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    document: usize,
    path: NormalizedPath<'static>,
    kind: Kind,
}

impl Report {
    /// The indices of the steps whose queries have selected nothing in any document.
    pub fn unmatched_steps(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().enumerate().filter(|(_, it)| !it.has_matched).map(|(index, _)| index)
    }

    /// The same for the actions of overlays: the index of the step, and that of the action.
    pub fn unmatched_actions(&self) -> impl Iterator<Item = (usize, usize)> {
        self.steps.iter().enumerate().flat_map(|(step, reach)| {
            let unmatched = reach.actions.iter().enumerate().filter(|(_, it)| !**it);
            unmatched.map(move |(action, _)| (step, action))
        })
    }

    /// The first ten values that were in the way of a name to be created.
    pub fn obstacles(&self) -> &[Obstacle] {
        &self.obstacles
    }

    /// How many there were in all.
    pub fn obstacle_count(&self) -> usize {
        self.obstacle_count
    }

    /// How many further places have changed because their YAML anchors did.
    pub fn followed_aliases(&self) -> usize {
        self.followed
    }

    /// How many documents were removed whole.
    pub fn dropped_documents(&self) -> usize {
        self.dropped
    }

    /// Takes in another report, whose documents are numbered from `documents`.
    pub(crate) fn absorb(&mut self, later: &Self, documents: usize) {
        let unknown = later.steps.iter().skip(self.steps.len());
        self.steps.extend(unknown.cloned().collect::<Vec<_>>());
        for (own, other) in self.steps.iter_mut().zip(&later.steps) {
            own.add(other);
        }
        self.add_obstacles(later, |obstacle| obstacle.document += documents);
        self.followed += later.followed;
        self.dropped += later.dropped;
        self.spliced += later.spliced;
        self.is_changed |= later.is_changed;
    }

    pub(crate) fn note_obstacle(
        &mut self,
        path: impl FnOnce() -> NormalizedPath<'static>,
        kind: Kind,
    ) {
        self.obstacle_count += 1;
        if self.obstacles.len() < KEPT_OBSTACLES {
            self.obstacles.push(Obstacle { document: self.document, path: path(), kind });
        }
    }

    /// Takes in the obstacles of `other`, each as `place` leaves it.
    pub(crate) fn add_obstacles(&mut self, other: &Self, place: impl Fn(&mut Obstacle)) {
        self.obstacle_count += other.obstacle_count;
        let known = self.obstacles.len();
        self.obstacles.extend(other.obstacles.iter().take(KEPT_OBSTACLES - known).cloned());
        self.obstacles[known..].iter_mut().for_each(place);
    }
}

#[cfg(feature = "unstable")]
impl Report {
    /// Whether any step had something to change.
    pub fn is_changed(&self) -> bool {
        self.is_changed
    }

    /// How often a step on a JSON document was spliced in, without a patch.
    pub fn spliced(&self) -> usize {
        self.spliced
    }

    /// Takes in the report on a later stretch of the stream, which has `documents` before it.
    pub fn add(&mut self, later: &Self, documents: usize) {
        self.absorb(later, documents);
    }

    /// Turns the paths in a piece of a document into those in all of it.
    pub fn locate(&mut self, part: &jp_eval::split::Part) {
        self.obstacles.iter_mut().for_each(|it| it.path = part.locate(it.path.clone()));
    }
}

impl Obstacle {
    /// The index of its document, counted from zero.
    pub fn document(&self) -> usize {
        self.document
    }

    /// Where it is. In a document within a string, the path leads through that string.
    pub fn path(&self) -> &NormalizedPath<'static> {
        &self.path
    }

    /// What it is.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub(crate) fn move_to(&mut self, document: usize, base: &NormalizedPath<'static>) {
        self.document = document;
        self.path = base.keys().iter().chain(self.path.keys()).cloned().collect();
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let article = if self.kind == Kind::Array { "an" } else { "a" };
        write!(f, "cannot create a member of {}, which is {article} {}", self.path, self.kind)
    }
}
