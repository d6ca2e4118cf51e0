//! A pattern as a sequence of parts between anchors.

use std::slice;

use regex_syntax::hir::{Hir, HirKind, Look};

pub(super) struct Anchored<'t> {
    pub(super) is_anchored_at_start: bool,
    pub(super) parts: &'t [Hir],
    pub(super) is_anchored_at_end: bool,
}

impl<'t> Anchored<'t> {
    pub(super) fn of(tree: &'t Hir) -> Self {
        let all = match tree.kind() {
            HirKind::Concat(parts) => parts,
            _ => slice::from_ref(tree),
        };
        let is = |anchor| move |part: &&Hir| *part.kind() == HirKind::Look(anchor);
        let starts = all.iter().take_while(is(Look::Start)).count();
        let ends = all.iter().rev().take_while(is(Look::End)).count();
        Self {
            is_anchored_at_start: starts > 0,
            parts: &all[starts..all.len() - ends],
            is_anchored_at_end: ends > 0,
        }
    }
}
