//! From a well-typed syntax tree to a plan: filter expressions.

use jp_functions::pattern::{Extent, PatternError};
use jp_functions::{FunctionError, SharedFunction, StandardFunction, Type};
use jp_syntax::ast::{self, Comparator, Expr, ExprKind, Literal, Root};
use jp_syntax::{CompileError, CompileErrorKind, Span};
use jp_value::JsonLike;

use super::lower::{Lowering, Result, start, unplannable};
use super::{
    Argument, Call, Constant, Nodes, Operand, Relation, Search, Start, Test, ValueIndex, Within,
};

/// Up to this length, a list is searched faster than it is hashed.
const SHORT_LIST: usize = 8;

/// How often the expression around this one is evaluated.
#[derive(Clone, Copy, PartialEq)]
enum Frequency {
    PerNode,
    PerRun,
}

impl Frequency {
    /// Whether `expr` is the outermost expression that needs evaluating only once.
    fn hoists(self, expr: &Expr) -> bool {
        let is_literal =
            matches!(expr.kind, ExprKind::Literal(_) | ExprKind::List(_) | ExprKind::Nothing);
        self == Self::PerNode && !is_literal && !depends_on_current(expr)
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn filter(&mut self, expr: &Expr) -> Result<Box<Test>> {
        self.test(expr, Frequency::PerNode).map(Box::new)
    }

    fn test(&mut self, expr: &Expr, frequency: Frequency) -> Result<Test> {
        if frequency.hoists(expr) {
            return Ok(Test::Once(self.slot(), Box::new(self.test(expr, Frequency::PerRun)?)));
        }
        let test = |lowering: &mut Self, test: &Expr| lowering.test(test, frequency);
        match &expr.kind {
            ExprKind::Or(tests) => self.each(tests, test).map(Test::Any),
            ExprKind::And(tests) => self.each(tests, test).map(Test::All),
            ExprKind::Not(inner) => test(self, inner).map(Box::new).map(Test::Not),
            ExprKind::Group(inner) => test(self, inner),
            ExprKind::Path(path) => match path.singular_steps() {
                Some(steps) if path.root == Root::Current => Ok(Test::Has(steps.into())),
                _ => self.path(path).map(Test::Exists),
            },
            ExprKind::Comparison(comparison) => self.comparison(comparison, frequency),
            ExprKind::RegexMatch(regex) => self.regex_match(regex, expr.span, frequency),
            ExprKind::Call(call) => self.logical_call(call, expr.span, frequency),
            _ => Err(unplannable(expr.span)),
        }
    }

    fn comparison(&mut self, comparison: &ast::Comparison, frequency: Frequency) -> Result<Test> {
        let left = self.operand(&comparison.left, frequency)?;
        let right = self.operand(&comparison.right, frequency)?;
        let relation = match comparison.comparator {
            Comparator::Equal => Relation::Equal,
            Comparator::NotEqual => Relation::NotEqual,
            Comparator::Less => Relation::Less,
            Comparator::LessOrEqual => Relation::LessOrEqual,
            Comparator::Greater => Relation::Greater,
            Comparator::GreaterOrEqual => Relation::GreaterOrEqual,
            Comparator::In => return Ok(self.within(left, right)),
            Comparator::Contains => return Ok(self.within(right, left)),
            _ => return Err(unplannable(comparison.left.span)),
        };
        Ok(match (left, right) {
            (Operand::Singular(Start::Current, steps), Operand::Scalar(scalar)) => {
                Test::CompareScalar(steps, relation, scalar)
            }
            (Operand::Scalar(scalar), Operand::Singular(Start::Current, steps)) => {
                Test::CompareScalar(steps, relation.mirrored(), scalar)
            }
            (left, right) => Test::Compare(Box::new([left, right]), relation),
        })
    }

    fn within(&mut self, needle: Operand, haystack: Operand) -> Test {
        let search = match &haystack {
            Operand::List(list) if list.root().child_count() > SHORT_LIST => {
                Search::Literal(ValueIndex::new(list.root().elements().into_iter().flatten()))
            }
            Operand::Once(..) => Search::Once(self.slot()),
            _ => Search::Linear,
        };
        Test::Within(Box::new(Within { needle, haystack, search }))
    }

    fn regex_match(
        &mut self,
        regex: &ast::RegexMatch,
        span: Span,
        frequency: Frequency,
    ) -> Result<Test> {
        let pattern = self.patterns.compile_regex(&regex.pattern, regex.flags);
        let pattern = pattern.map_err(|error| bad_pattern(&error, span))?;
        Ok(Test::Matches(Box::new(self.operand(&regex.subject, frequency)?), pattern))
    }

    fn logical_call(&mut self, call: &ast::Call, span: Span, frequency: Frequency) -> Result<Test> {
        let extent = match self.function(call, span)?.as_standard() {
            Some(StandardFunction::Match) => Some(Extent::Whole),
            Some(StandardFunction::Search) => Some(Extent::Part),
            _ => None,
        };
        if let (Some(extent), [subject, literal]) = (extent, &call.arguments[..])
            && let ExprKind::Literal(Literal::String(text)) = &literal.kind
        {
            let pattern = self.patterns.compile(text, extent);
            let pattern = pattern.map_err(|error| bad_pattern(&error, literal.span))?;
            return Ok(Test::Matches(Box::new(self.operand(subject, frequency)?), pattern));
        }
        self.call(call, span, frequency).map(Test::Call)
    }

    fn operand(&mut self, expr: &Expr, frequency: Frequency) -> Result<Operand> {
        if frequency.hoists(expr) {
            return Ok(Operand::Once(
                self.slot(),
                Box::new(self.operand(expr, Frequency::PerRun)?),
            ));
        }
        match &expr.kind {
            ExprKind::Literal(literal) => Ok(Operand::Scalar(literal.into())),
            ExprKind::List(items) => Ok(Operand::List(Constant::list(items))),
            ExprKind::Nothing => Ok(Operand::Nothing),
            ExprKind::CurrentKey => Ok(Operand::CurrentKey),
            ExprKind::Path(path) => {
                let steps = path.singular_steps().ok_or_else(|| unplannable(expr.span))?;
                Ok(Operand::Singular(start(path)?, steps.into()))
            }
            ExprKind::Call(call) => self.value_call(call, expr.span, frequency),
            _ => Err(unplannable(expr.span)),
        }
    }

    fn value_call(
        &mut self,
        call: &ast::Call,
        span: Span,
        frequency: Frequency,
    ) -> Result<Operand> {
        use StandardFunction::{Count, Length, Value};
        match (self.function(call, span)?.as_standard(), &call.arguments[..]) {
            (Some(Length), [value]) => {
                self.operand(value, frequency).map(Box::new).map(Operand::Length)
            }
            (Some(Count), [Expr { kind: ExprKind::Path(path), .. }]) => {
                self.path(path).map(Operand::Count)
            }
            (Some(Value), [Expr { kind: ExprKind::Path(path), .. }]) => {
                self.path(path).map(Operand::Value)
            }
            _ => self.call(call, span, frequency).map(Operand::Call),
        }
    }

    fn nodes(&mut self, expr: &Expr, frequency: Frequency) -> Result<Nodes> {
        if frequency.hoists(expr) {
            return Ok(Nodes::Once(self.slot(), Box::new(self.nodes(expr, Frequency::PerRun)?)));
        }
        match &expr.kind {
            ExprKind::Path(path) => self.path(path).map(Nodes::Path),
            ExprKind::Call(call) => self.call(call, expr.span, frequency).map(Nodes::Call),
            _ => Err(unplannable(expr.span)),
        }
    }

    fn call(&mut self, call: &ast::Call, span: Span, frequency: Frequency) -> Result<Box<Call>> {
        let function = self.function(call, span)?;
        let signature = function.signature();
        let mut types = signature.argument_types();
        let arguments = self.each(&call.arguments, |lowering, argument| match types.next() {
            Some(Type::Value) => lowering.operand(argument, frequency).map(Argument::Value),
            Some(Type::Logical) => lowering.test(argument, frequency).map(Argument::Logical),
            Some(Type::Nodes) => lowering.nodes(argument, frequency).map(Argument::Nodes),
            None => Err(unplannable(argument.span)),
        })?;
        let prepared = function.prepare(&call.arguments, &mut self.patterns);
        let prepared = prepared.map_err(|error| unprepared(call, &error, span))?;
        let function = prepared.unwrap_or_else(|| function.clone());
        Ok(Box::new(Call {
            name: call.name.clone(),
            function,
            result: signature.result(),
            arguments,
        }))
    }

    fn function(&self, call: &ast::Call, span: Span) -> Result<&'a SharedFunction> {
        self.functions.get(call.name.as_str()).ok_or_else(|| unplannable(span))
    }
}

/// Whether `expr` uses the `@` or `#` of the filter that it stands in.
fn depends_on_current(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(_) | ExprKind::List(_) | ExprKind::Nothing => false,
        ExprKind::Path(path) => path.root == Root::Current,
        ExprKind::Not(test) | ExprKind::Group(test) => depends_on_current(test),
        ExprKind::Comparison(test) => {
            depends_on_current(&test.left) || depends_on_current(&test.right)
        }
        ExprKind::RegexMatch(test) => depends_on_current(&test.subject),
        ExprKind::And(operands)
        | ExprKind::Or(operands)
        | ExprKind::Call(ast::Call { arguments: operands, .. }) => {
            operands.iter().any(depends_on_current)
        }
        _ => true,
    }
}

#[cold]
fn bad_pattern(error: &PatternError, span: Span) -> CompileError {
    let is_limit = *error == PatternError::TooLarge;
    let kind = if is_limit { CompileErrorKind::Limit } else { CompileErrorKind::Syntax };
    CompileError::new(kind, span, error.to_string())
}

#[cold]
fn unprepared(call: &ast::Call, error: &FunctionError, span: Span) -> CompileError {
    match error.downcast_ref() {
        Some(error) => bad_pattern(error, span),
        None => {
            CompileError::new(CompileErrorKind::Type, span, format!("`{}`: {error}", call.name))
        }
    }
}
