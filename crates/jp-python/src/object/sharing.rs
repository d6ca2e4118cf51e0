//! Telling large data from data that only holds the same containers again and again.
//!
//! The limits of the libraries grow with a document's size. But sixty times `x = [x, x]`, which is
//! how a YAML alias bomb loads, makes sixty lists that read as 2^60.

use foldhash::HashMap;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};

/// Data may read as this many times what it takes in memory, as YAML text may through its aliases.
const GROWTH: usize = 100;

/// Whether it is only by sharing that `roots` hold more than `limit` values and have cost `reads`.
/// It looks at a hundredth as many, and runs no Python code.
pub(super) fn is_bomb(roots: Vec<Bound<'_, PyAny>>, reads: usize, limit: usize) -> bool {
    // By its address, the size of a container as it reads. That of an open one is 0, to end a cycle.
    let mut sizes = HashMap::<usize, usize>::default();
    let (mut stored, mut open) = (0, vec![Open { address: 0, size: 0, rest: roots }]);
    while let Some(container) = open.last_mut() {
        let size = if let Some(child) = container.rest.pop() {
            let address = child.as_ptr().addr();
            if let Some(&known) = sizes.get(&address) {
                known
            } else if let Some(children) = children(&child) {
                let rest: Vec<_> = children.take(reads / GROWTH).collect();
                stored += rest.len();
                if stored >= reads / GROWTH {
                    return false;
                }
                sizes.insert(address, 0);
                open.push(Open { address, size: 1, rest });
                continue;
            } else {
                1
            }
        } else {
            let Open { address, size, .. } = *container;
            sizes.insert(address, size);
            open.pop();
            size
        };
        match open.last_mut() {
            Some(parent) => parent.size = parent.size.saturating_add(size),
            None => return size > limit.max(GROWTH * stored),
        }
    }
    false
}

struct Open<'py> {
    address: usize,
    size: usize,
    rest: Vec<Bound<'py, PyAny>>,
}

fn children<'py>(
    object: &Bound<'py, PyAny>,
) -> Option<Box<dyn Iterator<Item = Bound<'py, PyAny>> + 'py>> {
    if let Ok(list) = object.cast::<PyList>() {
        Some(Box::new(list.iter()))
    } else if let Ok(tuple) = object.cast::<PyTuple>() {
        Some(Box::new(tuple.iter()))
    } else {
        Some(Box::new(object.cast::<PyDict>().ok()?.iter().map(|(_, value)| value)))
    }
}
