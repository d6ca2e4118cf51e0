//! The comments that a child takes along, and those that a patch sets.

use jp_layout::{Comments, Remarks};
use jp_patch::{BuildError, Error, ErrorKind, Pointer};

use crate::token::{self, trivia};
use crate::{Node, Parser};

/// The comments on and directly above a member or element.
pub(super) fn remarks(child: Node<'_>) -> Option<Remarks> {
    let (text, before) = (child.bytes(), child.at(child.position.checked_sub(1)?));
    let is_member = text[token::trivia_end(text, before.span_of_token().end)] == b':';
    let first = if is_member { before } else { child };
    let previous = child.at(first.position - 1).span_of_token().end;
    let remarks = Remarks::around(trivia(text), previous, first.start()..child.span().end);
    let gap = before.span_of_token().end..child.start();
    Some(if is_member { remarks.with_gap(trivia(text), gap) } else { remarks })
}

/// `text` with these comments on the lines of the values at their paths.
pub(super) fn set(text: String, comments: Vec<(Pointer<'_>, &str)>) -> Result<String, Error> {
    if comments.is_empty() {
        return Ok(text);
    }
    let mut parser = Parser::new().allow_comments(true);
    let new = parser.parse(&text).map_err(|it| ErrorKind::from(BuildError::new(it.to_string())))?;
    let placed = comments
        .into_iter()
        .filter_map(|(path, comment)| Some((path.resolve(new.root()).ok()?.span().end, comment)));
    Ok(Comments::Slashes.set(&text, placed.collect(), |at| last_token_end(text.as_bytes(), at)))
}

fn last_token_end(text: &[u8], mut end: usize) -> usize {
    loop {
        let next = token::trivia_end(text, end);
        if next == text.len() || trivia(text).first_line_end(end..next).is_some() {
            return end;
        }
        end = if matches!(text[next], b',' | b':') { next + 1 } else { token::end(text, next) };
    }
}
