//! Rust's expressions, and who owns what in them.

use std::collections::BTreeSet;
use std::rc::Rc;

use hae_kernel::deep;
use hae_optimise::Cases;
use hashbrown::HashMap;

use super::Writer;
use super::reuse::Reuse;
use super::syntax::{as_expression, braces, call, template};
use super::values::{construct, displayed, path};
use crate::document::{Document, document, join, tuple};
use crate::listing::{Behaviour, Body, Expression, Function, Local, Operator, Piece, Recursion, Step, Type};

/// What a piece of code must give.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// A plain value. A backtrack leaves by `?`.
    Value,
    Outcome,
}

#[derive(Clone, Copy, PartialEq)]
enum Holding {
    Owned,
    Borrowed,
}

/// Writes the body of one function or closure.
pub struct BodyWriter<'w> {
    pub(super) writer: &'w Writer<'w>,
    /// The variables that it binds. Any other is the closure's own copy of one from outside.
    bound: HashMap<String, Holding>,
    mentioned: BTreeSet<String>,
    /// The function, if its calls to itself are turns of a loop.
    looping: Option<&'w Function>,
    /// That of the loop, which needs one if a turn may start inside the labelled block of a join.
    label: Option<&'static str>,
}

impl<'w> BodyWriter<'w> {
    pub(super) fn new(writer: &'w Writer<'w>) -> Self {
        Self { writer, bound: HashMap::new(), mentioned: BTreeSet::new(), looping: None, label: None }
    }

    /// For a variable whose scope has been written.
    pub fn pattern(&self, local: &Local) -> String {
        if self.mentioned.contains(&local.name) { local.name.clone() } else { "_".to_owned() }
    }

    fn patterns(&self, locals: &[Rc<Local>]) -> Document {
        tuple(locals.iter().map(|local| self.pattern(local)), ", ")
    }

    fn bind(&mut self, locals: &[Rc<Local>], holding: Holding) {
        self.bound.extend(locals.iter().map(|local| (local.name.clone(), holding)));
    }

    pub(super) fn helper<'n>(&self, name: &'n str) -> &'n str {
        self.writer.runtime.helper(name)
    }

    pub fn function(&mut self, Function { name, body, behaviour, .. }: &Function) -> Document {
        for (position, parameter) in body.parameters.iter().enumerate() {
            let holding = if self.writer.ownership.owns(name, position) { Holding::Owned } else { Holding::Borrowed };
            self.bound.insert(parameter.name.clone(), holding);
        }
        self.callee(body, *behaviour)
    }

    fn callee(&mut self, body: &Body, behaviour: Behaviour) -> Document {
        let code = self.body(body, Holding::Borrowed, self.writer.mode(behaviour));
        match behaviour.recursion {
            Recursion::None => code,
            _ => call(self.helper("deep"), [document!["|| ", as_expression(code)]]),
        }
    }

    pub fn looping(&mut self, function: &'w Function) -> Document {
        self.looping = Some(function);
        let is_turn = |step: &Expression| matches!(&step.operator, Operator::Call(name, _) if *name == function.name);
        let joins_a_turn = |step: &Expression| matches!(step.operator, Operator::Join(_)) && step.contains(&is_turn);
        self.label = function.body.contains(&joins_a_turn).then_some("'turn_");
        self.bind(&function.body.parameters, Holding::Borrowed);
        let mut copies = String::new();
        for (_, local) in turning(function) {
            self.bind(std::slice::from_ref(local), Holding::Owned);
            self.mentioned.insert(local.name.clone());
            copies += &format!("let mut {0} = {0}.clone();\n", local.name);
        }
        let mut lines = self.steps(&function.body.steps);
        lines.push(document![
            "return ",
            self.expression(&function.body.result, self.writer.mode(function.behaviour)),
            ";"
        ]);
        document![
            copies,
            self.label.map_or(String::new(), |label| format!("{label}: ")),
            "loop ",
            braces(join(lines, "\n"))
        ]
    }

    fn steps(&mut self, steps: &[Step]) -> Vec<Document> {
        let write = |Step { binds, value }: &Step| {
            let code = self.expression(value, Mode::Value);
            self.bind(binds, Holding::Owned);
            // A variant, and what never returns, leave a part of their type open.
            let is_open = matches!(value.operator, Operator::Match(..) | Operator::Construct(Type::Sum(_), _))
                || matches!(value.operator, Operator::Loop | Operator::Handle(_) | Operator::Join(_));
            let types: Vec<_> = binds.iter().map(|bound| bound.ty.clone()).collect();
            let pattern = tuple(binds.iter().map(|bound| bound.pattern()), ", ");
            match binds[..] {
                [] if matches!(value.operator, Operator::Match(..)) => code,
                [] => document![code, ";"],
                _ if is_open => document!["let ", pattern, ": ", self.writer.types(&types), " = ", code, ";"],
                _ => document!["let ", pattern, " = ", code, ";"],
            }
        };
        steps.iter().map(write).collect()
    }

    /// The lines of a block, without its braces.
    fn body(&mut self, body: &Body, parameters: Holding, mode: Mode) -> Document {
        body.parameters.iter().for_each(|local| _ = self.bound.entry(local.name.clone()).or_insert(parameters));
        deep(|| {
            if let Some(reuse) = self.writer.ownership.reuse(body) {
                return self.in_place(reuse, mode);
            }
            let mut lines = self.steps(&body.steps);
            let is_unit = matches!(body.result.operator, Operator::Tuple) && body.result.operands.is_empty();
            lines.extend((!is_unit || mode == Mode::Outcome).then(|| self.expression(&body.result, mode)));
            join(lines, "\n")
        })
    }

    /// The fields that change are moved out of the node, and the others are borrowed from it again.
    fn in_place(&mut self, reuse: Reuse<'_>, mode: Mode) -> Document {
        let (Reuse { body, subject, variant, fields }, changed) = (reuse, reuse.changed().collect::<Vec<_>>());
        let Type::Data(data) = &subject.ty else { unreachable!("only a tree has nodes") };
        let constructor = path(data, &data.constructors[variant]);
        let moved: Vec<_> = changed.iter().map(|&position| Rc::clone(&fields[position])).collect();

        let outside = std::mem::take(&mut self.mentioned);
        self.bind(&moved, Holding::Owned);
        let steps = self.steps(&body.steps);
        let values: Vec<_> =
            changed.iter().map(|&at| self.expression(&body.result.operands[at], Mode::Value)).collect();
        self.bind(&moved, Holding::Borrowed);

        let mut lines = vec![
            format!("let {constructor}(mut node_) = {} else {{ unreachable!() }};", subject.name),
            "let fields = node_.make_mut();".to_owned(),
        ];
        for (position, Local { name, .. }) in fields.iter().map(Rc::as_ref).enumerate() {
            match (self.mentioned.remove(name), changed.contains(&position)) {
                (true, true) => lines.push(format!("let {name} = std::mem::take(&mut fields.{position});")),
                (true, false) => lines.push(format!("let {name} = &fields.{position};")),
                (false, _) => {}
            }
        }
        self.mentioned.extend(outside);
        let places = tuple(changed.iter().map(|position| format!("fields.{position}")), ", ");
        let node = call(constructor, ["node_".into()]);
        let ending =
            [assignment(places, tuple(values, ", ")), if mode == Mode::Outcome { call("Ok", [node]) } else { node }];
        join(lines.into_iter().map(Document::from).chain(steps).chain(ending), "\n")
    }

    fn call(&mut self, name: &str, operands: &[Expression]) -> Document {
        let pass = |(position, operand)| match self.writer.ownership.owns(name, position) {
            true => self.expression(operand, Mode::Value),
            false => self.reference(operand),
        };
        call(name, operands.iter().enumerate().map(pass))
    }

    /// A closure that a helper calls and does not keep.
    fn thunk(&mut self, body: &Body, parameters: Holding, mode: Mode) -> Document {
        let code = as_expression(self.body(body, parameters, mode));
        document!["|", join(body.parameters.iter().map(|it| self.pattern(it)), ", "), "| ", code]
    }

    fn closure(&mut self, body: &Body, ty: &Type, behaviour: Behaviour) -> Document {
        let mut inner = BodyWriter::new(self.writer);
        let code = as_expression(inner.callee(body, behaviour));
        let parameters = body.parameters.iter().map(|it| format!("{}: &{}", inner.pattern(it), self.writer.ty(&it.ty)));
        let ty = self.writer.ty(ty).replacen('<', "::<", 1);
        let closure = document![ty, "::of(Rc::new(move |", join(parameters, ", "), "| ", code, "))"];
        let captured: Vec<_> = inner.mentioned.into_iter().filter(|it| !inner.bound.contains_key(it)).collect();
        if captured.is_empty() {
            return closure;
        }
        let copies = tuple(captured.iter().map(|name| format!("{name}.clone()")), ", ");
        self.mentioned.extend(captured.iter().cloned());
        braces(document!["let ", assignment(tuple(captured, ", "), copies), "\n", closure])
    }

    /// The name of the variable that the expression is, if it is one, and whether that is a reference.
    pub(super) fn variable(&mut self, expression: &Expression) -> Option<(String, bool)> {
        let Operator::Local(local) = &expression.operator else { return None };
        self.mentioned.insert(local.name.clone());
        Some((local.name.clone(), self.bound.get(&local.name) == Some(&Holding::Borrowed)))
    }

    /// The value, neither copied nor moved.
    pub(super) fn place(&mut self, expression: &Expression) -> Document {
        match self.variable(expression) {
            Some((name, is_borrowed)) => document![if is_borrowed { "*" } else { "" }, name],
            None => self.expression(expression, Mode::Value),
        }
    }

    /// What stands before a `.` or an argument list, where Rust follows a reference by itself.
    fn receiver(&mut self, expression: &Expression) -> Document {
        self.variable(expression).map_or_else(|| self.expression(expression, Mode::Value), |(name, _)| name.into())
    }

    pub(super) fn references(&mut self, expressions: &[Expression]) -> Vec<Document> {
        expressions.iter().map(|it| self.reference(it)).collect()
    }

    pub(super) fn values(&mut self, expressions: &[Expression]) -> Document {
        tuple(expressions.iter().map(|it| self.expression(it, Mode::Value)), ", ")
    }

    /// Code for a value that its receiver owns.
    pub(super) fn expression(&mut self, expression: &Expression, mode: Mode) -> Document {
        let Expression { operator, operands, bodies } = expression;
        let is_certain = matches!(operator, Operator::Consult(_) | Operator::Report { .. });
        let may_backtrack = !is_certain && self.writer.listing.learns() && expression.has_effect();
        let (inner, prefix) = if may_backtrack { (Mode::Outcome, "try_") } else { (Mode::Value, "") };
        let code = match operator {
            Operator::Local(local) => {
                self.mentioned.insert(local.name.clone());
                let can_move = local.is_linear && self.bound.get(&local.name) == Some(&Holding::Owned);
                document![&local.name, if can_move { "" } else { ".clone()" }]
            }
            Operator::Number(number, ty) => self.numeral(number, ty).into(),
            Operator::Tuple => self.values(operands),
            Operator::Primitive(primitive, ty) => self.primitive(*primitive, ty, operands),
            Operator::Quotient(ty) => document![self.numeric("divide", ty, operands), ".0"],
            Operator::Remainder(ty) => document![self.numeric("divide", ty, operands), ".1"],
            Operator::Construct(Type::Bool, variant) => ["true", "false"][*variant].into(),
            Operator::Construct(Type::Data(data), variant) => {
                let constructor = &data.constructors[*variant];
                let path = match constructor.fixes_type {
                    true => path(data, constructor),
                    false => {
                        format!("{}::{}", self.writer.heading(&data.heading).replacen('<', "::<", 1), constructor.name)
                    }
                };
                construct(path, operands.iter().map(|operand| self.expression(operand, Mode::Value)).collect())
            }
            Operator::Construct(_, side) => call(self.helper(["Left", "Right"][*side]), [self.values(operands)]),
            Operator::Match(ty, cases) => return self.choice(ty, cases, &operands[0], bodies, mode),
            Operator::Unpack => self.expression(&operands[0], Mode::Value),
            Operator::Join(name) => return self.join(name, &bodies[0], &bodies[1], mode),
            Operator::Jump(name) => return document!["break '", name],
            Operator::Lambda(ty, behaviour) => self.closure(&bodies[0], ty, *behaviour),
            Operator::Call(name, _) => match self.looping.filter(|function| function.name == *name) {
                Some(function) => return self.next_turn(function, operands),
                None => self.call(name, operands),
            },
            Operator::LookUp(table) => {
                let (key, default) = operands.split_at(operands.len() - 1);
                let key = document!["&[", join(key.iter().map(|it| self.expression(it, Mode::Value)), ", "), "]"];
                call(format!("ROWS_{table}.get"), [key, self.values(default)])
            }
            Operator::Apply(_) => call(self.receiver(&operands[0]), self.references(&operands[1..])),
            Operator::Loop => {
                let (count, start) = (self.reference(&operands[0]), self.values(&operands[1..]));
                let code = self.body(&bodies[0], Holding::Owned, inner);
                let code = if may_backtrack { document!["-> Outcome<_> ", braces(code)] } else { as_expression(code) };
                let (index, accumulators) = bodies[0].parameters.split_at(1);
                let types = self.writer.types(&accumulators.iter().map(|it| it.ty.clone()).collect::<Vec<_>>());
                let turn =
                    document!["|", self.patterns(accumulators), ": ", types, ", ", self.patterns(index), "| ", code];
                document![call(self.helper("below"), [count]), call(format!(".{prefix}fold"), [start, turn])]
            }
            Operator::Least => {
                let (bounds, test) = (self.references(operands), self.thunk(&bodies[0], Holding::Borrowed, inner));
                call(self.helper(&format!("{prefix}search")), bounds.into_iter().chain([test]))
            }
            Operator::WithTable => {
                let table = &bodies[0].parameters[0].name;
                return document!["let ", table, " = Table::default();\n", self.body(&bodies[0], Holding::Owned, mode)];
            }
            Operator::Remember { .. } => {
                let (table, key) = (self.reference(&operands[0]), self.values(&operands[1..]));
                let body = self.thunk(&bodies[0], Holding::Owned, inner);
                call(self.helper(&format!("{prefix}remember")), [table, key, body])
            }
            Operator::Consult(claim) => self.on_claim("consult", *claim, expression),
            Operator::Refute(claim) => self.on_claim("refute", *claim, expression),
            Operator::Handle(claim) => self.on_claim("guessing", *claim, expression),
            Operator::Report { message, is_witness } => {
                let line = self.message(message, operands);
                document![self.receiver(&operands[0]), call(if *is_witness { ".report" } else { ".remark" }, [line])]
            }
            Operator::Fail { message, status } => {
                let reason = self.message(message, operands);
                return match self.writer.listing.arguments {
                    Some(_) => call("stop", [status.to_string().into(), reason]),
                    None => call(self.helper("fail"), [reason]),
                };
            }
        };
        match (may_backtrack, mode) {
            (true, Mode::Value) => document![code, "?"],
            (false, Mode::Outcome) if matches!(operator, Operator::Report { .. }) => document![code, ";\nOk(())"],
            (false, Mode::Outcome) => call("Ok", [code]),
            _ => code,
        }
    }

    fn next_turn(&mut self, function: &Function, operands: &[Expression]) -> Document {
        let (names, values): (Vec<_>, Vec<_>) =
            turning(function).map(|(at, local)| (&local.name, self.expression(&operands[at], Mode::Value))).unzip();
        let label = self.label.map_or(String::new(), |label| format!(" {label}"));
        document![assignment(tuple(names, ", "), tuple(values, ", ")), "\ncontinue", label, ";"]
    }

    fn message(&mut self, message: &[Piece], operands: &[Expression]) -> Document {
        let value = |position: usize, ty: &Type| match ty.heading().is_none_or(|heading| heading.is_plain()) {
            true => self.place(&operands[position]),
            false => displayed(self.reference(&operands[position]), ty, self.writer.runtime),
        };
        call("format!", [template(message, value)])
    }

    /// A jump leaves the block of the attempt, and a result leaves the block around both.
    fn join(&mut self, name: &str, attempt: &Body, rest: &Body, mode: Mode) -> Document {
        let (mut lines, result) = (self.steps(&attempt.steps), deep(|| self.expression(&attempt.result, mode)));
        let gives = self.gives_a_value(attempt);
        lines.push(if gives { document!["break '", name, "_done_ ", result, ";"] } else { result });
        let rest = self.body(rest, Holding::Borrowed, mode);
        let both = braces(document!["'", name, ": ", braces(join(lines, "\n")), "\n", rest]);
        if gives { document!["'", name, "_done_: ", both] } else { both }
    }

    /// Whether it may end in anything but a jump or the next turn of a loop.
    fn gives_a_value(&self, Body { result, .. }: &Body) -> bool {
        match &result.operator {
            Operator::Jump(_) => false,
            Operator::Call(name, _) => self.looping.is_none_or(|function| function.name != *name),
            Operator::Match(..) | Operator::Join(_) => result.bodies.iter().any(|it| deep(|| self.gives_a_value(it))),
            _ => true,
        }
    }

    fn on_claim(&mut self, helper: &str, claim: usize, Expression { operands, bodies, .. }: &Expression) -> Document {
        let mut arguments = vec![document!["&", self.receiver(&operands[0]), format!(".claim{claim}")]];
        arguments.extend(operands[1..].iter().map(|operand| self.expression(operand, Mode::Value)));
        arguments.extend(bodies.iter().map(|body| self.thunk(body, Holding::Owned, Mode::Outcome)));
        call(self.helper(helper), arguments)
    }

    fn choice(&mut self, ty: &Type, cases: &Cases, subject: &Expression, arms: &[Body], mode: Mode) -> Document {
        let subject = if let Type::Bool = ty { self.place(subject) } else { self.reference(subject) };
        let codes: Vec<_> = arms.iter().map(|arm| self.body(arm, Holding::Borrowed, mode)).collect();
        if let (Type::Bool, [yes, no]) = (ty, &codes[..]) {
            let blocks = document![braces(yes.clone()), " else ", braces(no.clone())];
            let branches = match (yes.is_empty(), no.is_empty()) {
                (_, true) => braces(yes.clone()),
                (true, _) => blocks,
                _ => document!["{ ", yes.clone(), " } else { ", no.clone(), " }"].or_else(blocks),
            };
            return document!["if ", subject, " ", branches];
        }
        let arms = arms.iter().zip(codes).enumerate().map(|(position, (arm, code))| {
            let (fields, variants) = (self.patterns(&arm.parameters), cases.variants(position));
            let (pattern, code) = match ty {
                _ if cases.is_default(position) => ("_".into(), code),
                Type::Data(data) if arm.parameters.iter().any(|field| self.mentioned.contains(&field.name)) => {
                    let pattern = document![path(data, &data.constructors[variants[0]]), "(fields)"];
                    (pattern, document!["let ", fields, " = &**fields;\n", code])
                }
                Type::Data(data) => {
                    let constructors = variants.iter().map(|&variant| &data.constructors[variant]);
                    let patterns =
                        constructors.map(|it| path(data, it) + if it.fields.is_empty() { "" } else { "(_)" });
                    (join(patterns, " | "), code)
                }
                _ => (call(self.helper(["Left", "Right"][position]), [fields]), code),
            };
            let block = braces(code.clone());
            document![pattern, " => ", if code.is_empty() { block } else { document![code, ","].or_else(block) }]
        });
        document!["match ", subject, " ", braces(join(arms, "\n"))]
    }
}

fn assignment(place: Document, value: Document) -> Document {
    document![place, " = ", value, ";"]
}

/// The arguments that a turn of the loop assigns, with their positions.
fn turning(function: &Function) -> impl Iterator<Item = (usize, &Rc<Local>)> {
    function.varying.iter().map(|&at| (at, &function.body.parameters[at])).filter(|(_, local)| local.is_used)
}
