//! Making one tree from another, without recursion.

use jp_value::{JsonLike, Kind, View};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList};

use crate::object::Reader;

/// What has been made of a node's children.
pub(crate) enum Made<Name, T> {
    /// It is a scalar, or was not entered.
    Nothing,
    Elements(Vec<T>),
    Members(Vec<(Name, T)>),
}

/// A container whose children are being made.
enum Open<'doc, J: JsonLike<'doc>, T> {
    Array(J::Elements, Vec<T>),
    /// With the name of the member that is being made.
    Object(J::Members, Vec<(J::Name, T)>, Option<J::Name>),
}

/// Calls `build` for each node, children first. A container that `enters` refuses counts as a leaf.
pub(crate) fn fold<'doc, J: JsonLike<'doc>, T>(
    root: J,
    enters: impl Fn(J) -> bool,
    mut build: impl FnMut(J, Made<J::Name, T>) -> PyResult<T>,
) -> PyResult<T> {
    let mut open: Vec<(J, Open<'doc, J, T>)> = Vec::new();
    let mut next = Some(root);
    loop {
        let made = match next {
            Some(node) => match enters(node).then(|| Open::of(node)).flatten() {
                Some(container) => {
                    open.push((node, container));
                    None
                }
                None => Some(build(node, Made::Nothing)?),
            },
            None => {
                open.pop().map(|(node, container)| build(node, container.close())).transpose()?
            }
        };
        match (open.last_mut(), made) {
            (Some((_, parent)), made) => next = parent.advance(made),
            (None, made) => return Ok(made.expect("the root is made last")),
        }
    }
}

impl<'doc, J: JsonLike<'doc>, T> Open<'doc, J, T> {
    fn of(node: J) -> Option<Self> {
        match node.kind() {
            Kind::Array => Some(Self::Array(node.elements()?, Vec::new())),
            Kind::Object => Some(Self::Object(node.members()?, Vec::new(), None)),
            _ => None,
        }
    }

    /// Takes what was made of the last child, and gives the next.
    fn advance(&mut self, made: Option<T>) -> Option<J> {
        match self {
            Self::Array(rest, elements) => {
                elements.extend(made);
                rest.next()
            }
            Self::Object(rest, members, name) => {
                members.extend(name.take().zip(made));
                let (next_name, value) = rest.next()?;
                *name = Some(next_name);
                Some(value)
            }
        }
    }

    fn close(self) -> Made<J::Name, T> {
        match self {
            Self::Array(_, elements) => Made::Elements(elements),
            Self::Object(_, members, _) => Made::Members(members),
        }
    }
}

/// A value of any document as `dict`, `list` and scalars. Stand-ins become what they stand for.
pub(crate) fn to_python<'doc, J: JsonLike<'doc>>(value: J, reader: &Reader) -> PyResult<Py<PyAny>> {
    fold(value, |_| true, |node, made| plain(node, made, reader))
}

/// One node for [`to_python`].
pub(crate) fn plain<'doc, J: JsonLike<'doc>>(
    node: J,
    made: Made<J::Name, Py<PyAny>>,
    reader: &Reader,
) -> PyResult<Py<PyAny>> {
    let py = reader.py();
    if !matches!(made, Made::Nothing) {
        py.check_signals()?;
    }
    let object = match made {
        Made::Elements(elements) => PyList::new(py, elements)?.into_any(),
        Made::Members(members) => {
            let dict = PyDict::new(py);
            for (name, value) in members {
                dict.set_item(reader.restore_key(&name.into())?, value)?;
            }
            dict.into_any()
        }
        Made::Nothing => match node.view() {
            View::Bool(value) => PyBool::new(py, value).to_owned().into_any(),
            View::Number(number) => reader.restore_number(number)?,
            View::String(text) => reader.restore_string(&text),
            View::Null | View::Array(_) | View::Object(_) => return Ok(py.None()),
        },
    };
    Ok(object.unbind())
}
