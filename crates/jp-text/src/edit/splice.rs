//! The commonest edits without a draft, by copying the stretches between their changes.
//!
//! They give the bytes that the draft would. Wherever more could be involved, such as a comment, a repeated
//! name or a new line, they decline.

mod descent;
mod new_value;
mod patch;

use std::borrow::Cow;

use self::descent::Descent;
pub(super) use self::new_value::NewValue;
pub(super) use self::patch::patched;
use super::seam::Seam;
use super::surroundings::REMOVED;
use crate::{Document, JsonLike, Kind, Node};

/// What happens at one position of the index.
#[derive(Clone)]
pub(super) enum Alteration<'a> {
    /// Nothing, though it is a match, which no repeated name may shadow.
    #[cfg(feature = "unstable")]
    Keep,
    Remove,
    Put(Cow<'a, NewValue>),
    /// The member whose value is there gets this name.
    #[cfg(feature = "unstable")]
    Rename(&'a NewValue),
    /// Before the closing bracket there comes one more child, with its name as JSON in an object.
    Add(Option<Cow<'a, str>>, Cow<'a, NewValue>),
}

/// Appends the text of `document` with `changes`, whose positions ascend. One inside a value that goes is
/// passed over. If this declines, it may have appended something.
pub(super) fn write(
    document: &Document<'_>,
    changes: &[(usize, Alteration<'_>)],
    max_depth: usize,
    output: &mut Vec<u8>,
) -> Option<()> {
    let (root, text) = (document.root(), document.written(document.text).as_bytes());
    let (mut descent, mut seam) = (Descent::from(root, max_depth)?, Seam::default());
    let removes = changes.iter().any(|(_, change)| matches!(change, Alteration::Remove));
    let (mut copied, mut passed) = (0, 0);
    for (position, change) in changes {
        if *position < passed {
            continue;
        }
        let (node, parent) = (root.at(*position), descent.parent_of(*position)?);
        let name = || node.at(position - usize::from(parent.kind() == Kind::Object));
        if matches!(change, Alteration::Remove | Alteration::Put(_)) {
            passed = position + node.entry().extent();
        }
        let mut write = |bytes: &[u8]| output.extend_from_slice(bytes);
        copied = match change {
            #[cfg(feature = "unstable")]
            Alteration::Keep => continue,
            Alteration::Put(new) if new.is_at(node)? => continue,
            Alteration::Remove => {
                seam.keep(&text[copied..name().start()], &mut write);
                if descent.is_in_cut() {
                    seam.keep(REMOVED.as_bytes(), &mut write);
                } else {
                    seam.remove();
                }
                node.span().end
            }
            Alteration::Put(new) if removes && !new.is_container() => {
                seam.keep(&text[copied..node.start()], &mut write);
                seam.keep(new.json().as_bytes(), &mut write);
                node.span().end
            }
            _ if removes => return None,
            Alteration::Put(new) => {
                write(&text[copied..node.start()]);
                new.write(&mut descent, output)?;
                node.span().end
            }
            #[cfg(feature = "unstable")]
            Alteration::Rename(new) => {
                descent.give_name(&new.value().as_string()?)?;
                write(&text[copied..name().start()]);
                write(new.json().as_bytes());
                name().span().end
            }
            Alteration::Add(name, new) => {
                let end = node.at(position - 1).span_of_token().end;
                // A second child for a container that had none would have to follow the first.
                let is_first = copied < end;
                write(&text[copied.min(end)..end]);
                (is_first || parent.has_children()).then_some(())?;
                add(name.as_deref(), new, parent, &mut descent, output)?;
                end
            }
        };
    }
    let mut write = |bytes: &[u8]| output.extend_from_slice(bytes);
    if seam.is_idle() {
        write(&text[copied..]);
    } else {
        seam.keep(&text[copied..], &mut write);
        seam.finish(&mut write);
    }
    (!document.has_repeated_name()).then_some(())
}

/// Writes one more child of `container`, spaced like the last that it has.
fn add<'doc>(
    name: Option<&str>,
    new: &NewValue,
    container: Node<'doc>,
    descent: &mut Descent<'doc>,
    output: &mut Vec<u8>,
) -> Option<()> {
    let names = usize::from(name.is_some());
    let last = descent.last_child()?;
    let text = container.document.text;
    let gap_before =
        |node: Node<'_>| &text[node.at(node.position - 1).span_of_token().end..node.start()];
    let (before, colon, after) = match last {
        None if container.span().len() > 2 => return None,
        None if name.is_none() => ("", "", ""),
        None => {
            let style = descent.style()?;
            (style.padding(), style.colon(), style.padding())
        }
        Some(last) => {
            output.push(b',');
            let first = container.at(container.position + 1 + names);
            let spaces = if first.position == last.position {
                descent.style()?.after_comma()
            } else {
                // The new comma is placed like the first.
                (container.bytes()[first.span().end] == b',').then_some(())?;
                gap_before(last.at(last.position - names)).split_once(',')?.1
            };
            (spaces, if name.is_some() { gap_before(last) } else { "" }, "")
        }
    };
    for text in [before, name.unwrap_or_default(), colon] {
        output.extend_from_slice(text.as_bytes());
    }
    new.write(descent, output)?;
    output.extend_from_slice(after.as_bytes());
    Some(())
}
