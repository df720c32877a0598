//! Terms of the logic, and decidable formulas as truth values.

use hae_extract::Variable;
use hae_kernel::{self as kernel, Bounded, Budget, Expression, Head, Integer, Limits, Name, unfold_predicates};

use super::layout::Value;
use super::{Lowered, Lowering};
use crate::{Atom, FALSE, Operator, OptimiseError, Primitive, TRUE, Type, variant_of};

pub const ILL_FORMED: OptimiseError = OptimiseError::Unsupported("an ill-formed expression");

/// A way to lower an expression: for its value, or as an attempt.
pub type Way<Lowerer> = fn(&mut Lowerer, &Expression) -> Lowered<Atom>;

impl Lowering<'_> {
    pub fn logic(&mut self, expression: &Expression) -> Lowered<Atom> {
        let unfolded = unfold_predicates(expression, &mut Budget::new(Limits::default()));
        let unfolded = unfolded.map_err(|_| OptimiseError::TooLarge)?;
        let outer = std::mem::take(&mut self.scope.shared);
        let value = self.expression(&unfolded);
        self.scope.shared = outer;
        value
    }

    /// An expression whose variables, from level 0, have these values.
    pub fn logic_with(&mut self, expression: &Expression, values: &[Atom]) -> Lowered<Atom> {
        let variables = (0..).map(Variable::Individual).zip(values.iter().cloned().map(Value::One));
        let outer = std::mem::replace(&mut self.scope.variables, variables.collect());
        let abbreviations = std::mem::take(&mut self.scope.abbreviations);
        let value = self.logic(expression);
        (self.scope.variables, self.scope.abbreviations) = (outer, abbreviations);
        value
    }

    pub fn expressions(&mut self, expressions: &[Expression]) -> Lowered<Vec<Atom>> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    pub fn operation(&mut self, expression: &Expression) -> Lowered<Atom> {
        let value = self.compute(expression)?;
        if let Some(name) = self.scope.abbreviations.get(expression).cloned() {
            self.name(&value, &name);
        }
        Ok(value)
    }

    fn compute(&mut self, expression: &Expression) -> Lowered<Atom> {
        let ty = self.module.types.sort(expression.sort());
        let operator = match (expression.head(), expression.parts()) {
            (Head::Variable(level, _), _) => {
                let variable = Variable::Individual(u32::try_from(*level).map_err(|_| ILL_FORMED)?);
                return self.scope.variables.get(&variable).ok_or(ILL_FORMED)?.atom().cloned();
            }
            (Head::Bound(index, _), _) => {
                return Ok(self.scope.bound.iter().nth_back(*index).ok_or(ILL_FORMED)?.0.clone());
            }
            (Head::Numeral(number, _), _) if ty == Type::NAT => return Ok(Atom::Nat(number.clone())),
            (Head::Numeral(number, _), _) => return Ok(Atom::Int(number.clone())),
            (Head::Operator(operator), operands) => return self.arithmetic(*operator, operands, ty),
            (Head::Parameter(parameter), arguments) => return self.apply_parameter(parameter, arguments, ty),
            (Head::Call(_) | Head::Recurse(_), _) if let Some(value) = self.recursive_call(expression)? => {
                return Ok(value);
            }
            (Head::Call(definition), parts) => {
                let (values, arguments) = parts.split_at(definition.parameters().len());
                return self.call(definition, None, values, arguments, ty);
            }
            (Head::Let(_) | Head::If | Head::Match, _) => {
                return match self.recursive_call(expression)? {
                    Some(value) => Ok(value),
                    None => self.choice(expression, Self::expression),
                };
            }
            (Head::Implies, [premise, conclusion]) if *conclusion.head() == Head::False => {
                let premise = self.expression(premise)?;
                return Ok(self.primitive(Primitive::Not, &[premise], ty));
            }
            (Head::And, [left, right]) => return self.short_circuit(left, FALSE, FALSE, right),
            (Head::Or, [left, right]) => return self.short_circuit(left, TRUE, TRUE, right),
            (Head::Implies, [left, right]) => return self.short_circuit(left, FALSE, TRUE, right),
            (Head::Forall(binder) | Head::Exists(binder), _) => {
                let bounded = Bounded::of(expression).ok_or(ILL_FORMED)?;
                return self.quantifier(&bounded, &binder.name, matches!(expression.head(), Head::Forall(_)));
            }
            (Head::Construct(data, constructor), _) => Operator::Construct(variant_of(data, *constructor)),
            (Head::True, _) => Operator::Construct(TRUE),
            (Head::False, _) => Operator::Construct(FALSE),
            (Head::Equal, _) => Operator::Primitive(Primitive::Equal),
            (Head::Less, _) => Operator::Primitive(Primitive::Less),
            (Head::LessEqual, _) => Operator::Primitive(Primitive::LessOrEqual),
            _ => return Err(ILL_FORMED),
        };
        let operands = self.expressions(expression.parts())?;
        Ok(self.emit_one(operator, operands, ty))
    }

    fn arithmetic(&mut self, operator: kernel::Operator, operands: &[Expression], ty: Type) -> Lowered<Atom> {
        let operands = self.expressions(operands)?;
        let primitive = match operator {
            kernel::Operator::Add => Primitive::Add,
            kernel::Operator::Subtract if ty == Type::NAT => Primitive::Monus,
            kernel::Operator::Subtract => Primitive::Subtract,
            kernel::Operator::Multiply => Primitive::Multiply,
            kernel::Operator::Power => Primitive::Power,
            kernel::Operator::Negate => Primitive::Negate,
            kernel::Operator::Embed => Primitive::ToInt,
            kernel::Operator::Clamp => Primitive::ToNat,
            kernel::Operator::Divide | kernel::Operator::Remainder => {
                let mut both = self.emit(Operator::Primitive(Primitive::Divide), operands, Vec::new(), &[ty, ty]);
                return Ok(both.remove(usize::from(operator == kernel::Operator::Remainder)));
            }
        };
        Ok(self.primitive(primitive, &operands, ty))
    }

    pub fn select(
        &mut self,
        subject: &Expression,
        mut arm: impl FnMut(&mut Self, usize, Vec<Atom>) -> Lowered<Atom>,
    ) -> Lowered<Atom> {
        let subject = self.expression(subject)?;
        Ok(self.choose(&subject, |this, variant, fields| Ok(vec![arm(this, variant, fields)?]))?.remove(0))
    }

    /// `verdict` if `left` is `decisive`, and otherwise `right`.
    fn short_circuit(
        &mut self,
        left: &Expression,
        decisive: usize,
        verdict: usize,
        right: &Expression,
    ) -> Lowered<Atom> {
        self.select(
            left,
            |this, found, _| if found == decisive { Ok(this.truth(verdict)) } else { this.expression(right) },
        )
    }

    /// A search for the first witness of an `exists`, or the first counterexample to a `forall`.
    fn quantifier(&mut self, bounded: &Bounded<'_>, name: &Name, universal: bool) -> Lowered<Atom> {
        // The limit stands under the binder, though it does not mention it.
        let mut limit = self.under([(Atom::Nat(Integer::ZERO), name)], bounded.limit)?;
        if bounded.inclusive {
            limit = self.primitive(Primitive::Add, &[limit, Atom::Nat(Integer::ONE)], Type::NAT);
        }
        let test = self.block(&[Type::NAT], |this, mut candidate| {
            let holds = this.under([(candidate.remove(0), name)], bounded.body)?;
            Ok(vec![if universal { this.primitive(Primitive::Not, &[holds], Type::BOOL) } else { holds }])
        })?;
        let range = vec![Atom::Nat(Integer::ZERO), limit.clone()];
        let first = self.emit(Operator::Least, range, vec![test], &[Type::NAT]).remove(0);
        Ok(self.primitive(if universal { Primitive::Equal } else { Primitive::Less }, &[first, limit], Type::BOOL))
    }

    /// A parameter's value, on these arguments.
    pub fn apply_lambdas(&mut self, function: &Expression, arguments: Vec<Atom>) -> Lowered<Atom> {
        self.apply_with(function, arguments, Self::expression)
    }

    /// The same for an arm, whose body is lowered by `lower`.
    pub fn apply_with(&mut self, mut function: &Expression, arguments: Vec<Atom>, lower: Way<Self>) -> Lowered<Atom> {
        let mut bindings = Vec::new();
        for argument in arguments {
            let (Head::Lambda(binder), [body]) = (function.head(), function.parts()) else {
                return Err(OptimiseError::Unsupported("a function with too few parameters"));
            };
            bindings.push((argument, &binder.name));
            function = body;
        }
        self.under_with(bindings, function, lower)
    }

    pub fn under<'n>(
        &mut self,
        bindings: impl IntoIterator<Item = (Atom, &'n Name)>,
        body: &Expression,
    ) -> Lowered<Atom> {
        self.under_with(bindings, body, Self::expression)
    }

    pub fn under_with<'n>(
        &mut self,
        bindings: impl IntoIterator<Item = (Atom, &'n Name)>,
        body: &Expression,
        lower: impl FnOnce(&mut Self, &Expression) -> Lowered<Atom>,
    ) -> Lowered<Atom> {
        let outside = self.scope.bound.len();
        for (value, name) in bindings {
            self.name(&value, name);
            self.scope.binders_met += 1;
            self.scope.bound.push((value, self.scope.binders_met));
        }
        let value = lower(self, body);
        self.scope.bound.truncate(outside);
        value
    }
}
