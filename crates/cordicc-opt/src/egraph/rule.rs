//! A rewrite rule: a pattern, what it equals, and when.

use cordicc_datapath::{Op, Range};
use egg::{Applier, Id, Pattern, Searcher, Subst, Symbol, Var};

use super::language::{EGraph, Facts, Term};

/// Adds the equal of a match to the e-graph, if it has one.
pub(super) type Compute = fn(&mut EGraph, &Pattern<Term>, &Subst) -> Option<Id>;

type Name = &'static str;

/// A condition on variables. It holds only if it is known to.
#[derive(Clone, Copy)]
pub(super) enum Test {
    Constant(Name),
    Bit(Name),
    /// The first shift, or width of a word, is no less than the second.
    AtLeast(Name, Name),
    /// The word holds the value.
    Fits(Name, Name),
    /// The value ends in so many zeros.
    LowZeros(Name, Name),
    /// The kernel is diagonal.
    Diagonal(Name),
}

enum Equal {
    Pattern(Pattern<Term>),
    Computed(Compute),
}

pub(super) struct Rule {
    pub name: Symbol,
    pub pattern: Pattern<Term>,
    pub variables: Vec<(String, Var)>,
    equal: Equal,
    tests: Vec<Test>,
}

pub(super) fn var(name: &str) -> Var {
    name.parse().expect("a variable starts with `?`")
}

fn parsed(pattern: &str) -> Pattern<Term> {
    pattern.parse().unwrap_or_else(|error| panic!("{pattern}: {error}"))
}

pub(super) fn rule(name: &'static str, pattern: &str, equal: &str) -> Rule {
    Rule::new(name, pattern, Equal::Pattern(parsed(equal)))
}

pub(super) fn computed(name: &'static str, pattern: &str, compute: Compute) -> Rule {
    Rule::new(name, pattern, Equal::Computed(compute))
}

impl Rule {
    fn new(name: &'static str, pattern: &str, equal: Equal) -> Self {
        let pattern = parsed(pattern);
        let variables: Vec<_> = pattern.vars().into_iter().map(|variable| (variable.to_string(), variable)).collect();
        let kind = |(name, _): &(String, Var)| match name.as_str() {
            "?c" => Some(Test::Constant("?c")),
            "?d" => Some(Test::Constant("?d")),
            "?s" => Some(Test::Bit("?s")),
            _ => None,
        };
        Self { name: name.into(), tests: variables.iter().filter_map(kind).collect(), variables, pattern, equal }
    }

    pub fn when(mut self, test: Test) -> Self {
        self.tests.push(test);
        self
    }

    /// The classes that the rule applies to, with its variables. At most `limit` matches are looked at.
    pub fn matches(&self, egraph: &EGraph, limit: usize) -> Vec<(Id, Subst)> {
        let found = self.pattern.search_with_limit(egraph, limit).into_iter();
        let found = found.flat_map(|class| class.substs.into_iter().map(move |subst| (class.eclass, subst)));
        let variable = |name: Name| self.variables.iter().find(|(known, _)| known == name).expect("in the pattern").1;
        let passes =
            |subst: &Subst| self.tests.iter().all(|test| test.holds(|name| &egraph[subst[variable(name)]].data));
        found.filter(|(_, subst)| passes(subst)).collect()
    }

    /// Whether applying it to a match taught the e-graph something.
    pub fn apply(&self, egraph: &mut EGraph, class: Id, subst: &Subst) -> bool {
        match &self.equal {
            Equal::Pattern(equal) => !equal.apply_one(egraph, class, subst, None, self.name).is_empty(),
            Equal::Computed(compute) => compute(egraph, &self.pattern, subst).is_some_and(|id| egraph.union(class, id)),
        }
    }
}

impl Test {
    fn holds<'a>(self, facts: impl Fn(Name) -> &'a Facts) -> bool {
        let bits = |name: Name| facts(name).amount().or(facts(name).word().map(|word| word.width));
        match self {
            Self::Constant(a) => facts(a).constant().is_some(),
            Self::Bit(a) => Range::new(0, 1).contains(&facts(a).range),
            Self::AtLeast(a, b) => bits(a).zip(bits(b)).is_some_and(|(a, b)| a >= b),
            Self::Fits(a, word) => facts(word).word().is_some_and(|word| Range::from(word).contains(&facts(a).range)),
            Self::LowZeros(a, count) => bits(count).is_some_and(|count| facts(a).signal.zeros >= count),
            Self::Diagonal(a) => matches!(&facts(a).parameter, Some(Op::Kernel(kernel)) if kernel.diagonal),
        }
    }
}
