//! Edits: the public suites, and patches derived from JSON text.

mod overlays;
mod suites;
mod texts;
