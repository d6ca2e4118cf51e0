//! The formats, and how to tell them by a name or from a text.

#[cfg(all(feature = "toml", feature = "unstable", feature = "yaml"))]
mod resemblance;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::{Error, ErrorKind, JsonLike, Text};

/// How a text is to be read. It parses from, and displays as, the name that each variant gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `any-json`: any number of JSON documents, which may have comments and trailing commas.
    AnyJson,
    /// `json`: one document by RFC 8259.
    Json,
    /// `jsonc`: one document, which may have comments and trailing commas.
    Jsonc,
    /// `jsonl`: any number of documents by RFC 8259, as in JSON Lines and RFC 7464.
    JsonLines,
    /// `yaml`: any number of documents by YAML 1.2.
    #[cfg(feature = "yaml")]
    Yaml,
    /// `yaml-1.1`: the same, where `yes` is true and `0755` is octal.
    #[cfg(feature = "yaml")]
    Yaml1_1,
    /// `toml`
    #[cfg(feature = "toml")]
    Toml,
    /// `front-matter`: the YAML between `---` lines or the TOML between `+++` lines at the top of a
    /// text such as Markdown. Without those it has no document, unless all of it is JSON.
    FrontMatter,
}

struct Names {
    format: Format,
    own: &'static str,
    /// Separated by blanks, like `files`.
    extensions: &'static str,
    /// Well-known files whose extensions tell nothing.
    files: &'static str,
}

const NAMES: &[Names] = &[
    Names {
        format: Format::AnyJson,
        own: "any-json",
        extensions: "json geojson topojson jsonld webmanifest ipynb har avsc sarif tfstate \
                     code-workspace",
        files: "Pipfile.lock composer.lock flake.lock deno.lock bun.lock Package.resolved .babelrc \
                .swcrc .jshintrc .watchmanconfig",
    },
    Names { format: Format::Json, own: "json", extensions: "", files: "" },
    Names { format: Format::Jsonc, own: "jsonc", extensions: "jsonc", files: "" },
    Names { format: Format::JsonLines, own: "jsonl", extensions: "jsonl ndjson", files: "" },
    #[cfg(feature = "yaml")]
    Names {
        format: Format::Yaml,
        own: "yaml",
        extensions: "yaml yml cff",
        files: "Chart.lock pubspec.lock Podfile.lock pixi.lock .clang-format .clang-tidy .clangd \
                .yamllint .ansible-lint .condarc .gemrc",
    },
    #[cfg(feature = "yaml")]
    Names { format: Format::Yaml1_1, own: "yaml-1.1", extensions: "", files: "" },
    #[cfg(feature = "toml")]
    Names {
        format: Format::Toml,
        own: "toml",
        extensions: "toml",
        files: "Cargo.lock uv.lock poetry.lock pdm.lock Gopkg.lock Pipfile",
    },
    Names {
        format: Format::FrontMatter,
        own: "front-matter",
        extensions: "md markdown mdx",
        files: "",
    },
];

impl Format {
    /// The format that a file's name tells. The file is not opened.
    ///
    /// ```
    /// use jp_edit::Format;
    ///
    /// assert_eq!(Format::of_path("web/tsconfig.json")?, Format::AnyJson);
    /// assert_eq!(Format::of_path("composer.lock")?, Format::AnyJson);
    /// assert!(Format::of_path("notes.txt").is_err());
    /// # Ok::<(), jp_edit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If it is not a well-known name, and has no extension of a format.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let is_named = |names: &&Names| {
            let (file, extension) = (path.file_name(), path.extension());
            names.files.split_whitespace().any(|it| file.is_some_and(|file| file == it))
                || (names.extensions.split_whitespace())
                    .any(|it| extension.is_some_and(|own| own.eq_ignore_ascii_case(it)))
        };
        let found = NAMES.iter().find(is_named).map(|names| names.format);
        found.ok_or_else(|| ErrorKind::UnknownFormat(path.display().to_string()).into())
    }

    /// The first of JSON, TOML and YAML in which all of `text` is arrays or objects.
    ///
    /// Most mistakes in JSON are valid YAML, so a text that starts like JSON is not taken for that.
    pub fn of_text(text: &str) -> Option<Self> {
        Text::guessed(text).ok().flatten().map(|text| text.format())
    }

    /// Whether this is one of the four ways to read JSON.
    pub fn is_json(self) -> bool {
        matches!(self, Self::AnyJson | Self::Json | Self::Jsonc | Self::JsonLines)
    }
}

impl<'text> Text<'text> {
    /// Reads `source` in [the format that it has](Format::of_text). Damaged JSON is an error.
    pub(crate) fn guessed(source: &'text str) -> Result<Option<Self>, Error> {
        let is_data = |text: &Self| {
            text.documents().len() > 0 && text.documents().all(|it| it.kind().is_container())
        };
        let fault = match Self::parse(source, Format::AnyJson) {
            Ok(text) => return Ok(Some(text).filter(is_data)),
            Err(error) => error,
        };
        // Without a pair, `[tru]` would be a table.
        #[cfg(feature = "toml")]
        if source.contains('=')
            && let Ok(text) = Self::parse(source, Format::Toml)
            && text.documents().all(JsonLike::has_children)
        {
            return Ok(Some(text));
        }
        let start = source.trim_start_matches('\u{feff}').trim_start();
        if ["{", "[", "//", "/*"].iter().any(|opener| start.starts_with(opener)) {
            return Err(fault);
        }
        #[cfg(feature = "yaml")]
        if let Some(text) = Self::parse(source, Format::Yaml).ok().filter(is_data) {
            return Ok(Some(text));
        }
        Ok(None)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = NAMES.iter().find(|names| names.own == name).map(|names| names.format);
        found.ok_or_else(|| ErrorKind::UnknownFormat(name.to_owned()).into())
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        NAMES.iter().filter(|names| names.format == *self).try_for_each(|names| f.pad(names.own))
    }
}
