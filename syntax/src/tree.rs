//! The syntax tree. Nodes are `Copy`, and borrow from the source text and from an arena.
//!
//! Terms, formulas and proofs share one grammar, since only the formula that a proof is applied to decides which of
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
    /// `data List = nil | cons(Nat, List);`
    Data { name: Name<'a>, constructors: &'a [Constructor<'a>] },
    /// `param f(Nat, Nat): Int;`. `Prop` is an ordinary name here.
    Parameter { name: Name<'a>, arguments: &'a [Path<'a>], result: Path<'a> },
    /// `def name(binders): result decreasing measure := body;`
    Definition {
        name: Name<'a>,
        binders: &'a [BinderGroup<'a>],
        result: Option<Path<'a>>,
        measure: Option<&'a Expression<'a>>,
        body: &'a Expression<'a>,
    },
    /// `pred Name(binders) := body;`
    Predicate { name: Name<'a>, binders: &'a [BinderGroup<'a>], body: &'a Expression<'a> },
    /// `theorem name : statement := proof;`
    Theorem { name: Name<'a>, statement: &'a Expression<'a>, proof: &'a Expression<'a> },
    /// Text with a syntax error. `names` is what it meant to declare: its name, then any constructors.
    Broken { keyword: Option<Keyword>, names: &'a [Name<'a>] },
}

impl<'a> Declaration<'a> {
    /// The declared name. An import has none.
    pub fn name(&self) -> Option<Name<'a>> {
        use DeclarationKind::*;
        match self.kind {
            ImportModule { .. } | ImportFile { .. } => None,
            Data { name, .. } | Parameter { name, .. } | Definition { name, .. } => Some(name),
            Predicate { name, .. } | Theorem { name, .. } => Some(name),
            Broken { names, .. } => names.first().copied(),
        }
    }
}

/// The word that starts a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Import,
    Data,
    Param,
    Def,
    Pred,
    Theorem,
}

#[derive(Clone, Copy, Debug)]
pub struct Constructor<'a> {
    pub name: Name<'a>,
    pub fields: &'a [Path<'a>],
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
    Sort(&'a Path<'a>),
    /// `< limit` if strict, or else `<= limit`. Only a quantifier has one.
    Bound {
        strict: bool,
        limit: &'a Expression<'a>,
    },
}

/// A term, a formula or a proof.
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
    /// `p.1`, `p.2`
    Projection(&'a Expression<'a>, Side),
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
    /// `induction { … }`, `induction x { … }`
    Induction(Option<&'a Name<'a>>, &'a [Arm<'a>]),
    StrongInduction(&'a StrongInduction<'a>),
    /// `unfold f(t, …)`, around the call.
    Unfold(&'a Expression<'a>),
    /// `calc { … }`, with at least one step.
    Calc(&'a [CalcStep<'a>]),
    /// `{ statement; …; conclusion }`
    Block(&'a [Statement<'a>], &'a Expression<'a>),
    /// `by tactic [facts]`
    By(&'a Name<'a>, &'a [&'a Expression<'a>]),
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    First,
    Second,
}

/// `parameter := value`
#[derive(Clone, Copy, Debug)]
pub struct Assignment<'a> {
    pub parameter: Name<'a>,
    pub value: &'a Expression<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Pattern<'a> {
    /// A name, or `_`.
    Name(Name<'a>),
    /// At least two parts.
    Tuple(&'a [Pattern<'a>], Span),
}

impl Pattern<'_> {
    pub fn span(&self) -> Span {
        match self {
            Self::Name(name) => name.span,
            Self::Tuple(_, span) => *span,
        }
    }
}

/// One pattern of a `fun`. In `fun a b: Int => …` both binders have the sort.
#[derive(Clone, Copy, Debug)]
pub struct FunBinder<'a> {
    pub pattern: Pattern<'a>,
    pub sort: Option<&'a Path<'a>>,
}

/// `if condition then … else …`, or `if hypothesis : condition then … else …`
#[derive(Clone, Copy, Debug)]
pub struct If<'a> {
    pub hypothesis: Option<Name<'a>>,
    pub condition: &'a Expression<'a>,
    pub then: &'a Expression<'a>,
    pub otherwise: &'a Expression<'a>,
}

/// `let name := value`, or `let name: sort := value`
#[derive(Clone, Copy, Debug)]
pub struct LetBinding<'a> {
    pub name: Name<'a>,
    pub sort: Option<&'a Path<'a>>,
    pub value: &'a Expression<'a>,
}

/// `match scrutinee { … }`, or `match scrutinee as equation { … }`
#[derive(Clone, Copy, Debug)]
pub struct Match<'a> {
    pub scrutinee: &'a Expression<'a>,
    pub equation: Option<Name<'a>>,
    pub arms: &'a [Arm<'a>],
}

/// `label(fields), hypotheses => body`. Only an arm of `induction` has hypotheses.
#[derive(Clone, Copy, Debug)]
pub struct Arm<'a> {
    /// The label and its fields.
    pub span: Span,
    pub label: Label<'a>,
    pub fields: &'a [Pattern<'a>],
    pub hypotheses: &'a [Pattern<'a>],
    pub body: &'a Expression<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Label<'a> {
    /// `0`
    Zero,
    /// `_`
    Wildcard,
    /// A constructor, `S`, `left` or `right`.
    Named(Path<'a>),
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
    /// `rewrite equation;`, `rewrite equation at hypothesis;`
    Rewrite { equation: &'a Expression<'a>, at: Option<Name<'a>> },
}
