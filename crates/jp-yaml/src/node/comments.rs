//! Which comments belong to a node.

use jp_layout::{Comments, Span};

use crate::Node;

impl<'doc> Node<'doc> {
    /// What the comment at the end of the value's line says, unless another value is in between.
    /// That is the first line of a block, and the last of anything else.
    ///
    /// ```
    /// use jp_yaml::{Document, JsonLike};
    ///
    /// let document = Document::parse("uses: org/act@1111aaa  # v1.2.0\n")?;
    /// assert_eq!(document.root().member("uses").unwrap().1.comment(), Some("v1.2.0"));
    /// # Ok::<(), jp_yaml::Error>(())
    /// ```
    pub fn comment(self) -> Option<&'doc str> {
        Comments::Hash.text_after(self.document.text, self.line_mark())
    }

    /// A place between two tokens on the line whose comment is this node's: after its own.
    pub(crate) fn line_mark(self) -> usize {
        if self.is_block_scalar() {
            self.content().start + self.header().len()
        } else if self.is_block_collection() {
            let line = self.lead()..self.lines().end(self.lead()).min(self.content().start);
            let line = &self.document.text[line];
            self.lead() + line[..line.len() - comment_in(line).map_or(0, str::len)].trim_end().len()
        } else {
            self.content().end
        }
    }

    /// The comment on the line where a block collection's indicator or a block scalar's header is,
    /// or where any other node ends.
    pub(crate) fn beside(self) -> Option<&'doc str> {
        let (lines, content) = (self.lines(), self.content());
        if self.is_block_scalar() {
            return lines.comment_after(content.start + self.header().len());
        }
        if self.is_block_collection() {
            let line = self.after_indicator()..lines.end(self.after_indicator());
            return (line.end < content.start).then(|| comment_in(&lines.0[line]))?;
        }
        lines.comment_beside(content.end)
    }

    /// The lines of comment directly above this key or element, if it is the first on its line.
    pub(crate) fn comments_above(self) -> Span {
        let lines = self.lines();
        if !lines.is_first_on_line(self.lead()) {
            return 0..0;
        }
        lines.comments_above(lines.start(self.lead()), self.previous_end())
    }

    /// All lines of comment between this member or element and the one before, blank lines or not.
    pub(crate) fn comments_since_previous(self) -> String {
        let (lines, first) = (self.lines(), self.key().unwrap_or(self));
        let (mut comments, floor) = (Vec::new(), first.previous_end());
        let mut start = lines.start(first.lead());
        while start > floor && lines.is_first_on_line(first.lead()) {
            start = lines.start(start - 1);
            match lines.0[start..lines.end(start)].trim() {
                "" => {}
                line if line.starts_with('#') && start >= floor => comments.push(line),
                _ => break,
            }
        }
        comments.reverse();
        comments.join("\n")
    }

    /// Where the last scalar before it ends. A line of a block scalar can look like a comment.
    fn previous_end(self) -> usize {
        let entries = &self.document.index.entries[..self.position];
        let earlier = entries.iter().rfind(|entry| entry.extent.get() == 1);
        earlier.map_or(self.document.span.start, |entry| entry.end.get())
    }

    /// The lines of comment above this member or element that go along when it moves. Those that
    /// are further in belong to the entry before it.
    pub(crate) fn own_comments_above(self) -> Span {
        let (lines, first) = (self.lines(), self.key().unwrap_or(self));
        let above = first.comments_above();
        if self.entry().is_in_flow || above.is_empty() {
            return above;
        }
        let is_first = self.at(first.position - 1).entry().extent.get() > 1;
        let is_own = |line: &Span| is_first || lines.indentation(line.start).len() <= self.indent();
        let start = lines.within(above.clone()).find(is_own).map_or(above.end, |line| line.start);
        lines.without_directives(start..above.end)
    }

    /// The lines after it that go along: comments that are further in, and blank lines among them.
    pub(crate) fn own_comments_below(self) -> Span {
        if self.entry().is_in_flow {
            return 0..0;
        }
        let (lines, start) = (self.lines(), self.lines().next(self.span().end));
        let (mut end, indent) = (start, self.indent());
        loop {
            let next = lines.blanks_below(end);
            if lines.comment_after(next).is_none() || lines.indentation(next).len() <= indent {
                return start..end;
            }
            end = lines.next(next);
        }
    }

    /// The comments between its indicator and its content, unless those head a block.
    pub(crate) fn comments_in_gap(self) -> impl Iterator<Item = &'doc str> {
        let (lines, start) = (self.lines(), self.after_indicator());
        let end = if self.is_block_collection() { start } else { self.content().start };
        lines.within(start..end).filter_map(move |line| Some(comment_in(&lines.0[line])?.trim()))
    }

    /// The column of this member's key or this element's dash.
    pub(crate) fn indent(self) -> usize {
        let lead = self.key().unwrap_or(self).lead();
        lead - self.lines().start(lead)
    }
}

/// The comment in a line that has only indicators and properties, with the spaces before it.
pub(crate) fn comment_in(line: &str) -> Option<&str> {
    let is_comment = |(at, _): &(usize, _)| *at == 0 || line[..*at].ends_with([' ', '\t']);
    let (at, _) = line.match_indices('#').find(is_comment)?;
    Some(&line[line[..at].trim_end_matches([' ', '\t']).len()..])
}
