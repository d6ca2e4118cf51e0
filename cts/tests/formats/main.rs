//! JSON, YAML and TOML as text: the public suites, and properties over generated texts.

mod json;
mod layout;
mod properties;
mod suites;
mod toml_texts;
mod yaml_texts;
