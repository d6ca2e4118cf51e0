//! The beginning of a value, for one line of a list.

use std::borrow::Cow;
use std::fmt::{self, Write};

use jp_value::{JsonLike, View, to_json_string};
use serde_json::Value;

/// In characters.
const LENGTH: usize = 240;

/// `value` as JSON, cut short. It costs as little for a large value as for a small one.
pub(crate) fn preview<'doc>(value: impl JsonLike<'doc>) -> String {
    let mut line = Line { text: String::new(), room: LENGTH };
    if line.value(value).is_err() {
        line.text.push('…');
    }
    line.text
}

/// Fails once it is full, which also bounds the recursion.
struct Line {
    text: String,
    room: usize,
}

impl Line {
    fn value<'doc, J: JsonLike<'doc>>(&mut self, value: J) -> fmt::Result {
        let comma = |index| if index == 0 { "" } else { ", " };
        match value.view() {
            View::Array(elements) => {
                self.write_char('[')?;
                for (index, element) in elements.enumerate() {
                    self.write_str(comma(index))?;
                    self.value(element)?;
                }
                self.write_char(']')
            }
            View::Object(members) => {
                self.write_char('{')?;
                for (index, (name, member)) in members.enumerate() {
                    let name: Cow<'_, str> = name.into();
                    write!(self, "{}{}: ", comma(index), Value::from(name))?;
                    self.value(member)?;
                }
                self.write_char('}')
            }
            _ => self.write_str(&to_json_string(value)),
        }
    }
}

impl Write for Line {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|character| {
            self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
            self.text.push(character);
            Ok(())
        })
    }
}
