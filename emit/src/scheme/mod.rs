//! R6RS Scheme: a library, or a top-level program. Several results are multiple values.

use std::rc::Rc;

use hae_kernel::deep;

use crate::listing::{Argument, Body, Expression, Function, Listing, Local, Operator, Piece, Primitive, Type};
use crate::names::{Case, Lexicon};
use crate::runtime::Runtime;
use crate::text::{HEADER, fill, follow, hang, indent, is_short, join, juxtapose, paragraphs, quote};

/// Only the names that are used are imported, so that the author may have all the others.
pub static LEXICON: Lexicon = Lexicon {
    reserved: "* + - ... < <= = => _ and apply begin call-with-string-output-port call-with-values car case cdr \
        char<=? command-line condition-irritants condition-message condition-who cons current-error-port \
        current-output-port define define-syntax display div div-and-mod equal-hash equal? error exit expt for-all \
        for-each guard hashtable-contains? hashtable-delete! hashtable-ref hashtable-set! if lambda length let let* \
        let*-values let-values list list->string make-hashtable max mod not pair? quote raise remv reverse \
        string->list string->number symbol->string syntax-rules values vector vector-ref vector-set! who-condition?",
    runtime: include_str!("runtime.ss"),
    warns_of_shadowing: false,
    prime: "*",
    values: Case::Any,
    types: Case::Any,
    constructors: Case::Any,
};

struct Writer {
    runtime: Runtime,
}

pub fn write(listing: &Listing) -> String {
    let writer = Writer { runtime: Runtime::new(LEXICON.runtime) };
    let claims =
        (1..).zip(&listing.claims).map(|(number, it)| fill(&format!("Claim {number}: {}", it.comment), ";; ", ";; "));
    let mut parts = vec![join(claims, "\n")];
    parts.extend(listing.functions().map(|function| writer.function(function)));
    parts.extend(listing.arguments.as_deref().map(|arguments| writer.main(listing, arguments)));

    let imported = |name: &&str| writer.runtime.used().iter().chain(&parts).any(|code| mentions(code, name));
    let names = join(LEXICON.reserved.split_whitespace().filter(imported).map(str::to_owned), " ");
    let import = fill(&names, "(import (only (rnrs) ", "  ") + "))";
    let header = format!("#!r6rs\n;; {HEADER}");
    let code = paragraphs([import].into_iter().chain(writer.runtime.used()).chain(parts));
    if listing.arguments.is_some() {
        return paragraphs([header, code.trim_end().to_owned()]);
    }
    let learning = ["new-knowledge", "learn"].into_iter().filter(|_| listing.learns()).map(str::to_owned);
    let exports = fill(&join(listing.functions().map(|it| it.name.clone()).chain(learning), " "), "(export ", "  ");
    let contents = indent(2, &format!("{exports})\n{}", code.trim_end()));
    paragraphs([header, format!("(library ({})\n{contents})", symbol(&listing.name))])
}

/// `quote` is always written `'`.
fn mentions(code: &str, name: &str) -> bool {
    name == "quote" || code.split([' ', '\n', '(', ')']).any(|word| word == name)
}

fn escape(character: char) -> String {
    format!("\\x{:x};", u32::from(character))
}

/// Any text can be a symbol, so a constructor keeps its name exactly.
fn symbol(name: &str) -> String {
    let spell = |(position, character): (usize, char)| match character {
        'a'..='z' | 'A'..='Z' => character.to_string(),
        '0'..='9' | '_' | '-' if position > 0 => character.to_string(),
        _ => escape(character),
    };
    name.chars().enumerate().map(spell).collect()
}

fn form(head: &str, parts: impl IntoIterator<Item = String>) -> String {
    format!("({})", juxtapose(head, parts))
}

/// A form whose body goes below its head, unless it is short.
fn block(head: &str, body: &str) -> String {
    format!("{})", follow(&format!("({head}"), body))
}

fn names(locals: &[Rc<Local>]) -> String {
    join(locals.iter().map(|local| local.name.clone()), " ")
}

fn tag(ty: &Type, variant: usize) -> String {
    match ty {
        Type::Data(data) => symbol(&data.constructors[variant].label),
        _ => ["left", "right"][variant].to_owned(),
    }
}

impl Writer {
    fn function(&self, Function { name, comment, body, .. }: &Function) -> String {
        let comment = comment.as_ref().map_or(String::new(), |text| fill(text, ";; ", ";; ") + "\n");
        let head = form(name, body.parameters.iter().map(|it| it.name.clone()));
        format!("{comment}(define {head}\n{})", indent(2, &self.body(body)))
    }

    fn main(&self, listing: &Listing, arguments: &[Argument]) -> String {
        // No name of the program has a hyphen.
        let names: Vec<_> = (1..=arguments.len()).map(|number| format!("argument-{number}")).collect();
        let read = |(argument, name): (&Argument, &String)| {
            let reader = if argument.is_natural { "natural" } else { "integer" };
            format!("({name} ({reader} {} {name}))", quote(&argument.name, escape))
        };
        let knowledge = listing.learns().then(|| "(the-knowledge (new-knowledge))".to_owned());
        let bindings = join(arguments.iter().zip(&names).map(read).chain(knowledge), "\n       ");
        let hidden = if listing.learns() { "the-knowledge the-journal" } else { "the-journal" };
        let call = form(&format!("{} {hidden}", listing.entry().name), names.iter().cloned());
        let round = format!("(record (lambda (the-journal) {call}))");
        let round = if listing.learns() { format!("(learn (lambda () {round}))") } else { round };
        let body = indent(4, &format!("(let* ({bindings})\n  (publish {round}))"));
        let (program, usage) = (self.runtime.helper("program"), quote(&listing.usage(), escape));
        format!("({program} {usage} {}\n  (lambda ({})\n{body}))", names.len(), names.join(" "))
    }

    fn body(&self, body: &Body) -> String {
        let result = deep(|| self.expression(&body.result));
        if body.steps.is_empty() {
            return result;
        }
        let are_single = body.steps.iter().all(|step| step.binds.len() == 1);
        let bindings = body.steps.iter().map(|step| {
            let pattern = if are_single { names(&step.binds) } else { format!("({})", names(&step.binds)) };
            block(&pattern, &deep(|| self.expression(&step.value)))
        });
        let head = if are_single { "(let* (" } else { "(let*-values (" };
        format!("{head}{})\n{})", hang(head.len(), &join(bindings, "\n")), indent(2, &result))
    }

    fn lambda(&self, body: &Body) -> String {
        block(&format!("lambda ({})", names(&body.parameters)), &self.body(body))
    }

    fn expression(&self, Expression { operator, operands, bodies }: &Expression) -> String {
        let values = |operands: &[Expression]| operands.iter().map(|it| self.expression(it)).collect::<Vec<_>>();
        let with_bodies = |name: &str, arguments: Vec<String>| {
            let head = juxtapose(self.runtime.helper(name), arguments);
            if bodies.is_empty() {
                format!("({head})")
            } else {
                block(&head, &join(bodies.iter().map(|it| self.lambda(it)), "\n"))
            }
        };
        // The first operand is a table, and the second its key.
        let keyed = |name: &str, claim: Option<&usize>| {
            let is_tuple = matches!(operands[1].operator, Operator::Tuple);
            let parts = values(if is_tuple { &operands[1].operands } else { &operands[1..2] });
            let key = form("list", claim.map(usize::to_string).into_iter().chain(parts));
            with_bodies(name, [values(&operands[..1]), vec![key], values(&operands[2..])].concat())
        };
        let pieces = |message: &[Piece]| -> Vec<String> {
            let spell = |piece: &Piece| match piece {
                Piece::Text(text) => quote(text, escape),
                Piece::Value(position, _) => self.expression(&operands[*position]),
            };
            message.iter().map(spell).collect()
        };
        match operator {
            Operator::Local(local) => local.name.clone(),
            Operator::Number(number, _) => number.to_string(),
            Operator::Tuple => form("values", values(operands)),
            Operator::Primitive(Primitive::ToInt, _) => self.expression(&operands[0]),
            Operator::Primitive(primitive, ty) => form(self.primitive(*primitive, ty), values(operands)),
            Operator::Construct(Type::Bool, variant) => ["#t", "#f"][*variant].to_owned(),
            Operator::Construct(ty, variant) if operands.is_empty() => format!("'({})", tag(ty, *variant)),
            Operator::Construct(ty, variant) => form(&format!("list '{}", tag(ty, *variant)), values(operands)),
            Operator::Match(Type::Bool) => {
                let parts: Vec<_> = values(operands).into_iter().chain(bodies.iter().map(|it| self.body(it))).collect();
                let line = form("if", parts.clone());
                if is_short(&line) { line } else { format!("(if {})", hang(4, &parts.join("\n"))) }
            }
            Operator::Match(ty) => {
                let arms = bodies.iter().enumerate().map(|(variant, arm)| {
                    block(&form(&tag(ty, variant), arm.parameters.iter().map(|it| it.name.clone())), &self.body(arm))
                });
                let (name, subject) = (self.runtime.helper("match"), self.expression(&operands[0]));
                format!("({name} {subject}\n{})", indent(2, &join(arms, "\n")))
            }
            Operator::Lambda(..) => self.lambda(&bodies[0]),
            Operator::Call(name, _) => form(name, values(operands)),
            Operator::Apply(_) => format!("({})", values(operands).join(" ")),
            Operator::Loop => {
                let starts = bodies[0].parameters.iter().zip(values(operands));
                let mut starts = starts.map(|(variable, start)| form(&variable.name, [start]));
                let (name, index) = (self.runtime.helper("loop"), starts.next().unwrap_or_default());
                block(&format!("{name} {index} ({})", join(starts, " ")), &self.body(&bodies[0]))
            }
            Operator::Least => with_bodies("search", values(operands)),
            Operator::WithTable => {
                block(&format!("let (({} (new-table)))", names(&bodies[0].parameters)), &self.body(&bodies[0]))
            }
            Operator::Remember => keyed("remember", None),
            Operator::Consult(claim) => keyed("consult", Some(claim)),
            Operator::Refute(claim) => keyed("refute", Some(claim)),
            Operator::Handle(claim) => keyed("guessing", Some(claim)),
            Operator::Report { message, is_witness } => {
                form(if *is_witness { "report" } else { "remark" }, [values(&operands[..1]), pieces(message)].concat())
            }
            Operator::Fail { message, status } => {
                let reason = form(self.runtime.helper("text"), pieces(message));
                form(self.runtime.helper("fail"), [status.to_string(), reason])
            }
        }
    }

    fn primitive(&self, primitive: Primitive, ty: &Type) -> &'static str {
        match primitive {
            Primitive::Add | Primitive::ToInt => "+",
            Primitive::Subtract | Primitive::Negate => "-",
            Primitive::Multiply => "*",
            Primitive::Power => "expt",
            Primitive::ToNat => "max 0",
            Primitive::Equal if matches!(ty, Type::Nat | Type::Int) => "=",
            Primitive::Equal => "equal?",
            Primitive::Less => "<",
            Primitive::LessOrEqual => "<=",
            Primitive::Not => "not",
            Primitive::Monus => self.runtime.helper("monus"),
            Primitive::Divide => self.runtime.helper("divide"),
            Primitive::Quotient => self.runtime.helper("quotient0"),
            Primitive::Remainder => self.runtime.helper("remainder0"),
        }
    }
}
