//! Numerals and the operations of the logic, on `UBig` and `IBig`.

use hae_kernel::Integer;

use super::expressions::{BodyWriter, Mode};
use crate::listing::{Expression, Operator, Primitive, Type};

impl BodyWriter<'_> {
    /// An operand of arithmetic, which may be a value or a reference.
    pub(super) fn operand(&mut self, expression: &Expression, level: u8) -> String {
        match &expression.operator {
            Operator::Local(_) => self.reference(expression),
            Operator::Primitive(primitive, _) if precedence(*primitive) < level => {
                format!("({})", self.expression(expression, Mode::Value))
            }
            _ => self.expression(expression, Mode::Value),
        }
    }

    pub(super) fn primitive(&mut self, primitive: Primitive, ty: &Type, operands: &[Expression]) -> String {
        let suffix = if let Type::Int = ty { "_int" } else { "" };
        let mut call = |name: &str, field: &str| format!("{}({}){field}", self.helper(name), self.references(operands));
        let symbol = match primitive {
            Primitive::Add => "+",
            Primitive::Subtract => "-",
            Primitive::Multiply => "*",
            Primitive::Equal => "==",
            Primitive::Less => "<",
            Primitive::LessOrEqual => "<=",
            Primitive::Monus => return call("monus", ""),
            Primitive::ToNat => return call("nat", ""),
            Primitive::Power => return call(&format!("power{suffix}"), ""),
            Primitive::Divide => return call(&format!("divide{suffix}"), ""),
            Primitive::Quotient => return call(&format!("divide{suffix}"), ".0"),
            Primitive::Remainder => return call(&format!("divide{suffix}"), ".1"),
            Primitive::ToInt => return format!("{}::from({})", self.helper("Int"), self.values(operands)),
            Primitive::Negate => return format!("-{}", self.operand(&operands[0], PREFIX)),
            Primitive::Not => return format!("!{}", self.operand(&operands[0], PREFIX)),
        };
        match precedence(primitive) {
            RELATION => format!("{} {symbol} {}", self.place(&operands[0]), self.place(&operands[1])),
            own => format!("{} {symbol} {}", self.operand(&operands[0], own), self.operand(&operands[1], own + 1)),
        }
    }

    pub(super) fn numeral(&self, number: &Integer, ty: &Type) -> String {
        let (ty, suffix) = (self.writer.ty(ty), if let Type::Int = ty { "i64" } else { "u64" });
        match i64::try_from(number) {
            Ok(0) => format!("{ty}::ZERO"),
            Ok(1) => format!("{ty}::ONE"),
            Ok(_) => format!("{ty}::from({number}{suffix})"),
            Err(_) => format!("{}::<{ty}>(\"{number}\")", self.helper("numeral")),
        }
    }
}

const RELATION: u8 = 0;
pub const PREFIX: u8 = 3;

fn precedence(primitive: Primitive) -> u8 {
    match primitive {
        Primitive::Equal | Primitive::Less | Primitive::LessOrEqual => RELATION,
        Primitive::Add | Primitive::Subtract => 1,
        Primitive::Multiply => 2,
        _ => PREFIX,
    }
}
