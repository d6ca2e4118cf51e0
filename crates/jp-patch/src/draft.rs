//! A document with changes that are not yet written, for the formats that keep their text.
//!
//! A [`Draft`] starts as one reference to the root of a document, and is opened only along the
//! paths of the operations. After `replace /b/1` in `{"a": [1], "b": [2, 3]}` it is:
//!
//! ```text
//! opened from the root
//!   place 0, "a": the document's [1]
//!   place 1, "b": opened from [2, 3]
//!     place 0: the document's 2
//!     place 1: a new value
//! ```
//!
//! A writer walks that, and copies the text of whatever is [unchanged](DraftNode::unchanged).

mod gap_buffer;
#[cfg(feature = "unstable")]
mod layout;
mod marks;
mod node;
mod object;
mod value;
#[cfg(test)]
mod work;

use std::{fmt, mem};

use jp_value::{BuildError, JsonLike, JsonLikeMut, NodeMut};

use crate::Payload;
use gap_buffer::GapBuffer;
use object::{Member, Object};
use value::{Children, Content, Element};

pub use node::{Child, DraftElements, DraftMembers, DraftNode};
pub use value::DraftValue;

/// Takes changes to a document that cannot be changed itself, at a cost that depends on them and
/// not on its size. It borrows the document until it is dropped.
///
/// ```
/// use jp_patch::draft::Draft;
/// use jp_patch::Patch;
/// use serde_json::json;
///
/// let document = json!({"tags": ["a"]});
/// let mut draft = Draft::of(&document);
/// let undo = Patch::builder().add("/tags/-", "b").build()?.apply_and_invert(&mut draft)?;
/// assert!(jp_value::equal(draft.root(), &json!({"tags": ["a", "b"]})));
/// assert_eq!(undo.to_string(), r#"[{"op":"remove","path":"/tags/1"}]"#);
/// # Ok::<(), jp_patch::Error>(())
/// ```
pub struct Draft<'doc, J> {
    root: DraftValue<'doc, J>,
    #[cfg(feature = "unstable")]
    has_comments: bool,
}

impl<'doc, J: JsonLike<'doc>> Draft<'doc, J> {
    /// A draft of a value in another. Unlike [`of`](Self::of), it makes no draft of a draft, for which
    /// every query and edit would be compiled again.
    #[cfg(feature = "unstable")]
    pub fn copy_of(value: DraftNode<'_, 'doc, J>) -> Self {
        Self { root: DraftValue::copy_of(value), has_comments: false }
    }

    /// The document, with no changes yet.
    pub fn of(root: J) -> Self {
        Self {
            root: Content::Source(root).into(),
            #[cfg(feature = "unstable")]
            has_comments: false,
        }
    }

    /// The document as it is now.
    pub fn root(&self) -> DraftNode<'_, 'doc, J> {
        self.root.as_node()
    }
}

/// These show only their names, since the document need not be `Debug`.
macro_rules! debug_by_name {
    ($($name:ident<$($lifetime:lifetime,)* J> $(where J: $bound:path)?;)*) => {$(
        impl<'doc, J $(: $bound)?> fmt::Debug for $name<$($lifetime,)* J> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

debug_by_name! {
    Draft<'doc, J>;
    DraftValue<'doc, J>;
    DraftNode<'_, 'doc, J>;
    DraftElements<'_, 'doc, J> where J: JsonLike<'doc>;
    DraftMembers<'_, 'doc, J> where J: JsonLike<'doc>;
}

impl<'doc, J: JsonLike<'doc>> JsonLikeMut for Draft<'doc, J> {
    type Owned = DraftValue<'doc, J>;
    type Slot = (usize, String);
    type Ref<'a>
        = DraftNode<'a, 'doc, J>
    where
        Self: 'a;
    type Mut<'a>
        = &'a mut DraftValue<'doc, J>
    where
        Self: 'a;

    fn root(&self) -> Self::Ref<'_> {
        self.root.as_node()
    }

    fn root_mut(&mut self) -> Self::Mut<'_> {
        &mut self.root
    }

    fn replace_root(&mut self, value: Self::Owned) -> Result<Self::Owned, Self::Owned> {
        Ok(mem::replace(&mut self.root, value))
    }

    fn build<'v>(value: impl JsonLike<'v>) -> Result<Self::Owned, BuildError> {
        Ok(Content::New(Payload::copy_of(value).into_subtree()).into())
    }

    fn duplicate<'a>(node: Self::Ref<'a>) -> Result<Self::Owned, BuildError>
    where
        Self: 'a,
    {
        Ok(DraftValue::copy_of(node))
    }

    fn rename((place, _): &Self::Slot, name: &str) -> Self::Slot {
        (*place, name.to_owned())
    }
}

/// The provided batches suffice: they go through an array in one direction.
impl<'doc, J: JsonLike<'doc>> NodeMut<Draft<'doc, J>> for &mut DraftValue<'doc, J> {
    fn as_node(&self) -> DraftNode<'_, 'doc, J> {
        DraftValue::as_node(self)
    }

    fn into_element(self, index: usize) -> Option<Self> {
        let Children::Array(elements) = self.open()? else { return None };
        Some(&mut elements.get_mut(index)?.value)
    }

    fn into_member(self, name: &str) -> Option<Self> {
        let Children::Object(object) = self.open()? else { return None };
        object.get_mut(name)
    }

    fn replace_element(&mut self, index: usize, value: DraftValue<'doc, J>) -> DraftValue<'doc, J> {
        self.array().get_mut(index).expect("the index is in range").value.give_way_to(value)
    }

    fn insert_element(&mut self, index: usize, value: DraftValue<'doc, J>) {
        self.array().insert(index, Element { place: None, value: value.arriving() });
    }

    fn remove_element(&mut self, index: usize) -> DraftValue<'doc, J> {
        self.array().remove(index).value
    }

    fn set_member(
        &mut self,
        name: &str,
        value: DraftValue<'doc, J>,
    ) -> Option<DraftValue<'doc, J>> {
        if let Some(old) = self.object().get_mut(name) {
            return Some(old.give_way_to(value));
        }
        self.object().push(Member::new(name.to_owned(), value.arriving()));
        None
    }

    fn remove_member(&mut self, name: &str) -> Option<((usize, String), DraftValue<'doc, J>)> {
        self.object().remove(name).map(|(place, value)| ((place, name.to_owned()), value))
    }

    fn restore_member(&mut self, (place, name): (usize, String), value: DraftValue<'doc, J>) {
        self.object().restore(place, Member::new(name, value));
    }
}

impl<'doc, J: JsonLike<'doc>> DraftValue<'doc, J> {
    /// Leaves out the shadowed members of this object whose values have these identities.
    #[cfg(feature = "query")]
    pub(crate) fn drop_shadowed(&mut self, identities: &foldhash::HashSet<usize>) {
        self.object().drop_shadowed(|value| identities.contains(&value.identity()));
    }

    fn array(&mut self) -> &mut GapBuffer<Element<'doc, J>> {
        let Some(Children::Array(elements)) = self.open() else {
            panic!("only an array has elements")
        };
        elements
    }

    fn object(&mut self) -> &mut Object<'doc, J> {
        let Some(Children::Object(object)) = self.open() else {
            panic!("only an object has members")
        };
        object
    }
}
