//! Haskell's expressions. Where `in_io` is set, the code must be an action.

use std::rc::Rc;

use hae_kernel::{Integer, deep};

use super::{APPLIED, ATOMIC, Code, LOOSE, Writer, string};
use crate::listing::{Body, Expression, Local, Operator, Piece, Primitive, Step, Type};
use crate::text::{follow, hang, indent, is_short, join, juxtapose, tuple};

pub fn strict(local: &Local) -> String {
    let is_data = matches!(local.ty, Type::Nat | Type::Int | Type::Bool | Type::Data(_) | Type::Sum(_));
    if local.is_used && is_data { format!("!{}", local.name) } else { local.pattern() }
}

fn pattern(locals: &[Rc<Local>]) -> String {
    tuple(locals.iter().map(|local| strict(local)), ", ")
}

/// Like `follow`, but a `do` stays on the line of its head.
pub fn attach(head: &str, body: &str) -> String {
    if body.starts_with("do\n") { format!("{head} {body}") } else { follow(head, body) }
}

fn pure(code: Code, in_io: bool) -> Code {
    if in_io { Code::apply("pure", [code]) } else { code }
}

impl Writer<'_> {
    pub(super) fn body(&self, body: &Body, in_io: bool) -> String {
        deep(|| {
            let result = self.expression(&body.result, in_io).0;
            if body.steps.is_empty() {
                return result;
            }
            if !in_io {
                let bindings = join(body.steps.iter().map(|step| self.binding(step)), "\n");
                return format!("let {}\n in {}", hang(4, &bindings), hang(4, &result));
            }
            let steps = body.steps.iter().map(|step| match &step.binds[..] {
                _ if !step.value.has_effect() => format!("let {}", hang(4, &self.binding(step))),
                [] => self.expression(&step.value, true).0,
                binds => attach(&format!("{} <-", pattern(binds)), &self.expression(&step.value, true).0),
            });
            format!("do\n{}", indent(2, &join(steps.chain([result]), "\n")))
        })
    }

    fn binding(&self, Step { binds, value }: &Step) -> String {
        follow(&format!("!{} =", pattern(binds).trim_start_matches('!')), &self.expression(value, false).0)
    }

    fn lambda(&self, head: &str, parameters: &str, body: &Body, in_io: bool) -> Code {
        let space = if parameters.starts_with('!') { " " } else { "" };
        Code(attach(&format!("{head}\\{space}{parameters} ->"), &self.body(body, in_io)), LOOSE)
    }

    fn expression(&self, expression: &Expression, in_io: bool) -> Code {
        let Expression { operator, operands, bodies } = expression;
        let values = |operands: &[Expression]| operands.iter().map(|it| self.expression(it, false)).collect::<Vec<_>>();
        let has_effect = in_io && expression.has_effect();
        let helper = |name: &str| {
            let name = format!("{name}{}", if has_effect { "IO" } else { "" });
            self.runtime.helper(&name).to_owned()
        };
        let on_claim = |name: &str, claim: &usize| {
            let table = Code::apply(&format!("claim{claim}"), values(&operands[..1]));
            Code::apply(self.runtime.helper(name), [table].into_iter().chain(values(&operands[1..])))
        };
        let iterate =
            |head: Code, parameters: &str| self.lambda(&format!("{} $ ", head.0), parameters, &bodies[0], has_effect);
        let code = match operator {
            Operator::Local(local) => Code(local.name.clone(), ATOMIC),
            Operator::Number(number, _) => {
                Code(number.to_string(), if *number < Integer::ZERO { LOOSE } else { ATOMIC })
            }
            Operator::Tuple => Code(tuple(values(operands).into_iter().map(|it| it.0), ", "), ATOMIC),
            Operator::Primitive(primitive, _) => self.primitive(*primitive, values(operands)),
            Operator::Construct(Type::Data(data), variant) => {
                Code::apply(&data.constructors[*variant].name, values(operands))
            }
            Operator::Construct(Type::Bool, variant) => Code(["True", "False"][*variant].to_owned(), ATOMIC),
            Operator::Construct(_, variant) => Code::apply(["Left", "Right"][*variant], [gather(values(operands))]),
            Operator::Match(ty) => return Code(self.choice(ty, &values(operands)[0].0, bodies, in_io), LOOSE),
            Operator::Lambda(_, behaviour) => {
                let parameters = join(bodies[0].parameters.iter().map(|it| strict(it)), " ");
                self.lambda(
                    "",
                    if parameters.is_empty() { "()" } else { &parameters },
                    &bodies[0],
                    behaviour.has_effect,
                )
            }
            Operator::Call(name, _) => Code::apply(name, values(operands)),
            Operator::Apply(_) => {
                let mut parts = values(operands);
                parts.extend((parts.len() == 1).then(|| gather(Vec::new())));
                Code::apply(&parts.remove(0).0, parts)
            }
            Operator::Loop => {
                let arguments = [self.expression(&operands[0], false), gather(values(&operands[1..]))];
                let (index, accumulators) = bodies[0].parameters.split_at(1);
                let parameters = format!("{} {}", index[0].pattern(), pattern(accumulators));
                iterate(Code::apply(&helper("loop"), arguments), &parameters)
            }
            Operator::Least => {
                iterate(Code::apply(&helper("search"), values(operands)), &pattern(&bodies[0].parameters))
            }
            Operator::WithTable => iterate(Code(helper("withTable"), ATOMIC), &pattern(&bodies[0].parameters)),
            Operator::Remember => {
                let head = Code::apply(&helper("remember"), values(operands)).0 + " $";
                Code(attach(&head, &self.body(&bodies[0], has_effect)), LOOSE)
            }
            Operator::Consult(claim) => on_claim("consult", claim),
            Operator::Refute(claim) => on_claim("refute", claim),
            Operator::Handle(claim) => {
                let body = Code(self.body(&bodies[0], true), LOOSE).at(ATOMIC);
                let handler = self.lambda("", &pattern(&bodies[1].parameters), &bodies[1], true).at(ATOMIC);
                Code(follow(&on_claim("guessing", claim).0, &format!("{body}\n{handler}")), APPLIED)
            }
            Operator::Report { message, is_witness } => {
                let arguments = [self.expression(&operands[0], false), self.message(message, operands)];
                Code::apply(if *is_witness { "report" } else { "remark" }, arguments)
            }
            Operator::Fail { message, status } => {
                let arguments = [Code(status.to_string(), ATOMIC), self.message(message, operands)];
                return Code::apply(self.runtime.helper("failWith"), arguments);
            }
        };
        match code.1 {
            LOOSE if in_io && !has_effect && !is_short(&code.0) => Code(follow("pure $!", &code.0), LOOSE),
            _ => pure(code, in_io && !has_effect),
        }
    }

    fn choice(&self, ty: &Type, subject: &str, arms: &[Body], in_io: bool) -> String {
        let heads: Vec<_> = match ty {
            Type::Bool => vec!["then".to_owned(), "else".to_owned()],
            Type::Data(data) => (data.constructors.iter().zip(arms))
                .map(|(it, arm)| juxtapose(&it.name, arm.parameters.iter().map(|field| field.pattern())) + " ->")
                .collect(),
            _ => (["Left", "Right"].iter().zip(arms))
                .map(|(side, arm)| format!("{side} {} ->", pattern(&arm.parameters)))
                .collect(),
        };
        let arms = join(heads.iter().zip(arms).map(|(head, arm)| attach(head, &self.body(arm, in_io))), "\n");
        match ty {
            Type::Bool if arms.lines().count() == 2 => follow(&format!("if {subject}"), &arms.replace('\n', " ")),
            Type::Bool => format!("if {subject}\n{}", indent(2, &arms)),
            _ => format!("case {subject} of\n{}", indent(2, &arms)),
        }
    }

    fn message(&self, message: &[Piece], operands: &[Expression]) -> Code {
        let pieces = message.iter().map(|piece| match piece {
            Piece::Text(text) => string(text),
            Piece::Value(position, _) => Code::apply("show", [self.expression(&operands[*position], false)]).0,
        });
        Code(join(pieces, " ++ "), if message.len() == 1 { ATOMIC } else { LOOSE })
    }

    fn primitive(&self, primitive: Primitive, mut operands: Vec<Code>) -> Code {
        let (symbol, own, left) = match primitive {
            Primitive::Add => ("+", 6, 6),
            Primitive::Subtract => ("-", 6, 6),
            Primitive::Multiply => ("*", 7, 7),
            Primitive::Power => ("^", 8, 9),
            Primitive::Equal => ("==", 4, 5),
            Primitive::Less => ("<", 4, 5),
            Primitive::LessOrEqual => ("<=", 4, 5),
            Primitive::Monus => return Code::apply(self.runtime.helper("monus"), operands),
            Primitive::Divide => return Code::apply(self.runtime.helper("divide"), operands),
            Primitive::Quotient => return Code::apply(self.runtime.helper("quotient"), operands),
            Primitive::Remainder => return Code::apply(self.runtime.helper("remainder"), operands),
            Primitive::Negate => return Code::apply("negate", operands),
            Primitive::Not => return Code::apply("not", operands),
            Primitive::ToNat => return Code::apply("max 0", operands),
            Primitive::ToInt => return operands.remove(0),
        };
        Code(format!("{} {symbol} {}", operands.remove(0).at(left), operands.remove(0).at(own + 1)), own)
    }
}

fn gather(mut parts: Vec<Code>) -> Code {
    if parts.len() == 1 { parts.remove(0) } else { Code(tuple(parts.into_iter().map(|it| it.0), ", "), ATOMIC) }
}
