//! Numerals and the operations of the logic, on `UBig` and `IBig`.

use hae_kernel::Integer;
use hae_optimise::Primitive;

use super::expressions::{BodyWriter, Mode};
use super::syntax::call;
use crate::document::{Document, document};
use crate::listing::{Expression, Operator, Type};

impl BodyWriter<'_> {
    /// An operand of arithmetic, which may be a value or a reference.
    fn operand(&mut self, expression: &Expression, level: u8) -> Document {
        match &expression.operator {
            Operator::Local(_) => self.reference(expression),
            Operator::Primitive(primitive, _) if precedence(*primitive) < level => {
                document!["(", self.expression(expression, Mode::Value), ")"]
            }
            _ => self.expression(expression, Mode::Value),
        }
    }

    fn compared(&mut self, expression: &Expression) -> Document {
        if let Operator::Local(_) = expression.operator {
            self.place(expression)
        } else {
            self.operand(expression, RELATION + 1)
        }
    }

    /// Calls the one of two helpers that is for numbers of this type.
    pub(super) fn numeric(&mut self, helper: &str, ty: &Type, operands: &[Expression]) -> Document {
        let helper = format!("{helper}{}", if let Type::Int = ty { "_int" } else { "" });
        call(self.helper(&helper), self.references(operands))
    }

    pub(super) fn primitive(&mut self, primitive: Primitive, ty: &Type, operands: &[Expression]) -> Document {
        let symbol = match primitive {
            Primitive::Add => " + ",
            Primitive::Subtract => " - ",
            Primitive::Multiply => " * ",
            Primitive::Equal => " == ",
            Primitive::Less => " < ",
            Primitive::LessOrEqual => " <= ",
            Primitive::Monus => return call(self.helper("monus"), self.references(operands)),
            Primitive::ToNat => return call(self.helper("nat"), self.references(operands)),
            Primitive::Power => {
                // A whole program exits at a power that is too large, which a library may not.
                self.helper(if self.writer.listing.arguments.is_some() { "stopping_" } else { "panicking_" });
                return self.numeric("power", ty, operands);
            }
            Primitive::Divide => return self.numeric("divide", ty, operands),
            Primitive::ToInt => return document![self.helper("Int"), call("::from", [self.values(operands)])],
            Primitive::Negate => return document!["-", self.operand(&operands[0], PREFIX)],
            Primitive::Not => return document!["!", self.operand(&operands[0], PREFIX)],
        };
        match precedence(primitive) {
            RELATION => document![self.compared(&operands[0]), symbol, self.compared(&operands[1])],
            own => document![self.operand(&operands[0], own), symbol, self.operand(&operands[1], own + 1)],
        }
    }

    pub(super) fn reference(&mut self, expression: &Expression) -> Document {
        match self.variable(expression) {
            Some((name, is_borrowed)) => document![if is_borrowed { "" } else { "&" }, name],
            None => document!["&", self.operand(expression, PREFIX)],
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
const PREFIX: u8 = 3;

fn precedence(primitive: Primitive) -> u8 {
    match primitive {
        Primitive::Equal | Primitive::Less | Primitive::LessOrEqual => RELATION,
        Primitive::Add | Primitive::Subtract => 1,
        Primitive::Multiply => 2,
        _ => PREFIX,
    }
}
