//! Going through the documents of a text, for a caller that may stop early.

use std::ops::ControlFlow;

use crate::error::Result;
use crate::{Format, Node, Text};

/// Is shown each document, and the byte at which its text starts if there are several, for as long as it
/// says to go on.
pub type Visitor<'a> = &'a mut dyn FnMut(Node<'_>, Option<usize>) -> ControlFlow<()>;

impl Text<'_> {
    /// Reads `source` for `visit`. YAML is read only as far as that wants, and one document at a time.
    ///
    /// # Errors
    ///
    /// The first fault in the text that is read.
    pub fn visit(source: &str, format: Format, visit: Visitor<'_>) -> Result {
        #[cfg(feature = "yaml")]
        if let Some(parser) = super::yaml_parser(format) {
            let source = crate::position::Source::new(source);
            let body = &source.text[source.start..];
            for (index, document) in parser.documents(body).enumerate() {
                let document = document.map_err(|error| {
                    let kind = crate::ErrorKind::Yaml(error.kind().clone());
                    source.error(kind, source.start + error.offset())
                })?;
                let root = crate::Tree::Yaml(document.root());
                let start = (document.text().len() < body.len())
                    .then(|| source.start + document.span().start);
                if visit(Node::root(&source, index, source.start, root), start).is_break() {
                    break;
                }
            }
            return Ok(());
        }
        Text::parse(source, format).map(|text| text.visit_documents(visit))
    }

    /// The same, for a text that has been read.
    pub fn visit_documents(&self, visit: Visitor<'_>) {
        _ = self.documents().try_for_each(|root| visit(root, self.start(root.document())));
    }
}
