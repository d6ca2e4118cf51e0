//! A document that is being edited, as a [`JsonLikeMut`].

use std::mem;

use jp_value::{BuildError, JsonLike, JsonLikeMut, NodeMut};

use super::gap_buffer::GapBuffer;
use super::object::{Member, Object};
use super::read::Ref;
use super::value::{Children, Element, Value};
use crate::Node;

pub(super) struct Draft<'doc>(Value<'doc>);

impl<'doc> Draft<'doc> {
    pub(super) fn of(root: Node<'doc>) -> Self {
        Self(Value::Source(root))
    }

    pub(super) fn value(&self) -> &Value<'doc> {
        &self.0
    }
}

impl<'doc> JsonLikeMut for Draft<'doc> {
    type Owned = Value<'doc>;
    type Slot = (usize, String);
    type Ref<'a>
        = Ref<'a, 'doc>
    where
        Self: 'a;
    type Mut<'a>
        = &'a mut Value<'doc>
    where
        Self: 'a;

    fn root(&self) -> Ref<'_, 'doc> {
        Ref::to(&self.0)
    }

    fn root_mut(&mut self) -> &mut Value<'doc> {
        &mut self.0
    }

    fn replace_root(&mut self, value: Value<'doc>) -> Result<Value<'doc>, Value<'doc>> {
        Ok(mem::replace(&mut self.0, value))
    }

    fn build<'v>(value: impl JsonLike<'v>) -> Result<Value<'doc>, BuildError> {
        Ok(Value::build(value))
    }

    fn duplicate<'a>(node: Ref<'a, 'doc>) -> Result<Value<'doc>, BuildError>
    where
        Self: 'a,
    {
        Ok(match node {
            Ref::Source(node) => Value::Source(node),
            Ref::Draft(value) => value.duplicate(),
        })
    }

    fn rename((place, _): &Self::Slot, name: &str) -> Self::Slot {
        (*place, name.to_owned())
    }
}

/// The provided batches suffice: they go through an array in one direction.
impl<'doc> NodeMut<Draft<'doc>> for &mut Value<'doc> {
    fn as_node(&self) -> Ref<'_, 'doc> {
        Ref::to(self)
    }

    fn into_element(self, index: usize) -> Option<Self> {
        let Children::Array(elements) = self.open()? else { return None };
        Some(&mut elements.get_mut(index)?.value)
    }

    fn into_member(self, name: &str) -> Option<Self> {
        let Children::Object(object) = self.open()? else { return None };
        object.get_mut(name)
    }

    fn replace_element(&mut self, index: usize, value: Value<'doc>) -> Value<'doc> {
        mem::replace(&mut array(self).get_mut(index).expect("the index is in range").value, value)
    }

    fn insert_element(&mut self, index: usize, value: Value<'doc>) {
        array(self).insert(index, Element { place: None, value });
    }

    fn remove_element(&mut self, index: usize) -> Value<'doc> {
        array(self).remove(index).value
    }

    fn set_member(&mut self, name: &str, value: Value<'doc>) -> Option<Value<'doc>> {
        if let Some(old) = object(self).get_mut(name) {
            return Some(mem::replace(old, value));
        }
        object(self).push(Member::new(name.to_owned(), value));
        None
    }

    fn remove_member(&mut self, name: &str) -> Option<((usize, String), Value<'doc>)> {
        object(self).remove(name).map(|(place, value)| ((place, name.to_owned()), value))
    }

    fn restore_member(&mut self, (place, name): (usize, String), value: Value<'doc>) {
        object(self).restore(place, Member::new(name, value));
    }
}

fn array<'a, 'doc>(value: &'a mut Value<'doc>) -> &'a mut GapBuffer<Element<'doc>> {
    let Some(Children::Array(elements)) = value.open() else {
        panic!("only an array has elements")
    };
    elements
}

fn object<'a, 'doc>(value: &'a mut Value<'doc>) -> &'a mut Object<'doc> {
    let Some(Children::Object(object)) = value.open() else { panic!("only an object has members") };
    object
}
