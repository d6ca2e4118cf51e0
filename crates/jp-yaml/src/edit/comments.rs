//! The comments that a patch sets.

use jp_layout::{Comments, LeanSort};
use jp_patch::Pointer;

use crate::Node;
use crate::node::comments::comment_in;

/// For the value at each path, a place on its line, with the comment for that.
pub(super) fn placed<'c>(
    root: Node<'_>,
    comments: Vec<(Pointer<'_>, &'c str)>,
) -> Vec<(usize, &'c str)> {
    let nodes = comments.into_iter().filter_map(|(path, it)| Some((path.resolve(root).ok()?, it)));
    let mut nodes: Vec<_> =
        nodes.map(|(node, comment)| (node.line_mark(), node, comment)).collect();
    nodes.lean_sort_by_key(|(mark, ..)| *mark);
    let mut placed = Vec::new();
    for (mark, node, comment) in nodes {
        if placed.last().is_none_or(|&(end, _)| mark > end) {
            placed.push((last_token_end(node, mark), comment));
        }
    }
    placed
}

pub(super) fn set(text: &str, placed: Vec<(usize, &str)>) -> String {
    Comments::Hash.set(text, placed, |end| end)
}

/// Goes on from `at` to the end of the line's last token. A line ends only between tokens, or after
/// the header of a block scalar.
fn last_token_end(node: Node<'_>, mut at: usize) -> usize {
    let (lines, mut line_end) = (node.lines(), node.lines().end(at));
    let later = (node.position..node.document.index.entries.len()).map(|it| node.at(it));
    for leaf in later.filter(|it| it.style().is_some() || it.is_alias()) {
        if leaf.content().start > line_end {
            break;
        }
        at = at.max(leaf.line_mark());
        if at > line_end {
            line_end = lines.end(at);
        }
    }
    let rest = &lines.0[at..line_end];
    at + rest[..rest.len() - comment_in(rest).map_or(0, str::len)].trim_end().len()
}
