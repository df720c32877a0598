//! The derivation trees of a relation.
//!
//! A node has the variables of its rule, and then the witnesses and the subtrees of its premises. `faults(tree, x…)`
//! counts what is wrong with it as a derivation of `R(x…)`. So if every premise is Σ⁰₁, `R(x…)` is
//! `exists tree. faults(tree, x…) = 0`, and is Σ⁰₁ too.
//!
//! No term can hold the proof of any other premise. With those, the formula adds that they hold at the node at every place.

use hae_kernel::{Binder, Budget, Constructor, DataType, Definition, Error, Expression, Field, Formula, Head, Limits};
use hae_kernel::{Parameter, Sort, Term, deep, is_decidable};
use hae_sequent::build::{conjunction, for_all, lambdas, variables};
use hae_sequent::constructors::{field, is_built_by};
use hae_sequent::{abstracted, exposed};

use super::zero::{fault, is_zero, sum};
use super::{Clause, Written, is_derivation};
use crate::function::Lemmas;
use crate::{Function, Generic, Role};

/// How a node shows that a premise holds.
pub enum Evidence {
    /// It is the relation itself, on these arguments, and has a subtree.
    Subtree(Vec<Term>),
    Checked(Check),
    /// It does not: the premise is stated beside the count.
    Beside,
}

/// A Σ⁰₁ formula. Each term stands under the rule's variables and then the witnesses around it.
pub enum Check {
    /// The [`fault`] of a decidable formula.
    Test(Term),
    /// The count of another relation.
    Count(Term),
    Exists(Binder, Box<Check>),
    Both(Box<Check>, Box<Check>),
}

pub struct Rule {
    pub clause: Clause,
    /// One for each premise.
    pub evidence: Vec<Evidence>,
    pub fields: Vec<Binder>,
}

pub struct Trees<'a> {
    pub written: &'a Written<'a>,
    /// Any constructor after theirs derives nothing. It keeps the sort inhabited, and stands at a place with no node.
    pub rules: Vec<Rule>,
    pub sort: Sort,
    pub arguments: Vec<Binder>,
    faults: Definition,
    /// `node(tree, place)`, if some premise is stated beside the count.
    node: Option<Definition>,
    pub predicate: Definition,
}

impl Check {
    fn of(formula: &Formula, budget: &mut Budget) -> Result<Option<Check>, Error> {
        budget.spend(64 + formula.size().min(65_536))?;
        if is_decidable(formula, budget)? {
            return Ok(Some(Check::Test(fault(formula.clone()))));
        }
        let opened = exposed(formula.clone(), budget)?;
        let mut part = |part| deep(|| Check::of(part, budget)).map(|check| check.map(Box::new));
        Ok(match (opened.head(), opened.parts()) {
            (Head::Exists(binder), [body]) if is_derivation(&binder.sort) => {
                let count = || Box::new(Check::Count(body.parts()[0].clone()));
                (*body.head() == Head::Equal).then(|| Check::Exists(binder.clone(), count()))
            }
            (Head::Exists(binder), [body]) => part(body)?.map(|body| Check::Exists(binder.clone(), body)),
            (Head::And, [first, second]) => part(first)?.zip(part(second)?).map(|(one, other)| Check::Both(one, other)),
            _ => None,
        })
    }

    fn add_witnesses(&self, fields: &mut Vec<Binder>) {
        deep(|| match self {
            Check::Test(_) | Check::Count(_) => {}
            Check::Exists(binder, body) => {
                fields.push(binder.clone());
                body.add_witnesses(fields);
            }
            Check::Both(first, second) => [first, second].into_iter().for_each(|part| part.add_witnesses(fields)),
        })
    }

    fn add_summands(&self, scope: &mut Vec<Term>, fields: &mut dyn Iterator<Item = &Term>, summands: &mut Vec<Term>) {
        deep(|| match self {
            Check::Test(count) | Check::Count(count) => summands.push(count.instantiate(scope)),
            Check::Exists(_, body) => {
                scope.extend(fields.next().cloned());
                body.add_summands(scope, fields, summands);
                scope.pop();
            }
            Check::Both(first, second) => {
                [first, second].into_iter().for_each(|part| part.add_summands(scope, fields, summands));
            }
        })
    }
}

impl Rule {
    fn subtrees(&self) -> usize {
        self.evidence.iter().filter(|evidence| matches!(evidence, Evidence::Subtree(_))).count()
    }

    /// The premises that are stated beside the count.
    pub fn beside(&self) -> impl Iterator<Item = &Formula> {
        let both = self.clause.premises.iter().zip(&self.evidence);
        both.filter_map(|(premise, evidence)| matches!(evidence, Evidence::Beside).then_some(premise))
    }

    /// The faults of a node with these fields: one summand for each of the `arguments`, and then those of the premises.
    fn summands(&self, fields: &[Term], arguments: &[Term], count: impl Fn(Vec<Term>) -> Term) -> Vec<Term> {
        let (own, rest) = fields.split_at(self.clause.variables.len());
        let pairs = arguments.iter().cloned().zip(self.clause.concludes(arguments.len(), own));
        let mut summands: Vec<Term> = pairs.map(|(given, derived)| fault(Expression::equal(given, derived))).collect();
        let mut rest = rest.iter();
        for evidence in &self.evidence {
            match evidence {
                Evidence::Subtree(derived) => {
                    let derived = derived.iter().map(|argument| argument.instantiate(own));
                    summands.push(count(rest.next().cloned().into_iter().chain(derived).collect()));
                }
                Evidence::Checked(check) => check.add_summands(&mut own.to_vec(), &mut rest, &mut summands),
                Evidence::Beside => {}
            }
        }
        summands
    }
}

impl<'a> Trees<'a> {
    pub fn of(written: &'a Written<'a>, limits: Limits) -> Result<Self, Error> {
        let (name, budget) = (written.itself.name(), &mut Budget::new(limits));
        let (mut rules, mut constructors) = (Vec::new(), Vec::new());
        for (name, statement) in written.rules {
            let (clause, mut evidence) = (Clause::of(statement), Vec::new());
            let mut fields: Vec<Option<Binder>> = clause.variables.iter().cloned().map(Some).collect();
            for premise in &clause.premises {
                evidence.push(if matches!(premise.head(), Head::Parameter(own) if own == written.itself) {
                    fields.push(None);
                    Evidence::Subtree(premise.parts().to_vec())
                } else if let Some(check) = Check::of(premise, budget)? {
                    let mut witnesses = Vec::new();
                    check.add_witnesses(&mut witnesses);
                    fields.extend(witnesses.into_iter().map(Some));
                    Evidence::Checked(check)
                } else {
                    Evidence::Beside
                });
            }
            let sorts = fields.iter().map(|it| it.as_ref().map_or(Field::Recursive, |it| Field::Of(it.sort.clone())));
            constructors.push(Constructor { name: name.clone(), fields: sorts.collect() });
            rules.push((Rule { clause, evidence, fields: Vec::new() }, fields));
        }
        let has_beside = rules.iter().any(|(rule, _)| rule.beside().next().is_some());
        if has_beside || rules.iter().all(|(rule, _)| rule.subtrees() > 0) {
            constructors.push(Constructor { name: format!("no_{name}").into(), fields: Vec::new() });
        }
        let data = DataType::new(name.clone(), constructors)?;
        data.declare(written.variables.to_vec(), Role::Derivation, limits);
        let sort = Sort::Data(data);
        let named = |(rule, fields): (Rule, Vec<Option<Binder>>)| {
            let fields = fields.into_iter().map(|it| it.unwrap_or_else(|| Binder::new("premise", sort.clone())));
            Rule { fields: fields.collect(), ..rule }
        };
        let rules: Vec<Rule> = rules.into_iter().map(named).collect();
        let arguments: Vec<Binder> = written.itself.domain().iter().map(|it| Binder::new("x", it.clone())).collect();

        let define = |name: String, parameters: &[Parameter], binders: &[Binder], body: &Expression, traits| {
            let body = abstracted(body, &variables(binders, 0));
            let definition = Definition::new(name, parameters, binders.to_vec(), None, body, limits)?;
            definition.declare(written.variables.to_vec(), traits, limits);
            Ok::<_, Error>(definition)
        };
        let tree = Binder::new("derivation", sort.clone());
        let binders = [std::slice::from_ref(&tree), &arguments].concat();
        let all = variables(&binders, 0);
        let count = |parts| Expression::new(Head::Recurse(Sort::Nat), parts);
        let body = by_rule(&rules, &all[0], all.len(), Expression::natural(1), |rule, fields| {
            sum(&rule.summands(fields, &all[1..], count))
        });
        // A function takes no formula for a parameter, and no test mentions one.
        let functions = Vec::from_iter(written.parameters.iter().filter(|it| *it.result() != Sort::Prop).cloned());
        let faults = define(format!("{name}_faults"), &functions, &binders, &body, Function::default())?;
        let node = has_beside.then(|| {
            let binders = [tree.clone(), Binder::new("place", places(written, &rules, limits)?)];
            define(
                format!("{name}_node"),
                &[],
                &binders,
                &node_at(&rules, &variables(&binders, 0)),
                Function::default(),
            )
        });
        let (node, predicate) = (node.transpose()?, faults.clone());
        let mut trees = Trees { written, rules, sort, arguments, faults, node, predicate };
        let all = variables(&[&trees.arguments, std::slice::from_ref(&tree)].concat(), 0);
        let (given, own) = all.split_at(trees.arguments.len());
        let body = Expression::exists(tree, abstracted(&trees.derives(&own[0], given), own));
        let traits = Function { lemmas: Some(Lemmas::default()), ..Function::default() };
        trees.predicate = define(name.to_string(), written.parameters, &trees.arguments, &body, traits)?;
        trees.faults.traits().map(|traits| traits.tests.get_or_init(|| trees.predicate.way_back()));
        Ok(trees)
    }

    /// `R(arguments)`
    pub fn holds(&self, arguments: &[Term]) -> Formula {
        call(&self.predicate, arguments.to_vec())
    }

    /// That `tree` derives `R(arguments)`.
    pub fn derives(&self, tree: &Term, arguments: &[Term]) -> Formula {
        let counted = is_zero(&call(&self.faults, [std::slice::from_ref(tree), arguments].concat()));
        let Some((node, binder)) = self.node.as_ref().zip(self.place()) else { return counted };
        let place = variables(std::slice::from_ref(binder), tree.variable_range());
        let everywhere = self.premises_at(&call(node, vec![tree.clone(), place[0].clone()]));
        Expression::and(counted, for_all(std::slice::from_ref(binder), &place, &everywhere))
    }

    /// The variable for a place in a tree, which is `here` or is below one of the premises.
    pub fn place(&self) -> Option<&Binder> {
        self.node.as_ref().map(|node| &node.arguments()[1])
    }

    pub fn node(&self, tree: &Term, place: &Term) -> Option<Term> {
        self.node.as_ref().map(|node| call(node, vec![tree.clone(), place.clone()]))
    }

    /// A conjunct for each premise that is stated beside the count: it holds if the node is of its rule.
    pub fn premises_at(&self, node: &Term) -> Formula {
        let mut conjuncts = Vec::new();
        for (index, rule) in self.rules.iter().enumerate().filter(|(_, rule)| rule.beside().next().is_some()) {
            let own: Vec<Term> =
                (0..rule.clause.variables.len()).map(|position| field(node, index, position)).collect();
            conjuncts
                .extend(rule.beside().map(|it| Expression::implies(is_built_by(node, index), it.instantiate(&own))));
        }
        conjunction(conjuncts)
    }

    pub fn summands(&self, rule: &Rule, fields: &[Term], arguments: &[Term]) -> Vec<Term> {
        rule.summands(fields, arguments, |parts| call(&self.faults, parts))
    }
}

fn call(definition: &Definition, arguments: Vec<Term>) -> Expression {
    let values = definition.parameters().iter().map(Parameter::as_value);
    Expression::new(Head::Call(definition.clone()), values.chain(arguments))
}

/// A `match` on a tree. The fields of each rule are the variables from level `first` on.
fn by_rule(rules: &[Rule], tree: &Term, first: usize, otherwise: Term, arm: impl Fn(&Rule, &[Term]) -> Term) -> Term {
    let arms = rules.iter().map(|rule| {
        let fields = variables(&rule.fields, first);
        lambdas(&rule.fields, abstracted(&arm(rule, &fields), &fields))
    });
    let rest = (rules.len() < tree.sort().constructor_count()).then_some(otherwise);
    Expression::new(Head::Match, [tree.clone()].into_iter().chain(arms).chain(rest))
}

fn places(written: &Written, rules: &[Rule], limits: Limits) -> Result<Sort, Error> {
    let name = written.itself.name();
    let here = Constructor { name: format!("{name}_root").into(), fields: Vec::new() };
    let below = |number| Constructor { name: format!("{name}_premise{number}").into(), fields: vec![Field::Recursive] };
    let most = rules.iter().map(Rule::subtrees).max().unwrap_or(0);
    let data = DataType::new(format!("{name}_place"), [here].into_iter().chain((1..=most).map(below)).collect())?;
    data.declare(Vec::new(), Role::Declared, limits);
    Ok(Sort::Data(data))
}

/// The body of `node(tree, place)`.
fn node_at(rules: &[Rule], arguments: &[Term]) -> Term {
    let (tree, place) = (&arguments[0], &arguments[1]);
    let nothing = tree.sort().construct(rules.len(), &[]);
    by_rule(rules, tree, arguments.len(), nothing.clone(), |_, fields| {
        let subtrees: Vec<&Term> = fields.iter().filter(|field| field.sort() == tree.sort()).collect();
        hae_sequent::build::matching(place, |index, rest| match index.checked_sub(1).map(|it| subtrees.get(it)) {
            None => tree.clone(),
            Some(Some(&subtree)) => {
                Expression::new(Head::Recurse(tree.sort().clone()), [subtree.clone(), rest[0].clone()])
            }
            Some(None) => nothing.clone(),
        })
    })
}
