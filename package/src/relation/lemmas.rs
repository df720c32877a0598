//! The rules of a relation, its induction and its inversion, from its trees.

use std::slice::from_ref;

use hae_kernel::{Binder, Budget, Case, Derivation, Error, Expression, Formula, Head, Limits, Name, Parameter, Rule};
use hae_kernel::{Side, Sort, Term, Theorem, deep};
use hae_sequent::build::*;
use hae_sequent::constructors::built_otherwise;
use hae_sequent::{Context, abstracted};

use super::trees::{Check, Evidence, Trees};
use super::zero::{all_zero, fault, has_passed, is_zero, one_zero, passes, sum};
use super::{Clause, Lead};
use crate::Generic;

/// The rules, and then induction and inversion.
pub fn derive(trees: &Trees, limits: Limits) -> Result<Vec<Theorem>, Error> {
    let (written, budget) = (trees.written, &mut Budget::new(limits));
    let check = |name: Name, property: Option<Parameter>, (statement, derivation)| {
        let parameters: Vec<Parameter> = written.parameters.iter().cloned().chain(property).collect();
        let theorem = Theorem::check(name, &parameters, statement, derivation, limits)?;
        theorem.declare(written.variables.to_vec(), Vec::new(), limits);
        Ok::<_, Error>(theorem)
    };
    let given = variables(&trees.arguments, 0);
    let itself = lambdas(&trees.arguments, abstracted(&trees.holds(&given), &given));
    let (mut theorems, mut clauses) = (Vec::new(), Vec::new());
    for (index, (name, statement)) in written.rules.iter().enumerate() {
        let statement = statement.instantiate_parameters(from_ref(written.itself), from_ref(&itself), budget)?;
        clauses.push(Clause::of(&statement));
        theorems.push(check(name.clone(), None, (statement, introduction(trees, index)))?);
    }
    let (name, principles) = (written.itself.name(), Principles { trees, clauses });
    let property = Parameter::new("P", written.itself.domain().to_vec(), Sort::Prop)?;
    theorems.push(check(format!("{name}_induction").into(), Some(property.clone()), principles.induction(&property))?);
    let goal = Parameter::new("P", Vec::new(), Sort::Prop)?;
    theorems.push(check(format!("{name}_inversion").into(), Some(goal.clone()), principles.inversion(&goal))?);
    Ok(theorems)
}

/// What a derivation of [`Trees::derives`] says of the count, and of the other premises if there are any.
fn halves(trees: &Trees, derives: Derivation) -> (Derivation, Option<Derivation>) {
    match trees.place() {
        Some(_) => (project(Side::Left, derives.clone()), Some(project(Side::Right, derives))),
        None => (derives, None),
    }
}

/// What the premises of a rule bring to its node.
#[derive(Default)]
struct Gathered {
    fields: Vec<Term>,
    /// That each summand of the premises is zero.
    zeros: Vec<Derivation>,
    /// The premises that are stated beside the count, and for each subtree that its own hold everywhere.
    beside: Vec<Derivation>,
    below: Vec<Derivation>,
}

impl Gathered {
    fn add(&mut self, check: &Check, proof: Derivation, scope: &mut Vec<Term>, context: &mut Context) {
        deep(|| match check {
            Check::Test(count) => self.zeros.push(context.have(passes(&count.instantiate(scope), proof, context))),
            Check::Count(_) => self.zeros.push(proof),
            Check::Exists(binder, body) => {
                let (witness, proof) = context.unpack(proof, binder);
                self.fields.push(witness.clone());
                scope.push(witness);
                self.add(body, proof, scope, context);
                scope.pop();
            }
            Check::Both(first, second) => {
                self.add(first, project(Side::Left, proof.clone()), scope, context);
                self.add(second, project(Side::Right, proof), scope, context);
            }
        })
    }
}

/// A rule builds a node.
fn introduction(trees: &Trees, index: usize) -> Derivation {
    let (rule, mut context, mut premises) = (&trees.rules[index], Context::default(), Vec::new());
    let mut own = Vec::new();
    for lead in &rule.clause.leads {
        match lead {
            Lead::Variable => own.push(context.introduce(&rule.clause.variables[own.len()])),
            Lead::Premise => premises.push(context.assume()),
            Lead::Half(_) => {}
        }
    }
    let mut gathered = Gathered { fields: own.clone(), ..Gathered::default() };
    for (evidence, proof) in rule.evidence.iter().zip(premises) {
        match evidence {
            Evidence::Subtree(_) => {
                let (subtree, derives) = context.unpack(proof, &Binder::new("premise", trees.sort.clone()));
                let (zero, everywhere) = halves(trees, derives);
                gathered.fields.push(subtree);
                gathered.zeros.push(zero);
                gathered.below.extend(everywhere);
            }
            Evidence::Checked(check) => gathered.add(check, proof, &mut own.clone(), &mut context),
            Evidence::Beside => gathered.beside.push(proof),
        }
    }
    let (node, arguments) =
        (trees.sort.construct(index, &gathered.fields), rule.clause.concludes(trees.arguments.len(), &own));
    let agrees = |it: &Term| passes(&fault(Expression::equal(it.clone(), it.clone())), reflexivity(), &context);
    let zeros = arguments.iter().map(agrees).chain(gathered.zeros.iter().cloned()).collect();
    let counted = all_zero(&trees.summands(rule, &gathered.fields, &arguments), zeros);
    let everywhere = trees.place().map(|place| everywhere(trees, index, &node, place, &gathered, context.under(0, 0)));
    context.close(Rule::ExistsIntroduction(node, everywhere.into_iter().fold(counted, pair)).into())
}

/// That the premises beside the count hold at each place of a new node.
fn everywhere(
    trees: &Trees,
    index: usize,
    node: &Term,
    place: &Binder,
    gathered: &Gathered,
    mut context: Context,
) -> Derivation {
    let (variable, sort) = (context.introduce(place), &place.sort);
    let motive = trees.premises_at(&trees.node(node, &hole(sort)).unwrap_or_else(|| node.clone()));
    let inside = context.under(0, 1);
    let at_node = |index: Option<usize>| {
        let mut own = gathered.beside.iter();
        let of_rules = trees.rules.iter().enumerate().flat_map(|(other, rule)| rule.beside().map(move |_| other));
        let conjunct = |other| match (Some(other) == index).then(|| own.next()).flatten() {
            Some(premise) => assuming(premise.clone()),
            None => assuming(absurd(built_otherwise(inside.next()))),
        };
        pairs(of_rules.map(conjunct).collect::<Vec<_>>())
    };
    let case = |constructor: usize| {
        let rest = variables(&from_ref(place)[..constructor.min(1)], context.variables);
        let proof = match constructor.checked_sub(1).map(|premise| gathered.below.get(premise)) {
            None => at_node(Some(index)),
            Some(Some(below)) => applied(below.clone(), &rest, []),
            Some(None) => at_node(None),
        };
        let back = symmetry(&variable, &sort.construct(constructor, &rest), context.next());
        let body = rewrite(sort, motive.clone(), back, proof);
        Case { fields: vec!["rest".into(); rest.len()], hypotheses: vec!["h".into()], body }
    };
    let by_place = Rule::Match(variable.clone(), (0..sort.constructor_count()).map(case).collect()).into();
    context.close(by_place)
}

struct Principles<'a> {
    trees: &'a Trees<'a>,
    /// The rules as they are stated, with the relation itself in them.
    clauses: Vec<Clause>,
}

/// What a faultless node says.
struct Contents {
    /// Each argument equals what the rule concludes.
    equations: Vec<Derivation>,
    premises: Vec<Derivation>,
    /// For each subtree, its arguments and that it derives them.
    subtrees: Vec<(Vec<Term>, Derivation)>,
}

impl Principles<'_> {
    fn induction(&self, property: &Parameter) -> (Formula, Derivation) {
        let (trees, count) = (self.trees, self.trees.arguments.len());
        let holds = |arguments: &[Term]| Expression::new(Head::Parameter(property.clone()), arguments.to_vec());
        let formulas = self.case_formulas(0, |index, own| {
            let smaller = trees.rules[index].evidence.iter().filter_map(|evidence| match evidence {
                Evidence::Subtree(arguments) => Some(holds(arguments).instantiate(own)),
                _ => None,
            });
            let premises = self.clauses[index].premises.iter().map(|premise| premise.instantiate(own));
            (premises.chain(smaller).collect(), holds(&self.clauses[index].concludes(count, own)))
        });
        let mut context = Context::default();
        let cases: Vec<Derivation> = formulas.iter().map(|_| context.assume()).collect();

        let by_tree = self.by_rule(&context, |index, fields, mut inner| {
            let subtrees = fields.iter().filter(|field| *field.sort() == trees.sort).count();
            let first = inner.hypotheses;
            inner = inner.under(0, subtrees);
            let (given, derives) = (inner.introduce_all(&trees.arguments), inner.assume());
            let body = self.taking_apart(index, fields, &given, derives, &mut inner, |own, contents| {
                let smaller = contents.subtrees.into_iter().zip(first..);
                let smaller =
                    smaller.map(|((arguments, derives), level)| applied(hypothesis(level), &arguments, [derives]));
                let mut proof = self.taking(&cases[index], own, contents.premises.into_iter().chain(smaller).collect());
                let mut arguments = self.clauses[index].concludes(count, own);
                for (position, equation) in contents.equations.into_iter().enumerate() {
                    let (wanted, sort) = (&given[position], given[position].sort());
                    let derived = std::mem::replace(&mut arguments[position], hole(sort));
                    proof = rewrite(sort, holds(&arguments), symmetry(wanted, &derived, equation), proof);
                    arguments[position] = wanted.clone();
                }
                proof
            });
            (subtrees, inner.close(body))
        });
        let tree = Binder::new("derivation", trees.sort.clone());
        let binders = [from_ref(&tree), &trees.arguments].concat();
        let all = variables(&binders, 0);
        let lemma = for_all(&binders, &all, &Expression::implies(trees.derives(&all[0], &all[1..]), holds(&all[1..])));
        let lemma = context.have(stated(lemma, Rule::Induction(by_tree)));

        let (given, fact) = (context.introduce_all(&trees.arguments), context.assume());
        let (witness, derives) = context.unpack(fact, &tree);
        let conclusion = for_all(&trees.arguments, &given, &Expression::implies(trees.holds(&given), holds(&given)));
        let proof = applied(lemma, &[from_ref(&witness), &given].concat(), [derives]);
        (implying(&formulas, conclusion), context.close(proof))
    }

    fn inversion(&self, goal: &Parameter) -> (Formula, Derivation) {
        let (trees, goal, mut context) = (self.trees, goal.as_value(), Context::default());
        let (given, fact) = (context.introduce_all(&trees.arguments), context.assume());
        let formulas = self.case_formulas(given.len(), |index, own| {
            let pairs = given.iter().cloned().zip(self.clauses[index].concludes(given.len(), own));
            let premises = self.clauses[index].premises.iter().map(|premise| premise.instantiate(own));
            (pairs.map(|(wanted, derived)| Expression::equal(wanted, derived)).chain(premises).collect(), goal.clone())
        });
        let cases: Vec<Derivation> = formulas.iter().map(|_| context.assume()).collect();
        let (tree, derives) = context.unpack(fact, &Binder::new("derivation", trees.sort.clone()));
        let motive = abstracted(&trees.derives(&tree, &given), from_ref(&tree));
        let by_tree = self.by_rule(&context, |index, fields, inner| {
            let (derives, mut inner) =
                (rewrite(&trees.sort, motive.clone(), inner.next(), derives.clone()), inner.under(0, 1));
            let derives = inner.have(derives);
            let body = self.taking_apart(index, fields, &given, derives, &mut inner, |own, contents| {
                self.taking(&cases[index], own, [contents.equations, contents.premises].concat())
            });
            (1, inner.close(body))
        });
        let statement = Expression::implies(trees.holds(&given), implying(&formulas, goal));
        (for_all(&trees.arguments, &given, &statement), context.close(Rule::Match(tree, by_tree).into()))
    }

    /// The case of each rule, from its premises and its conclusion over variables from level `first` on.
    fn case_formulas(&self, first: usize, parts: impl Fn(usize, &[Term]) -> (Vec<Formula>, Formula)) -> Vec<Formula> {
        let formula = |(index, clause): (usize, &Clause)| {
            let own = variables(&clause.variables, first);
            let (mut premises, conclusion) = parts(index, &own);
            premises.extend(clause.is_delayed(premises.len()).then(|| Expression::truth(true)));
            for_all(&clause.variables, &own, &implying(&premises, conclusion))
        };
        self.clauses.iter().enumerate().map(formula).collect()
    }

    fn taking(&self, case: &Derivation, own: &[Term], mut premises: Vec<Derivation>) -> Derivation {
        premises.extend((own.is_empty() && premises.is_empty()).then(|| Rule::Truth.into()));
        applied(case.clone(), own, premises)
    }

    /// A case for each constructor. `prove` has the fields in scope, and says how many hypotheses its rule binds.
    fn by_rule(&self, context: &Context, prove: impl Fn(usize, &[Term], Context) -> (usize, Derivation)) -> Vec<Case> {
        let case = |index: usize| {
            let binders = self.trees.rules.get(index).map_or(&[][..], |rule| &rule.fields);
            let (count, body) = prove(index, &variables(binders, context.variables), context.under(binders.len(), 0));
            Case {
                fields: binders.iter().map(|it| it.name.clone()).collect(),
                hypotheses: vec!["h".into(); count],
                body,
            }
        };
        (0..self.trees.sort.constructor_count()).map(case).collect()
    }

    /// Goes on with the variables and the contents of a node that `derives` the arguments.
    fn taking_apart(
        &self,
        index: usize,
        fields: &[Term],
        arguments: &[Term],
        derives: Derivation,
        context: &mut Context,
        rest: impl FnOnce(&[Term], Contents) -> Derivation,
    ) -> Derivation {
        let (trees, (counted, everywhere)) = (self.trees, halves(self.trees, derives));
        let Some(rule) = trees.rules.get(index) else {
            return absurd(refuted(is_zero(&Expression::natural(1)), counted));
        };
        let summands = trees.summands(rule, fields, arguments);
        let counted = context.have(stated(is_zero(&sum(&summands)), counted));
        let (own, witnesses) = fields.split_at(rule.clause.variables.len());
        let mut reader = Reader { summands: &summands, read: 0, counted, witnesses: witnesses.iter(), context };

        let equations = arguments.iter().map(|_| reader.test()).collect();
        let mut contents = Contents { equations, premises: Vec::new(), subtrees: Vec::new() };
        let all_beside = trees.rules.iter().flat_map(|rule| rule.beside()).count();
        let mut beside = trees.rules[..index].iter().flat_map(|rule| rule.beside()).count()..;
        let at = |place: Term| everywhere.clone().map(|everywhere| applied(everywhere, &[place], []));
        for evidence in &rule.evidence {
            contents.premises.extend(match evidence {
                Evidence::Subtree(derived) => {
                    let below = trees.place().and_then(|place| {
                        let mut inner = reader.context.under(0, 0);
                        let rest = inner.introduce(place);
                        Some(inner.close(at(place.sort.construct(contents.subtrees.len() + 1, &[rest]))?))
                    });
                    let derives = below.into_iter().fold(reader.zero(), pair);
                    contents.subtrees.push((derived.iter().map(|it| it.instantiate(own)).collect(), derives.clone()));
                    Some(reader.witness(|_| derives))
                }
                Evidence::Checked(check) => Some(reader.premise(check)),
                Evidence::Beside => {
                    let here = trees.place().and_then(|place| at(place.sort.construct(0, &[])));
                    here.zip(beside.next()).map(|(all, own)| apply(conjunct(own, all_beside, all), reflexivity()))
                }
            });
        }
        rest(own, contents)
    }
}

/// Reads the summands and the witnesses of a faultless node, in order.
struct Reader<'a> {
    summands: &'a [Term],
    read: usize,
    /// That their sum is zero.
    counted: Derivation,
    witnesses: std::slice::Iter<'a, Term>,
    context: &'a Context,
}

impl Reader<'_> {
    fn zero(&mut self) -> Derivation {
        self.read += 1;
        one_zero(self.summands, self.read - 1, self.counted.clone())
    }

    fn test(&mut self) -> Derivation {
        has_passed(&self.summands[self.read], self.zero(), self.context)
    }

    fn witness(&mut self, body: impl FnOnce(&mut Self) -> Derivation) -> Derivation {
        let witness = self.witnesses.next();
        witness.into_iter().fold(body(self), |body, witness| Rule::ExistsIntroduction(witness.clone(), body).into())
    }

    fn premise(&mut self, check: &Check) -> Derivation {
        deep(|| match check {
            Check::Test(_) => self.test(),
            Check::Count(_) => self.zero(),
            Check::Exists(_, body) => self.witness(|reader| reader.premise(body)),
            Check::Both(first, second) => pair(self.premise(first), self.premise(second)),
        })
    }
}
