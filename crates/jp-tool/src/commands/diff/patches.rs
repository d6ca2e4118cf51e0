//! The differences as a patch, a merge patch or an overlay for each document.

use jp_edit::{Comparison, JsonLike, Text, Tree};
use jp_patch::streams::Streams;
use jp_patch::{Diff, Patch};

use super::Values;
use super::source::Source;
use crate::args::DiffArgs;
use crate::failure::{Failure, Result};
use crate::formats;
use crate::message::Remark;
use crate::output::Output;
use crate::output::printer::Style;

/// Says whether the files differ.
pub(super) fn write(
    sources: [&Source; 2],
    args: &DiffArgs,
    comparison: &Comparison,
    output: &mut Output<'_>,
) -> Result<bool> {
    let texts = [sources[0].parse()?, sources[1].parse()?];
    let (olds, news) = (roots(&texts[0], sources[0])?, roots(&texts[1], sources[1])?);
    let partners = if args.compare.key.is_empty() {
        (0..olds.len()).map(|index| (index < news.len()).then_some(index)).collect()
    } else {
        Streams::new(comparison, false).partners(&olds, &news)?
    };
    let paired = partners.iter().flatten().count();
    let can_drop = !(args.compare.key.is_empty() || args.merge || args.overlay);
    if paired < news.len() || paired < olds.len() && !can_drop {
        let ([old, new], olds, news) = (sources.map(|it| &it.name), olds.len(), news.len());
        let reason = if args.compare.key.is_empty() {
            format!("{old} has {olds} and {new} has {news}")
        } else {
            format!("only {paired} of those in {old} and {new} have a partner with the same key")
        };
        return Err(Failure::new(format_args!("documents are compared in pairs, but {reason}"))
            .hint("--report also shows documents that were added or removed"));
    }
    if args.overlay && paired > 1 {
        return Err(Failure::new(format_args!("an overlay is for one document, not for {paired}")));
    }

    let style = Style::new(args.style, usize::MAX);
    let (mut values, mut differ) = (Values { args, style, output, follows: false }, false);
    let may_have_tags = texts.iter().any(|text| text.as_str().contains('!'));
    for (old, partner) in olds.into_iter().zip(partners) {
        differ |= match (old, partner.map(|index| news[index])) {
            (Tree::Json(old), Some(Tree::Json(new))) if !args.overlay => {
                values.diff(old, new, comparison)?
            }
            (Tree::Yaml(_), Some(new @ Tree::Yaml(_))) if may_have_tags => {
                differ_in_tags(old, new, comparison)? | values.diff_trees(old, new, comparison)?
            }
            (_, Some(new)) => values.diff_trees(old, new, comparison)?,
            (_, None) => {
                let removal = Patch::builder().remove("").build()?;
                values.write(&|mut printer| printer.patch(&removal)).map(|()| true)?
            }
        };
    }
    Ok(differ)
}

impl Values<'_, '_> {
    /// Says whether the two differ.
    fn diff_trees<'doc>(
        &mut self,
        old: Tree<'doc>,
        new: Tree<'doc>,
        comparison: &Comparison,
    ) -> Result<bool> {
        if !self.args.overlay {
            return self.diff(old, new, comparison);
        }
        let diff = Diff::new(old, new).under(comparison)?;
        let (patch, overlay) = (diff.patch()?, diff.overlay()?);
        self.write(&|mut printer| printer.value(overlay.value().root()))?;
        Ok(!patch.is_empty())
    }

    /// The same for any output but an overlay. JSON has a copy of this to itself, which is quicker.
    fn diff<'doc, J: JsonLike<'doc>>(
        &mut self,
        old: J,
        new: J,
        comparison: &Comparison,
    ) -> Result<bool> {
        let (diff, args) = (Diff::new(old, new).under(comparison)?, self.args);
        // `{}` is a merge patch for equal objects, but also for an array that became `{}`.
        let patch = diff.patch()?;
        self.write(&|mut printer| {
            if args.merge {
                printer.value(diff.merge_patch()?.value().root())
            } else {
                printer.patch(&patch)
            }
        })?;
        Ok(!patch.is_empty())
    }
}

fn roots<'a>(text: &'a Text<'_>, source: &Source) -> Result<Vec<Tree<'a>>> {
    let roots: Vec<_> = text.documents().map(|root| root.tree().0).collect();
    if roots.is_empty() { Err(formats::no_document().in_file(&source.name)) } else { Ok(roots) }
}

/// Tells the user of each, since no patch can show it.
fn differ_in_tags<'doc>(old: Tree<'doc>, new: Tree<'doc>, comparison: &Comparison) -> Result<bool> {
    let tag =
        |node| if let Tree::Yaml(node) = node { node.tag().unwrap_or("none") } else { "none" };
    let (found, mut differ) = (Streams::new(comparison, true).changes(&[old], &[new])?, false);
    for change in found.iter().flat_map(|document| &document.changes) {
        if let Some((before, after)) = change.old.map(tag).zip(change.new.map(tag))
            && before != after
            && change.moved.is_none()
        {
            let (path, what) = (&change.path, "the tag differs, which a patch cannot show");
            Remark::new(format!("warning: at {path}, {what}: {before}, then {after}")).tell();
            differ = true;
        }
    }
    Ok(differ)
}
