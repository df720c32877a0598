//! R6RS Scheme: a library, or a top-level program. Several results are multiple values.

use std::rc::Rc;

use hae_kernel::deep;
use hae_optimise::Primitive;
use hashbrown::HashSet;

use crate::document::{
    Document, HEADER, document, fill, follow, join, juxtapose, numerals, paragraphs, quote, row_or_column, wrap,
};
use crate::listing::{Argument, Body, Data, Expression, Function, Listing, Local, Operator, Piece, Type};
use crate::names::{Case, Lexicon};
use crate::runtime::Runtime;

/// Only the names that are used are imported, so that the author may have all the others.
pub static LEXICON: Lexicon = Lexicon {
    reserved: "* + - ... < <= = => _ and apply begin bitwise-length call-with-string-output-port call-with-values car case cdr \
        char<=? command-line condition-irritants condition-message condition-who cons current-error-port \
        current-output-port define define-syntax display div div-and-mod equal-hash equal? error exit expt for-all \
        for-each guard hashtable-contains? hashtable-delete! hashtable-ref hashtable-set! if lambda length let let* \
        let*-values let-values list list->string make-hashtable max mod not pair? quote raise remv reverse \
        string->list string->number symbol->string syntax-rules values vector vector-ref vector-set! who-condition? \
        boolean? char-whitespace? list->vector set! string->symbol vector->list vector?",
    runtime: include_str!("runtime.ss"),
    warns_of_shadowing: false,
    prime: "*",
    values: Case::Any,
    types: Case::Any,
    type_variables: Case::Any,
    constructors: Case::Any,
};

struct Writer<'r> {
    runtime: &'r Runtime,
}

pub fn write(listing: &Listing, runtime: &Runtime) -> Document {
    let writer = Writer { runtime };
    let claims = listing.claims.iter().map(|it| fill(&format!("Claim {}: {}", it.number, it.comment), ";; ", ";; "));
    let mut parts = vec![join(claims, "\n")];
    parts.extend(listing.tables.iter().map(|(number, rows)| {
        let rows = document!["'(", wrap(rows.iter().map(|row| list([numerals(row)])), "\n").hang(2), ")"];
        block(format!("define rows-{number}"), block(runtime.helper("table-of"), rows))
    }));
    parts.extend(listing.functions().map(|function| writer.function(function)));
    parts.extend(listing.read.iter().map(|data| writer.reading(data)));
    parts.extend(listing.arguments.as_deref().map(|arguments| writer.main(listing, arguments)));
    let code = paragraphs([join(runtime.used(), "\n\n"), paragraphs(parts)]);

    let header = document!["#!r6rs\n;; ", HEADER];
    if listing.arguments.is_some() {
        return paragraphs([header, import(&code), code]);
    }
    let learning = ["new-knowledge", "learn"].into_iter().filter(|_| listing.learns());
    let exports: Vec<_> = listing.functions().map(|function| function.name.as_str()).chain(learning).collect();
    let contents = document![fill(&exports.join(" "), "(export ", "  "), ")\n", import(&code), "\n\n", code];
    document![header, "\n\n(library (", symbol(&listing.name), ")", contents.below(2), ")"]
}

/// The names that `code` mentions, and `quote`, which is always written `'`.
fn import(code: &Document) -> Document {
    let text = code.to_string();
    let words: HashSet<_> = text.split([' ', '\n', '(', ')']).chain(["quote"]).collect();
    let names: Vec<_> = LEXICON.reserved.split_whitespace().filter(|name| words.contains(name)).collect();
    document![fill(&names.join(" "), "(import (only (rnrs) ", "  "), "))"]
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
    hae_notation::unescape_name(name).chars().enumerate().map(spell).collect()
}

fn form(head: impl Into<Document>, parts: impl IntoIterator<Item: Into<Document>>) -> Document {
    document!["(", juxtapose(head, parts), ")"]
}

/// A form whose body goes below its head, unless it fits beside it.
fn block(head: impl Into<Document>, body: Document) -> Document {
    document!["(", follow(head, body), ")"]
}

fn names(locals: &[Rc<Local>]) -> impl Iterator<Item = &String> {
    locals.iter().map(|local| &local.name)
}

fn list(items: impl IntoIterator<Item: Into<Document>>) -> Document {
    document!["(", join(items, " "), ")"]
}

fn tag(ty: &Type, variant: usize) -> String {
    match ty {
        Type::Data(data) => symbol(&data.constructors[variant].label),
        _ => ["left", "right"][variant].to_owned(),
    }
}

impl Writer<'_> {
    fn function(&self, Function { name, comment, body, .. }: &Function) -> Document {
        let comment = comment.as_ref().map(|text| document![fill(text, ";; ", ";; "), "\n"]).unwrap_or_default();
        document![comment, "(define ", form(name, names(&body.parameters)), self.body(body).below(2), ")"]
    }

    fn reader(&self, ty: &Type) -> String {
        self.runtime.helper("parse-argument");
        format!("value-of-{}", ty.stem())
    }

    fn reading(&self, data: &Data) -> Document {
        let constructors = data.constructors.iter().map(|constructor| {
            let tag =
                if data.heading.is_tuple() { "#f".to_owned() } else { format!("'{}", symbol(&constructor.label)) };
            let readers = constructor.fields.iter().map(|ty| self.reader(ty));
            form("list", [quote(&constructor.label, escape), tag].into_iter().chain(readers))
        });
        let call = format!("read-data name written {}", quote(&data.sort, escape));
        let body = document!["(", call, join(constructors, "\n").below(2), ")"];
        document![format!("(define (value-of-{} name written)", data.heading.stem), body.below(2), ")"]
    }

    fn main(&self, listing: &Listing, arguments: &[Argument]) -> Document {
        let names = || arguments.iter().map(|argument| argument.variable("argument"));
        let read = |it: &Argument| {
            let (name, word) = (quote(&it.name, escape), it.variable("argument"));
            match it.numeral_reader() {
                Some(reader) => format!("({word} ({reader} {name} {word}))"),
                None => format!("({word} ({} {name} (parse-argument {name} {word})))", self.reader(&it.ty)),
            }
        };
        // No name of the program has a hyphen.
        let knowledge = listing.learns().then(|| "(the-knowledge (new-knowledge))".to_owned());
        let bindings = join(arguments.iter().map(read).chain(knowledge), "\n");
        let hidden = if listing.learns() { " the-knowledge the-journal" } else { " the-journal" };
        let round = format!("(record (lambda (the-journal) {}))", form(listing.entry().name.clone() + hidden, names()));
        let round = if listing.learns() { format!("(learn (lambda () {round}))") } else { round };
        let body = document!["(let* (", bindings.hang(7), ")", form("publish", [round]).below(2), ")"];
        let head =
            format!("({} {} {}", self.runtime.helper("program"), quote(&listing.usage(), escape), arguments.len());
        document![head, document!["(lambda ", list(names()), body.below(2), "))"].below(2)]
    }

    fn body(&self, body: &Body) -> Document {
        let result = deep(|| self.expression(&body.result));
        if body.steps.is_empty() {
            return result;
        }
        let are_single = body.steps.iter().all(|step| step.binds.len() == 1);
        let bindings = body.steps.iter().map(|step| {
            let pattern = if are_single { join(names(&step.binds), " ") } else { list(names(&step.binds)) };
            block(pattern, deep(|| self.expression(&step.value)))
        });
        let head = if are_single { "(let* (" } else { "(let*-values (" };
        document![head, join(bindings, "\n").hang(head.len().cast_signed()), ")", result.below(2), ")"]
    }

    fn lambda(&self, body: &Body) -> Document {
        block(document!["lambda ", list(names(&body.parameters))], self.body(body))
    }

    fn expression(&self, Expression { operator, operands, bodies }: &Expression) -> Document {
        let values = |operands: &[Expression]| operands.iter().map(|it| self.expression(it)).collect::<Vec<_>>();
        let call = |helper: &str, arguments: Vec<Document>| {
            let (helper, bodies) = (self.runtime.helper(helper), join(bodies.iter().map(|it| self.lambda(it)), "\n"));
            if bodies.is_empty() { form(helper, arguments) } else { block(juxtapose(helper, arguments), bodies) }
        };
        // The first operand is a table, and the second its key.
        let keyed = |helper: &str, claim: Option<&usize>| {
            let is_tuple = matches!(operands[1].operator, Operator::Tuple);
            let parts = values(if is_tuple { &operands[1].operands } else { &operands[1..2] });
            let key = form(juxtapose("list", claim.map(usize::to_string)), parts);
            call(helper, [values(&operands[..1]), vec![key], values(&operands[2..])].concat())
        };
        let pieces = |message: &[Piece]| -> Vec<Document> {
            let spell = |piece: &Piece| match piece {
                Piece::Text(text) => quote(text, escape).into(),
                Piece::Value(position, _) => self.expression(&operands[*position]),
            };
            message.iter().map(spell).collect()
        };
        match operator {
            Operator::Local(local) => document![&local.name],
            Operator::Number(number, _) => number.to_string().into(),
            Operator::Tuple => form("values", values(operands)),
            Operator::Primitive(Primitive::ToInt, _) => self.expression(&operands[0]),
            Operator::Primitive(primitive, ty) => form(self.primitive(*primitive, ty), values(operands)),
            Operator::Quotient(_) => call("quotient0", values(operands)),
            Operator::Remainder(_) => call("remainder0", values(operands)),
            Operator::Construct(Type::Bool, variant) => ["#t", "#f"][*variant].into(),
            Operator::Construct(Type::Data(data), _) if data.heading.is_tuple() => form("vector", values(operands)),
            Operator::Unpack => form("apply values", [form("vector->list", values(operands))]),
            Operator::Join(name) => {
                let binding =
                    document!["let ((", name, " ", self.lambda(&bodies[1]).hang(name.len().cast_signed() + 8), "))"];
                document!["(", binding, self.body(&bodies[0]).below(2), ")"]
            }
            Operator::Jump(name) => list([name]),
            Operator::Construct(ty, variant) if operands.is_empty() => document!["'(", tag(ty, *variant), ")"],
            Operator::Construct(ty, variant) => form(format!("list '{}", tag(ty, *variant)), values(operands)),
            Operator::Match(Type::Bool, _) => {
                let parts = values(operands).into_iter().chain(bodies.iter().map(|it| self.body(it)));
                form("if", [row_or_column(parts.collect()).hang(4)])
            }
            Operator::Match(ty, cases) if cases.are_shared() => {
                let arm = |(position, arm): (_, &Body)| {
                    let tags = list(cases.variants(position).into_iter().map(|variant| tag(ty, variant)));
                    block(document![tags, " ", list(names(&arm.parameters))], self.body(arm))
                };
                let arms = join(bodies.iter().enumerate().map(arm), "\n");
                form(self.runtime.helper("match-any"), [document![self.expression(&operands[0]), arms.below(2)]])
            }
            Operator::Match(ty, _) => {
                let arm =
                    |(variant, arm): (_, &Body)| block(form(tag(ty, variant), names(&arm.parameters)), self.body(arm));
                let arms = join(bodies.iter().enumerate().map(arm), "\n");
                form(self.runtime.helper("match"), [document![self.expression(&operands[0]), arms.below(2)]])
            }
            Operator::Lambda(..) => self.lambda(&bodies[0]),
            Operator::Call(name, _) => form(name, values(operands)),
            Operator::LookUp(table) => {
                let (key, default) = operands.split_at(operands.len() - 1);
                form(format!("hashtable-ref rows-{table}"), [vec![form("list", values(key))], values(default)].concat())
            }
            Operator::Apply(_) => list(values(operands)),
            Operator::Loop => {
                let mut starts = names(&bodies[0].parameters).zip(values(operands)).map(|(name, it)| form(name, [it]));
                let ranges = [starts.next().unwrap_or_default(), list(starts)];
                block(juxtapose(self.runtime.helper("loop"), ranges), self.body(&bodies[0]))
            }
            Operator::Least => call("search", values(operands)),
            Operator::WithTable => {
                block(format!("let (({} (new-table)))", bodies[0].parameters[0].name), self.body(&bodies[0]))
            }
            Operator::Remember { .. } => keyed("remember", None),
            Operator::Consult(claim) => keyed("consult", Some(claim)),
            Operator::Refute(claim) => keyed("refute", Some(claim)),
            Operator::Handle(claim) => keyed("guessing", Some(claim)),
            Operator::Report { message, is_witness } => {
                form(if *is_witness { "report" } else { "remark" }, [values(&operands[..1]), pieces(message)].concat())
            }
            Operator::Fail { message, status } => {
                call("fail", vec![status.to_string().into(), call("text", pieces(message))])
            }
        }
    }

    fn primitive(&self, primitive: Primitive, ty: &Type) -> &'static str {
        match primitive {
            Primitive::Add | Primitive::ToInt => "+",
            Primitive::Subtract | Primitive::Negate => "-",
            Primitive::Multiply => "*",
            Primitive::Power => self.runtime.helper("checked-expt"),
            Primitive::ToNat => "max 0",
            Primitive::Equal if ty.is_number() => "=",
            Primitive::Equal => "equal?",
            Primitive::Less => "<",
            Primitive::LessOrEqual => "<=",
            Primitive::Not => "not",
            Primitive::Monus => self.runtime.helper("monus"),
            Primitive::Divide => self.runtime.helper("divide"),
        }
    }
}
