//! An error with its place in a text.

/// Defines an `Error` with this kind. It is the calling crate's own type, so that no user meets one
/// of this crate.
#[macro_export]
macro_rules! define_error {
    ($kind:ty) => {
        /// Why a text could not be read. Displays with its line and column.
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct Error {
            kind: $kind,
            offset: usize,
            position: $crate::Position,
        }

        impl Error {
            #[cold]
            pub(crate) fn new(kind: $kind, text: &str, offset: usize) -> Self {
                let offset = offset.min(text.len());
                Self { kind, offset, position: $crate::Position::after(&text.as_bytes()[..offset]) }
            }

            /// What went wrong.
            pub fn kind(&self) -> &$kind {
                &self.kind
            }

            /// How many bytes of the text precede the fault.
            pub fn offset(&self) -> usize {
                self.offset
            }

            /// The line of the fault, counted from 1.
            pub fn line(&self) -> usize {
                self.position.line()
            }

            /// The column of the fault, counted in characters from 1.
            pub fn column(&self) -> usize {
                self.position.column()
            }
        }

        impl std::fmt::Display for Error {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{} at line {}, column {}", self.kind, self.line(), self.column())
            }
        }

        impl std::error::Error for Error {}
    };
}
