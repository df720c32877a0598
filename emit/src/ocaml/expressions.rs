//! OCaml's expressions, in direct style or passing a continuation.

use std::rc::Rc;

use hae_kernel::{Integer, deep};
use hae_optimise::{Cases, Primitive};

use super::values::{construct, string, string_function, text_function};
use crate::code::{APPLIED, ATOMIC, Code, LOOSE};
use crate::document::{Document, document, follow, join, tuple};
use crate::listing::{Behaviour, Body, Expression, Local, Operator, Piece, Recursion, Step, Type};
use crate::runtime::Runtime;

pub struct BodyWriter<'r>(pub &'r Runtime);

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

fn pattern(locals: &[Rc<Local>]) -> Document {
    tuple(locals.iter().map(|local| local.pattern()), ", ")
}

fn binding(pattern: Document, code: Document) -> Document {
    document!["let ", pattern, document![" = ", code.clone(), " in"].or_else(document![" =", code.below(2), "\nin"])]
}

/// How the continuation of a body is bound.
pub fn continuation(body: &Body) -> &'static str {
    fn returns(Body { result, .. }: &Body) -> bool {
        match result.operator {
            Operator::Fail { .. } | Operator::Refute(_) | Operator::Jump(_) => false,
            Operator::Match(..) | Operator::Join(_) => result.bodies.iter().any(|arm| deep(|| returns(arm))),
            _ => true,
        }
    }
    if returns(body) { "return" } else { "_" }
}

impl BodyWriter<'_> {
    pub fn body(&self, body: &Body, flow: Flow) -> Document {
        let steps = body.steps.iter().map(|step| self.step(step, flow));
        deep(|| join(steps.chain([self.result(&body.result, flow)]), "\n"))
    }

    fn step(&self, Step { binds, value }: &Step, flow: Flow) -> Document {
        let flow = flow.needed_by(value);
        let (binds, code) = (pattern(binds), self.expression(value, flow).0);
        match (flow, &value.operator) {
            (Flow::Direct, _) => binding(binds, code),
            (_, Operator::Match(..) | Operator::Join(_)) => {
                document!["(", follow("fun return ->", code), ")\n@@ fun ", binds, " ->"]
            }
            _ => document![code, " @@ fun ", binds, " ->"],
        }
    }

    fn result(&self, result: &Expression, flow: Flow) -> Document {
        match (flow, &result.operator) {
            (Flow::Direct, _) | (_, Operator::Match(..) | Operator::Join(_) | Operator::WithTable) => {
                self.expression(result, flow).0
            }
            (_, Operator::Fail { .. } | Operator::Refute(_) | Operator::Jump(_)) => self.value(result).0,
            _ if flow.needed_by(result) == Flow::Direct => follow("return", self.value(result).at(ATOMIC)),
            _ => document![self.expression(result, flow), " return"],
        }
    }

    fn value(&self, expression: &Expression) -> Code {
        self.expression(expression, Flow::Direct)
    }

    fn values(&self, operands: &[Expression]) -> Vec<Code> {
        operands.iter().map(|operand| self.value(operand)).collect()
    }

    fn apply(&self, head: impl Into<Document>, operands: &[Expression]) -> Code {
        Code::apply(head, self.values(operands).into_iter().chain(operands.is_empty().then(|| Code::atom("()"))))
    }

    fn lambda(&self, parameters: Document, body: &Body, flow: Flow) -> Code {
        let continuation = if flow == Flow::Direct { "" } else { continuation(body) };
        let words = ["fun".into(), parameters, continuation.into(), "->".into()];
        Code(follow(join(words.into_iter().filter(|word| !word.is_empty()), " "), self.body(body, flow)), LOOSE)
    }

    /// In a continued flow, a `Match`, a `Join` and a `WithTable` pass their result to `return`. The others still lack their
    /// last argument, the continuation.
    fn expression(&self, Expression { operator, operands, bodies }: &Expression, flow: Flow) -> Code {
        let with_body = |helper: &str, arguments: Vec<Code>, parameters: Document| {
            let helper = format!("{helper}{}", if flow == Flow::Direct { "" } else { "_then" });
            let head = Code::apply(self.0.helper(&helper), arguments);
            Code(document![head, " (", self.lambda(parameters, &bodies[0], flow), ")"], APPLIED)
        };
        let on_claim = |helper: &str, claim: &usize| {
            let head = document![self.apply(self.0.helper(helper), &operands[..1]), format!(".claim{claim}")];
            self.apply(head, &operands[1..])
        };
        let call = |code: Code, callee: &Behaviour| match Flow::of(*callee) {
            needed if needed == flow || needed == Flow::Direct => code,
            _ => Code::apply(self.0.helper("direct"), [code]),
        };
        match operator {
            Operator::Local(local) => Code::atom(&local.name),
            Operator::Number(number, _) => numeral(number),
            Operator::Tuple => Code::tuple(self.values(operands)),
            Operator::Primitive(primitive, ty) => self.primitive(*primitive, ty, operands),
            Operator::Quotient(_) => self.apply(self.0.helper("quotient"), operands),
            Operator::Remainder(_) => self.apply(self.0.helper("remainder"), operands),
            Operator::Construct(Type::Bool, variant) => Code::atom(["true", "false"][*variant]),
            Operator::Construct(ty, variant) => self.variant(ty, *variant, self.values(operands)),
            Operator::Match(ty, cases) => Code(self.choice(ty, cases, self.value(&operands[0]).0, bodies, flow), LOOSE),
            Operator::Unpack => self.value(&operands[0]),
            Operator::Join(name) => {
                let rest = binding(format!("{name} ()").into(), self.body(&bodies[1], flow));
                Code(document![rest, "\n", self.body(&bodies[0], flow)], LOOSE)
            }
            Operator::Jump(name) => self.apply(name, &[]),
            Operator::Lambda(_, behaviour) => {
                let parameters = join(bodies[0].parameters.iter().map(|it| it.pattern()), " ");
                let parameters = if parameters.is_empty() { "()".into() } else { parameters };
                self.lambda(parameters, &bodies[0], Flow::of(*behaviour))
            }
            Operator::Call(name, callee) => call(self.apply(name, operands), callee),
            Operator::LookUp(table) => {
                let (key, default) = operands.split_at(operands.len() - 1);
                self.apply(document![format!("look_up_ rows{table}_ ["), join(self.values(key), "; "), "]"], default)
            }
            Operator::Apply(callee) => call(self.apply(self.value(&operands[0]).at(ATOMIC), &operands[1..]), callee),
            Operator::Loop => {
                let (index, accumulators) = bodies[0].parameters.split_at(1);
                let arguments = vec![self.value(&operands[0]), Code::tuple(self.values(&operands[1..]))];
                with_body("loop", arguments, document![pattern(index), " ", pattern(accumulators)])
            }
            Operator::Least => with_body("search", self.values(operands), pattern(&bodies[0].parameters)),
            Operator::WithTable => {
                let table = pattern(&bodies[0].parameters);
                Code(document!["let ", table, " = Hashtbl.create 16 in\n", self.body(&bodies[0], flow)], LOOSE)
            }
            Operator::Remember { .. } => {
                with_body("remember", self.values(operands), if flow == Flow::Direct { "()" } else { "" }.into())
            }
            Operator::Consult(claim) => on_claim("consult", claim),
            Operator::Refute(claim) => on_claim("refute", claim),
            Operator::Handle(claim) => {
                let arms = bodies.iter().map(|arm| self.lambda(pattern(&arm.parameters), arm, Flow::Direct).at(ATOMIC));
                Code(follow(on_claim("guessing", claim), join(arms, "\n")), APPLIED)
            }
            Operator::Report { message, is_witness } => {
                let line = Code::apply("lazy", [self.message(message, operands)]);
                Code::apply(if *is_witness { "report" } else { "remark" }, [self.value(&operands[0]), line])
            }
            Operator::Fail { message, status } => {
                Code::apply(self.0.helper("fail"), [Code::atom(status.to_string()), self.message(message, operands)])
            }
        }
    }

    /// An expression or a pattern.
    fn variant(&self, ty: &Type, variant: usize, fields: Vec<Code>) -> Code {
        let Type::Data(data) = ty else {
            return Code::apply(self.0.helper(["Left", "Right"][variant]), [Code::tuple(fields)]);
        };
        construct(data, &data.constructors[variant], fields)
    }

    fn choice(&self, ty: &Type, cases: &Cases, subject: Document, arms: &[Body], flow: Flow) -> Document {
        if let Type::Bool = ty {
            let (yes, no) = (self.body(&arms[0], flow), self.body(&arms[1], flow));
            let line = document![yes.clone(), " else ", no.clone()];
            let is_simple = arms[0].steps.is_empty() && arms[0].result.bodies.is_empty();
            let yes = if is_simple { document![yes, "\n"] } else { document!["(", yes.below(2), "\n) "] };
            return document!["if ", subject, " then ", line.or_else(document![yes, follow("else", no)])];
        }
        let arms = arms.iter().enumerate().map(|(position, arm)| {
            let pattern = match (ty, cases.only(position)) {
                _ if cases.is_default(position) => "_".into(),
                (Type::Data(data), None) => {
                    let constructors = cases.variants(position).into_iter().map(|variant| &data.constructors[variant]);
                    join(constructors.map(|it| it.name.clone() + if it.fields.is_empty() { "" } else { " _" }), " | ")
                }
                (_, variant) => {
                    let fields = arm.parameters.iter().map(|field| Code::atom(field.pattern())).collect();
                    self.variant(ty, variant.unwrap_or(position), fields).0
                }
            };
            follow(document!["| ", pattern, " ->"], self.body(arm, flow))
        });
        document!["begin match ", subject, " with\n", join(arms, "\n"), "\nend"]
    }

    fn message(&self, message: &[Piece], operands: &[Expression]) -> Code {
        let pieces = message.iter().map(|piece| match piece {
            Piece::Text(text) => Code::atom(string(text)),
            Piece::Value(at, ty) => match text_function(ty) {
                Some(function) => Code::apply("render", [self.apply(function, &operands[*at..=*at])]),
                None => self.apply(string_function(ty), &operands[*at..=*at]),
            },
        });
        Code(join(pieces, " ^ "), if let [Piece::Text(_)] = message { ATOMIC } else { LOOSE })
    }

    fn primitive(&self, primitive: Primitive, ty: &Type, operands: &[Expression]) -> Code {
        let is_one = |operand: &Expression| matches!(&operand.operator, Operator::Number(it, _) if *it == Integer::ONE);
        let function = match primitive {
            Primitive::Add if is_one(&operands[1]) => return self.apply("Z.succ", &operands[..1]),
            Primitive::Add => "Z.add",
            Primitive::Subtract => "Z.sub",
            Primitive::Multiply => "Z.mul",
            Primitive::Negate => "Z.neg",
            Primitive::Less => "Z.lt",
            Primitive::LessOrEqual => "Z.leq",
            Primitive::Equal if ty.is_number() => "Z.equal",
            Primitive::Equal => return Code(join(operands.iter().map(|it| self.value(it).at(ATOMIC)), " = "), LOOSE),
            Primitive::ToNat => "Z.max Z.zero",
            Primitive::ToInt => return self.value(&operands[0]),
            Primitive::Not => "not",
            Primitive::Monus => self.0.helper("monus"),
            Primitive::Divide => self.0.helper("divide"),
            Primitive::Power => self.0.helper("power"),
        };
        self.apply(function, operands)
    }
}

fn numeral(number: &Integer) -> Code {
    let conversion = match i64::try_from(number) {
        Ok(0) => return Code::atom("Z.zero"),
        Ok(1) => return Code::atom("Z.one"),
        // An `int` has 31 bits on some machines.
        Ok(2..=0x3fff_ffff) => format!("Z.of_int {number}"),
        Ok(-0x3fff_ffff..0) => format!("Z.of_int ({number})"),
        Ok(_) => format!("Z.of_int64 ({number}L)"),
        Err(_) => format!("Z.of_string \"{number}\""),
    };
    Code(conversion.into(), APPLIED)
}
