//! The least `n` for which EMₙ gives every `em` that a theorem rests on.
//!
//! EMₙ decides each formula in which at most `n` blocks of like quantifiers alternate, prenex or not. An `em` in a lemma
//! counts at the formulas that are put for the lemma's `Prop` parameters.

use std::convert::Infallible;

use hae_kernel::{Bounded, Budget, Error, Expression, Head, Parameter, Rule, Sort, Theorem, deep, unfold_predicates};
use hae_sequent::children;
use hashbrown::{HashMap, HashSet};

/// The level of an `em` at an arbitrary formula.
const UNBOUNDED: usize = usize::MAX;

/// How many blocks of quantifiers alternate at most on a way into a formula, by the kind of the first block.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Depth {
    existential: usize,
    universal: usize,
}

/// `None` if no `n` is enough, since an `em` is at a `Prop` parameter.
pub fn least_level(theorem: &Theorem, budget: &mut Budget) -> Result<Option<usize>, Error> {
    let arbitrary = vec![Depth { existential: UNBOUNDED, universal: UNBOUNDED }; theorem.parameters().len()];
    let level = Levels { known: HashMap::new(), budget }.of(theorem, arbitrary)?;
    Ok((level != UNBOUNDED).then_some(level))
}

struct Levels<'a> {
    known: HashMap<(Theorem, Vec<Depth>), usize>,
    budget: &'a mut Budget,
}

impl Levels<'_> {
    /// `depths` are those of the parameters' values.
    fn of(&mut self, theorem: &Theorem, depths: Vec<Depth>) -> Result<usize, Error> {
        let instance = (theorem.clone(), depths);
        if let Some(&level) = self.known.get(&instance) {
            return Ok(level);
        }
        let values: HashMap<_, _> = theorem.parameters().iter().zip(instance.1.iter().copied()).collect();
        let (mut pending, mut visited, mut level) = (Vec::from_iter(theorem.derivation()), HashSet::new(), 0);
        while let Some(step) = pending.pop() {
            self.budget.spend(1)?;
            level = level.max(match step.rule() {
                Rule::ExcludedMiddle(choice) if *choice.head() == Head::Or => self.depth(choice, &values)?.level(),
                Rule::ExcludedMiddle(_) => 1,
                Rule::Theorem(lemma, given) if lemma.uses_excluded_middle() => {
                    let depths = given.iter().map(|value| self.depth(value, &values)).collect::<Result<_, _>>()?;
                    deep(|| self.of(lemma, depths))?
                }
                rule if visited.insert(step.address()) => {
                    pending.extend(children(rule).premises.iter().map(|premise| premise.derivation));
                    0
                }
                _ => 0,
            });
        }
        self.known.insert(instance, level);
        Ok(level)
    }

    fn depth(&mut self, value: &Expression, parameters: &HashMap<&Parameter, Depth>) -> Result<Depth, Error> {
        let Ok(depth) = unfold_predicates(value.under_lambdas(), self.budget)?.fold::<Depth, Infallible>(
            |part, _| match part.head() {
                Head::And | Head::Or | Head::Implies | Head::Forall(_) | Head::Exists(_) => None,
                Head::Parameter(parameter) if *part.sort() == Sort::Prop => parameters.get(parameter).copied(),
                _ => Some(Depth::default()),
            },
            |part, parts, _| {
                Ok(match (part.head(), &parts[..]) {
                    (_, [body]) if body.level() == 0 && Bounded::of(part).is_some() => *body,
                    (Head::Exists(_), [body]) => body.under_existential(),
                    (Head::Forall(_), [body]) => body.negated().under_existential().negated(),
                    (Head::Implies, [premise, conclusion]) => premise.negated().beside(*conclusion),
                    (_, parts) => parts.iter().copied().fold(Depth::default(), Depth::beside),
                })
            },
        );
        Ok(depth)
    }
}

impl Depth {
    fn level(self) -> usize {
        self.existential.max(self.universal)
    }

    fn negated(self) -> Depth {
        Depth { existential: self.universal, universal: self.existential }
    }

    fn beside(self, other: Depth) -> Depth {
        Depth { existential: self.existential.max(other.existential), universal: self.universal.max(other.universal) }
    }

    fn under_existential(self) -> Depth {
        Depth { existential: self.existential.max(self.universal.saturating_add(1)), universal: 0 }
    }
}
