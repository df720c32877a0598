//! Matching statements against a pattern.
//!
//! This works on syntax, so a pattern needs no sorts and no imports, and a search checks none of the library's proofs.

use std::collections::{HashMap, HashSet};

use hae_kernel::{Name, deep};
use hae_syntax::tree::{self, Annotation, ExpressionKind as Kind, Operator, Pattern, Quantifier};

/// A node of [`Shapes`]. Equal shapes have equal numbers.
pub type Shape = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Symbol {
    Wildcard,
    Name(Name),
    Numeral(Name),
    /// An operator or a keyword.
    Form(&'static str),
}

/// Where a pattern was found. The better comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Occurrence {
    Conclusion,
    Elsewhere,
}

/// Expressions with their abbreviations written out, so that `a > b` has the shape of `b < a`, and `[a]`
/// that of `cons(a, nil)`.
pub struct Shapes<'a> {
    /// In a pattern these names stand for themselves, and any other for an expression, the same one each time.
    constants: HashSet<&'a str>,
    nodes: Vec<(Symbol, Vec<Shape>)>,
    numbers: HashMap<(Symbol, Vec<Shape>), Shape>,
}

impl<'a> Shapes<'a> {
    pub fn new(constants: HashSet<&'a str>) -> Self {
        Shapes { constants, nodes: Vec::new(), numbers: HashMap::new() }
    }

    pub fn read(&mut self, expression: &tree::Expression) -> Shape {
        deep(|| match expression.kind {
            Kind::Name(name) => self.name(name),
            Kind::Qualified(path) | Kind::Instance(path, _) => self.name(path.name.text),
            Kind::Numeral(digits) => self.numeral(digits),
            Kind::Wildcard | Kind::Hole => self.node(Symbol::Wildcard, Vec::new()),
            Kind::True => self.form("true", []),
            Kind::False => self.form("false", []),
            Kind::Not(denied) => {
                let denied = self.read(denied);
                self.negation(denied)
            }
            Kind::Negate(operand) => self.read_form("negate", [operand]),
            Kind::Ascription(inner, _) => self.read(inner),
            Kind::Binary(Operator::Greater, left, right) => self.read_form("<", [right, left]),
            Kind::Binary(Operator::GreaterEqual, left, right) => self.read_form("<=", [right, left]),
            Kind::Binary(Operator::NotEqual, left, right) => {
                let equation = self.read_form("=", [left, right]);
                self.negation(equation)
            }
            Kind::Binary(Operator::Append, left, right) => {
                let parts = [self.name("append"), self.read(left), self.read(right)];
                self.form("call", parts)
            }
            Kind::List(items, rest) => {
                let (items, rest) =
                    (items.iter().map(|item| self.read(item)).collect(), rest.map(|rest| self.read(rest)));
                self.list(items, rest)
            }
            Kind::Tuple(parts) => self.read_form("tuple", parts.iter().copied()),
            Kind::Projection(tuple, index) => {
                let parts = [self.read(tuple), self.numeral(&(index + 1).to_string())];
                self.form("component", parts)
            }
            Kind::Fun(binders, body) => binders.iter().rfold(self.read(body), |body, binder| {
                let variable = self.pattern(&binder.pattern);
                self.form("fun", [variable, body])
            }),
            Kind::Binary(operator, left, right) => self.read_form(operator.symbol(), [left, right]),
            Kind::Call(tree::Expression { kind: Kind::Name("S"), .. }, [operand]) => {
                let parts = [self.read(operand), self.numeral("1")];
                self.form("+", parts)
            }
            Kind::Call(callee, arguments) => self.read_form("call", [callee].iter().chain(arguments).copied()),
            Kind::Quantified(quantifier, groups, body) => self.quantified(quantifier, groups, body),
            Kind::If(choice) => self.read_form("if", [choice.condition, choice.then, choice.otherwise]),
            Kind::Let(binding, body) => {
                let parts = [self.pattern(&binding.pattern), self.read(binding.value), self.read(body)];
                self.form("let", parts)
            }
            Kind::Match(cases) => {
                let mut parts: Vec<Shape> = cases.subjects.iter().map(|subject| self.read(subject)).collect();
                cases.arms.iter().for_each(|arm| parts.extend([self.pattern(&arm.pattern), self.read(arm.body)]));
                self.form("match", parts)
            }
            _ => self.form("proof", []),
        })
    }

    /// A pattern has the shape of the term that it looks like.
    fn pattern(&mut self, pattern: &Pattern) -> Shape {
        let mut all = |parts: &[Pattern]| parts.iter().map(|part| deep(|| self.pattern(part))).collect::<Vec<_>>();
        let (form, parts) = match *pattern {
            Pattern::Name(name) | Pattern::Constructor(&tree::Path { name, .. }, [], _) => return self.name(name.text),
            Pattern::Numeral(digits, _) => return self.numeral(digits),
            Pattern::List(items, rest, _) => {
                let (items, rest) = (all(items), rest.and_then(|rest| all(&[*rest]).pop()));
                return self.list(items, rest);
            }
            Pattern::Truth(value, _) => (if value { "true" } else { "false" }, Vec::new()),
            Pattern::Tuple(parts, _) => ("tuple", all(parts)),
            Pattern::Alternatives(parts, _) => ("|", all(parts)),
            Pattern::Offset(rest, digits, _) => ("+", [all(&[*rest]), vec![self.numeral(digits)]].concat()),
            Pattern::Constructor(path, rest, _) if path.name.text == "S" => {
                ("+", [all(rest), vec![self.numeral("1")]].concat())
            }
            Pattern::Constructor(path, fields, _) => {
                let fields = all(fields);
                ("call", [vec![self.name(path.name.text)], fields].concat())
            }
        };
        self.form(form, parts)
    }

    fn list(&mut self, items: Vec<Shape>, rest: Option<Shape>) -> Shape {
        let (cons, last) = (self.name("cons"), rest.unwrap_or_else(|| self.name("nil")));
        items.into_iter().rfold(last, |rest, item| self.form("call", [cons, item, rest]))
    }

    fn numeral(&mut self, digits: &str) -> Shape {
        self.node(Symbol::Numeral(digits.trim_start_matches('0').into()), Vec::new())
    }

    fn quantified(&mut self, quantifier: Quantifier, groups: &[tree::BinderGroup], body: &tree::Expression) -> Shape {
        let (word, connective) = if quantifier == Quantifier::Forall { ("forall", "->") } else { ("exists", "/\\") };
        let mut body = self.read(body);
        for group in groups.iter().rev() {
            let bound = match group.annotation {
                Annotation::Bound { strict, limit } => Some((if strict { "<" } else { "<=" }, self.read(limit))),
                _ => None,
            };
            for name in group.names.iter().rev() {
                let variable = self.name(name.text);
                if let Some((relation, limit)) = bound {
                    let range = self.form(relation, [variable, limit]);
                    body = self.form(connective, [range, body]);
                }
                body = self.form(word, [variable, body]);
            }
        }
        body
    }

    fn read_form<'t>(
        &mut self,
        form: &'static str,
        parts: impl IntoIterator<Item = &'t tree::Expression<'t>>,
    ) -> Shape {
        let parts: Vec<_> = parts.into_iter().map(|part| self.read(part)).collect();
        self.form(form, parts)
    }

    fn negation(&mut self, denied: Shape) -> Shape {
        let absurdity = self.form("false", []);
        self.form("->", [denied, absurdity])
    }

    fn name(&mut self, name: &str) -> Shape {
        self.node(if name == "_" { Symbol::Wildcard } else { Symbol::Name(name.into()) }, Vec::new())
    }

    fn form(&mut self, form: &'static str, parts: impl Into<Vec<Shape>>) -> Shape {
        self.node(Symbol::Form(form), parts.into())
    }

    fn node(&mut self, symbol: Symbol, parts: Vec<Shape>) -> Shape {
        *self.numbers.entry((symbol, parts)).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    /// The best place at which `pattern` fits a part of `statement`.
    pub fn find(&self, pattern: Shape, statement: Shape) -> Option<Occurrence> {
        let fits = |part: Shape| self.fits(pattern, part, &mut Vec::new());
        let mut conclusions = std::iter::successors(Some(statement), |&shape| match &self.nodes[shape] {
            (Symbol::Form("forall" | "->"), parts) => parts.last().copied(),
            _ => None,
        });
        if conclusions.any(fits) {
            return Some(Occurrence::Conclusion);
        }
        let (mut pending, mut seen) = (vec![statement], HashSet::new());
        while let Some(part) = pending.pop() {
            if fits(part) {
                return Some(Occurrence::Elsewhere);
            }
            pending.extend(self.nodes[part].1.iter().filter(|&&part| seen.insert(part)));
        }
        None
    }

    /// An equation or an equivalence fits either way round.
    fn fits(&self, pattern: Shape, subject: Shape, values: &mut Vec<(Shape, Shape)>) -> bool {
        let ((symbol, patterns), (found, parts)) = (&self.nodes[pattern], &self.nodes[subject]);
        match symbol {
            Symbol::Wildcard => true,
            Symbol::Name(name) if !self.constants.contains(name.as_str()) => {
                let earlier = values.iter().find(|(variable, _)| *variable == pattern).map(|&(_, value)| value);
                values.extend(earlier.is_none().then_some((pattern, subject)));
                earlier.is_none_or(|value| value == subject)
            }
            _ if symbol != found || patterns.len() != parts.len() => false,
            _ => deep(|| {
                let known = values.len();
                let mut all_fit = |parts: &[Shape]| {
                    values.truncate(known);
                    patterns.iter().zip(parts).all(|(&pattern, &part)| self.fits(pattern, part, values))
                };
                all_fit(parts) || matches!(symbol, Symbol::Form("=" | "<->")) && all_fit(&[parts[1], parts[0]])
            }),
        }
    }
}
