//! The parts of a valid query that can never match.

use std::any::Any;

use jp_functions::pattern::{Extent, InvalidPattern, PatternCompiler, PatternError};
use jp_functions::{ExtraFunction, SharedFunction, StandardFunction};
use jp_syntax::ast::{
    Call, Comparator, Expr, ExprKind, Literal, Root, Selector, SelectorKind, Visitor,
};
use jp_syntax::{CompileError, CompileErrorKind, Span};
use serde_json::Value;

use crate::{Query, variables};

impl Query {
    /// What is allowed in this query but cannot be meant, in the order of the text.
    ///
    /// ```
    /// let query = jp_eval::Query::parse(r"$[?!search(@, 'v\\d')]")?;
    /// let warnings = query.warnings();
    /// assert!(warnings[0].message().ends_with("write `[0-9]`"));
    /// # Ok::<(), jp_eval::Error>(())
    /// ```
    ///
    /// RFC 9535 makes an invalid pattern false, so that query selects everything. Once a
    /// [context](Self::with_context) is given, the patterns, names and indices in variables are
    /// checked too. Each call does the work anew.
    pub fn warnings(&self) -> Vec<CompileError> {
        let mut review = Review { query: self, warnings: Vec::new() };
        self.ast().walk(&mut review);
        review.warnings
    }
}

struct Review<'q> {
    query: &'q Query,
    warnings: Vec<CompileError>,
}

impl Review<'_> {
    fn warn(&mut self, kind: CompileErrorKind, span: Span, message: &str, hint: &str) {
        let warning = CompileError::new(kind, span, message).with_hint(hint);
        self.warnings.push(warning.with_query(self.query.source()));
    }

    /// Checks a pattern, if its text is known before there is a document.
    fn pattern(
        &mut self,
        pattern: &Expr,
        compile: impl FnOnce(&mut PatternCompiler, &str) -> Option<PatternError>,
    ) {
        let text = match (&pattern.kind, self.query.given_context()) {
            (ExprKind::Literal(Literal::String(text)), _) => Some(text.as_str()),
            (ExprKind::Literal(_), _) => None,
            (ExprKind::Path(path), Some(context)) if path.root == Root::Context => {
                let steps = path.singular_steps();
                steps.and_then(|steps| variables::value(context, &steps)).and_then(Value::as_str)
            }
            _ => return,
        };
        let options = self.query.settings().patterns.invalid(InvalidPattern::Error);
        let (kind, message) = match text.map(|it| compile(&mut PatternCompiler::new(options), it)) {
            Some(Some(error @ PatternError::Invalid(_))) => {
                (CompileErrorKind::Syntax, error.to_string())
            }
            Some(_) => return,
            None => (CompileErrorKind::Type, "invalid pattern: this is not a string".to_owned()),
        };
        self.warn(kind, pattern.span, &message, "an invalid pattern matches nothing");
    }
}

impl Visitor<'_> for Review<'_> {
    fn visit_selector(&mut self, selector: &Selector) {
        if let (SelectorKind::Variable(_), Some(_)) = (&selector.kind, self.query.given_context()) {
            let message = "this variable is not set to a name or an index";
            self.warn(CompileErrorKind::Type, selector.span, message, "it selects nothing");
        }
        selector.walk(self);
    }

    fn visit_expr(&mut self, expr: &Expr) {
        expr.walk(self);
        match &expr.kind {
            ExprKind::Call(Call { name, arguments }) => {
                let function = self.query.settings().functions.get(name.as_str());
                if let ([_, pattern], true) = (&arguments[..], function.is_some_and(takes_pattern))
                {
                    self.pattern(pattern, |it, text| it.compile(text, Extent::Part).err());
                }
            }
            // One that is invalid ends the run with an error, and needs no warning.
            ExprKind::Comparison(test) if test.comparator == Comparator::Matches => {
                self.pattern(&test.right, |_, _| None);
            }
            _ => {}
        }
    }
}

fn takes_pattern(function: &SharedFunction) -> bool {
    matches!(function.as_standard(), Some(StandardFunction::Match | StandardFunction::Search))
        || (&**function as &dyn Any).downcast_ref() == Some(&ExtraFunction::Has)
}
