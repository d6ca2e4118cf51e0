//! Random well-typed queries.

use fastrand::Rng;
use jp_syntax::Syntax;
use jp_syntax::ast::{
    Call, Comparator, Expr, ExprKind, FunctionName, Literal, NumberLiteral, Path, Query,
    RegexFlags, RegexMatch, Root, SegmentKind, SelectorKind, SetOperator, Slice,
};
use test_support::random::{name, pick};

use crate::naive::PATTERNS;

pub(crate) struct Generator<'a> {
    pub(crate) rng: &'a mut Rng,
    pub(crate) syntax: Syntax,
}

impl Generator<'_> {
    pub(crate) fn query(&mut self) -> Query {
        let mut query = Query::from(self.path(&[Root::Document], 3));
        while self.extends() {
            let operator = pick(self.rng, &[SetOperator::Union, SetOperator::Intersection]);
            query = query.join(operator, self.path(&[Root::Document], 1));
        }
        query
    }

    /// Whether to use a form of the extended syntax here.
    fn extends(&mut self) -> bool {
        self.syntax == Syntax::Extended && self.rng.u8(..6) == 0
    }

    fn some<T>(&mut self, most: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.rng.usize(1..=most)).map(|_| make(self)).collect()
    }

    fn path(&mut self, roots: &[Root], depth: usize) -> Path {
        let root = if self.extends() { Root::Above } else { pick(self.rng, roots) };
        (0..self.rng.usize(1..=2)).fold(root.into(), |path: Path, _| {
            let kind =
                if self.rng.u8(..3) == 0 { SegmentKind::Descendant } else { SegmentKind::Child };
            let most = pick(self.rng, &[1, 3]);
            path.segment(kind, self.some(most, |generator| generator.selector(depth)))
        })
    }

    fn roots(&mut self) -> &'static [Root] {
        if self.extends() {
            &[Root::Context]
        } else {
            &[Root::Current, Root::Current, Root::Document]
        }
    }

    fn inner_path(&mut self, depth: usize) -> Expr {
        let roots = self.roots();
        self.path(roots, depth).into()
    }

    fn singular(&mut self, roots: &[Root]) -> Path {
        (0..pick(self.rng, &[0, 0, 1, 1, 2])).fold(pick(self.rng, roots).into(), |path: Path, _| {
            if self.rng.bool() {
                path.child(name(self.rng))
            } else {
                path.child(self.rng.i64(-2..3))
            }
        })
    }

    fn selector(&mut self, depth: usize) -> SelectorKind {
        let first = if self.extends() { 10 } else { 0 };
        let bound = |rng: &mut Rng| rng.bool().then(|| rng.i64(-4..5));
        match self.rng.u8(first..first.max(6) + 4) {
            0 | 1 => SelectorKind::Name(name(self.rng).into()),
            2 => SelectorKind::Index(self.rng.i64(-3..4)),
            3 => SelectorKind::Slice(Slice {
                start: bound(self.rng),
                end: bound(self.rng),
                step: bound(self.rng),
            }),
            5..10 if depth > 0 => SelectorKind::Filter(Box::new(self.test(depth - 1))),
            10 => SelectorKind::AllNames,
            11 => SelectorKind::NameOf(name(self.rng).into()),
            12 if depth > 0 => SelectorKind::NamesWhere(Box::new(self.test(depth - 1))),
            13 => {
                SelectorKind::Indirect(self.singular(&[Root::Document]).singular_steps().unwrap())
            }
            _ => SelectorKind::Wildcard,
        }
    }

    fn test(&mut self, depth: usize) -> Expr {
        use Comparator::{
            Contains, Equal, Greater, GreaterOrEqual, In, Less, LessOrEqual, NotEqual,
        };
        let inner = |generator: &mut Self| generator.test(depth - 1);
        let pattern = pick(self.rng, &PATTERNS).0;
        match self.rng.u8(if depth == 0 { 4 } else { 0 }..12) {
            0 => ExprKind::And(self.some(3, inner)).into(),
            1 => ExprKind::Or(self.some(3, inner)).into(),
            2 => !inner(self),
            3 => ExprKind::Group(Box::new(inner(self))).into(),
            4 | 5 => self.inner_path(depth),
            6 => call(pick(self.rng, &["match", "search"]), [self.value(depth), pattern.into()]),
            7 if self.extends() => {
                let (subject, flags) = (self.value(depth), RegexFlags::default());
                ExprKind::RegexMatch(Box::new(RegexMatch {
                    subject,
                    pattern: pattern.into(),
                    flags,
                }))
                .into()
            }
            _ => {
                let ordinary = [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual];
                let comparators = if self.extends() { &[In, Contains][..] } else { &ordinary };
                Expr::compare(self.value(depth), pick(self.rng, comparators), self.value(depth))
            }
        }
    }

    fn value(&mut self, depth: usize) -> Expr {
        let first = if self.extends() { 10 } else { 0 };
        match self.rng.u8(first..first.max(6) + 4) {
            0..3 => self.literal().into(),
            3 if depth > 0 => call("length", [self.value(depth - 1)]),
            4 => call(pick(self.rng, &["count", "value"]), [self.inner_path(depth)]),
            10 => ExprKind::CurrentKey.into(),
            11 => ExprKind::Nothing.into(),
            12 => ExprKind::List(self.some(12, Self::literal)).into(),
            13 => call("first", [self.inner_path(depth)]),
            _ => {
                let roots = self.roots();
                self.singular(roots).into()
            }
        }
    }

    fn literal(&mut self) -> Literal {
        match self.rng.u8(..8) {
            0 => Literal::Null,
            1 => self.rng.bool().into(),
            2 => NumberLiteral::from_f64(f64::from(self.rng.i8(-2..6)) / 2.0).unwrap().into(),
            3..6 => self.rng.i64(-1..4).into(),
            _ => name(self.rng).into(),
        }
    }
}

fn call<const N: usize>(name: &str, arguments: [Expr; N]) -> Expr {
    Call { name: FunctionName::new(name).unwrap(), arguments: arguments.into() }.into()
}
