//! OCaml's expressions, in direct style or passing a continuation.

use std::rc::Rc;

use hae_kernel::{Integer, deep};

use super::{Writer, string, text_function};
use crate::listing::{Behaviour, Body, Expression, Local, Operator, Piece, Primitive, Recursion, Step, Type};
use crate::text::{follow, hang, indent, is_short, join, juxtapose, tuple};

#[derive(Clone, Copy, PartialEq)]
pub enum Flow {
    Direct,
    /// The result goes to `return`, and every call in this cycle is a tail call.
    Continued(usize),
}

impl Flow {
    pub fn of(behaviour: Behaviour) -> Self {
        if behaviour.recursion == Recursion::Deep { Self::Continued(behaviour.cycle) } else { Self::Direct }
    }

    /// The flow that `expression` needs in code of this flow. A handler needs the stack, so it is always direct.
    fn needed_by(self, expression: &Expression) -> Self {
        let recurses = |step: &Expression| step.callee().is_some_and(|callee| Self::of(callee) == self);
        let is_direct = self == Self::Direct || matches!(expression.operator, Operator::Handle(_));
        if is_direct || !expression.may_run(&recurses) { Self::Direct } else { self }
    }
}

fn pattern(locals: &[Rc<Local>]) -> String {
    tuple(locals.iter().map(|local| local.pattern()), ", ")
}

/// How the continuation of a body is bound.
pub fn continuation(body: &Body) -> &'static str {
    fn returns(Body { result, .. }: &Body) -> bool {
        match result.operator {
            Operator::Fail { .. } | Operator::Refute(_) => false,
            Operator::Match(_) => result.bodies.iter().any(|arm| deep(|| returns(arm))),
            _ => true,
        }
    }
    if returns(body) { "return" } else { "_" }
}

/// Code that can be an argument.
fn enclose(code: String) -> String {
    if code.contains([' ', '\n']) { format!("({})", hang(1, &code)) } else { code }
}

impl Writer<'_> {
    pub(super) fn body(&self, body: &Body, flow: Flow) -> String {
        deep(|| {
            join(body.steps.iter().map(|step| self.step(step, flow)).chain([self.result(&body.result, flow)]), "\n")
        })
    }

    fn step(&self, Step { binds, value }: &Step, flow: Flow) -> String {
        let flow = flow.needed_by(value);
        let (binds, code) = (pattern(binds), self.expression(value, flow));
        match (flow, &value.operator) {
            (Flow::Direct, _) if is_short(&code) => format!("let {binds} = {code} in"),
            (Flow::Direct, _) => format!("let {binds} =\n{}\nin", indent(2, &code)),
            (_, Operator::Match(_)) => format!("({})\n@@ fun {binds} ->", follow("fun return ->", &code)),
            _ => format!("{code} @@ fun {binds} ->"),
        }
    }

    fn result(&self, result: &Expression, flow: Flow) -> String {
        match (flow, &result.operator) {
            (Flow::Direct, _) | (_, Operator::Match(_) | Operator::WithTable) => self.expression(result, flow),
            (_, Operator::Fail { .. } | Operator::Refute(_)) => self.expression(result, Flow::Direct),
            _ if flow.needed_by(result) == Flow::Direct => follow("return", &self.argument(result)),
            _ => format!("{} return", self.expression(result, flow)),
        }
    }

    fn argument(&self, expression: &Expression) -> String {
        let code = self.expression(expression, Flow::Direct);
        if matches!(expression.operator, Operator::Tuple) { code } else { enclose(code) }
    }

    fn apply(&self, head: &str, operands: &[Expression]) -> String {
        let unit = operands.is_empty().then(|| "()".to_owned());
        juxtapose(head, operands.iter().map(|operand| self.argument(operand)).chain(unit))
    }

    fn gather(&self, parts: &[Expression]) -> String {
        match parts {
            [only] => self.argument(only),
            _ => tuple(parts.iter().map(|part| self.expression(part, Flow::Direct)), ", "),
        }
    }

    fn lambda(&self, parameters: &str, body: &Body, flow: Flow) -> String {
        let continuation = if flow == Flow::Direct { "" } else { continuation(body) };
        let words = ["fun", parameters, continuation, "->"].into_iter().filter(|word| !word.is_empty());
        follow(&words.collect::<Vec<_>>().join(" "), &self.body(body, flow))
    }

    /// In a continued flow, a `Match` and a `WithTable` pass their result to `return`. The others still lack their
    /// last argument, the continuation.
    fn expression(&self, Expression { operator, operands, bodies }: &Expression, flow: Flow) -> String {
        let helper = |name: &str| {
            let name = format!("{name}{}", if flow == Flow::Direct { "" } else { "_then" });
            self.runtime.helper(&name).to_owned()
        };
        let with_body =
            |head: String, parameters: &str| format!("{head} ({})", self.lambda(parameters, &bodies[0], flow));
        let on_claim = |name: &str, claim: &usize| {
            let head = format!("{} {}.claim{claim}", self.runtime.helper(name), self.argument(&operands[0]));
            self.apply(&head, &operands[1..])
        };
        let call = |code: String, callee: &Behaviour| match Flow::of(*callee) {
            needed if needed == flow || needed == Flow::Direct => code,
            _ => format!("{} ({code})", self.runtime.helper("direct")),
        };
        match operator {
            Operator::Local(local) => local.name.clone(),
            Operator::Number(number, _) => numeral(number),
            Operator::Tuple => self.gather(operands),
            Operator::Primitive(primitive, ty) => self.primitive(*primitive, ty, operands),
            Operator::Construct(Type::Bool, variant) => ["true", "false"][*variant].to_owned(),
            Operator::Construct(ty, variant) => {
                let fields = operands.iter().map(|field| self.expression(field, Flow::Direct)).collect();
                self.variant(ty, *variant, fields)
            }
            Operator::Match(ty) => self.choice(ty, &self.expression(&operands[0], Flow::Direct), bodies, flow),
            Operator::Lambda(_, behaviour) => {
                let parameters = join(bodies[0].parameters.iter().map(|it| it.pattern()), " ");
                self.lambda(if parameters.is_empty() { "()" } else { &parameters }, &bodies[0], Flow::of(*behaviour))
            }
            Operator::Call(name, callee) => call(self.apply(name, operands), callee),
            Operator::Apply(callee) => call(self.apply(&self.argument(&operands[0]), &operands[1..]), callee),
            Operator::Loop => {
                let (index, accumulators) = bodies[0].parameters.split_at(1);
                let head = juxtapose(&helper("loop"), [self.argument(&operands[0]), self.gather(&operands[1..])]);
                with_body(head, &format!("{} {}", pattern(index), pattern(accumulators)))
            }
            Operator::Least => with_body(self.apply(&helper("search"), operands), &pattern(&bodies[0].parameters)),
            Operator::WithTable => {
                format!(
                    "let {} = Hashtbl.create 16 in\n{}",
                    pattern(&bodies[0].parameters),
                    self.body(&bodies[0], flow)
                )
            }
            Operator::Remember => {
                with_body(self.apply(&helper("remember"), operands), if flow == Flow::Direct { "()" } else { "" })
            }
            Operator::Consult(claim) => on_claim("consult", claim),
            Operator::Refute(claim) => on_claim("refute", claim),
            Operator::Handle(claim) => {
                let arms = bodies.iter().map(|arm| enclose(self.lambda(&pattern(&arm.parameters), arm, Flow::Direct)));
                follow(&on_claim("guessing", claim), &join(arms, "\n"))
            }
            Operator::Report { message, is_witness } => {
                let (name, line) = (if *is_witness { "report" } else { "remark" }, self.message(message, operands));
                format!("{name} {} (lazy {line})", self.argument(&operands[0]))
            }
            Operator::Fail { message, status } => {
                format!("{} {status} {}", self.runtime.helper("fail"), self.message(message, operands))
            }
        }
    }

    /// An expression or a pattern.
    fn variant(&self, ty: &Type, variant: usize, mut fields: Vec<String>) -> String {
        let (name, is_sum) = match ty {
            Type::Data(data) => (data.constructors[variant].name.as_str(), false),
            _ => (self.runtime.helper(["Left", "Right"][variant]), true),
        };
        match fields.len() {
            1 => format!("{name} {}", enclose(fields.remove(0))),
            _ if is_sum => format!("{name} {}", tuple(fields, ", ")),
            0 => name.to_owned(),
            _ => format!("{name} ({})", fields.join(", ")),
        }
    }

    fn choice(&self, ty: &Type, subject: &str, arms: &[Body], flow: Flow) -> String {
        if let Type::Bool = ty {
            let (yes, no) = (self.body(&arms[0], flow), self.body(&arms[1], flow));
            let line = format!("if {subject} then {yes} else {no}");
            let yes = if is_short(&yes) { format!("{yes}\n") } else { format!("(\n{}\n) ", indent(2, &yes)) };
            return if is_short(&line) { line } else { format!("if {subject} then {yes}{}", follow("else", &no)) };
        }
        let arms = arms.iter().enumerate().map(|(variant, arm)| {
            let fields = arm.parameters.iter().map(|field| field.pattern()).collect();
            follow(&format!("| {} ->", self.variant(ty, variant, fields)), &self.body(arm, flow))
        });
        format!("begin match {subject} with\n{}\nend", join(arms, "\n"))
    }

    fn message(&self, message: &[Piece], operands: &[Expression]) -> String {
        let pieces = message.iter().map(|piece| match piece {
            Piece::Text(text) => string(text),
            Piece::Value(position, Some(Type::Data(data))) => {
                format!("render ({} {})", text_function(data), self.argument(&operands[*position]))
            }
            Piece::Value(position, _) => format!("Z.to_string {}", self.argument(&operands[*position])),
        });
        if message.len() == 1 { join(pieces, "") } else { format!("({})", join(pieces, " ^ ")) }
    }

    fn primitive(&self, primitive: Primitive, ty: &Type, operands: &[Expression]) -> String {
        let is_one = |operand: &Expression| matches!(&operand.operator, Operator::Number(it, _) if *it == Integer::ONE);
        let function = match primitive {
            Primitive::Add if is_one(&operands[1]) => return self.apply("Z.succ", &operands[..1]),
            Primitive::Add => "Z.add",
            Primitive::Subtract => "Z.sub",
            Primitive::Multiply => "Z.mul",
            Primitive::Negate => "Z.neg",
            Primitive::Less => "Z.lt",
            Primitive::LessOrEqual => "Z.leq",
            Primitive::Equal if matches!(ty, Type::Nat | Type::Int) => "Z.equal",
            Primitive::Equal => return join(operands.iter().map(|operand| self.argument(operand)), " = "),
            Primitive::ToNat => "Z.max Z.zero",
            Primitive::ToInt => return self.expression(&operands[0], Flow::Direct),
            Primitive::Not => "not",
            Primitive::Monus => self.runtime.helper("monus"),
            Primitive::Divide => self.runtime.helper("divide"),
            Primitive::Quotient => self.runtime.helper("quotient"),
            Primitive::Remainder => self.runtime.helper("remainder"),
            Primitive::Power => self.runtime.helper("power"),
        };
        self.apply(function, operands)
    }
}

fn numeral(number: &Integer) -> String {
    match i64::try_from(number) {
        Ok(0) => "Z.zero".to_owned(),
        Ok(1) => "Z.one".to_owned(),
        // An `int` has 31 bits on some machines.
        Ok(2..=0x3fff_ffff) => format!("Z.of_int {number}"),
        Ok(-0x3fff_ffff..0) => format!("Z.of_int ({number})"),
        Ok(_) => format!("Z.of_int64 ({number}L)"),
        Err(_) => format!("Z.of_string \"{number}\""),
    }
}
