//! Haskell's expressions. Where `in_io` is set, the code must be an action.

use std::rc::Rc;

use hae_kernel::{Integer, deep};
use hae_optimise::{Cases, Primitive};

use super::types::TypeWriter;
use super::values::{construct, printer, string};
use crate::code::{APPLIED, ATOMIC, Code, LOOSE};
use crate::document::{Document, document, follow, join, juxtapose, row_or_column, tuple};
use crate::listing::{Body, Data, Expression, Local, Operator, Piece, Step, Type};
use crate::runtime::Runtime;

pub struct BodyWriter<'r>(pub &'r Runtime, pub TypeWriter<'r>);

pub fn strict(local: &Rc<Local>) -> String {
    let is_data = matches!(local.ty, Type::Nat | Type::Int | Type::Bool | Type::Data(_) | Type::Sum(_));
    if local.is_used && is_data { format!("!{}", local.name) } else { local.pattern() }
}

fn pattern(locals: &[Rc<Local>]) -> String {
    tuple(locals.iter().map(strict), ", ").to_string()
}

impl BodyWriter<'_> {
    /// Like `follow`, but a `do` stays on the line of its head.
    pub fn attach(&self, head: impl Into<Document>, body: &Body, in_io: bool) -> Document {
        let code = self.body(body, in_io);
        if in_io && !body.steps.is_empty() { juxtapose(head, [code]) } else { follow(head, code) }
    }

    fn body(&self, body: &Body, in_io: bool) -> Document {
        deep(|| {
            let result = self.expression(&body.result, in_io).0;
            if body.steps.is_empty() {
                return result;
            }
            if !in_io {
                let bindings = join(body.steps.iter().map(|step| self.binding(step)), "\n");
                return document!["let ", bindings.hang(4), "\n in ", result.hang(4)];
            }
            let steps = body.steps.iter().map(|step| match &step.binds[..] {
                _ if !step.value.has_effect() => document!["let ", self.binding(step).hang(4)],
                [] => self.expression(&step.value, true).0,
                binds => follow(pattern(binds) + " <-", self.expression(&step.value, true).0),
            });
            document!["do", join(steps.chain([result]), "\n").below(2)]
        })
    }

    fn binding(&self, Step { binds, value }: &Step) -> Document {
        follow(format!("!{} =", pattern(binds).trim_start_matches('!')), self.expression(value, false).0)
    }

    fn lambda(&self, parameters: &str, body: &Body, in_io: bool) -> Code {
        let space = if parameters.starts_with('!') { " " } else { "" };
        Code(self.attach(format!("\\{space}{parameters} ->"), body, in_io), LOOSE)
    }

    fn values(&self, operands: &[Expression]) -> Vec<Code> {
        operands.iter().map(|operand| self.expression(operand, false)).collect()
    }

    fn call(&self, helper: &str, operands: &[Expression]) -> Code {
        Code::apply(self.0.helper(helper), self.values(operands))
    }

    fn expression(&self, expression: &Expression, in_io: bool) -> Code {
        let Expression { operator, operands, bodies } = expression;
        let has_effect = in_io && expression.has_effect();
        let flavour = |helper: &str| format!("{helper}{}", if has_effect { "IO" } else { "" });
        let on_claim = |helper: &str, claim: &usize| {
            let table = Code::apply(format!("claim{claim}"), self.values(&operands[..1]));
            Code::apply(self.0.helper(helper), [table].into_iter().chain(self.values(&operands[1..])))
        };
        let iterate = |head: Code, parameters: &str| {
            Code(document![head, " $ ", self.lambda(parameters, &bodies[0], has_effect)], LOOSE)
        };
        let code = match operator {
            Operator::Local(local) => Code::atom(&local.name),
            Operator::Number(number, _) => {
                Code(number.to_string().into(), if *number < Integer::ZERO { LOOSE } else { ATOMIC })
            }
            Operator::Tuple => Code::tuple(self.values(operands)),
            Operator::Primitive(primitive, ty) => self.primitive(*primitive, ty, operands),
            Operator::Quotient(_) => self.call("quotient", operands),
            Operator::Remainder(_) => self.call("remainder", operands),
            Operator::Construct(Type::Data(data), variant) => {
                construct(data, &data.constructors[*variant], self.values(operands))
            }
            Operator::Construct(Type::Bool, variant) => Code::atom(["True", "False"][*variant]),
            Operator::Construct(_, side) => Code::apply(["Left", "Right"][*side], [Code::tuple(self.values(operands))]),
            Operator::Match(ty, cases) => return Code(self.choice(ty, cases, &operands[0], bodies, in_io), LOOSE),
            Operator::Unpack => self.expression(&operands[0], false),
            Operator::Join(name) => {
                let rest = self.attach(format!("{name} ="), &bodies[1], in_io);
                return Code(document!["let ", rest.hang(4), "\n in ", self.body(&bodies[0], in_io).hang(4)], LOOSE);
            }
            Operator::Jump(name) => return Code::atom(name),
            Operator::Lambda(_, behaviour) => {
                let parameters = join(bodies[0].parameters.iter().map(strict), " ").to_string();
                self.lambda(if parameters.is_empty() { "()" } else { &parameters }, &bodies[0], behaviour.has_effect)
            }
            Operator::Call(name, _) => Code::apply(name, self.values(operands)),
            Operator::LookUp(table) => {
                let (key, default) = operands.split_at(operands.len() - 1);
                let key = Code::atom(document!["[", join(self.values(key), ", "), "]"]);
                let arguments = self.values(default).into_iter().chain([key, Code::atom(format!("rows{table}_"))]);
                Code::apply("Map.findWithDefault", arguments)
            }
            Operator::Apply(_) => {
                let mut parts = self.values(operands);
                parts.extend((parts.len() == 1).then(|| Code::atom("()")));
                Code::apply(parts.remove(0), parts)
            }
            Operator::Loop => {
                let arguments = [self.expression(&operands[0], false), Code::tuple(self.values(&operands[1..]))];
                let (index, accumulators) = bodies[0].parameters.split_at(1);
                let parameters = format!("{} {}", index[0].pattern(), pattern(accumulators));
                iterate(Code::apply(self.0.helper(&flavour("loop")), arguments), &parameters)
            }
            Operator::Least => iterate(self.call(&flavour("search"), operands), &pattern(&bodies[0].parameters)),
            Operator::WithTable => iterate(self.call(&flavour("withTable"), &[]), &pattern(&bodies[0].parameters)),
            Operator::Remember { .. } => {
                let head = document![self.call(&flavour("remember"), operands), " $"];
                Code(self.attach(head, &bodies[0], has_effect), LOOSE)
            }
            Operator::Consult(claim) => on_claim("consult", claim),
            Operator::Refute(claim) => on_claim("refute", claim),
            Operator::Handle(claim) => {
                let body = Code(self.body(&bodies[0], true), LOOSE).at(ATOMIC);
                let handler = self.lambda(&pattern(&bodies[1].parameters), &bodies[1], true).at(ATOMIC);
                Code(document![on_claim("guessing", claim), body.below(2), handler.below(2)], APPLIED)
            }
            Operator::Report { message, is_witness } => {
                let arguments = [self.expression(&operands[0], false), self.message(message, operands)];
                Code::apply(if *is_witness { "report" } else { "remark" }, arguments)
            }
            Operator::Fail { message, status } => {
                let arguments = [Code::atom(status.to_string()), self.message(message, operands)];
                return Code::apply(self.0.helper("failWith"), arguments);
            }
        };
        match code {
            _ if !in_io || has_effect => code,
            Code(loose, LOOSE) => {
                Code(document!["pure (", loose.clone(), ")"].or_else(document!["pure $!", loose.below(2)]), LOOSE)
            }
            _ => Code::apply("pure", [code]),
        }
    }

    fn choice(&self, ty: &Type, cases: &Cases, subject: &Expression, arms: &[Body], in_io: bool) -> Document {
        let arms = arms.iter().enumerate().map(|(position, arm)| {
            let variant = cases.variants(position)[0];
            let head = match ty {
                Type::Bool => ["then", "else"][variant].into(),
                _ if cases.is_default(position) => "_ ->".into(),
                Type::Data(data) if cases.only(position).is_none() => alternatives(data, &cases.variants(position)),
                Type::Data(data) => {
                    let fields = arm.parameters.iter().map(|field| field.pattern());
                    document![juxtapose(&data.constructors[variant].name, fields), " ->"]
                }
                _ => document![["Left ", "Right "][variant], pattern(&arm.parameters), " ->"],
            };
            self.attach(head, arm, in_io)
        });
        let subject = self.expression(subject, false);
        match ty {
            Type::Bool => follow(document!["if ", subject], row_or_column(arms.collect())),
            _ => document!["case ", subject, " of", join(arms, "\n").below(2)],
        }
    }

    fn message(&self, message: &[Piece], operands: &[Expression]) -> Code {
        let pieces = message.iter().map(|piece| match piece {
            Piece::Text(text) => Code::atom(string(text)),
            Piece::Value(position, ty) => {
                let value = self.expression(&operands[*position], false);
                match printer(ty, self.0) {
                    Some(printer) => Code::apply(printer, [value, Code::atom("\"\"")]),
                    None => Code::apply("show", [value]),
                }
            }
        });
        Code(join(pieces, " ++ "), if let [Piece::Text(_)] = message { ATOMIC } else { LOOSE })
    }

    fn primitive(&self, primitive: Primitive, ty: &Type, operands: &[Expression]) -> Code {
        // `Nil == Nil` does not say what the elements are.
        let is_ambiguous = ty.is_generic() && operands.iter().all(|operand| operand.callee().is_none());
        let operand = |position: usize| match self.expression(&operands[position], false) {
            code if position == 1 && is_ambiguous => Code(document![code, " :: ", self.1.ty(ty)], LOOSE),
            code => code,
        };
        let (symbol, own, left) = match primitive {
            Primitive::Add => (" + ", 6, 6),
            Primitive::Subtract => (" - ", 6, 6),
            Primitive::Multiply => (" * ", 7, 7),
            Primitive::Equal => (" == ", 4, 5),
            Primitive::Less => (" < ", 4, 5),
            Primitive::LessOrEqual => (" <= ", 4, 5),
            Primitive::Monus => return self.call("monus", operands),
            Primitive::Power => return self.call("power_", operands),
            Primitive::Divide => return self.call("divide", operands),
            Primitive::Negate => return Code::apply("negate", [operand(0)]),
            Primitive::Not => return Code::apply("not", [operand(0)]),
            Primitive::ToNat => return Code::apply("max 0", [operand(0)]),
            Primitive::ToInt => return operand(0),
        };
        Code(document![operand(0).at(left), symbol, operand(1).at(own + 1)], own)
    }
}

/// The head of an arm for several constructors. Haskell has no pattern for that, but a guard will do.
fn alternatives(data: &Data, variants: &[usize]) -> Document {
    let constructors = || variants.iter().map(|&variant| &data.constructors[variant]);
    if data.heading.is_plain() && constructors().all(|constructor| constructor.fields.is_empty()) {
        return document!["_it | _it `elem` [", join(constructors().map(|it| &it.name), ", "), "] ->"];
    }
    let tests = constructors().map(|constructor| format!("{} {{}} -> True; ", constructor.name));
    document!["_it | (case _it of { ", join(tests, ""), "_ -> False }) ->"]
}
