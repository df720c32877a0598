//! Small changes to valid declarations, of the kinds that a faulty checker would overlook.

use hae_kernel::{Binder, Bounded, Derivation, Expression, Head, Integer, Operator, Parts, Rule, Side, Sort, Step};
use hae_notation::LAWS;
use hae_sequent::{children_mut, replace};

use crate::case::{Claim, Recipe};
use crate::choices::Choices;
use crate::traverse::{contents, map_expressions, subexpressions};

/// The material of a theorem, gathered once for all its mutants.
pub struct Mutations<'a> {
    claim: &'a Claim,
    steps: Vec<Derivation>,
    expressions: Vec<Expression>,
}

impl<'a> Mutations<'a> {
    pub fn of(claim: &'a Claim) -> Self {
        let (steps, mut expressions) = contents(&claim.derivation);
        expressions.push(claim.statement.clone());
        Self { claim, steps, expressions }
    }

    pub fn mutant(&self, choices: &mut Choices) -> Claim {
        let mut mutant = self.claim.clone();
        let mut mutator = Mutator { choices, donors: &self.expressions };
        match mutator.choices.below(16) {
            0 if mutant.is_classical && mutator.choices.one_in(2) => mutant.is_classical = false,
            0 => mutant.statement = mutator.somewhere(&mutant.statement),
            1 if !mutant.parameters.is_empty() => mutator.list(&mut mutant.parameters),
            // The same change throughout keeps the formulas in step, so that only a side condition can object.
            1..6 => {
                let old = mutator.donor(|_| true).unwrap_or_else(|| mutant.statement.clone());
                let new = mutator.somewhere(&old);
                let change = |whole: &Expression| replace(whole, |part, _| (*part == old).then(|| new.clone()));
                (mutant.statement, mutant.derivation) =
                    (change(&mutant.statement), map_expressions(&mutant.derivation, &change));
            }
            // A mutated copy of a lemma is put before it. Nothing uses the copy, so it has only to be a valid inference.
            6..10 if let Some(parent) = mutator.choose(&self.steps, lemma_of) => {
                let copy = mutator.step(lemma_of(parent).unwrap_or(parent), &self.steps);
                let aside = |depth| Rule::Have("_".into(), copy.clone(), weaken(parent, depth)).into();
                mutant.derivation = graft(&mutant.derivation, parent, &aside, 0).unwrap_or(copy);
            }
            _ => {
                let old = mutator.choose(&self.steps, |step| Some(step)).unwrap_or(&self.claim.derivation);
                let new = mutator.step(old, &self.steps);
                mutant.derivation = graft(&mutant.derivation, old, &|_| new.clone(), 0).unwrap_or(new);
            }
        }
        mutant
    }
}

pub fn mutate_recipe(recipe: &Recipe, choices: &mut Choices) -> Recipe {
    let mut mutant = recipe.clone();
    let mut mutator = Mutator { choices, donors: std::slice::from_ref(&recipe.body) };
    match (mutator.choices.below(10), &mut mutant.measure) {
        (1, _) => mutator.list(&mut mutant.arguments),
        (2, _) => mutator.list(&mut mutant.parameters),
        (3, Some(measure)) => *measure = mutator.somewhere(measure),
        (4, Some(_)) => mutant.measure = None,
        (5..8, _) if let Some(call) = mutator.donor(|part| matches!(part.head(), Head::Recurse(_))) => {
            let changed = mutator.somewhere(&call);
            mutant.body = replace(&recipe.body, |part, _| (*part == call).then(|| changed.clone()));
        }
        _ => mutant.body = mutator.somewhere(&recipe.body),
    }
    mutant
}

struct Mutator<'a, 'genome> {
    choices: &'a mut Choices<'genome>,
    /// Expressions whose parts may be put anywhere, in scope or not.
    donors: &'a [Expression],
}

impl Mutator<'_, '_> {
    /// A step that has a subject. The kind of the subject's rule is chosen first, which gives the rare ones their share.
    fn choose<'s>(
        &mut self,
        steps: &'s [Derivation],
        subject: fn(&Derivation) -> Option<&Derivation>,
    ) -> Option<&'s Derivation> {
        let kind = |step: &Derivation| subject(step).map(|subject| std::mem::discriminant(subject.rule()));
        let mut kinds = Vec::new();
        steps.iter().filter_map(kind).for_each(|each| kinds.extend((!kinds.contains(&each)).then_some(each)));
        let chosen = self.choices.pick(&kinds)?;
        self.choices.pick(&steps.iter().filter(|step| kind(step) == Some(chosen)).collect::<Vec<_>>())
    }

    fn step(&mut self, step: &Derivation, donors: &[Derivation]) -> Derivation {
        let mut rule = step.rule().clone();
        if self.choices.one_in(2) && self.detail(&mut rule) {
            return rule.into();
        }
        let mut slots = children_mut(&mut rule);
        let (expression, premise) =
            (self.choices.below(slots.expressions.len()), self.choices.below(slots.premises.len()));
        match (self.choices.below(8), slots.expressions.get_mut(expression), slots.premises.len()) {
            (0..4, Some(expression), _) => **expression = self.somewhere(expression),
            (0..5, _, count @ 2..) => {
                *slots.premises[premise].derivation = slots.premises[(premise + 1) % count].derivation.clone();
            }
            (5, _, 1..) => return slots.premises[premise].derivation.clone(),
            (0..7, _, 1..) => *slots.premises[premise].derivation = self.choices.pick(donors).unwrap_or(step.clone()),
            _ if self.choices.one_in(2) => {
                return self.choices.among([Rule::Truth, Rule::Reflexivity, Rule::Compute]).into();
            }
            _ => return self.choices.pick(donors).unwrap_or(step.clone()),
        }
        drop(slots);
        rule.into()
    }

    /// Changes something that the rule holds besides expressions and premises, if it holds any.
    fn detail(&mut self, rule: &mut Rule) -> bool {
        match rule {
            Rule::Hypothesis(level) => *level = self.index(*level),
            Rule::AndElimination(side, _) | Rule::OrIntroduction(side, _) => {
                *side = side.choose((Side::Right, Side::Left))
            }
            Rule::Theorem(_, values) => self.list(values),
            Rule::Match(_, cases) | Rule::Induction(cases) => self.list(cases),
            Rule::Law(law, arguments, premises) => match self.choices.below(4) {
                0 => self.list(arguments),
                1 if !premises.is_empty() => self.list(premises),
                _ => *law = self.choices.among(LAWS).1,
            },
            Rule::Arithmetic(_, premises, refutations) => {
                match (self.choices.below(10), self.choices.below(refutations.len())) {
                    (0, _) => self.list(premises),
                    (1, _) => self.list(refutations),
                    (2, position) => self.list(&mut refutations[position]),
                    (_, position) => {
                        let line = self.choices.below(refutations[position].len());
                        self.line(&mut refutations[position][line]);
                    }
                }
            }
            _ => return false,
        }
        true
    }

    fn line(&mut self, step: &mut Step) {
        match step {
            Step::Sum(multiples) => match (self.choices.below(multiples.len()), self.choices.one_in(3)) {
                (position, true) => multiples[position].1 = self.index(multiples[position].1),
                (position, false) => multiples[position].0 = self.number(&multiples[position].0),
            },
            Step::Cut(_, divisor) => *divisor = self.number(divisor),
            Step::Premise(line) | Step::Product(line, _) | Step::Multiple(_, line) => *line = self.index(*line),
            Step::Square(term) => *step = Step::Natural(term.clone()),
            Step::Natural(term) => *step = Step::Multiple(term.clone(), self.choices.below(2)),
            Step::Denial => *step = Step::Premise(0),
        }
    }

    /// Changes one part of the expression.
    fn somewhere(&mut self, expression: &Expression) -> Expression {
        let confused: Vec<_> =
            subexpressions(expression).into_iter().filter_map(|it| Some((it, confusion(it)?))).collect();
        match self.choices.pick(&confused).filter(|_| self.choices.one_in(2)) {
            Some((old, new)) => replace(expression, |part, _| (part == old).then(|| new.clone())),
            None => self.below(expression),
        }
    }

    fn below(&mut self, expression: &Expression) -> Expression {
        let mut position = self.choices.below(expression.size());
        if position == 0 || self.choices.one_in(6) {
            return self.at_head(expression);
        }
        let mut parts = Parts::from(expression.parts());
        for part in &mut parts {
            if position <= part.size() {
                *part = self.below(part);
                break;
            }
            position -= part.size();
        }
        expression.with_parts(parts)
    }

    fn at_head(&mut self, expression: &Expression) -> Expression {
        let (mut head, mut parts) = (expression.head().clone(), expression.parts().to_vec());
        match self.choices.below(12) {
            6 if !parts.is_empty() => self.list(&mut parts),
            7 => return self.donor(|_| true).unwrap_or(expression.clone()),
            8 | 9 => return self.donor(|donor| donor.sort() == expression.sort()).unwrap_or(expression.clone()),
            10 if *expression.sort() != Sort::Prop => {
                return Expression::bound(self.choices.below(2), expression.sort().clone());
            }
            // This makes a formula undecidable, and keeps its meaning.
            10 | 11 if *expression.sort() == Sort::Prop => {
                return Expression::forall(Binder::new("z", Sort::Nat), expression.lift(1));
            }
            _ => head = self.head(head),
        }
        Expression::new(head, parts)
    }

    fn head(&mut self, head: Head) -> Head {
        use Operator::*;
        let other_sort = |sort: &Sort| if *sort == Sort::Nat { Sort::Int } else { Sort::Nat };
        let resorted = |binder: Binder| Binder::new(binder.name, other_sort(&binder.sort));
        match (head, self.choices.one_in(4)) {
            (Head::Variable(level, sort), true) => Head::Variable(level, other_sort(&sort)),
            (Head::Variable(level, sort), false) => Head::Variable(self.index(level), sort),
            (Head::Bound(index, sort), true) => Head::Bound(index, other_sort(&sort)),
            (Head::Bound(index, sort), false) => Head::Bound(self.index(index), sort),
            (Head::Numeral(value, sort), true) => Head::Numeral(value, other_sort(&sort)),
            (Head::Numeral(value, sort), false) => Head::Numeral(self.number(&value), sort),
            (Head::Operator(Negate | Embed | Clamp), _) => Head::Operator(self.choices.among([Negate, Embed, Clamp])),
            (Head::Operator(_), _) => {
                Head::Operator(self.choices.among([Add, Subtract, Multiply, Divide, Remainder, Power]))
            }
            (Head::Construct(data, index), _) => Head::Construct(data, self.index(index)),
            (Head::Call(_) | Head::Parameter(_), true) => Head::Recurse(Sort::Nat),
            (head @ (Head::Call(_) | Head::Parameter(_)), false) => {
                let named = self.donor(|donor| matches!(donor.head(), Head::Call(_) | Head::Parameter(_)));
                named.map_or(head, |donor| donor.head().clone())
            }
            (Head::Recurse(sort), _) => Head::Recurse(other_sort(&sort)),
            (Head::Let(binder), _) => Head::Let(resorted(binder)),
            (Head::Lambda(binder), _) => Head::Lambda(resorted(binder)),
            (Head::Forall(binder), true) => Head::Forall(resorted(binder)),
            (Head::Exists(binder), true) => Head::Exists(resorted(binder)),
            (Head::Forall(binder), false) => Head::Exists(binder),
            (Head::Exists(binder), false) => Head::Forall(binder),
            (Head::If, _) => Head::Match,
            (Head::Match, _) => Head::If,
            (Head::True, _) => Head::False,
            (Head::False, _) => Head::True,
            (Head::Equal, _) => self.choices.among([Head::Less, Head::LessEqual]),
            (Head::Less, _) => self.choices.among([Head::LessEqual, Head::Equal]),
            (Head::LessEqual, _) => self.choices.among([Head::Less, Head::Equal]),
            (Head::And, _) => self.choices.among([Head::Or, Head::Implies]),
            (Head::Or, _) => self.choices.among([Head::And, Head::Implies]),
            (Head::Implies, _) => self.choices.among([Head::And, Head::Or]),
        }
    }

    fn donor(&mut self, fits: impl Fn(&Expression) -> bool) -> Option<Expression> {
        let mut parts = subexpressions(self.donors.get(self.choices.below(self.donors.len()))?);
        parts.retain(|part| fits(part));
        self.choices.pick(&parts).cloned()
    }

    /// A neighbour, or a number that a narrower type would confuse with it.
    fn index(&mut self, index: usize) -> usize {
        index.wrapping_add_signed(self.choices.among([1, -1, 1, -1, 2, -2, 1 << 8, 1 << 16]))
    }

    fn number(&mut self, number: &Integer) -> Integer {
        match self.choices.below(8) {
            0..3 => number + 1,
            3..6 => number - 1,
            6 => -number,
            _ => number + (Integer::ONE << 64),
        }
    }

    /// Drops, repeats or moves an item.
    fn list<T: Clone>(&mut self, items: &mut Vec<T>) {
        let Some(last) = items.len().checked_sub(1) else { return };
        let position = last - self.choices.below(items.len());
        match self.choices.below(4) {
            2 => items.push(items[position].clone()),
            3 if last > 0 => items.swap(position, (position + 1) % (last + 1)),
            _ => drop(items.remove(position)),
        }
    }
}

/// A mistake that changes the meaning and little else, if the expression has the form for one.
fn confusion(expression: &Expression) -> Option<Expression> {
    let embed = |term: &Expression| Expression::unary(Operator::Embed, term.clone());
    match (expression.head(), expression.parts()) {
        // A bound that mentions its own variable.
        (Head::Forall(_) | Head::Exists(_), [inner]) if let Some(Bounded { body, .. }) = Bounded::of(expression) => {
            let variable = Expression::bound(0, Sort::Nat);
            let range = Expression::less_equal(variable.clone(), variable);
            Some(expression.with_parts([inner.with_parts([range, body.clone()].into())].into_iter().collect()))
        }
        // Arithmetic on `Nat` taken for that on `Int`.
        (Head::Operator(Operator::Embed), [operand]) => match (operand.head(), operand.parts()) {
            (Head::Operator(Operator::Clamp), [inner]) => Some(inner.clone()),
            (Head::Operator(Operator::Subtract), [t, u]) => Some(operand.with_parts([embed(t), embed(u)].into())),
            _ => None,
        },
        _ => None,
    }
}

/// The premise that a rule states and then uses, if another lemma can be put before that rule.
fn lemma_of(step: &Derivation) -> Option<&Derivation> {
    match step.rule() {
        Rule::Have(_, lemma, _) | Rule::OrElimination(lemma, ..) | Rule::ExistsElimination(lemma, ..) => Some(lemma),
        _ => None,
    }
}

/// The same derivation, under one more hypothesis at this level.
fn weaken(derivation: &Derivation, level: usize) -> Derivation {
    let mut rule = derivation.rule().clone();
    if let Rule::Hypothesis(used) = &mut rule {
        *used += usize::from(*used >= level);
    }
    children_mut(&mut rule)
        .premises
        .into_iter()
        .for_each(|premise| *premise.derivation = weaken(premise.derivation, level));
    rule.into()
}

/// The derivation with a new step in place of `old`, if that occurs. All other steps stay shared with the original.
/// `new` is told the number of hypotheses there.
fn graft(
    derivation: &Derivation,
    old: &Derivation,
    new: &impl Fn(usize) -> Derivation,
    depth: usize,
) -> Option<Derivation> {
    if derivation.address() == old.address() {
        return Some(new(depth));
    }
    let mut rule = derivation.rule().clone();
    children_mut(&mut rule).premises.into_iter().find_map(|premise| {
        graft(premise.derivation, old, new, depth + premise.hypotheses.len()).map(|it| *premise.derivation = it)
    })?;
    Some(rule.into())
}
