//! The descendant segment (RFC 9535 section 2.5.2).

use std::slice;

use super::{Check, Filter, Hop, Jump, Lookup, Test};

/// Up to this many names are compared with each member on the way down.
const FEW_NAMES: usize = 8;

/// Applies a selector to a node and to all its descendants. Most of them have nothing for it, which
/// the pass that finds their children can tell.
pub(crate) struct Descent {
    pub(crate) selector: Hop,
    /// Which members of an object it can select, besides those that have one of its names.
    pub(crate) members: Reach,
    pub(crate) elements: Reach,
    /// The lengths and the last bytes of its names, as bits. Ids mostly begin alike.
    name_lengths: u64,
    name_endings: u64,
}

/// Which children of a container a selector can select.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    None,
    /// Those that have children of their own.
    Parents,
    Any,
}

impl Descent {
    pub(super) fn new(selector: Hop) -> Self {
        let (mut members, mut elements) = (Reach::None, Reach::None);
        let (mut name_lengths, mut name_endings) = (0, 0);
        let all = selectors(&selector);
        for hop in all {
            let (in_objects, in_arrays) = match hop {
                Hop::Child(Lookup::Name(name)) if all.len() <= FEW_NAMES => {
                    name_lengths |= length_bit(name);
                    name_endings |= ending_bit(name);
                    continue;
                }
                Hop::Child(Lookup::Name(_)) => (Reach::Any, Reach::None),
                Hop::Child(_) | Hop::Slice(_) => (Reach::None, Reach::Any),
                Hop::Filter(filter) if rejects_leaves(filter) => (Reach::Parents, Reach::Parents),
                _ => (Reach::Any, Reach::Any),
            };
            (members, elements) = (members.max(in_objects), elements.max(in_arrays));
        }
        Self { selector, members, elements, name_lengths, name_endings }
    }

    #[inline(always)]
    pub(crate) fn has_name(&self, name: &str) -> bool {
        self.name_lengths & length_bit(name) != 0
            && self.name_endings & ending_bit(name) != 0
            && self.compare_names(name)
    }

    #[inline(never)]
    fn compare_names(&self, name: &str) -> bool {
        let is_it = |hop: &Hop| matches!(hop, Hop::Child(Lookup::Name(own)) if **own == *name);
        selectors(&self.selector).iter().any(is_it)
    }
}

#[inline(always)]
fn length_bit(name: &str) -> u64 {
    1 << (name.len() % 64)
}

#[inline(always)]
fn ending_bit(name: &str) -> u64 {
    1 << (name.bytes().next_back().unwrap_or(0) % 64)
}

fn selectors(hop: &Hop) -> &[Hop] {
    if let Hop::Union(all) = hop { all } else { slice::from_ref(hop) }
}

/// Follows the filter for a candidate in which every look-up finds Nothing.
fn rejects_leaves(filter: &Filter) -> bool {
    let mut next = filter.start();
    while let Some(Jump { test: Test::Check(Check { chain, demand, .. }), exits }) =
        filter.0.get(next)
        && !chain.is_empty()
    {
        next = if demand.is_met_by_nothing() { exits.if_true } else { exits.if_false };
    }
    next == Filter::REJECT
}
