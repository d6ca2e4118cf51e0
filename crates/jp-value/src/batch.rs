//! Many insertions or removals in one pass over a sequence.

/// Takes out the items at `indices`, which ascend.
pub(crate) fn remove_at<T>(items: &mut Vec<T>, indices: &[usize]) -> Vec<T> {
    let (Some(&first), Some(&last)) = (indices.first(), indices.last()) else { return Vec::new() };
    let mut removed = Vec::with_capacity(indices.len());
    let mut wanted = indices.iter().peekable();
    let mut positions = first..;
    removed.extend(items.extract_if(first..=last, |_| {
        positions.next().is_some_and(|position| wanted.next_if_eq(&&position).is_some())
    }));
    removed
}

/// Inserts items so that each ends up at its index. The indices ascend.
pub(crate) fn insert_at<T>(items: &mut Vec<T>, new: Vec<(usize, T)>) {
    let Some(&(first, _)) = new.first() else { return };
    let mut tail = items.split_off(first).into_iter();
    items.reserve(tail.len() + new.len());
    for (index, item) in new {
        items.extend(tail.by_ref().take(index - items.len()));
        items.push(item);
    }
    items.extend(tail);
}
