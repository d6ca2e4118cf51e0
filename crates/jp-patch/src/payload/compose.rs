//! Making a payload of others.

use super::writer::Nulls;
use super::{Payload, Writer};

impl Payload {
    /// An array of these values.
    pub fn array(elements: &[Self]) -> Self {
        let mut writer = Writer::default();
        writer.open_array();
        for element in elements {
            writer.value(element.root());
        }
        writer.close();
        writer.finish()
    }

    /// An object of these members. Of a repeated name, the last counts.
    pub fn object(members: &[(&str, Self)]) -> Self {
        let mut writer = Writer::default();
        writer.open_object();
        for (name, value) in members {
            writer.string(*name);
            writer.value(value.root());
        }
        writer.close_without_repeats();
        writer.finish()
    }

    /// The same, less the members at any depth that are null.
    #[must_use]
    pub fn without_null_members(&self) -> Self {
        let mut writer = Writer::default();
        writer.copy(self.root(), Nulls::Dropped);
        writer.finish()
    }
}
