//! The reduction relation of T′, one step at a time, on closed terms.
//!
//! It takes the leftmost outermost redex and does not look under a λ. It is the specification that the engines are
//! tested against, and makes no attempt to be fast.

use hae_extract::{Arm, Claim, Constant, Node, Program, Term, Variable};
use hae_kernel::{Budget, Error, Expression, Head, Limits, constructor_form, deep, evaluate};
use hae_sequent::replace_variables;
use hashbrown::HashMap;

/// What `query` answers from: a counterexample to each of some claims, with their holes filled.
pub type Counterexamples = HashMap<(Claim, Vec<Expression>), Expression>;

type Step = Result<Option<Term>, Error>;

/// The next term, or `None` for a normal form. Every term of type `State` stands for `state`.
pub fn reduce(program: &Program, term: Term, state: &Counterexamples) -> Step {
    Reducer { program, state }.inner(term)
}

/// Puts the closed term `value` for `variable`, so nothing can be captured.
fn substitute(program: &Program, term: Term, variable: Variable, value: Term, known: &mut HashMap<Term, Term>) -> Term {
    if let Some(&result) = known.get(&term) {
        return result;
    }
    let inside = |expression: &Expression| match (variable, program.node(value)) {
        (Variable::Individual(wanted), Node::Logic(value)) => {
            replace_variables(expression, |level, _| (level == wanted as usize).then(|| value.clone()))
        }
        _ => expression.clone(),
    };
    let mut part = |part: Term| deep(|| substitute(program, part, variable, value, known));
    let rebuilt = |node| program.term(node, program.type_of(term));
    let result = match program.node(term) {
        Node::Variable(other) if *other == variable => value,
        Node::Lambda(binder, body) if binder.variable != variable => rebuilt(Node::Lambda(binder.clone(), part(*body))),
        Node::Variable(_) | Node::Constant(_) | Node::Lambda(..) => term,
        Node::Apply(function, arguments) => {
            program.apply(part(*function), &arguments.iter().map(|&it| part(it)).collect::<Vec<_>>())
        }
        Node::Logic(expression) => rebuilt(Node::Logic(inside(expression))),
        Node::Canonical(formula) => rebuilt(Node::Canonical(inside(formula))),
        Node::Refutation(formula) => rebuilt(Node::Refutation(inside(formula))),
        Node::If(test, then, otherwise) => rebuilt(Node::If(part(*test), part(*then), part(*otherwise))),
        Node::Match(subject, arms) => {
            let subject = part(*subject);
            let arms = arms.iter().map(|Arm { fields, body }| {
                let is_shadowed = fields.iter().any(|field| field.variable == variable);
                Arm { fields: fields.clone(), body: if is_shadowed { *body } else { part(*body) } }
            });
            rebuilt(Node::Match(subject, arms.collect()))
        }
    };
    known.insert(term, result);
    result
}

struct Reducer<'a> {
    program: &'a Program,
    state: &'a Counterexamples,
}

impl Reducer<'_> {
    fn step(&self, term: Term) -> Step {
        let program = self.program;
        let budget = &mut Budget::new(Limits::default());
        let within = |node| program.term(node, program.type_of(term));
        Ok(match program.node(term) {
            Node::Variable(_) | Node::Lambda(..) => None,
            Node::Constant(_) | Node::Canonical(_) | Node::Refutation(_) => program.unfold(term),
            Node::Logic(_) if self.value(term).is_some() => None,
            Node::Logic(expression) => Some(program.logic(evaluate(expression, budget)?)),
            Node::If(test, then, otherwise) => match self.value(*test) {
                Some(truth) => Some(if *truth.head() == Head::True { *then } else { *otherwise }),
                None => self.inner(*test)?.map(|test| within(Node::If(test, *then, *otherwise))),
            },
            Node::Match(subject, arms) => match self.value(*subject) {
                Some(value) => constructor_form(value, budget)?.map(|(constructor, fields)| {
                    let bindings = arms[constructor].fields.iter().zip(fields).rev();
                    bindings.fold(arms[constructor].body, |body, (field, value)| {
                        substitute(program, body, field.variable, program.logic(value), &mut HashMap::new())
                    })
                }),
                None => self.inner(*subject)?.map(|subject| within(Node::Match(subject, arms.clone()))),
            },
            Node::Apply(function, arguments) => return self.application(*function, arguments),
        })
    }

    fn inner(&self, term: Term) -> Step {
        deep(|| self.step(term))
    }

    fn application(&self, function: Term, arguments: &[Term]) -> Step {
        let program = self.program;
        if let Some(function) = self.inner(function)? {
            return Ok(Some(program.apply(function, arguments)));
        }
        let contracted = match (program.node(function), arguments) {
            // An individual variable stands inside terms of the logic, so only a value can replace it.
            (Node::Lambda(binder, body), [argument, rest @ ..])
                if !matches!(binder.variable, Variable::Individual(_)) || self.value(*argument).is_some() =>
            {
                Some(program.apply(substitute(program, *body, binder.variable, *argument, &mut HashMap::new()), rest))
            }
            (Node::Constant(constant), _) => self.primitive(constant, arguments),
            _ => None,
        };
        if contracted.is_some() {
            return Ok(contracted);
        }
        for (position, &argument) in arguments.iter().enumerate() {
            if let Some(next) = self.inner(argument)? {
                return Ok(Some(
                    program.apply(function, &[&arguments[..position], &[next], &arguments[position + 1..]].concat()),
                ));
            }
        }
        Ok(None)
    }

    fn primitive(&self, constant: &Constant, arguments: &[Term]) -> Option<Term> {
        let program = self.program;
        let verdict = |claim: Claim, counterexample: Option<Term>| match counterexample {
            Some(value) => program.right(program.unit_type(), value),
            None => program.left(program.trivial(), program.sort_type(&program.claim(claim).sort)),
        };
        match (constant, arguments) {
            (Constant::First | Constant::Second, [pair, rest @ ..]) => {
                let (Constant::Pair, &[first, second]) = self.spine(*pair)? else { return None };
                Some(program.apply(if *constant == Constant::First { first } else { second }, rest))
            }
            (Constant::Case, [subject, on_left, on_right, rest @ ..]) => match self.spine(*subject)? {
                (Constant::Left, content) => Some(program.apply(*on_left, &[content, rest].concat())),
                (Constant::Right, content) => Some(program.apply(*on_right, &[content, rest].concat())),
                _ => None,
            },
            (Constant::Query(claim), [_, holes @ ..]) if holes.len() == program.claim(*claim).holes.len() => {
                let values = holes.iter().map(|&hole| self.value(hole).cloned()).collect::<Option<_>>()?;
                Some(verdict(*claim, self.state.get(&(*claim, values)).map(|value| program.logic(value.clone()))))
            }
            (Constant::Catch(claim), [holes @ .., exception]) if holes.len() == program.claim(*claim).holes.len() => {
                holes.iter().try_for_each(|&hole| self.value(hole).map(drop))?;
                Some(verdict(*claim, self.thrown(*exception, *claim, holes)?))
            }
            _ => None,
        }
    }

    /// The leftmost counterexample to a claim in an exception, once that is in normal form.
    fn thrown(&self, exception: Term, claim: Claim, holes: &[Term]) -> Option<Option<Term>> {
        match self.spine(exception)? {
            (Constant::MergeExceptions, &[left, right]) => {
                Some(self.thrown(left, claim, holes)?.or(self.thrown(right, claim, holes)?))
            }
            (Constant::Throw(thrown), [values @ .., counterexample]) => {
                values.iter().try_for_each(|&value| self.value(value).map(drop))?;
                Some((*thrown == claim && values == holes).then_some(*counterexample))
            }
            _ => None,
        }
    }

    fn spine(&self, term: Term) -> Option<(&Constant, &[Term])> {
        let Node::Apply(function, arguments) = self.program.node(term) else { return None };
        let Node::Constant(constant) = self.program.node(*function) else { return None };
        Some((constant, arguments))
    }

    fn value(&self, term: Term) -> Option<&Expression> {
        let Node::Logic(expression) = self.program.node(term) else { return None };
        (expression.is_value() || matches!(expression.head(), Head::True | Head::False)).then_some(expression)
    }
}
