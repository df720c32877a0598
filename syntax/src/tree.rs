//! The syntax tree. Nodes are `Copy`, and borrow from the source text and from an arena.
//!
//! Sorts, terms, formulas and proofs share one grammar, since only the formula that a proof is applied to decides which of
//! them an argument is. Grouping parentheses leave no node: a node's span omits its own, and includes its children's.

use crate::Span;

/// A name as written, in Unicode normal form C. `ℕ` and `ℤ` read as `Nat` and `Int`.
///
/// Where a name is bound it may be `_`, which binds nothing.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Name<'_> {
    pub fn is_wildcard(&self) -> bool {
        self.text == "_"
    }
}

/// `name` or `module::name`.
#[derive(Clone, Copy, Debug)]
pub struct Path<'a> {
    pub module: Option<&'a Name<'a>>,
    pub name: Name<'a>,
}

impl Path<'_> {
    pub fn span(&self) -> Span {
        self.module.map_or(self.name.span, |module| module.span.to(self.name.span))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Declaration<'a> {
    /// From the keyword to the closing `;`. Parsing from `span.start` gives the declaration again, undocumented.
    pub span: Span,
    /// The `///` lines before the keyword. [`crate::documentation`] gives their text.
    pub documentation: Option<Span>,
    pub kind: DeclarationKind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum DeclarationKind<'a> {
    /// `import std.nat;`, with the segments `std` and `nat`.
    ImportModule { segments: &'a [Name<'a>] },
    /// `import "lemmas.hae";`. The span includes the quotes, and the path does not.
    ImportFile { path: &'a str, span: Span },
    /// `data List(A) = nil | cons(A, List(A));`
    Data { name: Name<'a>, variables: &'a [Name<'a>], constructors: &'a [Constructor<'a>] },
    /// `sort Pair(A) := (A, A);`
    Abbreviation { name: Name<'a>, variables: &'a [Name<'a>], sort: Sort<'a> },
    /// `param f(Nat, Nat): Int;`. `Prop` and `Sort` are ordinary names here.
    Parameter { name: Name<'a>, arguments: &'a [Sort<'a>], result: Sort<'a> },
    /// `def function and function …;`, with at least one.
    Definition { functions: &'a [Function<'a>] },
    /// `pred function and function …;`, with at least one. None has a result sort.
    Predicate { functions: &'a [Function<'a>] },
    /// `inductive Name(sorts) { rule : statement, … }`
    Inductive { name: Name<'a>, arguments: &'a [Sort<'a>], rules: &'a [Rule<'a>] },
    /// `theorem name(binders) : statement := proof;`. Where a binder would have its sort, it may have a formula.
    Theorem {
        /// Whether `classical` stands before the keyword.
        is_classical: bool,
        name: Name<'a>,
        binders: &'a [BinderGroup<'a>],
        statement: &'a Expression<'a>,
        proof: &'a Expression<'a>,
    },
    /// Text with a syntax error. `names` is what it meant to declare: its name, then any constructors, functions or rules.
    Broken { keyword: Option<Keyword>, names: &'a [Name<'a>] },
}

impl<'a> Declaration<'a> {
    /// The declared name. An import has none.
    pub fn name(&self) -> Option<Name<'a>> {
        use DeclarationKind::*;
        match self.kind {
            ImportModule { .. } | ImportFile { .. } => None,
            Data { name, .. } | Abbreviation { name, .. } | Parameter { name, .. } => Some(name),
            Definition { functions } | Predicate { functions } => Some(functions[0].name),
            Inductive { name, .. } | Theorem { name, .. } => Some(name),
            Broken { names, .. } => names.first().copied(),
        }
    }
}

/// The word that starts a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Import,
    Data,
    Sort,
    Param,
    Def,
    Pred,
    Inductive,
    Theorem,
}

#[derive(Clone, Copy, Debug)]
pub struct Constructor<'a> {
    pub name: Name<'a>,
    pub fields: &'a [Sort<'a>],
}

#[derive(Clone, Copy, Debug)]
pub struct Rule<'a> {
    pub name: Name<'a>,
    pub statement: &'a Expression<'a>,
}

/// A name, a call such as `List(Int)`, a tuple, or an implication for the sort of a function.
pub type Sort<'a> = &'a Expression<'a>;

/// `name(binders): result decreasing measure by tactic := body`
#[derive(Clone, Copy, Debug)]
pub struct Function<'a> {
    pub name: Name<'a>,
    pub binders: &'a [BinderGroup<'a>],
    pub result: Option<Sort<'a>>,
    pub measure: Option<&'a Expression<'a>>,
    /// The `by …` that is to prove the descent.
    pub descent: Option<&'a Expression<'a>>,
    pub body: &'a Expression<'a>,
}

/// One or more names, with the sort or the bound that they share: `a b: Int`, `n`, `i j <= n`.
#[derive(Clone, Copy, Debug)]
pub struct BinderGroup<'a> {
    pub names: &'a [Name<'a>],
    pub annotation: Annotation<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Annotation<'a> {
    None,
    Sort(Sort<'a>),
    /// `< limit` if strict, or else `<= limit`. Only a quantifier has one.
    Bound {
        strict: bool,
        limit: &'a Expression<'a>,
    },
}

/// A sort, a term, a formula or a proof.
#[derive(Clone, Copy, Debug)]
pub struct Expression<'a> {
    pub span: Span,
    pub kind: ExpressionKind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum ExpressionKind<'a> {
    /// An unqualified name. Built-in names (`S`, `int`, `left`, `em`, `refl`, `congr`, …) are among them.
    Name(&'a str),
    /// `module::name`; the module is always there.
    Qualified(&'a Path<'a>),
    /// Decimal digits, with any `_` removed.
    Numeral(&'a str),
    /// `_`
    Wildcard,
    /// `?`
    Hole,
    True,
    False,
    /// `~A`
    Not(&'a Expression<'a>),
    /// `-t`
    Negate(&'a Expression<'a>),
    Binary(Operator, &'a Expression<'a>, &'a Expression<'a>),
    /// `forall binders. body`, `exists binders. body`
    Quantified(Quantifier, &'a [BinderGroup<'a>], &'a Expression<'a>),
    /// `callee(arguments)`, with at least one argument.
    Call(&'a Expression<'a>, &'a [&'a Expression<'a>]),
    /// `name[f := value, …]`
    Instance(&'a Path<'a>, &'a [Assignment<'a>]),
    /// `p.1`, `p.2` and so on, with the number less one.
    Projection(&'a Expression<'a>, usize),
    /// `[a, b]`, `[a, b, ..rest]`
    List(&'a [&'a Expression<'a>], Option<&'a Expression<'a>>),
    /// `(a, b, …)`, with at least two parts.
    Tuple(&'a [&'a Expression<'a>]),
    /// `(p : A)`
    Ascription(&'a Expression<'a>, &'a Expression<'a>),
    /// `fun x, (a, b), z: Int => body`
    Fun(&'a [FunBinder<'a>], &'a Expression<'a>),
    If(&'a If<'a>),
    /// `let x := t in body`
    Let(&'a LetBinding<'a>, &'a Expression<'a>),
    Match(&'a Match<'a>),
    /// `cases p { left(…) => q, right(…) => r }`. The parser leaves the arms' labels and number unchecked.
    Cases(&'a Expression<'a>, &'a [Arm<'a>]),
    Induction(&'a Induction<'a>),
    StrongInduction(&'a StrongInduction<'a>),
    /// `by_contra pattern => body`
    ByContra(&'a Pattern<'a>, &'a Expression<'a>),
    /// `unfold f(t, …)`, around the call.
    Unfold(&'a Expression<'a>),
    /// `calc { … }`, with at least one step.
    Calc(&'a [CalcStep<'a>]),
    /// `{ statement; …; conclusion }`
    Block(&'a [Statement<'a>], &'a Expression<'a>),
    By(&'a Tactic<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Iff,
    Implies,
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Append,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

impl Operator {
    pub fn is_relation(self) -> bool {
        use Operator::*;
        matches!(self, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual)
    }

    /// The ASCII spelling.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Iff => "<->",
            Self::Implies => "->",
            Self::Or => "\\/",
            Self::And => "/\\",
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
            Self::Append => "++",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::Power => "^",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
}

/// `parameter := value`
#[derive(Clone, Copy, Debug)]
pub struct Assignment<'a> {
    pub parameter: Name<'a>,
    pub value: &'a Expression<'a>,
}

/// Outside the arms of a case split, a pattern has only names and tuples.
#[derive(Clone, Copy, Debug)]
pub enum Pattern<'a> {
    /// A name, or `_`. Whether it is a constant constructor depends on the sort.
    Name(Name<'a>),
    /// At least two parts.
    Tuple(&'a [Pattern<'a>], Span),
    /// `c(p, …)`, `c()` or `module::c`. `S`, `left` and `right` are among them.
    Constructor(&'a Path<'a>, &'a [Pattern<'a>], Span),
    /// Decimal digits, perhaps after a `-`.
    Numeral(&'a str, Span),
    /// `p + k`
    Offset(&'a Pattern<'a>, &'a str, Span),
    Truth(bool, Span),
    /// `[p, q]`, `[p, q, ..rest]`
    List(&'a [Pattern<'a>], Option<&'a Pattern<'a>>, Span),
    /// `p | q`, with at least two parts.
    Alternatives(&'a [Pattern<'a>], Span),
}

impl Pattern<'_> {
    pub fn span(&self) -> Span {
        match self {
            Self::Name(name) => name.span,
            Self::Tuple(_, span) | Self::Numeral(_, span) | Self::Truth(_, span) | Self::Alternatives(_, span) => *span,
            Self::Constructor(.., span) | Self::Offset(.., span) | Self::List(.., span) => *span,
        }
    }

    pub fn is_wildcard(&self) -> bool {
        matches!(self, Self::Name(name) if name.is_wildcard())
    }
}

/// One pattern of a `fun`. In `fun a b: Int => …` both binders have the sort.
#[derive(Clone, Copy, Debug)]
pub struct FunBinder<'a> {
    pub pattern: Pattern<'a>,
    pub sort: Option<Sort<'a>>,
}

/// `if condition then … else …`, or `if hypothesis : condition then … else …`
#[derive(Clone, Copy, Debug)]
pub struct If<'a> {
    pub hypothesis: Option<Name<'a>>,
    pub condition: &'a Expression<'a>,
    pub then: &'a Expression<'a>,
    pub otherwise: &'a Expression<'a>,
}

/// `let pattern := value` or `let name(arguments) := value`, perhaps with `: sort` before the `:=`.
#[derive(Clone, Copy, Debug)]
pub struct LetBinding<'a> {
    pub pattern: Pattern<'a>,
    pub arguments: &'a [BinderGroup<'a>],
    pub sort: Option<Sort<'a>>,
    pub value: &'a Expression<'a>,
}

/// `match subjects { … }`, or `match subjects as equations { … }` with a name for each subject.
#[derive(Clone, Copy, Debug)]
pub struct Match<'a> {
    pub subjects: &'a [&'a Expression<'a>],
    pub equations: &'a [Name<'a>],
    pub arms: &'a [Arm<'a>],
}

/// `pattern, hypotheses => body`. Only an arm of `induction` has hypotheses.
#[derive(Clone, Copy, Debug)]
pub struct Arm<'a> {
    /// The pattern, with any parentheses.
    pub span: Span,
    /// For several subjects it is `_`, a tuple with a part for each, or alternatives of such tuples.
    pub pattern: Pattern<'a>,
    pub hypotheses: &'a [Pattern<'a>],
    pub body: &'a Expression<'a>,
}

/// `induction { … }`, `induction x generalizing y, z { … }`, `induction f(x, y) { … }`
#[derive(Clone, Copy, Debug)]
pub struct Induction<'a> {
    pub subject: Option<&'a Expression<'a>>,
    pub generalized: &'a [Name<'a>],
    pub arms: &'a [Arm<'a>],
}

/// `by name [facts]`, or `by name only [facts]`
#[derive(Clone, Copy, Debug)]
pub struct Tactic<'a> {
    pub name: Name<'a>,
    pub only: bool,
    pub facts: &'a [&'a Expression<'a>],
}

/// `strong_induction variables, hypothesis decreasing measure => body`, with at least one variable.
#[derive(Clone, Copy, Debug)]
pub struct StrongInduction<'a> {
    pub variables: &'a [Name<'a>],
    pub hypothesis: Name<'a>,
    pub measure: Option<&'a Expression<'a>>,
    pub body: &'a Expression<'a>,
}

/// `left relation right := proof;`. After the first step, `left` is usually the wildcard.
#[derive(Clone, Copy, Debug)]
pub struct CalcStep<'a> {
    /// The relation with its two sides.
    pub span: Span,
    pub left: &'a Expression<'a>,
    pub relation: Operator,
    pub right: &'a Expression<'a>,
    pub proof: &'a Expression<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Statement<'a> {
    /// From the keyword to the `;`.
    pub span: Span,
    pub kind: StatementKind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum StatementKind<'a> {
    /// `have pattern : formula := proof;`
    Have { pattern: Pattern<'a>, formula: Option<&'a Expression<'a>>, proof: &'a Expression<'a> },
    /// `let x := t;`
    Let(LetBinding<'a>),
    /// `rewrite equation;`, `rewrite <- equation at hypothesis;`
    Rewrite { backwards: bool, equation: &'a Expression<'a>, at: Option<Name<'a>> },
}
