//! One pass over YAML: its blank texts, its aliases and its shadowed copies.

use jp_eval::Query;
use jp_patch::Patch;
use jp_patch::draft::DraftNode;
use jp_value::JsonLike;
use jp_yaml::{Document, Node, Parser, Stream};

use super::Passes;
use crate::error::Result;
use crate::tree::Tree;
use crate::{Aliases, ErrorKind};

impl Passes<'_> {
    pub(super) fn yaml_pass(&mut self, stream: &Stream<'_>, parser: Parser) -> Result<String> {
        if stream.documents().is_empty() {
            return self.start_document(stream.text(), parser);
        }
        let roots: Vec<_> = stream.iter().map(|it| Tree::Yaml(it.root())).collect();
        let (first, hides) = (self.next, stream.iter().any(Document::hides_members));
        let mut patches =
            self.derive(&roots, |(draft, old)| Ok(hides || changes_anchor(draft.root()?, old)))?;
        let mut queries = Vec::new();
        if let [step] = &self.steps[first..self.next] {
            for ((patch, document), origin) in patches.iter_mut().zip(stream).zip(&self.origins) {
                self.report.document = *origin;
                if step.options.aliases == Aliases::Follow {
                    let asked = patch.len();
                    let followed = document.following_aliases(std::mem::take(patch));
                    *patch = followed.map_err(|error| self.blame(error.into()))?;
                    self.report.followed += patch.len() - asked;
                }
                if hides {
                    queries.extend(step.redacting_queries(patch));
                }
            }
        }
        let text =
            if self.writes() { self.write(stream, &patches, &queries)? } else { String::new() };
        self.record(patches);
        Ok(text)
    }

    fn write(
        &mut self,
        stream: &Stream<'_>,
        patches: &[Patch],
        queries: &[Query],
    ) -> Result<String> {
        let mut seen = std::collections::HashSet::new();
        let queries: Vec<_> = queries.iter().filter(|it| seen.insert(it.source())).collect();
        let mut rest = patches.iter().zip(&self.origins);
        let next = |_: &Document<'_>| {
            let (patch, origin) = rest.next().expect("each document has a patch");
            self.report.document = *origin;
            Ok::<_, jp_patch::Error>(patch.clone())
        };
        let text = if queries.is_empty() {
            stream.patched(next)
        } else {
            stream.redacted_with(next, |root| every_match(&queries, root))
        };
        text.map_err(|error| self.blame(error.into()))
    }

    /// A text of nothing but comments is a null to the first step that can fill one.
    fn start_document(&mut self, text: &str, parser: Parser) -> Result<String> {
        let waiting = self.steps[self.next..].iter().take_while(|it| !it.options.starts_blank);
        self.next += waiting.count();
        if self.next == self.steps.len() {
            return Ok(text.to_owned());
        }
        let blank = parser.parse(text).map_err(|error| ErrorKind::Yaml(error.kind().clone()))?;
        self.origins = vec![self.patches.len()];
        self.patches.push(Patch::default());
        let patch = self.derive(&[Tree::Yaml(blank.root())], |_| Ok(false))?.remove(0);
        let text = blank.patched(&patch).map_err(|error| self.blame(error.into()));
        self.record(vec![patch]);
        text
    }
}

fn every_match<'doc>(
    queries: &[&Query],
    root: Node<'doc>,
) -> Result<Vec<Node<'doc>>, jp_patch::Error> {
    let found = Query::nodes_in_every_copy(queries, DraftNode::of(Tree::Yaml(root)))?;
    let in_yaml = |tree| if let Some(Tree::Yaml(node)) = tree { Some(node) } else { None };
    Ok(found.iter().filter_map(|it| in_yaml(it.value().unchanged())).collect())
}

/// Whether a node with an anchor, or an alias, is not where it was and as it was.
fn changes_anchor<'doc>(new: DraftNode<'_, 'doc, Tree<'doc>>, old: Tree<'doc>) -> bool {
    let has_links = |tree| matches!(tree, Tree::Yaml(node) if node.has_links());
    let mut pending = Vec::from_iter(has_links(old).then_some((new, old)));
    while let Some((new, old)) = pending.pop() {
        let is_old = |it: Tree<'_>| it.span() == old.span() && it.kind() == old.kind();
        if new.unchanged().is_some_and(is_old) {
            continue;
        }
        if !new.origin().is_some_and(is_old) || matches!(old, Tree::Yaml(node) if node.has_anchor())
        {
            return true;
        }
        let mut kept = new.children().into_iter().filter(|it| it.place.is_some()).peekable();
        for child in DraftNode::of(old).children() {
            let new = kept.next_if(|it| it.place == child.place);
            match (child.value.unchanged().filter(|it| has_links(*it)), new) {
                (Some(old), Some(new)) => pending.push((new.value, old)),
                (Some(_), None) => return true,
                (None, _) => {}
            }
        }
    }
    false
}
