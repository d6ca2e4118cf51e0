//! The six operations of RFC 6902.

use std::fmt;

use jp_pointer::Pointer;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::Payload;
use crate::payload::Writer;

/// One step of a [`Patch`](crate::Patch) (RFC 6902 section 4). Displays as JSON.
#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    /// Inserts an element, or sets a member or the root.
    Add {
        /// Where. In an array, `-` appends.
        path: Pointer<'static>,
        /// The new value.
        value: Payload,
    },
    /// Removes a member or element.
    Remove {
        /// Which.
        path: Pointer<'static>,
    },
    /// Replaces a value that exists.
    Replace {
        /// Which.
        path: Pointer<'static>,
        /// The new value.
        value: Payload,
    },
    /// Removes a value and adds it elsewhere. Under a new name in its object, it keeps its position.
    Move {
        /// Which.
        from: Pointer<'static>,
        /// Where to, once it is removed.
        path: Pointer<'static>,
    },
    /// Adds a copy of a value.
    Copy {
        /// Which.
        from: Pointer<'static>,
        /// Where to.
        path: Pointer<'static>,
    },
    /// Fails the patch unless a value equals the one given.
    Test {
        /// Which.
        path: Pointer<'static>,
        /// What it must equal.
        value: Payload,
    },
}

impl Operation {
    /// The `op` member: `add`, `remove` and so on.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Add { .. } => "add",
            Self::Remove { .. } => "remove",
            Self::Replace { .. } => "replace",
            Self::Move { .. } => "move",
            Self::Copy { .. } => "copy",
            Self::Test { .. } => "test",
        }
    }

    /// The `path` member.
    #[inline]
    pub fn path(&self) -> &Pointer<'static> {
        let (Self::Add { path, .. }
        | Self::Remove { path }
        | Self::Replace { path, .. }
        | Self::Move { path, .. }
        | Self::Copy { path, .. }
        | Self::Test { path, .. }) = self;
        path
    }

    /// The `from` member of a `move` or `copy`.
    #[inline]
    pub fn source(&self) -> Option<&Pointer<'static>> {
        if let Self::Move { from, .. } | Self::Copy { from, .. } = self { Some(from) } else { None }
    }

    /// The `value` member of an `add`, `replace` or `test`.
    #[inline]
    pub fn value(&self) -> Option<&Payload> {
        match self {
            Self::Add { value, .. } | Self::Replace { value, .. } | Self::Test { value, .. } => {
                Some(value)
            }
            Self::Remove { .. } | Self::Move { .. } | Self::Copy { .. } => None,
        }
    }

    /// The members other than `value`.
    fn text_members(&self) -> impl Iterator<Item = (&str, &str)> {
        let from = self.source().map(|from| ("from", from.as_str()));
        [Some(("op", self.name())), from, Some(("path", self.path().as_str()))]
            .into_iter()
            .flatten()
    }

    pub(crate) fn write(&self, writer: &mut Writer) {
        writer.open_object_with(self.text_members());
        writer.close_operation(self.value());
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut writer = Writer::default();
        self.write(&mut writer);
        writer.finish().fmt(f)
    }
}

impl Serialize for Operation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let len = self.text_members().count() + usize::from(self.value().is_some());
        let mut object = serializer.serialize_map(Some(len))?;
        self.text_members().try_for_each(|(name, text)| object.serialize_entry(name, text))?;
        if let Some(value) = self.value() {
            object.serialize_entry("value", value)?;
        }
        object.end()
    }
}
