//! What terms and formulas mean in the standard model. `None` means that the fuel, or the small values, did not tell.

use std::rc::Rc;

use hae_kernel::{Head, Operator, Parameter, Sort};
use num_bigint::{BigInt, Sign};

use super::Naive;
use super::definition::bounded;
use super::tree::{Binding, Tree, Variable, constructors};

const LARGEST_NUMBER_BITS: u64 = 4096;
const DEEPEST_CALL: usize = 200;

/// What the variables and parameters stand for, innermost first.
enum Environment<'a> {
    /// The start of a body, inside so many calls.
    Empty(usize),
    /// Values are trees of numerals and constructors.
    Value(&'a Variable, Tree, Rc<Environment<'a>>),
    /// A parameter's value, and the environment in which it was written.
    Function(&'a Parameter, &'a Tree, Rc<Environment<'a>>, Rc<Environment<'a>>),
}

type SharedEnvironment<'a> = Rc<Environment<'a>>;

impl Naive {
    /// The truth of a closed formula.
    pub(super) fn decide(&self, formula: &Tree) -> Option<bool> {
        self.holds(&self.expand_predicates(formula), &Rc::new(Environment::Empty(0)))
    }

    /// The value of a closed term.
    pub(super) fn evaluate(&self, term: &Tree) -> Option<Tree> {
        self.value(&self.expand_predicates(term), &Rc::new(Environment::Empty(0)))
    }

    fn holds<'a>(&'a self, formula: &'a Tree, scope: &SharedEnvironment<'a>) -> Option<bool> {
        self.burn().ok()?;
        let (head, parts) = match formula {
            Tree::Apply(head, parts) => (head, parts),
            Tree::Bind(binding, variable, body) => {
                let at = |body, value| self.holds(body, &Rc::new(Environment::Value(variable, value, scope.clone())));
                let decisive = *binding == Binding::Exists;
                let Some((limit, inclusive, body)) = bounded(formula) else {
                    let mut verdicts = small_values(&variable.sort, 2).into_iter().map(|value| at(body, value));
                    return verdicts.any(|verdict| verdict == Some(decisive)).then_some(decisive);
                };
                let limit = self.number(limit, scope)? + u8::from(inclusive);
                // An instance past the fuel is unknown, so one of those stands for them all.
                let limit = u32::try_from(limit).unwrap_or(u32::MAX).min(self.fuel.get() + 1);
                return kleene(decisive, (0..limit).map(|number| at(body, Tree::natural(number))));
            }
            _ => return None,
        };
        let sides = || parts.iter().map(|side| self.holds(side, scope));
        match head {
            Head::True => Some(true),
            Head::False => Some(false),
            Head::Equal => Some(self.value(&parts[0], scope)?.is_alike(&self.value(&parts[1], scope)?)),
            Head::Less => Some(self.number(&parts[0], scope)? < self.number(&parts[1], scope)?),
            Head::LessEqual => Some(self.number(&parts[0], scope)? <= self.number(&parts[1], scope)?),
            Head::And => kleene(false, sides()),
            Head::Or => kleene(true, sides()),
            Head::Implies => {
                kleene(true, sides().zip([true, false]).map(|(verdict, negated)| Some(verdict? != negated)))
            }
            _ => None,
        }
    }

    fn number<'a>(&'a self, term: &'a Tree, scope: &SharedEnvironment<'a>) -> Option<BigInt> {
        if let Tree::Number(number, _) = self.value(term, scope)? { Some(number) } else { None }
    }

    fn value<'a>(&'a self, term: &'a Tree, scope: &SharedEnvironment<'a>) -> Option<Tree> {
        self.burn().ok()?;
        let (head, parts) = match term {
            Tree::Apply(head, parts) => (head, parts),
            Tree::Variable(wanted) => {
                return scope.frames().find_map(|frame| match frame {
                    Environment::Value(variable, value, _) if *variable == wanted => Some(value.clone()),
                    _ => None,
                });
            }
            _ => return Some(term.clone()),
        };
        let values = |terms: &'a [Tree]| terms.iter().map(|term| self.value(term, scope)).collect::<Option<Vec<_>>>();
        match head {
            Head::Operator(operator) => {
                let right = parts.get(1).map_or(Some(BigInt::ZERO), |right| self.number(right, scope))?;
                let result = operate(*operator, self.number(&parts[0], scope)?, right)?;
                let sort = term.sort();
                Some(Tree::Number(if sort == Sort::Nat { result.max(BigInt::ZERO) } else { result }, sort))
            }
            Head::Construct(..) => {
                let value = Tree::Apply(head.clone(), values(parts)?.into());
                // A value that doubles at each call has to be paid for in full, since it is compared in full.
                (!value.has_head(|_| self.burn().is_err())).then_some(value)
            }
            Head::If => self.value(&parts[if self.holds(&parts[0], scope)? { 1 } else { 2 }], scope),
            Head::Let(_) => self.call(&parts[1], values(&parts[..1])?, scope),
            Head::Match => match self.value(&parts[0], scope)? {
                Tree::Apply(Head::Construct(_, index), fields) => self.call(&parts[1 + index], fields.to_vec(), scope),
                Tree::Number(number, _) if number.sign() == Sign::Plus => {
                    self.call(&parts[2], vec![Tree::natural(number - 1)], scope)
                }
                _ => self.value(&parts[1], scope),
            },
            Head::Parameter(wanted) => scope
                .frames()
                .find_map(|frame| match frame {
                    Environment::Function(parameter, value, origin, _) if *parameter == wanted => {
                        Some((*value, origin))
                    }
                    _ => None,
                })
                .and_then(|(value, origin)| self.call(value, values(parts)?, origin)),
            Head::Call(definition) => {
                let (meaning, (given, arguments)) =
                    (&self.definitions[definition], parts.split_at(definition.parameters().len()));
                let depth =
                    scope.frames().find_map(|it| if let Environment::Empty(depth) = it { Some(*depth) } else { None });
                let mut inner = Rc::new(Environment::Empty(depth.filter(|&depth| depth < DEEPEST_CALL)? + 1));
                for (parameter, value) in definition.parameters().iter().zip(given) {
                    inner = Rc::new(Environment::Function(parameter, value, scope.clone(), inner));
                }
                for (variable, value) in meaning.arguments.iter().zip(values(arguments)?) {
                    inner = Rc::new(Environment::Value(variable, value, inner));
                }
                self.value(&meaning.expanded_body, &inner)
            }
            _ => None,
        }
    }

    fn call<'a>(&'a self, mut function: &'a Tree, arguments: Vec<Tree>, scope: &SharedEnvironment<'a>) -> Option<Tree> {
        let mut scope = scope.clone();
        for argument in arguments {
            let Tree::Bind(_, variable, body) = function else { return None };
            (function, scope) = (body, Rc::new(Environment::Value(variable, argument, scope)));
        }
        self.value(function, &scope)
    }
}

impl Environment<'_> {
    fn frames(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |frame| match frame {
            Environment::Empty(_) => None,
            Environment::Value(.., outer) | Environment::Function(.., outer) => Some(outer),
        })
    }
}

/// A disjunction if `decisive` is true, and a conjunction if it is false, of verdicts that may be unknown.
fn kleene(decisive: bool, verdicts: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut result = Some(!decisive);
    for verdict in verdicts {
        if verdict == Some(decisive) {
            return verdict;
        }
        result = result.and(verdict);
    }
    result
}

/// The operation on the integers.
pub fn operate(operator: Operator, left: BigInt, right: BigInt) -> Option<BigInt> {
    let remainder = || {
        let modulus = BigInt::from(right.magnitude().clone());
        (&left % &modulus + &modulus) % &modulus
    };
    let result = match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide if right == BigInt::ZERO => right,
        Operator::Remainder if right == BigInt::ZERO => left,
        Operator::Divide => (&left - remainder()) / &right,
        Operator::Remainder => remainder(),
        Operator::Power => {
            left.pow(u32::try_from(right).ok().filter(|&n| u64::from(n) * left.bits() <= LARGEST_NUMBER_BITS)?)
        }
        Operator::Negate => -left,
        Operator::Embed | Operator::Clamp => left,
    };
    (result.bits() <= LARGEST_NUMBER_BITS).then_some(result)
}

fn small_values(sort: &Sort, depth: usize) -> Vec<Tree> {
    let numbers = |numbers: [i32; 4]| numbers.map(|number| Tree::Number(number.into(), sort.clone())).to_vec();
    match sort {
        Sort::Nat => numbers([0, 1, 2, 5]),
        Sort::Int => numbers([0, -1, 2, -3]),
        _ if depth == 0 => vec![Tree::default_of(sort)],
        _ => {
            let build = |(index, fields): (usize, Vec<Sort>)| {
                let choices: Vec<Vec<Tree>> = fields.iter().map(|field| small_values(field, depth - 1)).collect();
                (0..1 + usize::from(!fields.is_empty())).map(move |variant| {
                    let fields =
                        choices.iter().enumerate().map(|(at, all)| all[variant * (at + 1) % all.len()].clone());
                    Tree::construct(sort, index, &fields.collect::<Vec<_>>())
                })
            };
            constructors(sort).into_iter().enumerate().flat_map(build).collect()
        }
    }
}
