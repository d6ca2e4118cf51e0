//! What stands behind an [`Array`](crate::Array) or an [`Object`](crate::Object).

use std::marker::PhantomData;

use jp_value::JsonLike;

use crate::json::{ArrayView, ObjectView};
use crate::{CallContext, Children, Json};

/// A container of a document.
#[derive(Clone, Copy)]
pub(super) struct Erased<'a, 'doc, J> {
    node: J,
    call: &'a CallContext<'a>,
    document: PhantomData<&'doc ()>,
}

impl<'a, 'doc: 'a, J: JsonLike<'doc>> Erased<'a, 'doc, J> {
    pub(super) fn new(node: J, call: &'a CallContext<'a>) -> Self {
        Self { node, call, document: PhantomData }
    }

    fn child(self, child: J) -> Json<'a> {
        self.call.count_work(1);
        self.call.json(child)
    }

    fn member(self, (name, value): (J::Name, J)) -> (&'a str, Json<'a>) {
        (self.call.keep(name.into()), self.child(value))
    }
}

impl<'a, 'doc: 'a, J: JsonLike<'doc>> ArrayView<'a> for Erased<'a, 'doc, J> {
    fn size(&self) -> usize {
        self.node.child_count()
    }

    fn at(&self, index: usize) -> Option<Json<'a>> {
        self.node.element(index).map(|element| self.child(element))
    }

    fn all(&self) -> Children<'a, Json<'a>> {
        let array = *self;
        Children::new(
            array.node.elements().into_iter().flatten().map(move |found| array.child(found)),
        )
    }
}

impl<'a, 'doc: 'a, J: JsonLike<'doc>> ObjectView<'a> for Erased<'a, 'doc, J> {
    fn size(&self) -> usize {
        self.node.child_count()
    }

    fn at(&self, name: &str) -> Option<(&'a str, Json<'a>)> {
        self.node.member(name).map(|member| self.member(member))
    }

    fn all(&self) -> Children<'a, (&'a str, Json<'a>)> {
        let object = *self;
        Children::new(
            object.node.members().into_iter().flatten().map(move |found| object.member(found)),
        )
    }
}

impl<'a> ArrayView<'a> for &'a [Json<'a>] {
    fn size(&self) -> usize {
        self.len()
    }

    fn at(&self, index: usize) -> Option<Json<'a>> {
        self.get(index).copied()
    }

    fn all(&self) -> Children<'a, Json<'a>> {
        Children::new(self.iter().copied())
    }
}

impl<'a> ObjectView<'a> for &'a [(&'a str, Json<'a>)] {
    fn size(&self) -> usize {
        self.len()
    }

    fn at(&self, name: &str) -> Option<(&'a str, Json<'a>)> {
        self.iter().rfind(|(candidate, _)| *candidate == name).copied()
    }

    fn all(&self) -> Children<'a, (&'a str, Json<'a>)> {
        Children::new(self.iter().copied())
    }
}
