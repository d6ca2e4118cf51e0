//! Well-typedness (RFC 9535 section 2.4.3).

use jp_syntax::ast::{Call, Expr, ExprKind, Path, Query, SelectorKind};
use jp_syntax::{CompileError, CompileErrorKind, Span};

use crate::extra::EXTRA;
use crate::{Registry, Type};

type Result<T = ()> = std::result::Result<T, CompileError>;

impl Registry {
    /// Checks that a parsed query calls only these functions, is well-typed, and passes their
    /// validators. It recurses as deeply as the query nests, which the parser limits.
    ///
    /// # Errors
    ///
    /// The first fault. [`CompileError::with_query`] lets it show the query.
    pub fn check(&self, query: &Query) -> Result {
        self.check_path(&query.path)?;
        query.joined.iter().try_for_each(|(_, path)| self.check_path(path))
    }

    fn check_path(&self, path: &Path) -> Result {
        for selector in path.segments.iter().flat_map(|segment| segment.selectors.iter()) {
            if let SelectorKind::Filter(test) | SelectorKind::NamesWhere(test) = &selector.kind {
                self.check_expr(test, Type::Logical)?;
            }
        }
        Ok(())
    }

    fn check_expr(&self, expr: &Expr, expected: Type) -> Result {
        let found = match &expr.kind {
            ExprKind::Path(path) => {
                self.check_path(path)?;
                if expected == Type::Value && path.is_singular() {
                    Type::Value
                } else {
                    Type::Nodes
                }
            }
            ExprKind::Call(call) => self.check_call(call, expr.span)?,
            ExprKind::Comparison(test) => {
                self.check_expr(&test.left, Type::Value)?;
                self.check_expr(&test.right, Type::Value)?;
                Type::Logical
            }
            ExprKind::RegexMatch(test) => {
                self.check_expr(&test.subject, Type::Value)?;
                Type::Logical
            }
            ExprKind::Not(test) | ExprKind::Group(test) => {
                self.check_expr(test, Type::Logical)?;
                Type::Logical
            }
            ExprKind::And(tests) | ExprKind::Or(tests) => {
                tests.iter().try_for_each(|test| self.check_expr(test, Type::Logical))?;
                Type::Logical
            }
            _ => Type::Value,
        };
        if found == expected || (found, expected) == (Type::Nodes, Type::Logical) {
            return Ok(());
        }
        Err(mismatch(expr, found, expected))
    }

    fn check_call(&self, call: &Call, span: Span) -> Result<Type> {
        let Call { name, arguments } = call;
        let function = self.get(name.as_str()).ok_or_else(|| self.unknown(name.as_str(), span))?;
        let signature = function.signature();
        let (needed, given) = (signature.parameters().len(), arguments.len());
        if given < needed || (given > needed && signature.rest().is_none()) {
            let at_least = signature.rest().map_or("", |_| "at least ");
            let plural = if needed == 1 { "" } else { "s" };
            let message =
                format!("`{name}` takes {at_least}{needed} argument{plural}, not {given}");
            return Err(CompileError::new(CompileErrorKind::Type, span, message));
        }
        for (argument, expected) in arguments.iter().zip(signature.argument_types()) {
            self.check_expr(argument, expected)?;
        }
        let rejected =
            |error| CompileError::new(CompileErrorKind::Type, span, format!("`{name}`: {error}"));
        function.validate(arguments).map_err(rejected)?;
        Ok(signature.result())
    }

    #[cold]
    fn unknown(&self, name: &str, call: Span) -> CompileError {
        let span = call.start..call.end.min(call.start + name.len());
        let message = format!("there is no function `{name}`");
        let error = CompileError::new(CompileErrorKind::UnknownName, span, message);
        if EXTRA.iter().any(|(extra, _)| *extra == name) {
            return error
                .with_hint("this is one of the extra functions, which are off")
                .with_needs_extended();
        }
        let nearest = self.names().map(|known| (edit_distance(known, name), known)).min();
        match nearest {
            Some((..=2, known)) => error.with_hint(format!("did you mean `{known}`?")),
            Some(_) => {
                let known: Vec<&str> = self.names().collect();
                error.with_hint(format!("the functions are {}", known.join(", ")))
            }
            None => error,
        }
    }
}

#[cold]
fn mismatch(expr: &Expr, found: Type, expected: Type) -> CompileError {
    let describe = |declared| match declared {
        Type::Value => "a value",
        Type::Logical => "a test",
        Type::Nodes => "a nodelist",
    };
    let subject = match &expr.kind {
        ExprKind::Call(call) => format!("`{}` gives", call.name),
        _ => "this is".to_owned(),
    };
    let message =
        format!("{subject} {}, but {} is needed here", describe(found), describe(expected));
    CompileError::new(CompileErrorKind::Type, expr.span, message).with_hint(
        match (found, expected) {
            (_, Type::Nodes) => "pass a query, as in `@.*`",
            (_, Type::Logical) => "compare it with something",
            (Type::Logical, _) => "a test stands by itself or after `!`, with no `== true`",
            _ => "use only names and indices, or wrap it in `value()`",
        },
    )
}

/// The Levenshtein distance between two ASCII names.
fn edit_distance(left: &str, right: &str) -> usize {
    let mut row: Vec<usize> = (0..=left.len()).collect();
    for byte in right.bytes() {
        let mut diagonal = row[0];
        row[0] += 1;
        for (at, other) in left.bytes().enumerate() {
            let best = (diagonal + usize::from(byte != other)).min(row[at].min(row[at + 1]) + 1);
            diagonal = std::mem::replace(&mut row[at + 1], best);
        }
    }
    row[left.len()]
}
