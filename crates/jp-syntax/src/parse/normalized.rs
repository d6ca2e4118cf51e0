//! Normalized paths (RFC 9535 section 2.7).

use std::str::FromStr;

use serde::de::{Deserialize, Deserializer, Error};

use super::cursor::{Cursor, syntax_error};
use super::{Parser, Result};
use crate::{CompileError, Key, NormalizedPath};

impl Cursor<'_> {
    fn normalized_path(&mut self) -> Result<NormalizedPath<'static>> {
        if !self.eat("$") {
            return Err(self.expected("`$`"));
        }
        let mut path = NormalizedPath::root();
        while self.peek().is_some() {
            if !self.eat("[") {
                return Err(self.expected("`[`"));
            }
            path.push(self.normalized_key()?);
            if !self.eat("]") {
                return Err(self.expected("`]`"));
            }
        }
        Ok(path)
    }

    fn normalized_key(&mut self) -> Result<Key<'static>> {
        let start = self.at;
        let key = match self.peek() {
            Some(b'\'') => Key::from(self.string(b'\'')?),
            Some(b'0'..=b'9') => match self.integer()?.parse() {
                Ok(index) => Key::Index(index),
                Err(_) => {
                    return Err(syntax_error(self.span_from(start), "this index is too large"));
                }
            },
            _ => return Err(self.expected("an index or a name in single quotes")),
        };
        // Each key has exactly one spelling.
        if key.to_string() != self.text[start..self.at] {
            let error = syntax_error(self.span_from(start), "this name has a needless escape");
            return Err(error.with_hint(format!("write `{key}`")));
        }
        Ok(key)
    }
}

impl FromStr for NormalizedPath<'_> {
    type Err = CompileError;

    /// Parses exactly what `Display` writes, such as `$['a'][0]`.
    fn from_str(text: &str) -> Result<Self> {
        Cursor::whole(&Parser::new(), text, Cursor::normalized_path)
    }
}

impl<'de> Deserialize<'de> for NormalizedPath<'_> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}
