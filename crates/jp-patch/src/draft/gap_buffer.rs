//! A sequence in which a change costs only the distance from the previous one.

use std::iter::{Chain, Rev};
use std::slice;

/// The items before the latest change, and those after it in reverse.
pub(super) struct GapBuffer<T> {
    front: Vec<T>,
    back: Vec<T>,
}

pub(super) type Iter<'a, T> = Chain<slice::Iter<'a, T>, Rev<slice::Iter<'a, T>>>;

impl<T> GapBuffer<T> {
    pub(super) fn len(&self) -> usize {
        self.front.len() + self.back.len()
    }

    pub(super) fn get(&self, index: usize) -> Option<&T> {
        self.iter().nth(index)
    }

    pub(super) fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        self.iter_mut().nth(index)
    }

    pub(super) fn iter(&self) -> Iter<'_, T> {
        self.front.iter().chain(self.back.iter().rev())
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.front.iter_mut().chain(self.back.iter_mut().rev())
    }

    pub(super) fn insert(&mut self, index: usize, item: T) {
        self.move_gap(index);
        self.front.push(item);
    }

    pub(super) fn remove(&mut self, index: usize) -> T {
        self.move_gap(index + 1);
        self.front.remove(index)
    }

    fn move_gap(&mut self, index: usize) {
        #[cfg(test)]
        super::work::count(index.abs_diff(self.front.len()));
        if index < self.front.len() {
            self.back.extend(self.front.drain(index..).rev());
        } else {
            let staying = self.len() - index;
            self.front.extend(self.back.drain(staying..).rev());
        }
    }
}

impl<T> FromIterator<T> for GapBuffer<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self { front: Vec::from_iter(items), back: Vec::new() }
    }
}
