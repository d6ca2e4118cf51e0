//! The whitespace and comments between tokens.

use crate::Span;

/// How a format writes comments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comments {
    /// `// ...` and `/* ... */`.
    Slashes,
    /// `# ...`.
    Hash,
}

/// A valid text, for what lies between its tokens. No offset may be inside a token.
#[derive(Clone, Copy, Debug)]
pub struct Trivia<'t> {
    pub(crate) text: &'t [u8],
    pub(crate) comments: Comments,
}

impl<'t> Trivia<'t> {
    /// Reads `text`, which has that kind of comments.
    #[inline]
    pub fn new(text: &'t [u8], comments: Comments) -> Self {
        Self { text, comments }
    }

    /// The end of the whitespace and comments at `at`.
    #[inline]
    pub fn end(self, mut at: usize) -> usize {
        loop {
            at = self.blanks_end(at);
            let Some(end) = self.comment_end(at) else { return at };
            at = end;
        }
    }

    /// The end of the comment at `at`, if a whole one is there. One that runs to the end of its
    /// line ends before the line end.
    #[inline]
    pub fn comment_end(self, at: usize) -> Option<usize> {
        match (self.comments, self.text.get(at..)?) {
            (Comments::Slashes, [b'/', b'/', ..]) | (Comments::Hash, [b'#', ..]) => {
                Some(self.skip(at, |byte| !is_line_end(byte)))
            }
            (Comments::Slashes, [b'/', b'*', rest @ ..]) => {
                Some(at + 4 + rest.windows(2).position(|pair| pair == b"*/")?)
            }
            _ => None,
        }
    }

    /// The first line end in some trivia, other than one inside a comment.
    pub fn first_line_end(self, trivia: Span) -> Option<usize> {
        self.line_ends(trivia).next()
    }

    pub(crate) fn line_ends(self, mut trivia: Span) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            loop {
                let at = self.spaces_end(trivia.start);
                if at >= trivia.end {
                    return None;
                }
                let is_crlf = self.text[at..].starts_with(b"\r\n");
                trivia.start = self.comment_end(at).unwrap_or(at + 1 + usize::from(is_crlf));
                if is_line_end(self.text[at]) {
                    return Some(at);
                }
            }
        })
    }

    #[inline]
    pub(crate) fn spaces_end(self, at: usize) -> usize {
        self.skip(at, |byte| byte == b' ')
    }

    #[inline]
    pub(crate) fn blanks_end(self, at: usize) -> usize {
        self.skip(at, |byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'))
    }

    pub(crate) fn ends_in_line_comment(self, Span { start: mut at, end }: Span) -> bool {
        // Such a comment is followed by a line end, which spares most trivia the search.
        if self.text.get(end).is_some_and(|&byte| !is_line_end(byte)) {
            return false;
        }
        let mut last = at;
        while at < end {
            (last, at) = (at, self.comment_end(at).unwrap_or(at + 1));
        }
        last < end && matches!(self.text[last..], [b'#', ..] | [b'/', b'/', ..])
    }

    /// The comments in some trivia.
    pub(crate) fn comments(self, Span { mut start, end }: Span) -> impl Iterator<Item = Span> {
        std::iter::from_fn(move || {
            let at = Some(self.blanks_end(start)).filter(|&at| at < end)?;
            start = self.comment_end(at)?;
            Some(at..start)
        })
    }

    /// Some trivia up to the end of its last comment.
    pub(crate) fn trim_end(self, Span { start, end }: Span) -> Span {
        let (mut at, mut kept) = (start, start);
        while at < end {
            let comment = self.comment_end(at);
            at = comment.unwrap_or(at + 1);
            kept = comment.unwrap_or(kept);
        }
        start..kept
    }

    #[inline]
    fn skip(self, at: usize, keep_going: impl Fn(u8) -> bool) -> usize {
        at + self.text[at..].iter().take_while(|&&byte| keep_going(byte)).count()
    }
}

#[inline]
pub(crate) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}
