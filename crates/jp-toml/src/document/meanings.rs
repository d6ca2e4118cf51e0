//! What keys and scalars stand for. Most show that, so it is kept only for the others.

use jp_layout::Span;

use super::{Document, Small};

/// The meanings of tokens such as `"\n"` and `0x10`.
#[derive(Default)]
pub(crate) struct Meanings {
    /// Where each token starts in the document, in order.
    tokens: Vec<Small>,
    /// Where its meaning ends in `text`.
    ends: Vec<usize>,
    text: String,
}

impl Document<'_> {
    /// The characters of a key or string, or the JSON form of a number.
    #[inline]
    pub(crate) fn meaning(&self, token: Span) -> &str {
        let Meanings { tokens, ends, text } = &self.meanings;
        match tokens.binary_search_by_key(&token.start, |start| start.get()) {
            Ok(found) => &text[ends[..found].last().map_or(0, |end| *end)..ends[found]],
            Err(_) => unquoted(&self.text[token]),
        }
    }

    /// What a key, given by its number, stands for.
    #[inline]
    pub(crate) fn name(&self, key: Small) -> &str {
        let span = self.keys[key.get()].span();
        let written = &self.text[span.clone()];
        if written.starts_with('"') { self.meaning(span) } else { unquoted(written) }
    }

    /// Notes the meaning of a token that comes after all others.
    pub(crate) fn define(&mut self, token: Span, meaning: &str) {
        if unquoted(&self.text[token.clone()]) != meaning {
            let Meanings { tokens, ends, text } = &mut self.meanings;
            text.push_str(meaning);
            tokens.push(Small::new(token.start));
            ends.push(text.len());
        }
    }
}

#[inline]
fn unquoted(token: &str) -> &str {
    if token.starts_with(['"', '\'']) { &token[1..token.len() - 1] } else { token }
}
