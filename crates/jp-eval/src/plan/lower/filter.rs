//! From a well-typed syntax tree to a plan: filter expressions.

use jp_functions::pattern::{Extent, Pattern, PatternError};
use jp_functions::{
    FunctionError, Json, LogicalType, SharedFunction, StandardFunction, Type, ValueType, fallible,
};
use jp_syntax::ast::{self, Comparator, Expr, ExprKind, Literal, Root, SegmentKind, SelectorKind};
use jp_syntax::{CompileError, CompileErrorKind, Span};
use jp_value::JsonLike;

use super::{Lowering, Result, start, unplannable};
use crate::plan::{
    Argument, Call, Check, Constant, Demand, Exits, Filter, Jump, Lookup, Nodes, Operand, Path,
    Relation, Scalar, Search, Test, ValueIndex, Within,
};

/// Up to this length, a chain of names and indices is not worth counting as work.
pub(crate) const SHORT_CHAIN: usize = 8;

/// Up to this length, a list is searched faster than it is hashed.
const SHORT_LIST: usize = 8;

/// How often the expression around this one is evaluated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Frequency {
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
    pub(super) fn filter(&mut self, expr: &Expr, frequency: Frequency) -> Result<Filter> {
        let mut jumps = Vec::with_capacity(1);
        let exits = Exits { if_true: Filter::ACCEPT, if_false: Filter::REJECT };
        self.jumps(expr, frequency, exits, &mut jumps)?;
        Ok(Filter(jumps.into()))
    }

    /// Appends the jumps for `expr`, so that it starts at the last. Later operands are lowered first,
    /// since earlier ones jump to them.
    fn jumps(
        &mut self,
        expr: &Expr,
        frequency: Frequency,
        mut exits: Exits,
        jumps: &mut Vec<Jump>,
    ) -> Result<()> {
        let mut test = match &expr.kind {
            _ if frequency.hoists(expr) => {
                Test::Once(self.slot(), self.filter(expr, Frequency::PerRun)?)
            }
            ExprKind::Or(operands) | ExprKind::And(operands) => {
                jumps.reserve(operands.len());
                for operand in operands.iter().rev() {
                    self.jumps(operand, frequency, exits, jumps)?;
                    match expr.kind {
                        ExprKind::Or(_) => exits.if_false = jumps.len() - 1,
                        _ => exits.if_true = jumps.len() - 1,
                    }
                }
                return Ok(());
            }
            ExprKind::Not(inner) => {
                let exchanged = Exits { if_true: exits.if_false, if_false: exits.if_true };
                return self.jumps(inner, frequency, exchanged, jumps);
            }
            ExprKind::Group(inner) => return self.jumps(inner, frequency, exits, jumps),
            _ => self.test(expr, frequency)?,
        };
        if let Test::Check(check) = &mut test {
            check.subject = match jumps.last() {
                Some(Jump { test: Test::Check(next), .. }) if next.chain == check.chain => {
                    next.subject
                }
                _ => jumps.len(),
            };
        }
        jumps.push(Jump { test, exits });
        Ok(())
    }

    fn test(&mut self, expr: &Expr, frequency: Frequency) -> Result<Test> {
        match &expr.kind {
            ExprKind::Path(path) if is_short_chain(path) => self.check(path, Demand::Exists),
            ExprKind::Path(path) => self.path(path).map(Test::Exists),
            ExprKind::Comparison(comparison) => self.comparison(comparison, frequency),
            ExprKind::RegexMatch(regex) => self.regex_match(regex, expr.span, frequency),
            ExprKind::Call(call) => self.logical_call(call, expr.span, frequency),
            _ => Err(unplannable(expr.span)),
        }
    }

    fn chain(&mut self, path: &ast::Path) -> Result<Box<[Lookup]>> {
        self.each(&path.segments, |_, segment| {
            segment.selectors.first().and_then(Lookup::of).ok_or_else(|| unplannable(segment.span))
        })
    }

    fn check(&mut self, path: &ast::Path, demand: Demand) -> Result<Test> {
        Ok(Test::Check(Check { chain: self.chain(path)?, subject: 0, demand }))
    }

    /// The chain and what is asked of it, if comparing `subject` with `literal` is a [`Check`].
    fn demand<'e>(
        &self,
        subject: &'e Expr,
        relation: Relation,
        literal: &Expr,
    ) -> Option<(&'e ast::Path, Demand)> {
        let ExprKind::Literal(literal) = &literal.kind else { return None };
        let is_length = |call: &ast::Call| {
            self.functions.get(call.name.as_str()).and_then(SharedFunction::as_standard)
                == Some(StandardFunction::Length)
        };
        match (&subject.kind, Scalar::from(literal)) {
            (ExprKind::Call(call), Scalar::Number(number)) if is_length(call) => Some((
                short_chain(call.arguments.first()?)?,
                Demand::Length(relation, number.into()),
            )),
            (_, scalar) if scalar.is_short() => {
                Some((short_chain(subject)?, Demand::comparing(relation, scalar)))
            }
            _ => None,
        }
    }

    fn comparison(&mut self, comparison: &ast::Comparison, frequency: Frequency) -> Result<Test> {
        let ast::Comparison { left, comparator, right } = comparison;
        let relation = match comparator {
            Comparator::In => return self.within(left, right, frequency),
            Comparator::Contains => return self.within(right, left, frequency),
            Comparator::Matches => return self.matches_variable(left, right, frequency),
            _ => Relation::of(*comparator).ok_or_else(|| unplannable(left.span))?,
        };
        let mirrored = || self.demand(right, relation.mirrored(), left);
        if let Some((path, demand)) = self.demand(left, relation, right).or_else(mirrored) {
            return self.check(path, demand);
        }
        let operands = [self.operand(left, frequency)?, self.operand(right, frequency)?];
        Ok(Test::Compare(Box::new(operands), relation))
    }

    /// `subject =~ _.pattern`, as a call of a function that no registry has.
    fn matches_variable(
        &mut self,
        subject: &Expr,
        variable: &Expr,
        frequency: Frequency,
    ) -> Result<Test> {
        let function = fallible((ValueType, ValueType), LogicalType, |(text, pattern), call| {
            let Some(Json::String(pattern)) = pattern else { return Ok(false) };
            let pattern = call.regex(pattern)?;
            let Some(Json::String(text)) = text else { return Ok(false) };
            call.count_work(pattern.cost(text)?);
            Ok(pattern.is_match(text))
        });
        let operands = [self.operand(subject, frequency)?, self.operand(variable, frequency)?];
        Ok(Test::Call(Box::new(Call {
            name: ast::FunctionName::new("match").expect("it is a name, and no operator"),
            function: function.into(),
            result: Type::Logical,
            arguments: operands.map(Argument::Value).into(),
        })))
    }

    fn within(&mut self, needle: &Expr, haystack: &Expr, frequency: Frequency) -> Result<Test> {
        let (needle, haystack) =
            (self.operand(needle, frequency)?, self.operand(haystack, frequency)?);
        let search = match &haystack {
            Operand::List(list) if list.root().child_count() > SHORT_LIST => {
                Search::Literal(ValueIndex::new(&mut list.scalars()))
            }
            Operand::Once(..) => Search::Once(self.slot()),
            _ => Search::Linear,
        };
        Ok(Test::Within(Box::new(Within { needle, haystack, search })))
    }

    fn regex_match(
        &mut self,
        regex: &ast::RegexMatch,
        span: Span,
        frequency: Frequency,
    ) -> Result<Test> {
        let pattern = self.patterns.compile_regex(&regex.pattern, regex.flags);
        let pattern = pattern.map_err(|error| bad_pattern(&error, span))?;
        self.matches(&regex.subject, pattern, frequency)
    }

    fn matches(&mut self, subject: &Expr, pattern: Pattern, frequency: Frequency) -> Result<Test> {
        match short_chain(subject) {
            Some(path) => self.check(path, Demand::Matches(pattern)),
            None => Ok(Test::Matches(Box::new(self.operand(subject, frequency)?), pattern)),
        }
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
            return self.matches(subject, pattern, frequency);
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
            ExprKind::Path(path) if is_short_chain(path) => self.chain(path).map(Operand::Chain),
            ExprKind::Path(path) if path.root == Root::Document && is_short(path) => {
                self.chain(path).map(Operand::RootChain)
            }
            ExprKind::Path(path) => self.path(path).map(Operand::Value),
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
            (Some(Count), [Expr { kind: ExprKind::Path(path), .. }]) => self.count(path),
            (Some(Value), [Expr { kind: ExprKind::Path(path), .. }]) => {
                self.path(path).map(Operand::Value)
            }
            _ => self.call(call, span, frequency).map(Operand::Call),
        }
    }

    fn count(&mut self, path: &ast::Path) -> Result<Operand> {
        match path.segments.split_last() {
            Some((last, before)) if path.root != Root::Above && is_plain_wildcard(last) => {
                let hops = self.each(before, Self::segment)?;
                Ok(Operand::CountChildren(Path { start: start(path)?, hops }))
            }
            _ => self.path(path).map(Operand::Count),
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
            Some(Type::Logical) => lowering.filter(argument, frequency).map(Argument::Logical),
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

fn is_short_chain(path: &ast::Path) -> bool {
    path.root == Root::Current && is_short(path)
}

fn is_short(path: &ast::Path) -> bool {
    let is_known = |it: &ast::Segment| !matches!(it.selectors[0].kind, SelectorKind::Variable(_));
    path.segments.len() <= SHORT_CHAIN && path.is_singular() && path.segments.iter().all(is_known)
}

fn short_chain(expr: &Expr) -> Option<&ast::Path> {
    if let ExprKind::Path(path) = &expr.kind { is_short_chain(path).then_some(path) } else { None }
}

fn is_plain_wildcard(segment: &ast::Segment) -> bool {
    segment.kind == SegmentKind::Child
        && matches!(segment.selectors[..], [ast::Selector { kind: SelectorKind::Wildcard, .. }])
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
    let is_limit = *error == PatternError::SizeLimit;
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
