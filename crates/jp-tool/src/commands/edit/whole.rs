//! The work of an edit on YAML and TOML, whose texts are held whole.

use jp_patch::{ErrorKind, Patch};

use super::change::{Change, Edit};
use crate::args::Aliases;
use crate::failure::{Failure, Result};
use crate::formats::{self, Format};
use crate::job::Tally;
use crate::tree::Tree;

impl Edit {
    /// The patch for one document, with the operations that make its aliases follow.
    pub(super) fn patch_for_tree(&self, root: Tree<'_>, tally: &mut Tally) -> Result<Patch> {
        let patch = self.patch_for(root, tally)?;
        let removes_root = patch.iter().any(|it| it.name() == "remove" && it.path().is_root());
        if removes_root && !(self.drops(&patch) && matches!(root, Tree::Yaml(_))) {
            return Err(Failure::new(ErrorKind::RemoveRoot));
        }
        let (Tree::Yaml(root), Aliases::Follow) = (root, self.aliases) else { return Ok(patch) };
        let asked = patch.len();
        let patch = root.document().following_aliases(patch)?;
        tally.followed += patch.len() - asked;
        Ok(patch)
    }

    /// The new text. Unless that `is_stream`, YAML without a document can get one.
    pub(super) fn rewrite(
        &self,
        format: Format,
        text: &str,
        is_stream: bool,
    ) -> Result<(String, Tally)> {
        let mut tally = Tally::default();
        let mut derive = |root: Tree<'_>| {
            tally.documents += 1;
            self.patch_for_tree(root, &mut tally)
        };
        let new = if let Some(parser) = format.yaml_parser() {
            let stream =
                parser.parse_stream(text).map_err(|error| formats::refused_yaml(&error, text))?;
            let starts_one = matches!(
                self.change,
                Change::Create(..) | Change::AppendCreating(..) | Change::Merge(None, _)
            );
            if stream.documents().is_empty() && starts_one && !is_stream {
                let document =
                    parser.parse(text).map_err(|error| formats::refused_yaml(&error, text))?;
                document.patched(&derive(Tree::Yaml(document.root()))?)?
            } else {
                let mut start = 0;
                let derive = |document: &jp_yaml::Document<'_>| {
                    start = document.span().start;
                    derive(Tree::Yaml(document.root()))
                };
                let new = match self.change.redacting_query() {
                    Some(query) => stream.redacted(derive, query),
                    None => stream.redacted_all(derive, &self.change.redacting_queries()),
                };
                new.map_err(|failure| {
                    formats::in_document(failure, text, start, stream.documents().len() > 1)
                })?
            }
        } else {
            let document = formats::parse_toml(text)?;
            document.patched(&derive(Tree::Toml(document.root()))?)?
        };
        // A shadowed copy can go without any patch.
        tally.patched = tally.patched.max(usize::from(new != text));
        Ok((new, tally))
    }
}
