//! Definitions: why they are total, and what they unfold to.

use hae_kernel::{Definition, Head, Parameter, Sort};

use super::formation::NaiveFormation;
use super::tree::{Binding, Substitution, Tree, Variable};
use super::{Checked, Naive, Refusal, require};
use crate::case::Recipe;

pub struct Meaning {
    pub arguments: Vec<Variable>,
    /// With the guards written out, and each recursive call an ordinary one.
    pub body: Tree,
    /// The same with no predicate.
    pub expanded_body: Tree,
    pub unfolding: Unfolding,
}

/// When conversion may unfold an open call.
#[derive(Clone, Copy)]
pub enum Unfolding {
    Always,
    OnConstructor(usize),
    Never,
}

impl Naive {
    /// Checks a recipe, which then gives `definition` its meaning.
    pub fn define(&mut self, recipe: &Recipe, definition: &Definition) -> Checked {
        let arguments: Vec<Variable> = recipe.arguments.iter().map(|binder| Variable::fresh(&binder.sort)).collect();
        let domain: Vec<Sort> = arguments.iter().map(|argument| argument.sort.clone()).collect();
        require(!domain.contains(&Sort::Prop), "an argument stands for a formula")?;
        let mut scope = NaiveFormation::new(self, &recipe.parameters)?;
        scope.bound = arguments.clone();
        let measure = recipe.measure.as_ref().map(|measure| numbers(scope.term(measure)?)).transpose()?;
        let result = definition.result();
        require(*result != Sort::Prop || measure.is_none(), "a predicate has a measure")?;
        scope.recursion = (*result != Sort::Prop).then(|| (domain, result.clone()));
        let body = scope.of_sort(&recipe.body, result)?;

        let unfolding = match &measure {
            Some(_) => Unfolding::Never,
            None if !body.has_head(|head| matches!(head, Head::Recurse(_))) => Unfolding::Always,
            None => (0..arguments.len())
                .find(|&position| descends(&body, position, &arguments[position], &[]))
                .map(Unfolding::OnConstructor)
                .ok_or(Refusal::Wrong("the recursion is not structural"))?,
        };
        let body = body.rewrite(&|head, parts| {
            let Head::Recurse(_) = head else { return Tree::Apply(head.clone(), parts) };
            let values = recipe.parameters.iter().map(itself);
            let call = Tree::Apply(Head::Call(definition.clone()), values.chain(parts.iter().cloned()).collect());
            let Some(measure) = &measure else { return call };
            let at_call = |number: &Tree| {
                let variables = arguments.iter().cloned().zip(parts.iter().cloned()).collect();
                Substitution { variables, parameters: Vec::new() }.apply(number)
            };
            let drops = comes_before(&measure.iter().map(at_call).collect::<Vec<_>>(), measure);
            Tree::apply(Head::If, [&drops, &call, &Tree::default_of(result)])
        });
        let expanded_body = self.expand_predicates(&body);
        self.definitions.insert(definition.clone(), Meaning { arguments, body, expanded_body, unfolding });
        Ok(())
    }

    /// The body, for a call with these values of the parameters and then these arguments.
    pub(super) fn unfold(&self, definition: &Definition, parts: &[Tree]) -> Tree {
        let meaning = &self.definitions[definition];
        let (values, arguments) = parts.split_at(definition.parameters().len());
        let parameters = definition.parameters().iter().cloned().zip(values.iter().cloned()).collect();
        let variables = meaning.arguments.iter().cloned().zip(arguments.iter().cloned()).collect();
        Substitution { variables, parameters }.apply(&meaning.body)
    }

    /// Unfolds predicates until the formula shows its connective.
    pub(super) fn expose(&self, formula: &Tree) -> Tree {
        match formula {
            Tree::Apply(Head::Call(predicate), parts) => self.expose(&self.unfold(predicate, parts)),
            _ => formula.clone(),
        }
    }

    pub(super) fn expand_predicates(&self, tree: &Tree) -> Tree {
        tree.rewrite(&|head, parts| match head {
            Head::Call(it) if *it.result() == Sort::Prop => self.expand_predicates(&self.unfold(it, &parts)),
            _ => Tree::Apply(head.clone(), parts),
        })
    }

    pub(super) fn is_decidable(&self, formula: &Tree) -> bool {
        fn is_bounded(formula: &Tree) -> bool {
            match formula {
                Tree::Apply(Head::And | Head::Or | Head::Implies, sides) => sides.iter().all(is_bounded),
                Tree::Apply(head, _) => !matches!(head, Head::Parameter(_)),
                _ => bounded(formula).is_some_and(|(.., body)| is_bounded(body)),
            }
        }
        is_bounded(&self.expand_predicates(formula))
    }
}

/// For a bounded quantifier, its limit, whether that is in its range, and what it says of the numbers that are.
pub fn bounded(formula: &Tree) -> Option<(&Tree, bool, &Tree)> {
    let Tree::Bind(binding, variable, inner) = formula else { return None };
    let [range, body] = inner.under(if *binding == Binding::Forall { &Head::Implies } else { &Head::And })? else {
        return None;
    };
    let Tree::Apply(relation @ (Head::Less | Head::LessEqual), sides) = range else { return None };
    let bounds = variable.sort == Sort::Nat && sides[0].is_alike(&variable.tree()) && !sides[1].mentions(variable);
    bounds.then_some((&sides[1], *relation == Head::LessEqual, body))
}

/// A measure is one number, or a constructor on several.
fn numbers(measure: Tree) -> Checked<Vec<Tree>> {
    let numbers = match measure {
        Tree::Apply(Head::Construct(..), fields) if fields.len() > 1 => fields.to_vec(),
        _ => vec![measure],
    };
    require(numbers.iter().all(|number| number.sort() == Sort::Nat), "a measure is not made of numbers")?;
    Ok(numbers)
}

/// The order of a dictionary: the first number is less, or it is the same and the rest come before.
fn comes_before(new: &[Tree], old: &[Tree]) -> Tree {
    let less = Tree::apply(Head::Less, [&new[0], &old[0]]);
    if new.len() == 1 {
        return less;
    }
    let same = Tree::apply(Head::Equal, [&new[0], &old[0]]);
    Tree::apply(Head::Or, [&less, &Tree::apply(Head::And, [&same, &comes_before(&new[1..], &old[1..])])])
}

/// `fun x, y => f(x, y)`.
fn itself(parameter: &Parameter) -> Tree {
    let variables: Vec<Variable> = parameter.domain().iter().map(Variable::fresh).collect();
    let call = Tree::Apply(Head::Parameter(parameter.clone()), variables.iter().map(Variable::tree).collect());
    variables.into_iter().rfold(call, |body, variable| Tree::Bind(Binding::Function, variable, body.into()))
}

/// Whether each recursive call passes, at `position`, a variable that a `match` has taken out of `whole`.
fn descends(tree: &Tree, position: usize, whole: &Variable, smaller: &[Variable]) -> bool {
    let is_smaller = |tree: &Tree| matches!(tree, Tree::Variable(variable) if smaller.contains(variable));
    match tree {
        Tree::Apply(Head::Recurse(_), arguments) if !is_smaller(&arguments[position]) => false,
        Tree::Apply(Head::Match, parts) if is_smaller(&parts[0]) || parts[0].is_alike(&whole.tree()) => {
            parts[1..].iter().all(|mut arm| {
                let mut smaller = smaller.to_vec();
                while let Tree::Bind(Binding::Function, field, body) = arm {
                    smaller.push(field.clone());
                    arm = body;
                }
                descends(arm, position, whole, &smaller)
            })
        }
        Tree::Apply(_, parts) => parts.iter().all(|part| descends(part, position, whole, smaller)),
        Tree::Bind(_, _, body) => descends(body, position, whole, smaller),
        _ => true,
    }
}
