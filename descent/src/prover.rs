//! Proving that the calls of one body descend.

use hae_kernel::{
    Budget, Derivation, Error, Expression, Formula, Head, Law, Limits, Name, Parameter, Rule, Side, Sort, Step, Term,
    Theorem, deep,
};
use hae_notation::Printer;
use hae_tactics::{Failure, Problem, decide};
use hashbrown::HashMap;

use crate::calls::Calls;
use crate::lemma::{Descent, Measure, drops};
use crate::marks::with_calls;
use hae_sequent::build::*;

/// The steps of search for one comparison, and for all those of a definition. No flag changes them, so neither does it
/// change what a definition means.
const STEPS_FOR_ONE: u64 = 1_000_000;
const STEPS_FOR_ALL: u64 = 30_000_000;
/// What may be computed for one comparison.
pub(crate) const GLANCE: Limits = Limits { steps: 1_000_000, number_bits: 65_536 };

/// How the descent is proved.
#[derive(Clone, Copy)]
pub enum Method<'a> {
    /// By arithmetic, within a small budget.
    Automatic,
    Tactic {
        /// Theorems that begin with a `forall` for each argument. They are listed, at the arguments.
        facts: &'a [Theorem],
        search: &'a dyn Fn(&Problem) -> Result<Derivation, Failure>,
        printer: &'a Printer<'a>,
        limits: Limits,
        budget: u64,
    },
}

/// A call whose descent was not proved.
pub struct Unproved {
    pub mark: Option<usize>,
    pub(crate) call: usize,
    /// What a tactic that was named had to say.
    pub failure: Option<Failure>,
}

/// Holds what has been found out about the calls of one body.
pub struct Prover {
    name: Name,
    pub(crate) calls: Calls,
    /// Those of the definition, and then the arbitrary function that stands for it.
    parameters: Vec<Parameter>,
    /// For each call, its conditions and its arguments in terms of that function.
    pub(crate) conditions: Vec<Vec<(Name, Formula)>>,
    arguments: Vec<Vec<Term>>,
    verdicts: HashMap<(usize, Formula), Option<Derivation>>,
    pub(crate) steps: u64,
}

impl Prover {
    pub fn new(name: &str, parameters: &[Parameter], calls: Calls) -> Result<Prover, Error> {
        let domain = calls.arguments.iter().map(|argument| argument.sort.clone()).collect();
        let itself = Parameter::new(name, domain, calls.root.term.sort().clone())?;
        let tied = |part: &Expression| {
            with_calls(part, calls.arguments.len(), |_, it| Expression::from_parts(Head::Parameter(itself.clone()), it))
        };
        let named = |condition| (Name::new_static("_"), tied(condition));
        let conditions = calls.all.iter().map(|call| call.conditions.iter().map(named).collect()).collect();
        let arguments = calls.all.iter().map(|call| call.arguments.iter().map(tied).collect()).collect();
        let (name, parameters) = (format!("{name}_descends").into(), [parameters, &[itself]].concat());
        Ok(Prover { name, calls, parameters, conditions, arguments, verdicts: HashMap::new(), steps: STEPS_FOR_ALL })
    }

    /// A lemma for each call, or else the calls that have none. A named tactic stops at its first failure.
    ///
    /// `measure` stands under the binders of the arguments.
    pub fn prove(mut self, measure: &Term, method: Method) -> Result<Descent, (Box<Prover>, Vec<Unproved>)> {
        let (measure, mut lemmas, mut unproved) = (Measure::of(measure), Vec::new(), Vec::new());
        self.steps = STEPS_FOR_ALL;
        for call in 0..self.calls.all.len() {
            match self.lemma(call, &measure, method) {
                Ok(lemma) => lemmas.push(lemma),
                Err(failure) => unproved.push(Unproved { mark: self.calls.all[call].mark, call, failure }),
            }
            if !unproved.is_empty() && matches!(method, Method::Tactic { .. }) {
                break;
            }
        }
        if unproved.is_empty() {
            Ok(Descent { calls: self.calls, measure, lemmas })
        } else {
            Err((self.into(), unproved))
        }
    }

    /// A component of a measure at a call, and at the arguments.
    pub(crate) fn sides(&self, call: usize, component: &Term) -> (Term, Term) {
        (component.instantiate(&self.arguments[call]), component.instantiate(&variables(&self.calls.arguments, 0)))
    }

    fn lemma(&mut self, call: usize, measure: &Measure, method: Method) -> Result<Theorem, Option<Failure>> {
        let (new, old): (Vec<_>, Vec<_>) = measure.0.iter().map(|component| self.sides(call, component)).unzip();
        let guard = drops(&new, &old);
        let (proof, limits) = match method {
            Method::Automatic => {
                let proof = self.by_components(call, &new, &old).or_else(|| self.decide(call, &guard));
                (proof.ok_or(None)?, Limits::default())
            }
            Method::Tactic { facts, search, printer, limits, budget } => {
                let (arguments, mut hypotheses) = (variables(&self.calls.arguments, 0), self.conditions[call].clone());
                let mut citations = Vec::new();
                for fact in facts {
                    let (formula, citation) = self.instance(fact, &arguments).map_err(refusal)?;
                    hypotheses.push((fact.name().clone(), formula));
                    citations.push(citation);
                }
                let (variables, hypotheses, listed) =
                    (&self.calls.all[call].variables[..], &hypotheses[..], facts.len());
                let printer = &printer.over(variables);
                let body = search(&Problem {
                    variables,
                    hypotheses,
                    listed,
                    goal: &guard,
                    printer,
                    limits,
                    budget,
                    classical: false,
                })?;
                (citations.into_iter().rfold(body, |body, citation| having(citation, body)), limits)
            }
        };
        let binders = &self.calls.all[call].variables;
        let conditions: Vec<_> = self.conditions[call].iter().map(|(_, condition)| condition.clone()).collect();
        let statement = for_all(binders, &variables(binders, 0), &implying(&conditions, guard));
        let proof = introducing(binders, conditions.len(), proof);
        Theorem::check(self.name.clone(), &self.parameters, statement, proof, limits).map_err(refusal)
    }

    /// A fact at the arguments. A parameter that the definition does not have gets an arbitrary value.
    fn instance(&self, fact: &Theorem, arguments: &[Term]) -> Result<(Formula, Derivation), Error> {
        let value = |parameter: &Parameter| match parameter.result() {
            _ if self.parameters.contains(parameter) => parameter.as_value(),
            Sort::Prop => lambdas(&binders_of(&parameter.as_value()), Expression::truth(true)),
            result => lambdas(&binders_of(&parameter.as_value()), result.default_value()),
        };
        let (values, budget) =
            (Vec::from_iter(fact.parameters().iter().map(value)), &mut Budget::new(Limits::default()));
        let statement = fact.statement().instantiate_parameters(fact.parameters(), &values, budget)?;
        let formula = arguments.iter().fold(&statement, |formula, _| &formula.parts()[0]).instantiate(arguments);
        Ok((formula, applied(Rule::Theorem(fact.clone(), values).into(), arguments, [])))
    }

    /// Proves a guard one comparison at a time. Where it can, it says which component drops, so no program tests that.
    fn by_components(&mut self, call: usize, new: &[Term], old: &[Term]) -> Option<Derivation> {
        let ([first, later @ ..], [before, earlier @ ..]) = (new, old) else { return None };
        let less = Expression::less(first.clone(), before.clone());
        if later.is_empty() {
            return self.decide(call, &less);
        }
        if first != before
            && let Some(proof) = self.decide(call, &less)
        {
            return Some(inject(Side::Left, proof));
        }
        let rest = deep(|| self.by_components(call, later, earlier))?;
        if first == before {
            return Some(inject(Side::Right, pair(reflexivity(), rest)));
        }
        let equal = Expression::equal(first.clone(), before.clone());
        if let Some(proof) = self.decide(call, &equal) {
            return Some(inject(Side::Right, pair(proof, rest)));
        }
        let (at_most, depth) = (Expression::less_equal(first.clone(), before.clone()), self.conditions[call].len());
        let both = pair(self.decide(call, &at_most)?, rest);
        let both = stated(Expression::and(at_most, drops(later, earlier)), both);
        let against =
            |premise| vec![Step::Premise(premise), Step::Denial, Step::Sum(vec![(1.into(), 0), (1.into(), 1)])];
        let bounds = vec![hypothesis(depth + 1), project(Side::Left, hypothesis(depth))];
        let tie = Rule::Arithmetic(equal, bounds, vec![against(0), against(1)]).into();
        let tie = inject(Side::Right, pair(tie, project(Side::Right, hypothesis(depth))));
        let order = Rule::Law(Law::Totality, vec![before.clone(), first.clone()], Vec::new()).into();
        Some(having(both, cases(order, tie, inject(Side::Left, hypothesis(depth + 1)))))
    }

    /// A proof of `goal` from the conditions of a call.
    pub(crate) fn decide(&mut self, call: usize, goal: &Formula) -> Option<Derivation> {
        let (variables, hypotheses) = (&self.calls.all[call].variables[..], &self.conditions[call][..]);
        let (printer, limits, budget) = (&Printer::default(), GLANCE, STEPS_FOR_ONE);
        let problem = Problem { variables, hypotheses, listed: 0, goal, printer, limits, budget, classical: false };
        self.verdicts.entry((call, goal.clone())).or_insert_with(|| decide(&problem, &mut self.steps)).clone()
    }
}

fn refusal(error: Error) -> Option<Failure> {
    Some(match error {
        Error::Limit(limit) => Failure::Limit(limit),
        _ => Failure::Unproved { message: format!("the kernel refused this: {error}"), details: String::new() },
    })
}
