//! Elaboration: from the tree of one declaration to the kernel's values.
//!
//! The elaborator follows the kernel's checker step for step, with the same stacks of variables and hypotheses, so that
//! it can name the step at fault. Rules that wrap the rest of a proof wait on a stack until their scope is left.

mod advice;
mod aggregates;
mod application;
mod arms;
mod automatic_induction;
mod calc;
mod cases;
mod citation;
mod classical;
mod computing;
mod counterexample;
mod declaration;
mod definition;
mod descent;
mod equality;
mod explicit;
mod function;
mod function_induction;
mod induction;
mod inference;
mod lemmas;
mod listed;
mod locals;
mod matching;
mod names;
mod pattern;
mod patterns;
mod predicate;
mod primitive;
mod proof;
mod reach;
mod recursion;
mod relation;
mod report;
mod rewriting;
mod rule_cases;
mod shortcut;
mod sorting;
mod sorts;
mod tactic;
mod term;
mod unfolding;
mod unknowns;
mod unproved;
mod values;

use hae_kernel::{
    Binder, Budget, Case, Delayed, Derivation, Expression, Formula, Head, Name, Parameter, Rule, Sort, Term, Theorem,
};
use hae_package::{StandIns, exposed_as_written, is_choice};
use hae_syntax::{Span, tree};
use hashbrown::{HashMap, HashSet};

use self::definition::Defining;
use self::locals::{Local, Locals};
use self::predicate::ArmsOfFormula;
use self::shortcut::Shortcuts;
use self::sorting::Sorting;
use self::unknowns::Unknowns;
use crate::diagnostic::{Failure, Fallible, Mistake};
use crate::entry::{Dependencies, Recursive};
use crate::probe::Probe;
use crate::scope::Scope;

/// A term, a formula or a proof, as written.
pub(crate) type Node<'a> = &'a tree::Expression<'a>;

const BOUND_VARIABLES_KEPT: usize = 8;

pub(crate) struct Elaborator<'a> {
    scope: Scope<'a>,
    /// The text that spans refer to.
    text: &'a str,
    budget: Budget,
    /// While a tactic is only being tried, the steps that it has for its search and for computation.
    trial_steps: Option<u64>,
    /// Whether comparing and computing are left to the kernel, which does them anyway. If anything then fails, the
    /// proof is elaborated again without this, to find the step at fault.
    hasty: bool,
    /// Whether the declaration is a `classical theorem`.
    is_classical: bool,

    locals: Locals<'a>,
    /// Each `let` that has ended in the chains of operators around this place, with its extent.
    ended_lets: Locals<'a, Span>,
    /// How many binders of the expression being built enclose this place.
    binders: usize,
    /// Bound variables that were built lately, by index.
    bound_variables: [Option<Term>; BOUND_VARIABLES_KEPT],
    variables: Vec<Binder>,
    /// One for each variable.
    origins: Vec<Origin>,
    hypotheses: Vec<Hypothesis>,
    /// The first hypotheses, written out as tactics want them.
    written_out: Vec<(Name, Formula)>,
    stand_ins: StandIns,
    shortcuts: Shortcuts,
    superseded: Vec<Superseded>,
    pending: Vec<(Pending, Span)>,
    unknowns: Unknowns,

    /// The parameters that the declaration has mentioned.
    parameters: Vec<Parameter>,
    /// Those of them that it declares in place.
    in_place: Vec<Parameter>,
    /// The functions that are being tried for the parameters of a listed fact.
    offered: Vec<(Name, Expression)>,
    /// The sort variables that it has mentioned.
    sort_parameters: Vec<Sort>,
    /// Whether it uses a generic declaration at other sorts in those, so that its instances may need many more.
    may_multiply: bool,
    instances: HashSet<Theorem>,
    recursive: Option<Box<Recursive>>,
    defining: Option<Defining<'a>>,
    /// The name of the `data` sort whose fields are being elaborated.
    declaring: Option<&'a str>,
    sorting: Sorting,
    /// Whether the functions being defined are predicates.
    defines_predicate: bool,
    arms_of_formula: ArmsOfFormula<'a>,
    /// How often the arms with alternatives around this place have their text written out.
    copies: usize,
    /// Parts of a term that were elaborated before its sort was known, by the address of their node.
    set_aside: HashMap<*const tree::Expression<'a>, Term>,
    /// Each name that is a `Nat` by default and stands just before a group with a sort, with that group.
    unsorted: Vec<(tree::Name<'a>, tree::Name<'a>, Sort)>,
    attempts: Attempts,
    holes: Vec<Mistake>,
    warnings: Vec<Mistake>,
    abbreviations: Vec<(u32, Name, Term)>,
    /// Whether the proof cites a theorem that has a hole.
    rests_on_hole: bool,
    dependencies: Option<Dependencies>,
    probe: Option<Probe>,
}

/// How many locals and hypotheses came before a variable. None of those can mention it.
struct Origin {
    locals: usize,
    hypotheses: usize,
    /// Whether a shorthand made it, or has replaced it.
    hidden: bool,
}

/// What was hidden for the present scope only, by level.
enum Superseded {
    Variable(usize),
    Hypothesis(usize),
}

struct Hypothesis {
    name: Name,
    formula: Delayed,
    /// Whether the user knows it only through others: it was taken apart, restated, or made by a shorthand.
    hidden: bool,
    ground: Ground,
}

/// Where the proof of a hypothesis comes from.
#[derive(Clone, Copy)]
enum Ground {
    Unknown,
    /// Evaluation finds it, so it holds no guess.
    Canonical,
    /// The rule at this position among the pending ones.
    Pending(usize),
}

/// The citations at which the file's own parameters did not fit, so that they are inferred.
#[derive(Default)]
struct Attempts {
    /// By the start of the theorem's name.
    inferred: HashSet<u32>,
    /// How many of those failed again.
    failed: usize,
    /// How many first attempts enclose this place.
    open: usize,
}

/// A rule that waits for its last premise.
enum Pending {
    Have(Name, Derivation),
    ImpliesIntroduction(Name),
    ForallIntroduction(Name),
    ExistsElimination(Derivation, Name, Name),
    Rewrite(Expression, Derivation),
    /// Goes from the goal `B` to `A`, by a derivation that states `A -> B`.
    Implication(Derivation),
    /// Takes a tuple apart, into variables of these names.
    Match(Term, Vec<Name>),
}

/// A derivation that states its formula.
struct Proved {
    derivation: Derivation,
    formula: Delayed,
}

/// The heights of the stacks, to which they return when a scope is left.
#[derive(Clone, Copy, Default)]
struct Checkpoint {
    locals: usize,
    binders: usize,
    variables: usize,
    hypotheses: usize,
    superseded: usize,
    pending: usize,
    unknowns: usize,
}

impl<'a> Elaborator<'a> {
    pub fn new(scope: Scope<'a>, text: &'a str) -> Self {
        let options = &scope.module.options;
        Elaborator {
            scope,
            text,
            budget: Budget::new(options.limits),
            trial_steps: None,
            hasty: false,
            is_classical: false,
            locals: Locals::with_capacity(16),
            ended_lets: Locals::with_capacity(0),
            binders: 0,
            bound_variables: Default::default(),
            variables: Vec::with_capacity(8),
            origins: Vec::with_capacity(8),
            hypotheses: Vec::with_capacity(8),
            written_out: Vec::new(),
            stand_ins: StandIns::default(),
            shortcuts: Shortcuts::default(),
            superseded: Vec::new(),
            pending: Vec::with_capacity(16),
            unknowns: Unknowns::default(),
            parameters: Vec::new(),
            in_place: Vec::new(),
            offered: Vec::new(),
            sort_parameters: Vec::new(),
            may_multiply: false,
            instances: HashSet::new(),
            recursive: None,
            defining: None,
            declaring: None,
            sorting: Sorting::Outside,
            defines_predicate: false,
            arms_of_formula: ArmsOfFormula::default(),
            copies: 1,
            set_aside: HashMap::new(),
            unsorted: Vec::new(),
            attempts: Attempts::default(),
            holes: Vec::new(),
            warnings: Vec::new(),
            abbreviations: Vec::new(),
            rests_on_hole: false,
            dependencies: options.editor.then(Dependencies::default),
            probe: None,
        }
    }

    #[inline]
    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            locals: self.locals.len(),
            binders: self.binders,
            variables: self.variables.len(),
            hypotheses: self.hypotheses.len(),
            superseded: self.superseded.len(),
            pending: self.pending.len(),
            unknowns: self.unknowns.len(),
        }
    }

    /// Forgets all that was bound since `checkpoint`.
    fn restore(&mut self, checkpoint: Checkpoint) {
        while self.superseded.len() > checkpoint.superseded
            && let Some(superseded) = self.superseded.pop()
        {
            match superseded {
                Superseded::Variable(level) => self.origins[level].hidden = false,
                Superseded::Hypothesis(level) => self.hypotheses[level].hidden = false,
            }
        }
        self.locals.truncate(checkpoint.locals);
        self.binders = checkpoint.binders;
        self.variables.truncate(checkpoint.variables);
        self.origins.truncate(checkpoint.variables);
        self.hypotheses.truncate(checkpoint.hypotheses);
        self.written_out.truncate(checkpoint.hypotheses);
        self.pending.truncate(checkpoint.pending);
        self.unknowns.truncate(checkpoint.unknowns);
    }

    /// Leaves the scope that began at `checkpoint`, and puts the rules that waited in it around `body`.
    fn discharge(&mut self, checkpoint: Checkpoint, mut body: Derivation) -> Derivation {
        while self.pending.len() > checkpoint.pending
            && let Some((pending, span)) = self.pending.pop()
        {
            let rule = match pending {
                Pending::Have(name, lemma) => Rule::Have(name, lemma, body),
                Pending::ImpliesIntroduction(name) => Rule::ImpliesIntroduction(name, body),
                Pending::ForallIntroduction(name) => Rule::ForallIntroduction(name, body),
                Pending::ExistsElimination(major, witness, name) => Rule::ExistsElimination(major, witness, name, body),
                Pending::Rewrite(motive, equation) => Rule::Rewrite(motive, equation, body),
                Pending::Implication(implication) => Rule::ImpliesElimination(implication, body),
                Pending::Match(tuple, fields) => {
                    Rule::Match(tuple, vec![Case { fields, hypotheses: vec!["_".into()], body }])
                }
            };
            body = step(rule, span);
        }
        self.restore(checkpoint);
        body
    }

    /// Reports a doubt that refuses nothing. A place may be elaborated more than once, and is reported once.
    fn warn(&mut self, warning: Failure) {
        self.warnings.extend(warning.into_mistake(Span::default()));
    }

    /// Adds a variable to the sequent. No name refers to it yet.
    fn declare(&mut self, name: &str, sort: Sort) -> Term {
        self.origins.push(Origin { locals: self.locals.len(), hypotheses: self.hypotheses.len(), hidden: false });
        self.variables.push(Binder::new(name, sort.clone()));
        Expression::variable(self.variables.len() - 1, sort)
    }

    /// Adds a variable to the sequent, under its name.
    fn declare_named(&mut self, name: tree::Name<'a>, sort: Sort) -> Term {
        let variable = self.declare(name.text, sort);
        self.bind(name, Local::Term(variable.clone()));
        variable
    }

    /// Adds a hypothesis to the sequent, and gives its level. No name refers to it yet.
    fn suppose(&mut self, name: impl Into<Name>, formula: Delayed, hidden: bool) -> usize {
        self.hypotheses.push(Hypothesis { name: name.into(), formula, hidden, ground: Ground::Unknown });
        self.hypotheses.len() - 1
    }

    /// Keeps a fact as a hypothesis for the rest of the scope, and gives its level.
    fn keep(&mut self, name: impl Into<Name>, fact: Proved, hidden: bool, span: Span) -> usize {
        let name = name.into();
        self.pending.push((Pending::Have(name.clone(), fact.derivation), span));
        let level = self.suppose(name, fact.formula, hidden);
        self.hypotheses[level].ground = Ground::Pending(self.pending.len() - 1);
        level
    }

    fn hypothesis(&self, level: usize, span: Span) -> Proved {
        Proved { derivation: step(Rule::Hypothesis(level), span), formula: self.hypotheses[level].formula.clone() }
    }

    /// Goes under a binder of the expression being built.
    fn enter_binder(&mut self, name: tree::Name<'a>, sort: Sort) -> Binder {
        self.bind(name, Local::Bound(self.binders, sort.clone()));
        self.binders += 1;
        Binder::new(name.text, sort)
    }

    /// Unfolds the predicates at the head, but for an inductive relation.
    #[inline]
    fn expose(&mut self, formula: Delayed) -> Fallible<Delayed> {
        if !matches!(formula.head(), Head::Call(_)) {
            return Ok(formula);
        }
        let exposed = exposed_as_written(formula.force(), &mut self.budget)?;
        Ok(if is_choice(&exposed) { exposed.parts()[0].clone() } else { exposed }.into())
    }
}

impl Proved {
    /// A derivation that was checked against `formula`.
    fn stated(formula: Formula, derivation: Derivation, span: Span) -> Proved {
        Proved { derivation: step(Rule::Stated(formula.clone(), derivation), span), formula: formula.into() }
    }
}

/// A rule, marked with the place where it is written.
#[inline]
fn step(rule: Rule, span: Span) -> Derivation {
    Derivation::new(rule, span.start.saturating_add(1))
}

/// Stands for a proof that is missing. A derivation with one is never shown to the kernel.
fn placeholder() -> Derivation {
    Rule::Truth.into()
}

/// The two sides of a formula whose head is known to have two.
#[inline]
fn sides(formula: &Delayed) -> (Delayed, Delayed) {
    formula.sides().unwrap_or_else(|| (formula.clone(), formula.clone()))
}

/// The body at `value` of a formula whose head is known to be a quantifier.
#[inline]
fn open(formula: &Delayed, value: Term) -> Delayed {
    formula.open(value).unwrap_or_else(|| formula.clone())
}
