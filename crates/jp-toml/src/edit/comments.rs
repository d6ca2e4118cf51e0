//! The comments that come with a value, and those that a patch sets.

use jp_layout::Comments;
use jp_patch::{BuildError, Error, ErrorKind, Pointer};
use jp_value::JsonLike;
use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use super::Value;
use super::spelling::toml_spelling;
use crate::{Document, Node};

/// The comments of a member or element.
#[derive(Default)]
pub(super) struct Brought {
    pub(super) above: Vec<String>,
    /// With the spaces before it.
    pub(super) beside: String,
}

impl Brought {
    /// Those of a value that has this name, or has moved here `from` its place. Those above a copy stay
    /// with the original.
    pub(super) fn by(value: Value<'_>, name: Option<&str>, from: Option<Node<'_>>) -> Self {
        let own = match toml_spelling(value) {
            Some(it) if value.origin().is_some() => {
                Self { above: Vec::new(), beside: it.beside.into() }
            }
            Some(it) if it.name.as_deref() == name || it.name.is_none() && it.above.is_empty() => {
                Self {
                    above: it.above.lines().map(str::to_owned).collect(),
                    beside: it.beside.into(),
                }
            }
            _ => Self::default(),
        };
        // A table without a line of its own has only the comments of its statements.
        let Some(from) = from.filter(|it| it.statement().is_some() || it.is_inline()) else {
            return own;
        };
        let above = from.lines().unindented(from.own_comments_above());
        let was_beside = || from.spelling().map(|it| it.beside.into()).unwrap_or_default();
        Self {
            above: above.lines().map(str::to_owned).collect(),
            beside: if own.beside.is_empty() { was_beside() } else { own.beside },
        }
    }

    /// One comment for each line.
    pub(super) fn into_lines(self) -> impl Iterator<Item = String> {
        let beside = Some(self.beside.trim().to_owned()).filter(|it| !it.is_empty());
        self.above.into_iter().chain(beside)
    }
}

/// The text of `document` with these comments on the lines of the values at their paths, if any.
pub(super) fn set(
    document: &Document<'_>,
    comments: Vec<(Pointer<'static>, &str)>,
) -> Result<Option<String>, Error> {
    let mut placed = Vec::new();
    for (path, comment) in comments {
        let mark = path.resolve(document.root()).ok().and_then(Node::line_mark);
        let refusal = || ErrorKind::from(BuildError::new("the table has no line for a comment"));
        placed.push((mark.ok_or_else(|| refusal().at(path))?, comment));
    }
    let text = document.text;
    let last_token_end = |at: usize| {
        let line = Source::new(&text[at..]).lex().take_while(|token| {
            !matches!(token.kind(), TokenKind::Comment | TokenKind::Newline | TokenKind::Eof)
        });
        let last = line.filter(|token| token.kind() != TokenKind::Whitespace).last();
        at + last.map_or(0, |token| token.span().end())
    };
    Ok((!placed.is_empty()).then(|| Comments::Hash.set(text, placed, last_token_end)))
}
