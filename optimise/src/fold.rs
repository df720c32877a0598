//! Primitives whose results are known before the run. Only those that cannot make a numeral much longer are folded.

use hae_kernel::Integer;

use crate::form::{Atom, FALSE, Primitive, TRUE};

pub enum Folded {
    Atom(Atom),
    /// A variant of the type of truth values.
    Truth(usize),
}

pub fn fold(primitive: Primitive, operands: &[Atom]) -> Option<Folded> {
    let truth = |holds: bool| Some(Folded::Truth(if holds { TRUE } else { FALSE }));
    let same = |atom: &Atom| Some(Folded::Atom(atom.clone()));
    let number = |number: Integer| match (primitive, &operands[0]) {
        (Primitive::ToNat, _) => same(&Atom::Nat(number)),
        (Primitive::ToInt, _) | (_, Atom::Int(_)) => same(&Atom::Int(number)),
        _ => same(&Atom::Nat(number)),
    };
    let is_word = |number: &Integer| i64::try_from(number).is_ok();

    match (primitive, operands[0].number(), operands.get(1).and_then(Atom::number)) {
        (Primitive::Add, Some(left), Some(right)) => number(left + right),
        (Primitive::Subtract, Some(left), Some(right)) => number(left - right),
        (Primitive::Monus, Some(left), Some(right)) => number((left - right).max(Integer::ZERO)),
        (Primitive::Multiply, Some(left), Some(right)) if is_word(left) && is_word(right) => number(left * right),
        (Primitive::Negate, Some(operand), _) => number(-operand),
        (Primitive::ToInt | Primitive::ToNat, Some(operand), _) => number(operand.clone().max(Integer::ZERO)),
        (Primitive::Equal, Some(left), Some(right)) => truth(left == right),
        (Primitive::Less, Some(left), Some(right)) => truth(left < right),
        (Primitive::LessOrEqual, Some(left), Some(right)) => truth(left <= right),
        (Primitive::Add | Primitive::Subtract | Primitive::Monus, _, Some(right)) if right.is_zero() => {
            same(&operands[0])
        }
        (Primitive::Multiply, _, Some(right)) if right.is_one() => same(&operands[0]),
        (Primitive::Add, Some(left), _) if left.is_zero() => same(&operands[1]),
        (Primitive::Multiply, Some(left), _) if left.is_one() => same(&operands[1]),
        (Primitive::Equal | Primitive::LessOrEqual, ..) if operands[0] == operands[1] => truth(true),
        _ => None,
    }
}
