//! Rust's expressions, and who owns what in them.

use std::collections::BTreeSet;
use std::rc::Rc;

use hae_kernel::deep;
use hashbrown::HashMap;

use super::arithmetic::PREFIX;
use super::reuse::Reuse;
use super::{Writer, braces, template};
use crate::listing::{Behaviour, Body, Expression, Function, Local, Operator, Recursion, Step, Type};
use crate::text::{is_short, join, tuple};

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
}

impl<'w> BodyWriter<'w> {
    pub(super) fn new(writer: &'w Writer<'w>) -> Self {
        Self { writer, bound: HashMap::new(), mentioned: BTreeSet::new(), looping: None }
    }

    /// For a variable whose scope has been written.
    pub fn pattern(&self, local: &Local) -> String {
        if self.mentioned.contains(&local.name) { local.name.clone() } else { "_".to_owned() }
    }

    fn patterns(&self, locals: &[Rc<Local>]) -> String {
        tuple(locals.iter().map(|local| self.pattern(local)), ", ")
    }

    fn bind(&mut self, locals: &[Rc<Local>], holding: Holding) {
        self.bound.extend(locals.iter().map(|local| (local.name.clone(), holding)));
    }

    pub(super) fn helper<'n>(&self, name: &'n str) -> &'n str {
        self.writer.runtime.helper(name)
    }

    pub fn function(&mut self, Function { name, body, behaviour, .. }: &Function) -> String {
        for (position, parameter) in body.parameters.iter().enumerate() {
            let holding = if self.writer.ownership.owns(name, position) { Holding::Owned } else { Holding::Borrowed };
            self.bound.insert(parameter.name.clone(), holding);
        }
        self.callee(body, *behaviour)
    }

    fn callee(&mut self, body: &Body, behaviour: Behaviour) -> String {
        let code = self.body(body, Holding::Borrowed, self.writer.mode(behaviour));
        match behaviour.recursion {
            Recursion::None => code,
            _ => format!("{}(|| {})", self.helper("deep"), as_expression(code)),
        }
    }

    pub fn looping(&mut self, function: &'w Function) -> String {
        self.looping = Some(function);
        self.bind(&function.body.parameters, Holding::Borrowed);
        let mut copies = String::new();
        for (_, local) in turning(function) {
            self.bind(std::slice::from_ref(local), Holding::Owned);
            self.mentioned.insert(local.name.clone());
            copies += &format!("let mut {0} = {0}.clone();\n", local.name);
        }
        let mut lines = self.steps(&function.body.steps);
        lines.push(format!("return {};", self.expression(&function.body.result, self.writer.mode(function.behaviour))));
        format!("{copies}loop {}", braces(&lines.join("\n")))
    }

    fn steps(&mut self, steps: &[Step]) -> Vec<String> {
        let write = |Step { binds, value }: &Step| {
            let code = self.expression(value, Mode::Value);
            self.bind(binds, Holding::Owned);
            // A variant, and what never returns, leave a part of their type open.
            let is_open = matches!(value.operator, Operator::Match(_) | Operator::Construct(Type::Sum(_), _))
                || matches!(value.operator, Operator::Loop | Operator::Handle(_));
            let types: Vec<_> = binds.iter().map(|bound| bound.ty.clone()).collect();
            let pattern = tuple(binds.iter().map(|bound| bound.pattern()), ", ");
            match binds[..] {
                [] if code.ends_with('}') => code,
                [] => format!("{code};"),
                _ if is_open => format!("let {pattern}: {} = {code};", self.writer.types(&types)),
                _ => format!("let {pattern} = {code};"),
            }
        };
        steps.iter().map(write).collect()
    }

    /// The lines of a block, without its braces.
    fn body(&mut self, body: &Body, parameters: Holding, mode: Mode) -> String {
        body.parameters.iter().for_each(|local| _ = self.bound.entry(local.name.clone()).or_insert(parameters));
        deep(|| {
            if let Some(reuse) = self.writer.ownership.reuse(body) {
                return self.in_place(reuse, mode);
            }
            let mut lines = self.steps(&body.steps);
            lines.extend(Some(self.expression(&body.result, mode)).filter(|result| result != "()"));
            lines.join("\n")
        })
    }

    /// The fields that change are moved out of the node, and the others are borrowed from it again.
    fn in_place(&mut self, reuse: Reuse<'_>, mode: Mode) -> String {
        let (Reuse { body, subject, variant, fields }, changed) = (reuse, reuse.changed().collect::<Vec<_>>());
        let Type::Data(data) = &subject.ty else { unreachable!("only a tree has nodes") };
        let constructor = format!("{}::{}", data.name, data.constructors[variant].name);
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
        lines.extend(steps);
        let places = tuple(changed.iter().map(|position| format!("fields.{position}")), ", ");
        lines.push(format!("{places} = {};", tuple(values, ", ")));
        lines.push(if mode == Mode::Outcome {
            format!("Ok({constructor}(node_))")
        } else {
            format!("{constructor}(node_)")
        });
        lines.join("\n")
    }

    fn call(&mut self, name: &str, operands: &[Expression]) -> String {
        let pass = |(position, operand)| match self.writer.ownership.owns(name, position) {
            true => self.expression(operand, Mode::Value),
            false => self.reference(operand),
        };
        format!("{name}({})", join(operands.iter().enumerate().map(pass), ", "))
    }

    /// A closure that a helper calls and does not keep.
    fn thunk(&mut self, body: &Body, parameters: Holding, mode: Mode) -> String {
        let code = as_expression(self.body(body, parameters, mode));
        format!("|{}| {code}", join(body.parameters.iter().map(|it| self.pattern(it)), ", "))
    }

    fn closure(&mut self, body: &Body, ty: &Type, behaviour: Behaviour) -> String {
        let mut inner = BodyWriter::new(self.writer);
        let code = as_expression(inner.callee(body, behaviour));
        let parameters = body.parameters.iter().map(|it| format!("{}: &{}", inner.pattern(it), self.writer.ty(&it.ty)));
        let (parameters, ty) = (join(parameters, ", "), self.writer.ty(ty).replacen('<', "::<", 1));
        let closure = format!("{ty}::of(Rc::new(move |{parameters}| {code}))");
        let captured: Vec<_> = inner.mentioned.into_iter().filter(|it| !inner.bound.contains_key(it)).collect();
        if captured.is_empty() {
            return closure;
        }
        let copies = tuple(captured.iter().map(|name| format!("{name}.clone()")), ", ");
        self.mentioned.extend(captured.iter().cloned());
        braces(&format!("let {} = {copies};\n{closure}", tuple(captured, ", ")))
    }

    /// The name of the variable that the expression is, if it is one, and whether that is a reference.
    fn variable(&mut self, expression: &Expression) -> Option<(String, bool)> {
        let Operator::Local(local) = &expression.operator else { return None };
        self.mentioned.insert(local.name.clone());
        Some((local.name.clone(), self.bound.get(&local.name) == Some(&Holding::Borrowed)))
    }

    /// The value, neither copied nor moved.
    pub(super) fn place(&mut self, expression: &Expression) -> String {
        match self.variable(expression) {
            Some((name, is_borrowed)) => format!("{}{name}", if is_borrowed { "*" } else { "" }),
            None => self.expression(expression, Mode::Value),
        }
    }

    pub(super) fn reference(&mut self, expression: &Expression) -> String {
        match self.variable(expression) {
            Some((name, is_borrowed)) => format!("{}{name}", if is_borrowed { "" } else { "&" }),
            None => format!("&{}", self.operand(expression, PREFIX)),
        }
    }

    pub(super) fn references(&mut self, expressions: &[Expression]) -> String {
        join(expressions.iter().map(|it| self.reference(it)), ", ")
    }

    pub(super) fn values(&mut self, expressions: &[Expression]) -> String {
        tuple(expressions.iter().map(|it| self.expression(it, Mode::Value)), ", ")
    }

    /// Code for a value that its receiver owns.
    pub(super) fn expression(&mut self, expression: &Expression, mode: Mode) -> String {
        let Expression { operator, operands, bodies } = expression;
        let is_certain = matches!(operator, Operator::Consult(_) | Operator::Report { .. });
        let may_backtrack = !is_certain && self.writer.listing.learns() && expression.has_effect();
        let (inner, prefix) = if may_backtrack { (Mode::Outcome, "try_") } else { (Mode::Value, "") };
        let code = match operator {
            Operator::Local(local) => {
                self.mentioned.insert(local.name.clone());
                let can_move = local.is_linear && self.bound.get(&local.name) == Some(&Holding::Owned);
                if can_move { local.name.clone() } else { format!("{}.clone()", local.name) }
            }
            Operator::Number(number, ty) => self.numeral(number, ty),
            Operator::Tuple => self.values(operands),
            Operator::Primitive(primitive, ty) => self.primitive(*primitive, ty, operands),
            Operator::Construct(Type::Bool, variant) => ["true", "false"][*variant].to_owned(),
            Operator::Construct(Type::Data(data), variant) => {
                let name = format!("{}::{}", data.name, data.constructors[*variant].name);
                if operands.is_empty() { name } else { format!("{name}(Shared::new({}))", self.values(operands)) }
            }
            Operator::Construct(_, variant) => {
                format!("{}({})", self.helper(["Left", "Right"][*variant]), self.values(operands))
            }
            Operator::Match(ty) => return self.choice(ty, &operands[0], bodies, mode),
            Operator::Lambda(ty, behaviour) => self.closure(&bodies[0], ty, *behaviour),
            Operator::Call(name, _) => match self.looping.filter(|function| function.name == *name) {
                Some(function) => return self.next_turn(function, operands),
                None => self.call(name, operands),
            },
            Operator::Apply(_) => {
                let function = self.place(&operands[0]);
                format!("{}({})", function.trim_start_matches('*'), self.references(&operands[1..]))
            }
            Operator::Loop => {
                let (count, start) = (self.reference(&operands[0]), self.values(&operands[1..]));
                let code = as_expression(self.body(&bodies[0], Holding::Owned, inner));
                let (index, accumulators) = bodies[0].parameters.split_at(1);
                let types: Vec<_> = accumulators.iter().map(|it| it.ty.clone()).collect();
                let head = format!(
                    "|{}: {}, {}|",
                    self.patterns(accumulators),
                    self.writer.types(&types),
                    self.patterns(index)
                );
                let (head, code) = match may_backtrack {
                    true if code.starts_with('{') && code.ends_with('}') => (head + " -> Outcome<_>", code),
                    true => (head + " -> Outcome<_>", braces(&code)),
                    false => (head, code),
                };
                format!("{}({count}).{prefix}fold({start}, {head} {code})", self.helper("below"))
            }
            Operator::Least => {
                let (bounds, test) = (self.references(operands), self.thunk(&bodies[0], Holding::Borrowed, inner));
                format!("{}({bounds}, {test})", self.helper(&format!("{prefix}search")))
            }
            Operator::WithTable => {
                let table = &bodies[0].parameters[0].name;
                return format!("let {table} = Table::default();\n{}", self.body(&bodies[0], Holding::Owned, mode));
            }
            Operator::Remember => {
                let (table, key) = (self.reference(&operands[0]), self.values(&operands[1..]));
                let body = self.thunk(&bodies[0], Holding::Owned, inner);
                format!("{}({table}, {key}, {body})", self.helper(&format!("{prefix}remember")))
            }
            Operator::Consult(claim) => self.on_claim("consult", *claim, expression),
            Operator::Refute(claim) => self.on_claim("refute", *claim, expression),
            Operator::Handle(claim) => self.on_claim("guessing", *claim, expression),
            Operator::Report { message, is_witness } => {
                let line = template(message, |position| self.place(&operands[position]));
                let (journal, verb) = (self.place(&operands[0]), if *is_witness { "report" } else { "remark" });
                format!("{}.{verb}(format!({line}))", journal.trim_start_matches('*'))
            }
            Operator::Fail { message, status } => {
                let reason = template(message, |position| self.place(&operands[position]));
                return match self.writer.listing.arguments {
                    Some(_) => format!("stop({status}, format!({reason}))"),
                    None => format!("{}(format!({reason}))", self.helper("fail")),
                };
            }
        };
        match (may_backtrack, mode) {
            (true, Mode::Value) => code + "?",
            (false, Mode::Outcome) if matches!(operator, Operator::Report { .. }) => code + ";\nOk(())",
            (false, Mode::Outcome) => format!("Ok({code})"),
            _ => code,
        }
    }

    fn next_turn(&mut self, function: &Function, operands: &[Expression]) -> String {
        let (names, values): (Vec<_>, Vec<_>) = turning(function)
            .map(|(at, local)| (local.name.clone(), self.expression(&operands[at], Mode::Value)))
            .unzip();
        format!("{} = {};\ncontinue;", tuple(names, ", "), tuple(values, ", "))
    }

    fn on_claim(&mut self, helper: &str, claim: usize, Expression { operands, bodies, .. }: &Expression) -> String {
        let mut arguments = vec![format!("&{}.claim{claim}", self.place(&operands[0]).trim_start_matches('*'))];
        arguments.extend(operands[1..].iter().map(|operand| self.expression(operand, Mode::Value)));
        arguments.extend(bodies.iter().map(|body| self.thunk(body, Holding::Owned, Mode::Outcome)));
        format!("{}({})", self.helper(helper), arguments.join(", "))
    }

    fn choice(&mut self, ty: &Type, subject: &Expression, arms: &[Body], mode: Mode) -> String {
        let subject = if let Type::Bool = ty { self.place(subject) } else { self.reference(subject) };
        let codes: Vec<_> = arms.iter().map(|arm| self.body(arm, Holding::Borrowed, mode)).collect();
        if let (Type::Bool, [yes, no]) = (ty, &codes[..]) {
            let line = format!("if {subject} {{ {yes} }} else {{ {no} }}");
            return match () {
                () if no.is_empty() => format!("if {subject} {}", braces(yes)),
                () if is_short(&line) && !yes.is_empty() => line,
                () => format!("if {subject} {} else {}", braces(yes), braces(no)),
            };
        }
        let arms = arms.iter().zip(codes).enumerate().map(|(variant, (arm, code))| {
            let fields = self.patterns(&arm.parameters);
            let (pattern, code) = match ty {
                Type::Data(data) => {
                    let name = format!("{}::{}", data.name, data.constructors[variant].name);
                    match arm.parameters.iter().any(|field| self.mentioned.contains(&field.name)) {
                        true => (name + "(fields)", format!("let {fields} = &**fields;\n{code}")),
                        false => (name + if arm.parameters.is_empty() { "" } else { "(_)" }, code),
                    }
                }
                _ => (format!("{}({fields})", self.helper(["Left", "Right"][variant])), code),
            };
            let is_line = is_short(&code) && !code.is_empty();
            format!("{pattern} => {}", if is_line { code + "," } else { braces(&code) })
        });
        format!("match {subject} {}", braces(&join(arms, "\n")))
    }
}

/// The arguments that a turn of the loop assigns, with their positions.
fn turning(function: &Function) -> impl Iterator<Item = (usize, &Rc<Local>)> {
    function.varying.iter().map(|&at| (at, &function.body.parameters[at])).filter(|(_, local)| local.is_used)
}

/// The lines of a block, as one expression.
fn as_expression(lines: String) -> String {
    if !lines.contains('\n') && !lines.is_empty() { lines } else { braces(&lines) }
}
