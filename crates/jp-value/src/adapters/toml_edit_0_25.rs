//! TOML with its comments and layout, as `toml_edit` 0.25 holds it.
//!
//! `&Item` is a [`JsonLike`], and `DocumentMut` a [`JsonLikeMut`]. The types here serve the
//! latter, and a caller has no need to name them.
//!
//! A new value takes over the spacing and comments of the one that it replaces, and a new element
//! or member is laid out like its neighbours. A removal takes its own lines with it, and leaves
//! the comments above them.

mod cursor;
mod lines;
mod list;
mod place;

use std::mem;

use toml_edit::{DocumentMut, Formatted, Item, Key, TableLike, Value};

pub use self::cursor::{Cursor, Detached, Slot};
use super::fold;
use super::toml_scalar::{build_number, check_depth, no_null, parse_spelled, view_float};
use crate::{BuildError, JsonLike, JsonLikeMut, Notation, Number, Spelling, View};

impl<'doc> JsonLike<'doc> for &'doc Item {
    type Name = &'doc str;
    // The iterators of `toml_edit` are boxed themselves.
    type Elements = Box<dyn Iterator<Item = Self> + 'doc>;
    type Members = toml_edit::Iter<'doc>;

    const MATCHES_NAMES_EXACTLY: bool = true;

    fn view(self) -> View<'doc, Self::Elements, Self::Members> {
        match self {
            Item::None => View::Null,
            Item::Value(Value::String(text)) => View::String(text.value().into()),
            Item::Value(Value::Integer(integer)) => View::Number((*integer.value()).into()),
            Item::Value(Value::Float(float)) => view_spelled(float),
            Item::Value(Value::Boolean(value)) => View::Bool(*value.value()),
            Item::Value(Value::Datetime(date)) => View::String(date.value().to_string().into()),
            Item::Value(Value::Array(_)) | Item::ArrayOfTables(_) => {
                View::Array(Box::new((0..).map_while(|index: usize| self.get(index))))
            }
            Item::Value(Value::InlineTable(table)) => View::Object(TableLike::iter(table)),
            Item::Table(table) => View::Object(table.iter()),
        }
    }

    fn element(self, index: usize) -> Option<Self> {
        self.get(index)
    }

    fn spelling(self) -> Option<Spelling<'doc>> {
        let text = match self.as_value()? {
            Value::Datetime(date) => date.display_repr(),
            Value::Float(float) if !float.value().is_finite() => float.display_repr(),
            _ => return None,
        };
        Some(Spelling::new(Notation::Toml, text))
    }

    fn identity(self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    fn member(self, name: &str) -> Option<(&'doc str, Self)> {
        let (key, item) = self.as_table_like()?.get_key_value(name)?;
        Some((key.get(), item))
    }
}

/// A float in the document's spelling, where that is JSON's too.
fn view_spelled<E, M>(float: &Formatted<f64>) -> View<'_, E, M> {
    let spelled = float.as_repr().and_then(|repr| Number::parse(repr.as_raw().as_str()?));
    spelled.map_or_else(|| view_float(*float.value()), View::Number)
}

impl JsonLikeMut for DocumentMut {
    type Owned = Detached;
    type Slot = Slot;
    type Ref<'a> = &'a Item;
    type Mut<'a> = Cursor<'a>;

    fn root(&self) -> &Item {
        self.as_item()
    }

    fn root_mut(&mut self) -> Cursor<'_> {
        Cursor::new(self)
    }

    fn replace_root(&mut self, value: Detached) -> Result<Detached, Detached> {
        if !value.item.is_table_like() {
            return Err(value);
        }
        let root = value.into_item_at(&[], place::as_root);
        Ok(Detached::taken(mem::replace(self.as_item_mut(), root), Vec::new()))
    }

    fn build<'v>(value: impl JsonLike<'v>) -> Result<Detached, BuildError> {
        let value = fold(value, check_depth, |node, level| {
            Ok(match level {
                View::Null => return Err(no_null()),
                View::Bool(value) => value.into(),
                View::Number(number) => {
                    let value: Value = build_number(number)?;
                    // Only parsing gives a value a spelling, and any JSON number is a TOML one.
                    number.to_string().parse().unwrap_or(value)
                }
                View::String(text) => parse_spelled(node).unwrap_or_else(|| Value::from(&*text)),
                View::Array(elements) => elements.into_iter().collect(),
                View::Object(members) => members
                    .into_iter()
                    .map(|(name, value)| (Key::new(name.into()), value))
                    .collect(),
            })
        })?;
        Ok(Detached::new(Item::Value(value)))
    }

    fn duplicate<'a>(node: &'a Item) -> Result<Detached, BuildError>
    where
        Self: 'a,
    {
        fold(node, check_depth, |_, _| Ok(()))?;
        Ok(Detached::new(node.clone()))
    }

    fn rename(slot: &Slot, name: &str) -> Slot {
        slot.renamed(name)
    }
}
