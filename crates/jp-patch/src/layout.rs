//! Layout that travels with a patch: the order of children, comments, and what is written out.
//!
//! It is no part of the patch's JSON, length or equality. Only [`Draft::apply`](crate::draft::Draft::apply)
//! heeds it, and each note takes effect after the operations that the patch had when it was made.

use std::sync::Arc;

use jp_pointer::Pointer;
use jp_value::{BuildError, JsonLike};

use crate::payload::Writer;
use crate::{Error, ErrorKind, Operation, Patch};

#[derive(Clone, Debug)]
pub(crate) struct Note {
    /// How many operations come before it.
    pub(crate) after: usize,
    pub(crate) path: Pointer<'static>,
    pub(crate) wish: Wish,
}

#[derive(Clone, Debug)]
pub(crate) enum Wish {
    Members(Vec<String>),
    /// Stands in for the next operation, which gives the same value but would write it anew.
    Elements(Vec<usize>),
    Comment(Arc<str>),
    OwnText,
    /// Holds for the whole patch.
    Habits,
}

impl Patch {
    /// Puts the members of an object in the order of `names`, each with its comments. Others follow.
    pub fn order_members(&mut self, object: Pointer<'static>, names: Vec<String>) {
        self.note(object, Wish::Members(names));
    }

    /// Replaces an array by its `elements` in another order, each with its comments. `order` has
    /// each of their indices once.
    pub fn order_elements<'doc>(
        &mut self,
        array: Pointer<'static>,
        elements: &[impl JsonLike<'doc>],
        order: Vec<usize>,
    ) {
        let mut writer = Writer::default();
        writer.open_array();
        for &index in &order {
            writer.value(elements[index]);
        }
        writer.close();
        self.note(array.clone(), Wish::Elements(order));
        self.push(Operation::Replace { path: array, value: writer.finish() });
    }

    /// Sets the comment that ends the line of a value, or removes it if `text` is empty.
    ///
    /// # Errors
    ///
    /// If `text` has what any reader could take for a line end, or another control character.
    pub fn set_comment(&mut self, path: Pointer<'static>, text: &str) -> Result<(), Error> {
        let is_unfit = |it: char| {
            it.is_control() && it != '\t'
                || matches!(it, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
        };
        if text.contains(is_unfit) {
            let reason = "a comment cannot have a line end or a control character";
            return Err(ErrorKind::from(BuildError::new(reason)).at(path));
        }
        self.note(path, Wish::Comment(text.trim().into()));
        Ok(())
    }

    /// Has a value written in its place, although a YAML merge key or an alias above it would show
    /// it there. They stay if the same is asked for the place that they show.
    pub fn give_own_text(&mut self, path: Pointer<'static>) {
        self.note(path, Wish::OwnText);
    }

    /// Has new values written as the text writes others: their quotes, brackets and blank lines.
    pub fn follow_habits(&mut self) {
        self.note(Pointer::root(), Wish::Habits);
    }

    /// Whether [`follow_habits`](Self::follow_habits) was called.
    pub fn follows_habits(&self) -> bool {
        self.layout.iter().any(|note| matches!(note.wish, Wish::Habits))
    }

    /// Whether it may change a text in other ways than its operations do.
    pub fn has_layout(&self) -> bool {
        !self.layout.is_empty()
    }

    /// Whether it has neither operations nor layout.
    pub fn is_idle(&self) -> bool {
        self.is_empty() && !self.has_layout()
    }

    /// Adds the operations and the layout of `later`. [`Extend`] would leave the layout behind.
    pub fn append(&mut self, later: Self) {
        let before = self.len();
        let notes = later.layout.into_iter();
        self.layout.extend(notes.map(|note| Note { after: before + note.after, ..note }));
        self.operations.extend(later.operations);
    }

    /// The same patch, for a document that has this one's at `prefix`.
    #[must_use]
    pub fn below(mut self, prefix: &Pointer<'_>) -> Self {
        if prefix.is_root() {
            return self;
        }
        let lower = |path: &mut Pointer<'static>| *path = prefix.join(path);
        self.layout.iter_mut().for_each(|note| lower(&mut note.path));
        for operation in &mut self.operations {
            // Where such a path leads into an array, it would insert and not replace.
            if let Operation::Add { path, value } = operation
                && path.is_root()
            {
                *operation = Operation::Replace { path: Pointer::root(), value: value.clone() };
            }
            match operation {
                Operation::Move { from, path } | Operation::Copy { from, path } => {
                    lower(from);
                    lower(path);
                }
                Operation::Add { path, .. }
                | Operation::Remove { path }
                | Operation::Replace { path, .. }
                | Operation::Test { path, .. } => lower(path),
            }
        }
        self
    }

    fn note(&mut self, path: Pointer<'static>, wish: Wish) {
        self.layout.push(Note { after: self.len(), path, wish });
    }
}
