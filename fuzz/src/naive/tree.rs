//! Terms and formulas with named variables.

use std::cell::Cell;
use std::rc::Rc;

use hae_kernel::{Field, Head, Operator, Parameter, Sort};
use num_bigint::BigInt;

#[derive(Clone, PartialEq)]
pub struct Variable {
    name: u64,
    pub sort: Sort,
}

#[derive(Clone)]
pub enum Tree {
    Variable(Variable),
    Number(BigInt, Sort),
    /// Any head but a variable or a numeral. A `let` has its value, and its body as a function.
    Apply(Head, Rc<[Tree]>),
    Bind(Binding, Variable, Rc<Tree>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Binding {
    Forall,
    Exists,
    Function,
}

impl Variable {
    pub fn fresh(sort: &Sort) -> Self {
        thread_local!(static NAMES: Cell<u64> = const { Cell::new(0) });
        Self { name: NAMES.replace(NAMES.get() + 1), sort: sort.clone() }
    }

    pub fn tree(&self) -> Tree {
        Tree::Variable(self.clone())
    }
}

impl Tree {
    pub fn apply<const COUNT: usize>(head: Head, parts: [&Tree; COUNT]) -> Self {
        Tree::Apply(head, parts.into_iter().cloned().collect())
    }

    pub fn operate<const COUNT: usize>(operator: Operator, operands: [&Tree; COUNT]) -> Self {
        Self::apply(Head::Operator(operator), operands)
    }

    pub fn natural(number: impl Into<BigInt>) -> Self {
        Tree::Number(number.into(), Sort::Nat)
    }

    pub fn falsity() -> Self {
        Self::apply(Head::False, [])
    }

    pub fn negation(&self) -> Self {
        Self::apply(Head::Implies, [self, &Self::falsity()])
    }

    pub fn successor(&self) -> Self {
        Self::operate(Operator::Add, [self, &Self::natural(1)])
    }

    pub fn construct(sort: &Sort, constructor: usize, fields: &[Tree]) -> Self {
        match sort {
            Sort::Data(data) => Tree::Apply(Head::Construct(data.clone(), constructor), fields.into()),
            _ => fields.first().map_or(Self::natural(0), Self::successor),
        }
    }

    /// Zero, or the first constructor with no field of its own sort, on defaults.
    pub fn default_of(sort: &Sort) -> Self {
        match constructors(sort).iter().enumerate().find(|(_, fields)| !fields.contains(sort)) {
            Some((index, fields)) if *sort != Sort::Nat => {
                Self::construct(sort, index, &fields.iter().map(Self::default_of).collect::<Vec<_>>())
            }
            _ => Tree::Number(BigInt::ZERO, sort.clone()),
        }
    }

    /// The parts, if the tree has this head.
    pub fn under(&self, wanted: &Head) -> Option<&[Tree]> {
        match self {
            Tree::Apply(head, parts) if head == wanted => Some(parts),
            _ => None,
        }
    }

    /// The sort of a well-formed tree. A function has that of its body.
    pub fn sort(&self) -> Sort {
        match self {
            Tree::Variable(Variable { sort, .. }) | Tree::Number(_, sort) | Tree::Apply(Head::Recurse(sort), _) => {
                sort.clone()
            }
            Tree::Apply(Head::Operator(Operator::Embed), _) => Sort::Int,
            Tree::Apply(Head::Operator(Operator::Clamp), _) => Sort::Nat,
            Tree::Apply(Head::Operator(_), operands) => operands[0].sort(),
            Tree::Apply(Head::Construct(data, _), _) => Sort::Data(data.clone()),
            Tree::Apply(Head::Parameter(parameter), _) => parameter.result().clone(),
            Tree::Apply(Head::Call(definition), _) => definition.result().clone(),
            Tree::Apply(Head::If | Head::Let(_) | Head::Match, parts) => parts[1].sort(),
            Tree::Bind(Binding::Function, _, body) => body.sort(),
            _ => Sort::Prop,
        }
    }

    /// Whether some part, or the whole, is as asked. The test is told the variables bound around the part.
    fn any(&self, bound: &mut Vec<Variable>, test: &impl Fn(&Tree, &[Variable]) -> bool) -> bool {
        test(self, bound)
            || match self {
                Tree::Apply(_, parts) => parts.iter().any(|part| part.any(bound, test)),
                Tree::Bind(_, variable, body) => {
                    bound.push(variable.clone());
                    let found = body.any(bound, test);
                    bound.pop();
                    found
                }
                _ => false,
            }
    }

    pub fn mentions(&self, wanted: &Variable) -> bool {
        self.any(
            &mut Vec::new(),
            &|part, bound| matches!(part, Tree::Variable(it) if it == wanted && !bound.contains(it)),
        )
    }

    pub fn has_head(&self, test: impl Fn(&Head) -> bool) -> bool {
        self.any(&mut Vec::new(), &|part, _| matches!(part, Tree::Apply(head, _) if test(head)))
    }

    pub fn is_closed(&self) -> bool {
        !self.any(&mut Vec::new(), &|part, bound| match part {
            Tree::Variable(variable) => !bound.contains(variable),
            _ => matches!(part, Tree::Apply(Head::Parameter(_) | Head::Recurse(_), _)),
        })
    }

    /// Equality up to the names of bound variables.
    pub fn is_alike(&self, other: &Tree) -> bool {
        self.corresponds(other, &mut Vec::new())
    }

    fn corresponds<'a>(&'a self, other: &'a Tree, pairs: &mut Vec<(&'a Variable, &'a Variable)>) -> bool {
        match (self, other) {
            (Tree::Variable(x), Tree::Variable(y)) => {
                pairs.iter().rfind(|(left, right)| *left == x || *right == y).map_or(x == y, |pair| *pair == (x, y))
            }
            (Tree::Number(m, first), Tree::Number(n, second)) => m == n && first == second,
            (Tree::Apply(f, left), Tree::Apply(g, right)) => {
                f == g && left.len() == right.len() && left.iter().zip(&**right).all(|(a, b)| a.corresponds(b, pairs))
            }
            (Tree::Bind(first, x, left), Tree::Bind(second, y, right)) => {
                pairs.push((x, y));
                let alike = first == second && x.sort == y.sort && left.corresponds(right, pairs);
                pairs.pop();
                alike
            }
            _ => false,
        }
    }

    /// The body of a function or a quantifier, at these arguments.
    pub fn at(&self, arguments: &[Tree]) -> Tree {
        let (mut body, mut variables) = (self, Vec::new());
        for argument in arguments {
            let Tree::Bind(_, variable, inner) = body else { unreachable!("formation counts the arguments") };
            variables.push((variable.clone(), argument.clone()));
            body = inner;
        }
        Substitution { variables, parameters: Vec::new() }.apply(body)
    }

    /// Rebuilds the tree from the leaves up, passing each application through `change`.
    pub fn rewrite(&self, change: &impl Fn(&Head, Rc<[Tree]>) -> Tree) -> Tree {
        match self {
            Tree::Apply(head, parts) => change(head, parts.iter().map(|part| part.rewrite(change)).collect()),
            Tree::Bind(binding, variable, body) => Tree::Bind(*binding, variable.clone(), body.rewrite(change).into()),
            _ => self.clone(),
        }
    }
}

/// A simultaneous substitution. It gives every binder a new name, and so cannot capture.
pub struct Substitution {
    pub variables: Vec<(Variable, Tree)>,
    pub parameters: Vec<(Parameter, Tree)>,
}

impl Substitution {
    pub fn apply(mut self, tree: &Tree) -> Tree {
        self.within(tree)
    }

    fn within(&mut self, tree: &Tree) -> Tree {
        match tree {
            Tree::Number(..) => tree.clone(),
            Tree::Variable(variable) => {
                self.variables.iter().rfind(|(known, _)| known == variable).map_or(tree, |(_, value)| value).clone()
            }
            Tree::Apply(head, parts) => {
                let parts: Rc<[Tree]> = parts.iter().map(|part| self.within(part)).collect();
                match self.parameters.iter().find(|(known, _)| matches!(head, Head::Parameter(it) if it == known)) {
                    Some((_, value)) => value.at(&parts),
                    None => Tree::Apply(head.clone(), parts),
                }
            }
            Tree::Bind(binding, variable, body) => {
                let renamed = Variable::fresh(&variable.sort);
                self.variables.push((variable.clone(), renamed.tree()));
                let body = self.within(body);
                self.variables.pop();
                Tree::Bind(*binding, renamed, body.into())
            }
        }
    }
}

/// The sorts of the fields of each constructor.
pub fn constructors(sort: &Sort) -> Vec<Vec<Sort>> {
    let field = |field: &Field| if let Field::Of(other) = field { other.clone() } else { sort.clone() };
    match sort {
        Sort::Nat => vec![vec![], vec![Sort::Nat]],
        Sort::Data(data) => data.constructors().iter().map(|it| it.fields.iter().map(field).collect()).collect(),
        Sort::Int | Sort::Prop => Vec::new(),
    }
}

pub fn big(number: &hae_kernel::Integer) -> BigInt {
    i64::try_from(number).map_or_else(|_| number.to_string().parse().expect("digits"), BigInt::from)
}
