//! `jp_query._native`: what the Python package in `python/` has in Rust.

mod column;
mod compare;
mod compiler;
mod convert;
mod edit;
mod error;
mod function;
mod object;
mod pointer;
mod query;
mod stack;
mod text;

/// The native part of `jp_query`. Nothing here is public under this name.
// The reader of Python objects counts on the GIL.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use crate::column::Kernel;
    #[pymodule_export]
    use crate::compare::{diff, differences, merge_diff, text_differences};
    #[pymodule_export]
    use crate::compiler::Compiler;
    #[pymodule_export]
    use crate::edit::{edit_objects, edit_report, edit_to_patch};
    #[pymodule_export]
    use crate::pointer::{
        pointer_from_fragment, pointer_from_tokens, pointer_to_fragment, pointer_tokens, resolve,
    };
    #[pymodule_export]
    use crate::query::{Node, Query, QuerySet};
    #[pymodule_export]
    use crate::text::{edit_text, edit_text_fully, format_of, text_find};
}
