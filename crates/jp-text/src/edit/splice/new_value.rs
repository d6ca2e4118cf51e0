//! A value that is written into a text, perhaps many times.

use jp_patch::{Payload, PayloadNode};
use jp_value::{equal, to_json_string};

use super::descent::Descent;
use crate::{JsonLike, Kind, Node, string};

#[derive(Clone, Debug)]
pub(in crate::edit) struct NewValue {
    payload: Payload,
    json: String,
}

impl NewValue {
    pub(in crate::edit) fn of(payload: Payload) -> Self {
        Self { json: to_json_string(payload.root()), payload }
    }

    pub(in crate::edit) fn value(&self) -> PayloadNode<'_> {
        self.payload.root()
    }

    pub(super) fn json(&self) -> &str {
        &self.json
    }

    pub(super) fn is_container(&self) -> bool {
        self.json.starts_with(['[', '{'])
    }

    /// Whether `node` has this value already, and so keeps its spelling. Declines where that depends on
    /// the order of members or the spelling of numbers.
    pub(super) fn is_at(&self, node: Node<'_>) -> Option<bool> {
        match (node.kind(), self.value().as_string()) {
            _ if node.first_byte() != self.json.as_bytes()[0] => Some(false),
            (_, Some(text)) => Some(string::equals(node.bytes(), node.start(), &text)),
            (Kind::Array | Kind::Object, _) if node.source() == self.json => Some(true),
            (Kind::Array | Kind::Object, _) if equal(self.value(), node) => None,
            _ => Some(false),
        }
    }

    /// Writes it as a child of the latest parent.
    pub(super) fn write(&self, descent: &mut Descent<'_>, output: &mut Vec<u8>) -> Option<()> {
        let mut rest = self.json.as_bytes();
        if !self.is_container() {
            output.extend_from_slice(rest);
            return Some(());
        }
        // It has no more levels than brackets.
        descent.keep_to_line(memchr::memchr2_iter(b'[', b'{', rest).count())?;
        let style = descent.style()?;
        while let [first, ..] = rest {
            let (length, before, after) = match rest {
                [b'"', ..] => (string::closing_quote(rest, 1) + 1, "", ""),
                [b'{', b'}', ..] => (2, "", ""),
                [b'{', ..] => (1, "", style.padding()),
                [b'}', ..] => (1, style.padding(), ""),
                [b',', ..] => (1, "", style.after_comma()),
                [b':', ..] => (1, style.colon(), ""),
                _ => (1, "", ""),
            };
            let token = rest.split_off(..length)?;
            output.extend(before.bytes());
            output.extend_from_slice(if *first == b':' { &[] } else { token });
            output.extend(after.bytes());
        }
        Some(())
    }
}
