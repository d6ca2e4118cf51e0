//! How large a value is, for the limits that grow with a document.

use jp_functions::Json;
use jp_value::{JsonLike, Kind};

/// Comparing or scanning this much of a string takes about as long as visiting a node.
const BYTES_PER_STEP: usize = 256;

/// The steps that one pass over `text` counts.
#[inline]
pub(super) fn steps_to_read(text: &str) -> usize {
    text.len() / BYTES_PER_STEP
}

/// The steps that one pass over `value` counts.
pub(super) fn steps_to_visit(value: Json<'_>) -> usize {
    let size = Size::of(value);
    size.nodes + size.string_bytes / BYTES_PER_STEP
}

#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub(super) nodes: usize,
    pub(super) string_bytes: usize,
}

impl Size {
    #[inline(never)]
    pub(super) fn of<'doc, J: JsonLike<'doc>>(value: J) -> Self {
        let (mut size, mut pending) = (Self::default(), Vec::new());
        size.add(value, &mut pending);
        while let Some(container) = pending.pop() {
            let mut add = |child| size.add(child, &mut pending);
            container.elements().into_iter().flatten().for_each(&mut add);
            container.members().into_iter().flatten().for_each(|(_, child)| add(child));
        }
        size
    }

    fn add<'doc, J: JsonLike<'doc>>(&mut self, node: J, pending: &mut Vec<J>) {
        self.nodes += 1;
        match node.kind() {
            Kind::Array | Kind::Object => pending.push(node),
            Kind::String => self.string_bytes += node.as_string().map_or(0, |text| text.len()),
            _ => {}
        }
    }
}
