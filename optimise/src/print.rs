//! Prints a module for a person. A pure value that is used once is written where it is used.

use std::fmt::Write;

use hae_extract::{Claim, ClaimData, Program};
use hae_kernel::{Sort, deep};
use hae_notation::OwnNames;
use hashbrown::HashMap;

use crate::cases::Cases;
use crate::form::{Atom, Block, Function, Memoise, Module, Operator, Origin, Primitive, Statement, Variable};
use crate::names::Names;
use crate::types::{Type, TypeNode};

/// Deeper code is not indented further, so that the text stays linear in size.
const DEEPEST_INDENT: usize = 40;
/// A type is cut short at this many characters, since written out it can be exponentially long.
const LONGEST_TYPE: usize = 400;

const KEYWORDS: &str = "def memoised let in fun if then else match loop true false left right consult raise \
    handle with try fail otherwise unreachable int nat";

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Relation,
    Sum,
    Product,
    Prefix,
    Power,
    Atom,
}

impl Module {
    pub fn show(&self, program: &Program) -> String {
        let mut globals = Names::avoiding(KEYWORDS.split_whitespace());
        for function in &self.functions {
            function.body.each_statement(&mut |statement| {
                if let Operator::Parameter(parameter) = &statement.operator {
                    globals.reserve(parameter.name());
                }
            });
        }
        // Backwards, so that the entry keeps its own name.
        let mut functions: Vec<_> = self.functions.iter().rev().map(|function| globals.fresh(&function.name)).collect();
        functions.reverse();
        let (locals, names, inlined, claims, indent, text) = Default::default();
        let (module, uses) = (self, self.use_counts());
        let mut printer =
            Printer { module, program, uses, functions, globals, locals, names, inlined, claims, indent, text };
        self.functions.iter().enumerate().for_each(|(index, function)| printer.function(index, function));

        let mut claims: Vec<_> = printer.claims.iter().collect();
        claims.sort_by_key(|&(_, number)| number);
        let claims = claims.iter().map(|(claim, number)| show_claim(program.claim(**claim), **number));
        claims.chain([printer.text.trim_end().to_owned(), "\n".to_owned()]).collect()
    }
}

fn show_claim(claim: &ClaimData, number: usize) -> String {
    let holes: Vec<_> = (1..=claim.holes.len()).map(|hole| format!("x{hole}")).collect();
    let holes = if holes.is_empty() { String::new() } else { format!("({})", holes.join(", ")) };
    format!("pred claim{number}{holes} := {}\n\n", claim.brief())
}

struct Printer<'m> {
    module: &'m Module,
    program: &'m Program,
    uses: Vec<usize>,
    functions: Vec<String>,
    globals: Names,
    locals: Names,
    names: HashMap<Variable, String>,
    /// The statements that are waiting for the one use of what they bind.
    inlined: HashMap<Variable, &'m Statement>,
    claims: HashMap<Claim, usize>,
    indent: usize,
    text: String,
}

macro_rules! put {
    ($printer:expr, $($format:tt)*) => {{
        let piece = format!($($format)*);
        $printer.text.push_str(&piece);
    }};
}

impl<'m> Printer<'m> {
    fn function(&mut self, index: usize, function: &'m Function) {
        if let Origin::Theorem(instance) = function.origin {
            put!(self, "// {}\n", self.program.show_statement(instance));
        }
        self.locals = Names::default();
        let typed = |&parameter| {
            format!("{}: {}", self.declare(parameter), self.module.show_types(&[self.module.variables[parameter].ty]))
        };
        let parameters = function.body.parameters.iter().map(typed).collect::<Vec<_>>().join(", ");
        let memoised = if function.memoise == Memoise::Always { "memoised " } else { "" };
        let results = self.module.show_types(&function.results);
        put!(self, "{memoised}def {}({parameters}): {results} :=", self.functions[index]);
        self.nested(&function.body);
        self.text.push_str("\n\n");
    }

    /// A block, on the same line if it is one expression, and otherwise indented on the next.
    fn nested(&mut self, block: &'m Block) {
        let tail = block.statements.last().filter(|_| block.ends_in_tail());
        let (mut steps, body) = (Vec::new(), &block.statements[..block.statements.len() - usize::from(tail.is_some())]);
        for statement in body {
            if self.is_expression(statement) {
                self.inlined.extend(statement.binds.iter().map(|&bound| (bound, statement)));
            } else {
                steps.push(statement);
            }
        }
        self.indent += 1;
        let one_line = steps.is_empty() && tail.is_none_or(|tail| tail.blocks.is_empty());
        for step in steps {
            self.new_line();
            if !step.binds.is_empty() {
                put!(self, "let {} := ", self.pattern(&step.binds));
            }
            let has_arms = usize::from(step.blocks.len() > 1);
            self.indent += has_arms;
            deep(|| self.operation(step, None, Level::Relation));
            self.indent -= has_arms;
            self.text.push(';');
        }
        if one_line {
            self.text.push(' ')
        } else {
            self.new_line()
        }
        match (tail, &block.results[..]) {
            (Some(tail), _) => deep(|| self.operation(tail, None, Level::Relation)),
            (None, [only]) => self.atom(only, Level::Relation),
            (None, several) => self.arguments(several),
        }
        self.indent -= 1;
    }

    fn is_expression(&self, statement: &Statement) -> bool {
        let is_pure = match statement.operator {
            Operator::Primitive(Primitive::ToInt) => return true,
            Operator::Construct(_) if statement.operands.is_empty() => return true,
            Operator::Primitive(_) | Operator::Construct(_) | Operator::Parameter(_) => true,
            Operator::Call(callee) => self.module[callee].origin == Origin::Definition,
            _ => false,
        };
        is_pure && statement.binds.iter().map(|bound| self.uses[bound.index()]).sum::<usize>() == 1
    }

    fn atom(&mut self, atom: &Atom, level: Level) {
        match atom {
            Atom::Variable(variable) => match self.inlined.get(variable) {
                Some(&statement) => deep(|| self.operation(statement, Some(*variable), level)),
                None => self.text.push_str(&self.names[variable]),
            },
            Atom::Int(number) if *number < 0.into() && level > Level::Relation => put!(self, "({number})"),
            Atom::Nat(number) | Atom::Int(number) => put!(self, "{number}"),
        }
    }

    /// With `wanted`, only that one of the statement's results.
    fn operation(&mut self, statement: &'m Statement, wanted: Option<Variable>, level: Level) {
        let Statement { binds, operator, operands, blocks } = statement;
        let callee = match operator {
            Operator::Primitive(primitive) => return self.primitive(*primitive, statement, wanted, level),
            Operator::Match(cases) => return self.choice(&operands[0], cases, blocks),
            Operator::Unpack => return self.atom(&operands[0], level),
            Operator::Join => {
                self.text.push_str("try");
                self.nested(&blocks[0]);
                self.new_line();
                self.text.push_str("otherwise");
                return self.nested(&blocks[1]);
            }
            Operator::Jump => "fail".to_owned(),
            Operator::Guard(_) => "warn".to_owned(),
            Operator::Lambda => {
                put!(self, "fun {} =>", self.pattern(&blocks[0].parameters));
                return self.nested(&blocks[0]);
            }
            Operator::Apply => {
                self.atom(&operands[0], Level::Atom);
                return self.arguments(&operands[1..]);
            }
            Operator::Loop | Operator::Least => return self.iteration(statement),
            Operator::Construct(variant) => self.variant_name(self.module.variables[binds[0]].ty, *variant),
            Operator::Call(callee) => self.functions[callee.0].clone(),
            Operator::Parameter(parameter) => parameter.name().to_string(),
            Operator::Consult(claim) => format!("consult {}", self.claim(*claim)),
            Operator::Raise(claim) => format!("raise {}", self.claim(*claim)),
            Operator::Handle(claim) => format!("handle {}", self.claim(*claim)),
            Operator::Signal(_) => "signal".to_owned(),
            Operator::Abort(_) => "abort".to_owned(),
            Operator::Unreachable => "unreachable".to_owned(),
            Operator::LookUp(table) => format!("table{table}"),
            Operator::Guessed => "guessed".to_owned(),
            Operator::Progress => "progress".to_owned(),
            Operator::Descend => "descend".to_owned(),
        };
        self.text.push_str(&callee);
        let (counterexample, operands) = match (operator, operands.split_last()) {
            (Operator::Raise(_), Some((last, holes))) => (Some(last), holes),
            _ => (None, &operands[..]),
        };
        if !operands.is_empty() || matches!(operator, Operator::Call(_)) {
            self.arguments(operands);
        }
        if let Some(counterexample) = counterexample {
            self.text.push_str(" with ");
            self.atom(counterexample, Level::Relation);
        }
        if let [body, handler] = &blocks[..] {
            self.text.push_str(" in");
            self.nested(body);
            self.new_line();
            put!(self, "with {} =>", self.pattern(&handler.parameters));
            self.nested(handler);
        }
    }

    fn primitive(&mut self, primitive: Primitive, statement: &Statement, wanted: Option<Variable>, level: Level) {
        let operands = &statement.operands[..];
        let (symbol, own, left, right) = match primitive {
            Primitive::Divide if wanted.is_none() => {
                for (opening, &bound) in ["(", ", "].into_iter().zip(&statement.binds) {
                    self.text.push_str(opening);
                    self.primitive(primitive, statement, Some(bound), Level::Relation);
                }
                return self.text.push(')');
            }
            Primitive::ToInt | Primitive::ToNat => {
                self.text.push_str(if primitive == Primitive::ToInt { "int" } else { "nat" });
                return self.arguments(operands);
            }
            Primitive::Divide if wanted == Some(statement.binds[0]) => {
                (" / ", Level::Product, Level::Product, Level::Prefix)
            }
            Primitive::Divide => (" % ", Level::Product, Level::Product, Level::Prefix),
            Primitive::Multiply => (" * ", Level::Product, Level::Product, Level::Prefix),
            Primitive::Add => (" + ", Level::Sum, Level::Sum, Level::Product),
            Primitive::Subtract | Primitive::Monus => (" - ", Level::Sum, Level::Sum, Level::Product),
            Primitive::Power => (" ^ ", Level::Power, Level::Atom, Level::Power),
            Primitive::Equal => (" = ", Level::Relation, Level::Sum, Level::Sum),
            Primitive::Less => (" < ", Level::Relation, Level::Sum, Level::Sum),
            Primitive::LessOrEqual => (" <= ", Level::Relation, Level::Sum, Level::Sum),
            Primitive::Negate => ("-", Level::Prefix, Level::Atom, Level::Power),
            Primitive::Not => ("~", Level::Prefix, Level::Atom, Level::Atom),
        };
        self.text.push_str(if own < level { "(" } else { "" });
        if let [first, _] = operands {
            self.atom(first, left);
        }
        self.text.push_str(symbol);
        self.atom(&operands[operands.len() - 1], right);
        self.text.push_str(if own < level { ")" } else { "" });
    }

    fn choice(&mut self, subject: &Atom, cases: &Cases, arms: &'m [Block]) {
        let ty = self.module.type_of(subject);
        self.text.push_str(if ty == Type::BOOL { "if " } else { "match " });
        self.atom(subject, Level::Relation);
        if ty == Type::BOOL {
            self.text.push_str(" then");
            self.nested(&arms[0]);
            self.new_line();
            self.text.push_str("else");
            return self.nested(&arms[1]);
        }
        for (position, arm) in arms.iter().enumerate() {
            self.new_line();
            let mut patterns = Vec::new();
            for variant in cases.variants(position).into_iter().filter(|_| !cases.is_default(position)) {
                let fields: Vec<_> = match cases.only(position) {
                    Some(_) => arm.parameters.iter().map(|&field| self.declare(field)).collect(),
                    None => self.module.types.variant(ty, variant).iter().flatten().map(|_| "_".to_owned()).collect(),
                };
                let fields = if fields.is_empty() { String::new() } else { format!("({})", fields.join(", ")) };
                patterns.push(self.variant_name(ty, variant) + &fields);
            }
            put!(self, "| {} =>", if patterns.is_empty() { "_".to_owned() } else { patterns.join(" | ") });
            self.nested(arm);
        }
    }

    fn iteration(&mut self, Statement { operator, operands, blocks, .. }: &'m Statement) {
        let counter = self.declare(blocks[0].parameters[0]);
        if *operator == Operator::Least {
            put!(self, "least {counter} < ");
            self.atom(&operands[1], Level::Sum);
            self.text.push_str(" from ");
            self.atom(&operands[0], Level::Sum);
        } else {
            put!(self, "loop {counter} < ");
            self.atom(&operands[0], Level::Sum);
            for (position, (&accumulator, first)) in blocks[0].parameters[1..].iter().zip(&operands[1..]).enumerate() {
                put!(self, "{} {} := ", if position == 0 { " from" } else { "," }, self.declare(accumulator));
                self.atom(first, Level::Relation);
            }
        }
        self.text.push_str(" =>");
        self.nested(&blocks[0]);
    }

    fn arguments(&mut self, atoms: &[Atom]) {
        self.text.push('(');
        for (position, atom) in atoms.iter().enumerate() {
            self.text.push_str(if position == 0 { "" } else { ", " });
            self.atom(atom, Level::Relation);
        }
        self.text.push(')');
    }

    fn pattern(&mut self, variables: &[Variable]) -> String {
        let names = variables.iter().map(|&variable| self.declare(variable)).collect::<Vec<_>>().join(", ");
        if variables.len() == 1 { names } else { format!("({names})") }
    }

    fn declare(&mut self, variable: Variable) -> String {
        let name = match &self.module.variables[variable].name {
            None if self.uses[variable.index()] == 0 => return "_".to_owned(),
            name => self.locals.fresh_beside(name.as_deref().unwrap_or("v"), "_", &self.globals),
        };
        self.names.insert(variable, name.clone());
        name
    }

    fn claim(&mut self, claim: Claim) -> String {
        let next = self.claims.len() + 1;
        format!("claim{}", self.claims.entry(claim).or_insert(next))
    }

    fn variant_name(&self, ty: Type, variant: usize) -> String {
        match &self.module.types[ty] {
            _ if self.module.types.is_tuple(ty) => String::new(),
            TypeNode::Sort(Sort::Data(data)) => data.constructors()[variant].name.to_string(),
            _ if ty == Type::BOOL => ["true", "false"][variant].to_owned(),
            _ => ["left", "right"][variant].to_owned(),
        }
    }

    fn new_line(&mut self) {
        let _ = write!(self.text, "\n{:1$}", "", 2 * self.indent.min(DEEPEST_INDENT));
    }
}

impl Module {
    /// One type, or several as a tuple.
    fn show_types(&self, types: &[Type]) -> String {
        let mut text = String::new();
        self.write_types(types, false, &mut text);
        text
    }

    fn write_types(&self, types: &[Type], is_operand: bool, text: &mut String) {
        if text.len() > LONGEST_TYPE {
            return text.push('…');
        }
        let &[ty] = types else {
            text.push('(');
            for (position, &ty) in types.iter().enumerate() {
                text.push_str(if position == 0 { "" } else { ", " });
                self.write_types(&[ty], false, text);
            }
            return text.push(')');
        };
        match &self.types[ty] {
            _ if ty == Type::BOOL => text.push_str("Bool"),
            TypeNode::Sort(sort) => text.push_str(&hae_notation::Printer::new(&OwnNames, &[]).sort(sort)),
            TypeNode::Opaque(parameter) => text.push_str(parameter.name()),
            node @ (TypeNode::Sum([left, right]) | TypeNode::Function([left, right])) => {
                let is_sum = matches!(node, TypeNode::Sum(_));
                text.push_str(if is_operand { "(" } else { "" });
                self.write_types(left, true, text);
                text.push_str(if is_sum { " + " } else { " -> " });
                self.write_types(right, is_sum, text);
                text.push_str(if is_operand { ")" } else { "" });
            }
        }
    }
}
