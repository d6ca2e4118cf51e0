//! An error with its place in a text.

/// Defines an `Error` with this kind. It is the calling crate's own type, so that no user meets one
/// of this crate.
#[macro_export]
macro_rules! define_error {
    ($kind:ty) => {
        /// Why a text could not be read. Displays with its line and column.
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct Error(Box<Details>);

        #[derive(Clone, Debug, PartialEq, Eq)]
        struct Details {
            kind: $kind,
            offset: usize,
            /// Unknown if serde made the error, until it is given one.
            position: Option<$crate::Position>,
        }

        impl Error {
            #[cold]
            pub(crate) fn new(kind: $kind, text: impl AsRef<[u8]>, offset: usize) -> Self {
                let before = text.as_ref().get(..offset).unwrap_or(text.as_ref());
                let position = Some($crate::Position::after(before));
                Self(Box::new(Details { kind, offset: before.len(), position }))
            }

            /// What went wrong.
            pub fn kind(&self) -> &$kind {
                &self.0.kind
            }

            /// How many bytes of the text precede the fault.
            pub fn offset(&self) -> usize {
                self.0.offset
            }

            /// The line of the fault, counted from 1.
            pub fn line(&self) -> usize {
                self.0.position.map_or(0, $crate::Position::line)
            }

            /// The column of the fault, counted in characters from 1.
            pub fn column(&self) -> usize {
                self.0.position.map_or(0, $crate::Position::column)
            }
        }

        impl std::fmt::Display for Error {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self.line() {
                    0 => write!(f, "{}", self.kind()),
                    line => write!(f, "{} at line {line}, column {}", self.kind(), self.column()),
                }
            }
        }

        impl std::error::Error for Error {}
    };
}
