//! The recursive calls of a body, each with the variables and the conditions around it.

use hae_kernel::{Binder, Expression, Formula, Head, Parts, Sort, Term, deep};
use hae_package::{arms, boolean, holds};
use hae_sequent::abstracted;

use crate::marks::mark_of;
use hae_sequent::build::{binders_of, matching, variables};

/// The work that one body may take, in parts visited and copied.
const MOST_WORK: usize = 4_000_000;

/// The body has too many calls, or too many ways to them.
#[derive(Clone, Copy, Debug)]
pub struct TooLarge;

/// A body taken apart down to its recursive calls. Its variables go by level, and the arguments come first.
pub struct Calls {
    pub(crate) arguments: Vec<Binder>,
    pub(crate) root: Node,
    /// Each before those in its own arguments.
    pub(crate) all: Vec<Call>,
}

pub(crate) struct Call {
    pub mark: Option<usize>,
    pub variables: Vec<Binder>,
    pub conditions: Vec<Formula>,
    pub arguments: Vec<Term>,
    /// Whether it stands in a parameter's value, where nothing is known of the variables.
    pub is_sealed: bool,
}

/// A part of the body.
pub(crate) struct Node {
    pub term: Expression,
    /// The recursive parts that are always evaluated, and the term with a loose variable for each.
    pub operands: Vec<Node>,
    pub shell: Expression,
    pub branches: Vec<Branch>,
    /// Its position among all calls, if it is one.
    pub call: Option<usize>,
    /// Whether a call in it is sealed. No rule rewrites there, so it keeps its guard in the plain equation.
    pub has_sealed: bool,
}

/// A part that stands under a binder or a condition, or is a formula.
pub(crate) struct Branch {
    /// Among the parts. There are several for the arms of a `match` that share their body.
    pub positions: Vec<usize>,
    pub variables: Vec<Binder>,
    pub condition: Option<Formula>,
    pub node: Node,
}

impl Calls {
    /// `body` stands under `arguments`, and has no guards. Its calls may be marked.
    pub fn of(arguments: &[Binder], body: &Term) -> Result<Calls, TooLarge> {
        let mut walker = Walker {
            arity: arguments.len(),
            variables: arguments.to_vec(),
            conditions: Vec::new(),
            seals: 0,
            calls: Vec::new(),
            work: MOST_WORK,
        };
        let root = walker.node(body.instantiate(&variables(arguments, 0)))?;
        Ok(Calls { arguments: arguments.to_vec(), root, all: walker.calls })
    }
}

struct Walker {
    arity: usize,
    variables: Vec<Binder>,
    conditions: Vec<Formula>,
    /// How many values of parameters enclose this place.
    seals: usize,
    calls: Vec<Call>,
    work: usize,
}

impl Walker {
    fn spend(&mut self, work: usize) -> Result<(), TooLarge> {
        self.work = self.work.checked_sub(work).ok_or(TooLarge)?;
        Ok(())
    }

    fn node(&mut self, term: Expression) -> Result<Node, TooLarge> {
        let (shell, operands, branches) = (term.clone(), Vec::new(), Vec::new());
        let mut node = Node { term, shell, operands, branches, call: None, has_sealed: false };
        if node.term.has_recursion() {
            self.spend(32 + node.term.size().min(1_024))?;
            deep(|| self.take_apart(&mut node))?;
            let mut children = node.operands.iter().chain(node.branches.iter().map(|branch| &branch.node));
            node.has_sealed |= children.any(|child| child.has_sealed);
        }
        Ok(node)
    }

    fn take_apart(&mut self, node: &mut Node) -> Result<(), TooLarge> {
        let term = node.term.clone();
        let next = |sort: &Sort| Expression::variable(self.variables.len(), sort.clone());
        match (term.head(), term.parts()) {
            (head @ (Head::If | Head::And | Head::Or | Head::Implies), [test, rest @ ..]) => {
                node.branches.push(self.branch(vec![0], Vec::new(), None, test.clone())?);
                // With a guard left in it, the test would not be the one that the lemmas speak of.
                let is_usable = !node.branches[0].node.has_sealed;
                for (position, part) in (1..).zip(rest) {
                    let is_denied = position == 2 || *head == Head::Or;
                    let condition = if is_denied { Expression::negation(test.clone()) } else { test.clone() };
                    let condition = is_usable.then_some(condition);
                    node.branches.push(self.branch(vec![position], Vec::new(), condition, part.clone())?);
                }
            }
            (Head::Forall(binder) | Head::Exists(binder), [body]) => {
                let body = body.instantiate(&[next(&binder.sort)]);
                node.branches.push(self.branch(vec![0], vec![binder.clone()], None, body)?);
            }
            (Head::Let(binder), [value, body]) => {
                let variable = next(&binder.sort);
                let condition = self.first_operand(node)?.then(|| Expression::equal(variable.clone(), value.clone()));
                node.branches.push(self.branch(
                    vec![1],
                    vec![binder.clone()],
                    condition,
                    body.instantiate(&[variable]),
                )?);
            }
            (Head::Match, [subject, ..]) => self.take_arms_apart(node, subject)?,
            _ => self.take_application_apart(node)?,
        }
        Ok(())
    }

    /// Takes the subject of a `match`, or the value of a `let`. Says whether a condition may speak of it.
    fn first_operand(&mut self, node: &mut Node) -> Result<bool, TooLarge> {
        let operand = self.node(node.term.parts()[0].clone())?;
        let mut parts = Parts::from(node.term.parts());
        parts[0] = Expression::bound(0, operand.term.sort().clone());
        node.shell = node.term.with_parts(parts);
        Ok(!node.operands.push_mut(operand).has_sealed)
    }

    fn take_arms_apart(&mut self, node: &mut Node, subject: &Term) -> Result<(), TooLarge> {
        let is_usable = self.first_operand(node)?;
        let mut arms = arms(&node.term);
        arms.sort_by_key(|arm| arm.constructors[0]);
        for arm in arms.into_iter().filter(|arm| arm.function.has_recursion()) {
            let binders = binders_of(&arm.function);
            let fields = variables(&binders, self.variables.len());
            let condition = match arm.constructors[..] {
                [only] => Expression::equal(subject.clone(), subject.sort().construct(only, &fields)),
                _ => {
                    self.spend(subject.sort().constructor_count())?;
                    holds(matching(subject, |index, _| boolean(arm.constructors.binary_search(&index).is_ok())))
                }
            };
            let positions = arm.constructors.iter().map(|index| index + 1).collect();
            let body = arm.function.apply(&fields);
            node.branches.push(self.branch(positions, binders, is_usable.then_some(condition), body)?);
        }
        Ok(())
    }

    fn take_application_apart(&mut self, node: &mut Node) -> Result<(), TooLarge> {
        let term = node.term.clone();
        if let Head::Recurse(_) = term.head() {
            self.spend(16 * (self.variables.len() + self.conditions.len()))?;
            node.call = Some(self.calls.len());
            self.calls.push(Call {
                mark: mark_of(&term, self.arity),
                variables: self.variables.clone(),
                conditions: self.conditions.clone(),
                arguments: term.parts()[..self.arity].to_vec(),
                is_sealed: self.seals > 0,
            });
        }
        let mut operands = Vec::new();
        for (position, part) in term.parts().iter().enumerate() {
            let known = operands.len();
            if self.find_operands(part, &mut operands)? {
                for operand in &operands[known..] {
                    node.operands.push(self.node(operand.clone())?);
                }
                continue;
            }
            operands.truncate(known);
            let binders = binders_of(part);
            let body = part.apply(&variables(&binders, self.variables.len()));
            self.seals += 1;
            node.branches.push(self.branch(vec![position], binders, None, body)?);
            self.seals -= 1;
            node.has_sealed = true;
        }
        node.shell = abstracted(&term, &operands);
        Ok(())
    }

    /// Adds the largest recursive terms that mention no variable bound in `part`, and stand under no condition there.
    /// Says whether those hold all its calls.
    fn find_operands(&mut self, part: &Expression, operands: &mut Vec<Term>) -> Result<bool, TooLarge> {
        self.spend(1)?;
        let strict = match part.head() {
            _ if !part.has_recursion() => return Ok(true),
            Head::Lambda(_) => 1,
            _ if part.loose_range() == 0 && *part.sort() != Sort::Prop => {
                operands.push(part.clone());
                return Ok(true);
            }
            Head::Recurse(_) => return Ok(false),
            Head::If | Head::Match | Head::And | Head::Or | Head::Implies => 1,
            _ => part.parts().len(),
        };
        for inner in &part.parts()[..strict] {
            if !deep(|| self.find_operands(inner, operands))? {
                return Ok(false);
            }
        }
        Ok(!part.parts()[strict..].iter().any(Expression::has_recursion))
    }

    fn branch(
        &mut self,
        positions: Vec<usize>,
        variables: Vec<Binder>,
        condition: Option<Formula>,
        body: Expression,
    ) -> Result<Branch, TooLarge> {
        let outside = (self.variables.len(), self.conditions.len());
        self.variables.extend(variables.iter().cloned());
        self.conditions.extend(condition.clone());
        let node = self.node(body)?;
        self.variables.truncate(outside.0);
        self.conditions.truncate(outside.1);
        Ok(Branch { positions, variables, condition, node })
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        deep(|| (self.operands, self.branches) = (Vec::new(), Vec::new()));
    }
}
