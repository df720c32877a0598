//! Clauses, and the record of how each was inferred.
//!
//! A clause means that its negative literals imply one of its positive ones. Read so, every inference is constructive.

use super::terms::{Kind, Substitution, Term};
use crate::budget::{Budget, Exhausted};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Literal {
    pub atom: Term,
    pub is_positive: bool,
}

/// One of the clauses from which another follows by propositional logic.
#[derive(Clone)]
pub(super) enum Premise {
    /// The clause of this number, at a value for each variable.
    Clause(usize, Vec<Term>),
    /// The fact at this position in the context.
    Fact(usize),
    /// What leads from a compound literal to its alternative at this position, with the value for a quantifier.
    Law(Literal, usize, Option<Term>),
    /// What leads from a literal to the same with the second term for the first, if the two are equal.
    Rewrite(Literal, Term, Term),
    /// That this literal is false, by arithmetic.
    Arithmetic(Literal),
    /// The clause of this number, with the tags of this formula discharged. It is the only premise.
    Discharge(usize, Term),
}

/// A clause that is being inferred.
#[derive(Clone, Default)]
pub(super) struct Draft {
    pub literals: Vec<Literal>,
    pub premises: Vec<Premise>,
    /// Whether it descends from the goal.
    pub is_supported: bool,
}

pub(super) struct Clause {
    pub number: usize,
    pub literals: Vec<Literal>,
    /// They are numbered from 0.
    pub variables: Vec<Term>,
    /// What each variable is called in the premises.
    pub origins: Vec<Term>,
    pub premises: Vec<Premise>,
    pub is_supported: bool,
    pub weight: usize,
    /// Its weight, if a term that is repeated counts as one symbol.
    pub shared_weight: usize,
    /// A bit for each symbol, by which most tests for subsumption fail at once.
    pub symbols: u64,
}

impl Literal {
    /// The sides of an equation, either way round.
    pub fn sides(&self) -> impl Iterator<Item = (&Term, &Term)> {
        let sides = &self.atom.arguments;
        (0..if self.atom.is(Kind::Equality) { 2 } else { 0 }).map(|first| (&sides[first], &sides[1 - first]))
    }

    pub fn has_atom_of(&self, other: &Literal) -> bool {
        self.atom == other.atom || other.sides().next().is_some_and(|theirs| self.sides().any(|ours| ours == theirs))
    }

    pub fn is_reflexive(&self) -> bool {
        self.sides().next().is_some_and(|(left, right)| left == right)
    }
}

impl Draft {
    /// Adds a premise, and gives the values of its variables to the literals.
    pub fn cite(&mut self, clause: &Clause, variables: &[Term], substitution: &Substitution) {
        self.premises.push(Premise::Clause(clause.number, variables.iter().map(|it| substitution.apply(it)).collect()));
        self.is_supported |= clause.is_supported;
    }

    /// Adds the instances of the literals, but for the one at `omitted`.
    pub fn include(&mut self, literals: &[Literal], omitted: Option<usize>, substitution: &Substitution) {
        for (_, literal) in literals.iter().enumerate().filter(|(position, _)| Some(*position) != omitted) {
            self.literals.push(Literal { atom: substitution.apply(&literal.atom), ..*literal });
        }
    }

    pub fn instance(clause: &Clause, substitution: &Substitution) -> Draft {
        let mut draft = Draft::default();
        draft.cite(clause, &clause.variables, substitution);
        draft.include(&clause.literals, None, substitution);
        draft
    }

    pub fn rewrite(&mut self, position: usize, from: &Term, to: &Term) {
        let literal = &mut self.literals[position];
        self.premises.push(Premise::Rewrite(literal.clone(), from.clone(), to.clone()));
        literal.atom = literal.atom.replaced(from, to);
    }

    /// The clause with no literal twice, unless it is a tautology.
    pub fn finish(self, number: usize) -> Option<Clause> {
        let mut literals: Vec<Literal> = Vec::new();
        for literal in self.literals {
            match literals.iter().find(|earlier| earlier.has_atom_of(&literal)) {
                _ if literal.is_reflexive() && literal.is_positive => return None,
                Some(earlier) if earlier.is_positive != literal.is_positive => return None,
                None if !literal.is_reflexive() => {
                    // Subsumption fails soonest if it begins with the heaviest.
                    let key = |it: &Literal| (it.atom.weight, it.atom.symbol, it.is_positive);
                    literals.insert(literals.partition_point(|it| key(it) >= key(&literal)), literal);
                }
                _ => {}
            }
        }
        let (mut origins, mut seen, mut symbols, mut shared_weight) = (Vec::new(), Vec::new(), 0, 0);
        for literal in &literals {
            literal.atom.walk(&mut |term| {
                shared_weight += usize::from(!term.is(Kind::Witness) && !term.is_tag());
                let met = if term.is(Kind::Variable) { &mut origins } else { &mut seen };
                symbols |= u64::from(!term.is(Kind::Variable)) << (term.symbol.number % 64);
                let is_new = !met.contains(term);
                met.extend(is_new.then(|| term.clone()));
                is_new
            });
        }
        let variables =
            Vec::from_iter(origins.iter().zip(0..).map(|(it, index)| Term::variable(index, it.symbol.sort)));
        let renaming = Substitution::pairing(&origins, &variables);
        literals.iter_mut().for_each(|literal| literal.atom = renaming.apply(&literal.atom));
        let weight = literals.iter().map(|literal| literal.atom.weight as usize).sum();
        let Draft { premises, is_supported, .. } = self;
        Some(Clause { number, literals, variables, origins, premises, is_supported, weight, shared_weight, symbols })
    }
}

impl Substitution {
    pub fn pairing(variables: &[Term], values: &[Term]) -> Substitution {
        Substitution(variables.iter().map(|it| it.symbol.number).zip(values.iter().cloned()).collect())
    }
}

/// A search for an instance of one clause among the literals of another.
pub(super) struct Subsumption<'a> {
    specific: &'a [Literal],
    used: Vec<usize>,
    pub substitution: Substitution,
    /// One literal may have the opposite sign. It is then redundant, and otherwise the whole clause is.
    pub opposite: Option<usize>,
}

impl<'a> Subsumption<'a> {
    pub fn find(general: &Clause, specific: &'a Clause, budget: &Budget) -> Result<Option<Self>, Exhausted> {
        if general.symbols & !specific.symbols != 0
            || general.weight > specific.weight
            || general.literals.len() > specific.literals.len()
        {
            return Ok(None);
        }
        let (used, substitution, opposite) = Default::default();
        let mut search = Subsumption { specific: &specific.literals, used, substitution, opposite };
        // Subsumption is NP-complete, and to miss one does no harm.
        let mut tries = 200;
        let is_found = search.extend(&general.literals, &mut tries);
        budget.spend(2 + 3 * (200 - tries))?;
        Ok(is_found.then_some(search))
    }

    fn extend(&mut self, general: &[Literal], tries: &mut usize) -> bool {
        let [first, rest @ ..] = general else { return true };
        let (bound, opposite) = (self.substitution.0.len(), self.opposite);
        for (position, target) in self.specific.iter().enumerate().filter(|it| it.1.atom.symbol == first.atom.symbol) {
            let is_opposite = first.is_positive != target.is_positive;
            if self.used.contains(&position) || is_opposite && opposite.is_some() {
                continue;
            }
            self.used.push(position);
            for turned in [None].into_iter().chain(first.sides().skip(1).map(Some)) {
                let Some(left) = tries.checked_sub(1) else { return false };
                (*tries, self.opposite) = (left, if is_opposite { Some(position) } else { opposite });
                let (substitution, sides) = (&mut self.substitution, &target.atom.arguments);
                let fits = match turned {
                    None => substitution.matches(&first.atom, &target.atom),
                    Some((one, other)) => {
                        substitution.matches(one, &sides[0]) && substitution.matches(other, &sides[1])
                    }
                };
                if fits && self.extend(rest, tries) {
                    return true;
                }
                self.substitution.0.truncate(bound);
            }
            self.used.pop();
        }
        false
    }
}
