//! From formulas to clauses.
//!
//! A compound literal gives way to its alternatives, unless that would multiply the clauses. Then it stays as an atom,
//! and gets clauses of its own. So does one whose rule has a side condition in intuitionistic logic: its clauses carry
//! tags, which the search [discharges](super::inference).

use hae_kernel::{Expression, Formula, Head, deep};
use hashbrown::HashSet;

use super::clause::{Draft, Literal, Premise};
use super::signature::{Signature, is_compound};
use super::terms::{Kind, Symbol, Term};
use crate::Failure;
use crate::budget::Budget;
use crate::compute::decidable;

/// A literal is multiplied out with the rest of its clause only if that gives no more clauses than these.
const MOST_CLAUSES: usize = 6;

/// A formula, and whether it is a positive literal.
pub(super) type Signed = (Formula, bool);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Logic {
    Classical,
    /// Intuitionistic logic, without what few proofs need and what makes the search much wider: to prove a `->` or a
    /// `forall` in only one case of a disjunction, and to prove a `forall` again inside its own proof.
    Narrow,
    Intuitionistic,
}

pub(super) struct Clausifier<'a> {
    pub signature: Signature,
    pub drafts: Vec<Draft>,
    /// The compound literals that have clauses of their own.
    defined: HashSet<Vec<Literal>>,
    pub logic: Logic,
    budget: &'a Budget,
}

impl<'a> Clausifier<'a> {
    pub fn new(logic: Logic, budget: &'a Budget) -> Self {
        let (signature, drafts, defined) = Default::default();
        Clausifier { signature, drafts, defined, logic, budget }
    }

    pub fn add_fact(&mut self, position: usize, fact: &Formula, is_supported: bool) -> Result<(), Failure> {
        let draft = Draft { literals: Vec::new(), premises: vec![Premise::Fact(position)], is_supported };
        self.expand(draft, vec![(fact.clone(), true)])
    }

    pub fn add_goal(&mut self, goal: &Formula) -> Result<(), Failure> {
        let atom = Term::new(self.signature.symbol(Kind::Shown, goal.clone()), Vec::new());
        let draft = Draft { literals: vec![Literal { atom, is_positive: true }], premises: vec![], is_supported: true };
        self.expand(draft, vec![(goal.clone(), false)])
    }

    fn expand(&mut self, mut draft: Draft, mut pending: Vec<Signed>) -> Result<(), Failure> {
        while let Some((formula, is_positive)) = pending.pop() {
            self.budget.spend(100 + 20 * formula.size().min(4_096) + 10 * (pending.len() + draft.premises.len()))?;
            let literal = Literal { atom: self.signature.term(&formula), is_positive };
            if is_compound(&formula) {
                let tags = self.tags(&formula, &literal)?;
                let own = clause_count(&formula, is_positive, 0);
                let others = pending.iter().map(|(it, sign)| clause_count(it, *sign, 0)).fold(1, usize::saturating_mul);
                // A large formula may be a small graph, whose parts must not be taken apart once for each path.
                let is_cheap =
                    !formula.is_large() && (own == 1 || others == 1 || own.saturating_mul(others) <= MOST_CLAUSES);
                let is_alone = !pending.iter().any(|it| it.1) && !draft.literals.iter().any(|it| it.is_positive);
                if tags.is_empty() && is_cheap && (is_alone || !is_positive || self.leaves_disjunction(&formula)?) {
                    return deep(|| self.unfold(&draft, &pending, &formula, &literal));
                }
                deep(|| self.define(&formula, &literal, tags, draft.is_supported))?;
            }
            draft.literals.push(literal);
        }
        self.drafts.push(draft);
        Ok(())
    }

    fn unfold(&mut self, draft: &Draft, rest: &[Signed], formula: &Formula, literal: &Literal) -> Result<(), Failure> {
        let value = match (formula.head(), literal.is_positive) {
            (Head::Forall(binder), true) | (Head::Exists(binder), false) => {
                Some(self.signature.new_variable(&binder.sort))
            }
            _ => self.signature.witness(&literal.atom),
        };
        let placeholder = value.clone().map(|value| self.signature.placeholder(value));
        for (position, parts) in alternatives(formula, literal.is_positive, placeholder).into_iter().enumerate() {
            let mut draft = draft.clone();
            draft.premises.push(Premise::Law(literal.clone(), position, value.clone()));
            self.expand(draft, rest.iter().cloned().chain(parts.into_iter().rev()).collect())?;
        }
        Ok(())
    }

    fn define(
        &mut self,
        formula: &Formula,
        literal: &Literal,
        tags: &[Kind],
        is_supported: bool,
    ) -> Result<(), Failure> {
        let starting = |atom, is_positive| Draft {
            literals: vec![Literal { atom, is_positive }],
            premises: Vec::new(),
            is_supported,
        };
        let opposite = starting(literal.atom.clone(), !literal.is_positive);
        if !self.defined.insert(opposite.clone().finish(0).map(|it| it.literals).unwrap_or_default()) {
            return Ok(());
        }
        if tags.is_empty() {
            return self.unfold(&opposite, &[], formula, literal);
        }
        let mut subject = literal.atom.clone();
        if let (Head::Forall(binder), Logic::Intuitionistic) = (formula.head(), self.logic) {
            let symbol = Symbol { kind: Kind::Occasion, ..subject.symbol };
            subject = Term::new(symbol, vec![subject, self.signature.new_variable(&binder.sort)]);
        }
        let witness = self.signature.witness(&subject).map(|witness| self.signature.placeholder(witness));
        for &kind in tags {
            let tag = subject.tagged(kind);
            let is_shown = kind == Kind::Shown;
            self.expand(starting(tag, is_shown), vec![(tagged(kind, formula, witness.clone()), !is_shown)])?;
        }
        Ok(())
    }

    /// The tags of a compound literal. It needs none if its alternatives are equivalent to it.
    fn tags(&self, formula: &Formula, literal: &Literal) -> Result<&'static [Kind], Failure> {
        Ok(match (formula.head(), literal.is_positive) {
            _ if self.logic == Logic::Classical => &[],
            (Head::Implies, false) if !self.is_material(formula)? => &[Kind::Assumed, Kind::Shown],
            (Head::Forall(_), false) => &[Kind::Shown],
            (Head::Exists(_), true) => &[Kind::Opened],
            _ => &[],
        })
    }

    /// Whether its connective may be moved out of a disjunction. Intuitionistically, that weakens a `forall` or a `->`.
    fn leaves_disjunction(&self, formula: &Formula) -> Result<bool, Failure> {
        Ok(match formula.head() {
            Head::Forall(_) => self.logic == Logic::Classical,
            Head::Implies => self.logic == Logic::Classical || self.is_material(formula)?,
            _ => true,
        })
    }

    /// Whether to read `A -> B` as `~A \/ B`. It may if `A` is decidable, and gains unless `B` needs tags of its own.
    fn is_material(&self, implication: &Formula) -> Result<bool, Failure> {
        let (premise, conclusion) = (&implication.parts()[0], &implication.parts()[1]);
        Ok(decidable(premise, self.budget)? && (!is_compound(conclusion) || decidable(conclusion, self.budget)?))
    }

    /// Whether some `->` or `forall` may have to be proved. If none does, the narrow logic is the whole.
    pub fn has_judgements(&self) -> bool {
        let mut atoms = self.drafts.iter().flat_map(|draft| &draft.literals).map(|literal| &literal.atom);
        atoms.any(|atom| atom.is_tag() && !atom.is(Kind::Opened) && !atom.arguments.is_empty())
    }

    /// Lets a judgement assume any one side of a disjunction.
    pub fn add_cases(&mut self) {
        let sides = self.drafts.iter().map(|draft| draft.literals.iter().filter(|literal| literal.is_positive));
        let sides = sides.filter(|sides| sides.clone().count() > 1).flatten().filter(|side| !side.atom.is_tag());
        let assuming =
            |side: &Literal| vec![Literal { atom: side.atom.tagged(Kind::Case), is_positive: false }, side.clone()];
        let cases = Vec::from_iter(sides.map(|side| Draft { literals: assuming(side), ..Draft::default() }));
        self.drafts.extend(cases);
    }
}

/// What a tag of a formula stands for. A quantified one comes with its witness.
pub(super) fn tagged(kind: Kind, formula: &Formula, witness: Option<Expression>) -> Formula {
    match witness {
        _ if kind == Kind::Case => formula.clone(),
        Some(witness) => formula.parts()[0].instantiate(&[witness]),
        None => formula.parts()[usize::from(kind == Kind::Shown)].clone(),
    }
}

/// The rules of the classical sequent calculus: for each clause that a compound literal gives, what takes its place.
pub(super) fn alternatives(formula: &Formula, is_positive: bool, value: Option<Expression>) -> Vec<Vec<Signed>> {
    let (head, parts) = (formula.head(), formula.parts());
    let signed = match value {
        Some(value) => vec![(parts[0].instantiate(&[value]), is_positive)],
        None => parts.iter().cloned().zip([is_positive != (*head == Head::Implies), is_positive]).collect(),
    };
    match splits(head, is_positive) {
        true => signed.into_iter().map(|part| vec![part]).collect(),
        false => vec![signed],
    }
}

/// Whether each part goes to a clause of its own.
fn splits(head: &Head, is_positive: bool) -> bool {
    matches!(head, Head::And | Head::True) == is_positive
}

/// How many clauses a literal would give, as far as its first few levels tell.
fn clause_count(formula: &Formula, is_positive: bool, depth: usize) -> usize {
    if !is_compound(formula) || formula.is_large() || depth == 8 {
        return 1;
    }
    let signs = [is_positive != (*formula.head() == Head::Implies), is_positive];
    let counts = formula.parts().iter().zip(signs).map(|(part, sign)| clause_count(part, sign, depth + 1));
    match splits(formula.head(), is_positive) {
        true => counts.fold(0, usize::saturating_add),
        false => counts.fold(1, usize::saturating_mul),
    }
}
