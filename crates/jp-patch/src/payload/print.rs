//! Writing a payload as JSON text, or to a serializer.

use std::fmt;

use jp_value::{DEFAULT_MAX_DEPTH, JsonStyle, serializable};
use serde::ser::{self, Serialize, Serializer};

use super::Payload;
use crate::ErrorKind;

impl fmt::Display for Payload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&JsonStyle::default().indented(f.alternate()).to_string(self.root()))
    }
}

impl fmt::Debug for Payload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Payload {
    /// Serializers recurse, so this fails for a value more than 1,024 levels deep. Numbers pass
    /// through `serde_json::Number`, which may respell them.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.depth > DEFAULT_MAX_DEPTH {
            return Err(ser::Error::custom(ErrorKind::DepthLimit(DEFAULT_MAX_DEPTH)));
        }
        serializable(self.root()).serialize(serializer)
    }
}
