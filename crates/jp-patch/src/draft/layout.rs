//! Laying the layout of a patch over a draft, and telling a writer about it.

use std::mem;
use std::ops::Range;

use jp_pointer::{Key, NormalizedPath, Pointer};
use jp_value::JsonLike;

use super::Draft;
use super::node::{DraftNode, Handle};
use super::value::{Children, DraftValue};
use crate::apply::Transaction;
use crate::layout::{Note, Wish};
use crate::{Error, ErrorKind, Patch};

impl<'doc, J: JsonLike<'doc>> Draft<'doc, J> {
    /// Applies a patch with its layout.
    ///
    /// # Errors
    ///
    /// As for [`Patch::apply`], but what came before the fault may stay.
    pub fn apply(&mut self, patch: &Patch) -> Result<(), Error> {
        let mut done = 0;
        let notes = patch.layout.iter().filter(|note| !matches!(note.wish, Wish::Habits));
        for Note { after, path, wish } in notes {
            self.advance(patch, done..*after)?;
            let value = path.resolve_mut(self);
            let value = value.map_err(|error| ErrorKind::from(error).at(path.clone()))?;
            done = *after;
            if let Wish::Comment(text) = wish {
                value.marks_mut().comment = Some(text.clone());
                self.has_comments = true;
                continue;
            }
            if let Wish::OwnText = wish {
                value.marks_mut().needs_own_text = true;
                continue;
            }
            match (wish, value.open()) {
                (Wish::Members(names), Some(Children::Object(object))) => object.order(names),
                (Wish::Elements(order), Some(Children::Array(all))) if all.len() == order.len() => {
                    let mut olds: Vec<_> = all.iter_mut().map(mem::take).collect();
                    *all = order.iter().map(|&index| mem::take(&mut olds[index])).collect();
                    done += 1;
                }
                _ => {}
            }
        }
        self.advance(patch, done..patch.len())
    }

    fn advance(&mut self, patch: &Patch, range: Range<usize>) -> Result<(), Error> {
        let outcome = Transaction::new(self, patch.limits).complete(&patch[range.clone()]);
        outcome.map(drop).map_err(|error| {
            let index = error.operation().map(|index| range.start + index);
            error.in_operation(index)
        })
    }

    /// The comments that are to be set, each with the path that its value has now.
    pub fn comments(&self) -> Vec<(Pointer<'static>, &str)> {
        if !self.has_comments {
            return Vec::new();
        }
        let root = self.root.comment().map(|text| (Pointer::root(), text));
        root.into_iter().chain(self.root().marked(DraftValue::comment)).collect()
    }
}

impl<'a, 'doc, J: JsonLike<'doc>> DraftNode<'a, 'doc, J> {
    /// The places within this that are to [have their own text](Patch::give_own_text).
    pub fn own_texts(self) -> impl Iterator<Item = Pointer<'static>> {
        let found = self.marked(|value| value.marks.as_ref()?.needs_own_text.then_some(""));
        found.into_iter().map(|(path, _)| path)
    }

    /// The values within this for which `mark` gives something, each with its path.
    fn marked(
        self,
        mark: fn(&'a DraftValue<'doc, J>) -> Option<&'a str>,
    ) -> Vec<(Pointer<'static>, &'a str)> {
        let (mut found, mut path, mut pending) = (Vec::new(), NormalizedPath::root(), Vec::new());
        let mut node = self;
        loop {
            let depth = path.keys().len();
            match node.opened() {
                Some(Children::Array(all)) => pending.extend(
                    all.iter().enumerate().map(|(n, it)| (depth, Key::Index(n), &it.value)),
                ),
                Some(Children::Object(object)) => {
                    pending.extend(
                        object.members().iter().filter_map(|it| {
                            Some((depth, Key::Name(it.name().into()), it.value()?))
                        }),
                    );
                }
                None => {}
            }
            let Some((depth, key, value)) = pending.pop() else { return found };
            while path.keys().len() > depth {
                path.pop();
            }
            path.push(key);
            found.extend(mark(value).map(|text| (Pointer::from(&path), text)));
            node = value.as_node();
        }
    }

    /// The [`from`](super::Child::from) of every child within this, at any depth: the members and
    /// elements of the document that have left their places and taken their comments along.
    pub fn departed(self) -> Vec<J> {
        let (mut departed, mut pending) = (Vec::new(), Vec::from_iter(self.opened()));
        while let Some(children) = pending.pop() {
            for value in children.values() {
                departed.extend(value.moved_from());
                pending.extend(value.as_node().opened());
            }
        }
        departed
    }

    fn opened(self) -> Option<&'a Children<'doc, J>> {
        if let Handle::Opened(opened) = self.0 { Some(&opened.children) } else { None }
    }
}

impl<J> DraftValue<'_, J> {
    fn comment(&self) -> Option<&str> {
        self.marks.as_ref()?.comment.as_deref()
    }
}
