//! Which member or element of the document a value stands for, and so whose comments it has.

use jp_value::JsonLike;

use super::value::DraftValue;

/// A value without marks stands for its origin, and has not moved.
#[derive(Clone)]
pub(super) struct Marks<J> {
    /// Its origin, or that of the value which it has replaced. A copy has none of its own.
    home: Option<J>,
    has_moved: bool,
    /// What is to end its line.
    #[cfg(feature = "unstable")]
    pub(super) comment: Option<std::sync::Arc<str>>,
    #[cfg(feature = "unstable")]
    pub(super) needs_own_text: bool,
}

impl<J> Default for Marks<J> {
    fn default() -> Self {
        Self {
            home: None,
            has_moved: false,
            #[cfg(feature = "unstable")]
            comment: None,
            #[cfg(feature = "unstable")]
            needs_own_text: false,
        }
    }
}

impl<'doc, J: JsonLike<'doc>> DraftValue<'doc, J> {
    pub(super) fn marks_mut(&mut self) -> &mut Marks<J> {
        let home = self.home();
        self.marks.get_or_insert_with(|| Box::new(Marks { home, ..Marks::default() }))
    }

    /// The same value, on its way into a new place.
    pub(super) fn arriving(mut self) -> Self {
        if self.home().is_some() {
            self.marks_mut().has_moved = true;
        }
        self
    }

    /// Puts `new` in this place, where it stands for the old value unless it has moved here.
    pub(super) fn give_way_to(&mut self, new: Self) -> Self {
        let mut new = new.arriving();
        if new.home().is_none() {
            let of_origin = || Box::new(Marks { home: self.home(), ..Marks::default() });
            new.marks = Some(self.marks.clone().unwrap_or_else(of_origin));
        }
        std::mem::replace(self, new)
    }

    #[cfg(feature = "unstable")]
    pub(super) fn moved_from(&self) -> Option<J> {
        self.marks.as_ref().filter(|marks| marks.has_moved)?.home
    }

    fn home(&self) -> Option<J> {
        self.marks.as_ref().map_or_else(|| self.as_node().origin(), |marks| marks.home)
    }
}
