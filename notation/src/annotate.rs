//! A checked derivation, with the formula that each of its steps concludes.

use hae_kernel::{
    Binder, Budget, Case, Delayed, Derivation, Error, Expression, Formula, Head, Limits, Name, Rule, Sort,
};
use hae_kernel::{Term, Theorem, deep, excluded_middle};

/// One step of a derivation.
pub struct Annotated {
    /// The step itself: its rule, terms and mark.
    pub derivation: Derivation,
    /// What the rule concludes. For an introduction or induction, predicates are unfolded to show the connective.
    pub conclusion: Formula,
    /// What the step below takes it to conclude, which is the same up to computation. Where that step eliminates it,
    /// predicates are unfolded to show the connective.
    pub used_as: Formula,
    /// The premises, in the order in which the rule holds them.
    pub premises: Vec<Premise>,
}

/// A premise, with what the rule pushes on the two stacks of the context for it.
pub struct Premise {
    pub variables: Vec<Binder>,
    pub hypotheses: Vec<(Name, Formula)>,
    pub step: Annotated,
}

/// Annotates the derivation of a theorem, which must have kept it. Cited theorems are not entered.
pub fn annotate_theorem(theorem: &Theorem) -> Result<Annotated, Error> {
    annotate(theorem.derivation().ok_or(Error::NoGoal)?, theorem.statement(), 0, &[])
}

/// Annotates a correct derivation of `goal`, in a context of so many `variables` and of these `hypotheses`.
pub fn annotate(
    derivation: &Derivation,
    goal: &Formula,
    variables: usize,
    hypotheses: &[Formula],
) -> Result<Annotated, Error> {
    // The kernel has done the same unfolding within its limits already.
    let budget = Budget::new(Limits { steps: u64::MAX, number_bits: usize::MAX });
    Context { variables, hypotheses: hypotheses.to_vec(), budget }.visit(derivation, Some(goal))
}

struct Context {
    variables: usize,
    hypotheses: Vec<Formula>,
    budget: Budget,
}

impl Context {
    fn visit(&mut self, derivation: &Derivation, goal: Option<&Formula>) -> Result<Annotated, Error> {
        let (conclusion, premises) = deep(|| match self.stating_rule(derivation.rule())? {
            Some(stated) => Ok(stated),
            None => self.checked_rule(derivation.rule(), goal.ok_or(Error::NoGoal)?),
        })?;
        let used_as = goal.unwrap_or(&conclusion).clone();
        Ok(Annotated { derivation: derivation.clone(), conclusion, used_as, premises })
    }

    fn stating_rule(&mut self, rule: &Rule) -> Result<Option<(Formula, Vec<Premise>)>, Error> {
        Ok(Some(match rule {
            Rule::Hypothesis(level) => {
                (self.hypotheses.get(*level).ok_or(Error::NoHypothesis(*level))?.clone(), vec![])
            }
            Rule::Theorem(theorem, values) => {
                (theorem.statement().instantiate_parameters(theorem.parameters(), values, &mut self.budget)?, vec![])
            }
            Rule::Stated(formula, premise) => (formula.clone(), vec![self.premise(premise, formula)?]),
            Rule::AndElimination(side, major) => {
                let major = self.major(major)?;
                (side.choose(sides(&major.step.used_as)?), vec![major])
            }
            Rule::ImpliesElimination(major, minor) => {
                let major = self.major(major)?;
                let (antecedent, consequent) = sides(&major.step.used_as)?;
                (consequent, vec![major, self.premise(minor, &antecedent)?])
            }
            Rule::ForallElimination(major, term) => {
                let major = self.major(major)?;
                (open(&major.step.used_as, term)?, vec![major])
            }
            Rule::Rewrite(motive, equation, premise) => {
                let equation = self.major(equation)?;
                let (from, to) = sides(&equation.step.used_as)?;
                (open(motive, &to)?, vec![equation, self.premise(premise, &open(motive, &from)?)?])
            }
            Rule::ExcludedMiddle(formula) => (excluded_middle(formula, &mut self.budget)?, vec![]),
            Rule::Law(law, arguments, premises) => {
                let (needed, conclusion) = law.instance(arguments, &mut self.budget)?;
                let premises = premises.iter().zip(&needed).map(|(premise, formula)| self.premise(premise, formula));
                (conclusion, premises.collect::<Result<_, _>>()?)
            }
            Rule::Arithmetic(conclusion, premises, _) => {
                (conclusion.clone(), premises.iter().map(|premise| self.major(premise)).collect::<Result<_, _>>()?)
            }
            _ => return Ok(None),
        }))
    }

    fn checked_rule(&mut self, rule: &Rule, goal: &Formula) -> Result<(Formula, Vec<Premise>), Error> {
        let premises = match rule {
            Rule::Compute => vec![],
            Rule::Absurdity(premise) => vec![self.premise(premise, &Expression::truth(false))?],
            Rule::Have(name, lemma, body) => {
                let lemma = Premise { variables: vec![], hypotheses: vec![], step: self.visit(lemma, None)? };
                let body = self.under(vec![], vec![(name.clone(), lemma.step.conclusion.clone())], body, goal)?;
                vec![lemma, body]
            }
            Rule::OrElimination(major, first, second) => {
                let major = self.major(major)?;
                let (left, right) = sides(&major.step.used_as)?;
                let left = self.under(vec![], vec![(first.0.clone(), left)], &first.1, goal)?;
                vec![major, left, self.under(vec![], vec![(second.0.clone(), right)], &second.1, goal)?]
            }
            Rule::ExistsElimination(major, variable, hypothesis, body) => {
                let major = self.major(major)?;
                let (binder, opened) = self.open_at_new(&major.step.used_as, variable)?;
                vec![major, self.under(vec![binder], vec![(hypothesis.clone(), opened)], body, goal)?]
            }
            Rule::Match(subject, cases) => self.cases(subject.sort(), cases, |_, built| {
                Ok((vec![Expression::equal(subject.clone(), built)], goal.clone()))
            })?,
            _ => {
                let goal = self.expose(goal)?;
                return self.introduction(rule, &goal).map(|premises| (goal, premises));
            }
        };
        Ok((goal.clone(), premises))
    }

    fn introduction(&mut self, rule: &Rule, goal: &Formula) -> Result<Vec<Premise>, Error> {
        Ok(match rule {
            Rule::AndIntroduction(first, second) => {
                let (left, right) = sides(goal)?;
                vec![self.premise(first, &left)?, self.premise(second, &right)?]
            }
            Rule::OrIntroduction(side, premise) => vec![self.premise(premise, &side.choose(sides(goal)?))?],
            Rule::ImpliesIntroduction(name, body) => {
                let (antecedent, consequent) = sides(goal)?;
                vec![self.under(vec![], vec![(name.clone(), antecedent)], body, &consequent)?]
            }
            Rule::ForallIntroduction(name, body) => {
                let (binder, opened) = self.open_at_new(goal, name)?;
                vec![self.under(vec![binder], vec![], body, &opened)?]
            }
            Rule::ExistsIntroduction(witness, premise) => vec![self.premise(premise, &open(goal, witness)?)?],
            Rule::Induction(cases) => {
                let sort = bound_sort(goal)?;
                self.cases(sort, cases, |fields, built| {
                    let smaller = fields.iter().filter(|field| field.sort() == sort).map(|field| open(goal, field));
                    Ok((smaller.collect::<Result<_, _>>()?, open(goal, &built)?))
                })?
            }
            Rule::CompleteInduction(variable, hypothesis, body) => {
                let (binder, opened) = self.open_at_new(goal, variable)?;
                let (m, n) = (Expression::bound(0, Sort::Nat), Expression::variable(self.variables, Sort::Nat));
                let guarded = Expression::implies(Expression::less(m, n), goal.parts()[0].clone());
                let earlier = Expression::forall(Binder::new("m", Sort::Nat), guarded);
                vec![self.under(vec![binder], vec![(hypothesis.clone(), earlier)], body, &opened)?]
            }
            _ => vec![],
        })
    }

    fn cases(
        &mut self,
        sort: &Sort,
        cases: &[Case],
        sequent: impl Fn(&[Term], Term) -> Result<(Vec<Formula>, Formula), Error>,
    ) -> Result<Vec<Premise>, Error> {
        let premises = cases.iter().enumerate().map(|(index, case)| {
            let sorts = sort.fields(index);
            let fields = (self.variables..).zip(&sorts).map(|(level, sort)| Expression::variable(level, sort.clone()));
            let fields: Vec<Term> = fields.collect();
            let (hypotheses, goal) = sequent(&fields, sort.construct(index, &fields))?;
            let binders = case.fields.iter().zip(sorts).map(|(name, sort)| Binder::new(name.clone(), sort)).collect();
            self.under(binders, case.hypotheses.iter().cloned().zip(hypotheses).collect(), &case.body, &goal)
        });
        premises.collect()
    }

    fn premise(&mut self, derivation: &Derivation, goal: &Formula) -> Result<Premise, Error> {
        self.under(vec![], vec![], derivation, goal)
    }

    /// A premise that states its formula, and is taken apart.
    fn major(&mut self, derivation: &Derivation) -> Result<Premise, Error> {
        let mut step = self.visit(derivation, None)?;
        step.used_as = self.expose(&step.conclusion)?;
        Ok(Premise { variables: vec![], hypotheses: vec![], step })
    }

    fn under(
        &mut self,
        variables: Vec<Binder>,
        hypotheses: Vec<(Name, Formula)>,
        derivation: &Derivation,
        goal: &Formula,
    ) -> Result<Premise, Error> {
        self.variables += variables.len();
        self.hypotheses.extend(hypotheses.iter().map(|(_, formula)| formula.clone()));
        let step = self.visit(derivation, Some(goal))?;
        self.variables -= variables.len();
        self.hypotheses.truncate(self.hypotheses.len() - hypotheses.len());
        Ok(Premise { variables, hypotheses, step })
    }

    fn expose(&mut self, formula: &Formula) -> Result<Formula, Error> {
        Ok(Delayed::from(formula.clone()).expose(&mut self.budget)?.force())
    }

    fn open_at_new(&self, quantified: &Formula, name: &Name) -> Result<(Binder, Formula), Error> {
        let sort = bound_sort(quantified)?;
        let opened = open(quantified, &Expression::variable(self.variables, sort.clone()))?;
        Ok((Binder::new(name.clone(), sort.clone()), opened))
    }
}

fn sides(formula: &Formula) -> Result<(Expression, Expression), Error> {
    let [left, right] = formula.parts() else { return Err(Error::Malformed(formula.clone())) };
    Ok((left.clone(), right.clone()))
}

fn bound_sort(quantified: &Formula) -> Result<&Sort, Error> {
    match quantified.head() {
        Head::Forall(binder) | Head::Exists(binder) => Ok(&binder.sort),
        _ => Err(Error::Malformed(quantified.clone())),
    }
}

fn open(quantified: &Expression, value: &Term) -> Result<Formula, Error> {
    let [body] = quantified.parts() else { return Err(Error::Malformed(quantified.clone())) };
    Ok(body.instantiate(std::slice::from_ref(value)))
}

impl Drop for Annotated {
    fn drop(&mut self) {
        deep(|| self.premises.clear());
    }
}
