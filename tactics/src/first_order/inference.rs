//! The rules: ordered resolution and superposition, and the discharge of tags.
//!
//! Tags are the least literals, and no rule resolves on them. So the search finds the clauses of tags alone that follow.
//! Each is a hypothetical judgement, to which the side conditions of intuitionistic logic can be applied.

use std::cell::Cell;
use std::rc::Rc;

use super::clause::{Clause, Draft, Literal, Premise};
use super::terms::{Kind, Substitution, Term};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Strategy {
    /// The complete one, which resolves only on the greatest literals or on a selected one.
    Ordered,
    /// Works back from the goal, on the heaviest literal. It draws no conclusion from the hypotheses alone.
    Directed,
}

/// A clause, with the parts of it that the rules may use. Its variables may be renamed, to keep it apart from others.
pub(super) struct Active<'a> {
    pub clause: Rc<Clause>,
    strategy: Strategy,
    variables: Vec<Term>,
    literals: Vec<Literal>,
    eligible: Vec<usize>,
    /// Each with the position of its literal: the equations that may rewrite, and the terms that may be rewritten.
    equations: Vec<(usize, Term, Term)>,
    places: Vec<(usize, Term)>,
    is_lossy: &'a Cell<bool>,
}

impl<'a> Active<'a> {
    pub fn new(clause: Rc<Clause>, first_variable: u32, strategy: Strategy, is_lossy: &'a Cell<bool>) -> Self {
        let renamed = |it: &Term| Term::variable(first_variable + it.symbol.number, it.symbol.sort);
        let variables = Vec::from_iter(clause.variables.iter().map(renamed));
        let literals = Draft::instance(&clause, &Substitution::pairing(&clause.variables, &variables)).literals;
        let eligible = eligible(&literals, strategy, clause.is_supported);
        let (mut equations, mut places) = (Vec::new(), Vec::new());
        for &position in &eligible {
            let (literal, mut terms) = (&literals[position], Vec::new());
            for (from, to) in literal.sides().filter(|(from, to)| !to.is_greater(from)) {
                equations.extend(literal.is_positive.then(|| (position, from.clone(), to.clone())));
                from.gather_places(&mut terms);
            }
            if !literal.atom.is(Kind::Equality) {
                literal.atom.arguments.iter().for_each(|argument| argument.gather_places(&mut terms));
            }
            places.extend(terms.into_iter().map(|term| (position, term)));
        }
        Active { clause, strategy, variables, literals, eligible, equations, places, is_lossy }
    }

    fn unifier(&self, left: &Term, right: &Term) -> Option<Substitution> {
        Substitution::unifying(left, right, self.is_lossy)
    }

    /// Adds the conclusions that take a positive literal from this clause. Gives how many unifications it tried.
    pub fn combine(&self, other: &Active, conclusions: &mut Vec<Draft>) -> usize {
        let joined = |ours: usize, theirs: Option<usize>, unifier: &Substitution| {
            let mut draft = Draft::default();
            for (parent, omitted) in [(other, theirs), (self, Some(ours))] {
                draft.cite(&parent.clause, &parent.variables, unifier);
                draft.include(&parent.literals, omitted, unifier);
            }
            draft
        };
        let mut tries = 0;
        for &ours in self.eligible.iter().filter(|it| self.literals[**it].is_positive) {
            for &theirs in other.eligible.iter().filter(|it| !other.literals[**it].is_positive) {
                let (atom, denied) = (&self.literals[ours].atom, &other.literals[theirs].atom);
                if atom.symbol == denied.symbol && !atom.is(Kind::Equality) {
                    tries += 1;
                    conclusions.extend(self.unifier(atom, denied).map(|it| joined(ours, Some(theirs), &it)));
                }
            }
        }
        for (ours, from, to) in &self.equations {
            // A variable fits anywhere, so the directed search uses such an equation only to prove another.
            let may_fit = |(theirs, place): &&(usize, Term)| match from.is(Kind::Variable) {
                true if self.strategy == Strategy::Directed => other.literals[*theirs].sides().any(|it| it.0 == place),
                is_variable => is_variable || place.symbol == from.symbol,
            };
            for (theirs, place) in other.places.iter().filter(may_fit) {
                tries += 1;
                if let Some(unifier) = self.unifier(from, place)
                    && let (from, to) = (unifier.apply(from), unifier.apply(to))
                    && !to.is_greater(&from)
                {
                    conclusions.push_mut(joined(*ours, None, &unifier)).rewrite(*theirs, &from, &to);
                }
            }
        }
        tries
    }

    /// The instances of a clause with a tag that speak of a formula which this one has come to.
    pub fn demand(&self, other: &Clause, conclusions: &mut Vec<Draft>) {
        for (ours, theirs) in
            self.eligible.iter().flat_map(|it| other.literals.iter().map(|theirs| (&self.literals[*it], theirs)))
        {
            if theirs.atom.is_tag()
                && !theirs.atom.is(Kind::Case)
                && ours.is_positive == theirs.atom.is(Kind::Opened)
                && let Some(unifier) =
                    theirs.atom.arguments.first().and_then(|it| self.unifier(it.without_occasion(), &ours.atom))
            {
                conclusions.push(Draft { is_supported: true, ..Draft::instance(other, &unifier) });
            }
        }
    }

    /// Adds the conclusions of this clause alone, whose variables must be its own.
    pub fn factor(&self, conclusions: &mut Vec<Draft>) {
        let unified = |left, right| self.unifier(left, right).map(|it| Draft::instance(&self.clause, &it));
        for (position, literal) in self.literals.iter().enumerate() {
            let (atom, is_eligible) = (&literal.atom, self.eligible.contains(&position));
            if self.eligible.is_empty() {
                // Tags are discharged together only if they are of the same formula.
                let later = self.literals[position + 1..].iter().filter(|it| it.atom.arguments != atom.arguments);
                let formulas = later.filter_map(|other| atom.arguments.first().zip(other.atom.arguments.first()));
                conclusions.extend(formulas.filter_map(|(ours, theirs)| unified(ours, theirs)));
                conclusions.extend(self.discharge(atom));
            } else if let Some((left, right)) = literal.sides().next() {
                conclusions.extend(unified(left, right).filter(|_| is_eligible && !literal.is_positive));
            } else if is_eligible && literal.is_positive {
                let others = self.literals.iter().filter(|other| other.is_positive && *other != literal);
                conclusions.extend(others.filter_map(|other| unified(atom, &other.atom)));
            }
        }
        // Of `s = t \/ s = u` it makes `t = u -> s = u`.
        for (ours, from, to) in &self.equations {
            for (_, other) in self.literals.iter().enumerate().filter(|(it, other)| it != ours && other.is_positive) {
                for unifier in other.sides().filter_map(|(side, _)| self.unifier(from, side)) {
                    let mut draft = Draft::instance(&self.clause, &unifier);
                    draft.literals[*ours] = Literal { atom: unifier.apply(&other.atom), is_positive: false };
                    draft.rewrite(*ours, &unifier.apply(from), &unifier.apply(to));
                    conclusions.push(draft);
                }
            }
        }
    }

    /// Introduces a `->` or a `forall`, which must be the only conclusion, or eliminates an `exists`.
    /// Nothing else may mention the witness.
    fn discharge(&self, tag: &Term) -> Option<Draft> {
        let (formula, is_positive) = (tag.arguments.first().filter(|_| !tag.is(Kind::Case))?, !tag.is(Kind::Opened));
        let mut literals = self.literals.clone();
        literals.retain(|other| other.atom.is(Kind::Case) || other.atom.arguments.first() != Some(formula));
        let witness_occurs = |other: &Literal| other.atom.contains(formula);
        if literals.iter().any(|other| is_positive && other.is_positive || witness_occurs(other)) {
            return None;
        }
        for case in literals.iter_mut().filter(|it| is_positive && it.atom.is(Kind::Case)) {
            case.atom = case.atom.arguments[0].clone();
        }
        literals.push(Literal { atom: formula.without_occasion().clone(), is_positive });
        let premises = vec![Premise::Discharge(self.clause.number, formula.clone())];
        Some(Draft { literals, premises, is_supported: self.clause.is_supported })
    }
}

fn eligible(literals: &[Literal], strategy: Strategy, is_supported: bool) -> Vec<usize> {
    let proper = || (0..literals.len()).filter(|it| !literals[*it].atom.is_tag());
    let is_maximal = |it: &usize| !proper().any(|by| exceeds(&literals[by], &literals[*it]));
    // Arithmetic may settle a comparison once the other literals have made it ground.
    let is_comparison = |it: &usize| literals[*it].atom.is(Kind::Comparison);
    if strategy == Strategy::Directed {
        return match is_supported {
            true => Vec::from_iter(proper().min_by_key(is_comparison)),
            false => proper().filter(|it| is_maximal(it) || literals[*it].atom.is(Kind::Equality)).collect(),
        };
    }
    // Where no one literal is the greatest, a negative one is selected.
    let maximal = Vec::from_iter(proper().filter(is_maximal));
    let negative = proper().filter(|it| !literals[*it].is_positive && !is_comparison(it));
    match negative.max_by_key(|it| (maximal.contains(it), literals[*it].atom.weight)) {
        Some(selected) if maximal.len() > 1 => vec![selected],
        _ => maximal,
    }
}

/// Comparisons are below equations, and those below all other atoms. Equations compare by their greater sides.
fn exceeds(Literal { atom: one, .. }: &Literal, Literal { atom: other, .. }: &Literal) -> bool {
    match [one, other].map(|atom| atom.symbol.kind.min(Kind::Compound)) {
        [Kind::Equality, Kind::Equality] => {
            one.arguments.iter().any(|side| other.arguments.iter().all(|it| side.is_greater(it)))
        }
        [ours, theirs] if ours == theirs => one.is_greater(other),
        [ours, theirs] => ours > theirs,
    }
}
