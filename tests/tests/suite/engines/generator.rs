//! Random proofs that guess, test their guesses, and pass them about in closures.
//!
//! The formulas are simple types in disguise, so that any well-typed program is a proof.

use std::fmt;

#[derive(Clone, PartialEq)]
enum Shape {
    True,
    Number,
    Both(Box<Shape>, Box<Shape>),
    Either(Box<Shape>, Box<Shape>),
    Implies(Box<Shape>, Box<Shape>),
    Forall(Box<Shape>),
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Shape::True => write!(out, "true"),
            Shape::Number => write!(out, "(exists w. true)"),
            Shape::Both(first, second) => write!(out, "({first} /\\ {second})"),
            Shape::Either(left, right) => write!(out, "({left} \\/ {right})"),
            Shape::Implies(premise, conclusion) => write!(out, "({premise} -> {conclusion})"),
            Shape::Forall(body) => write!(out, "(forall z. {body})"),
        }
    }
}

#[derive(Clone, Default)]
struct ProofContext {
    numbers: Vec<String>,
    /// Proofs that state their own formula.
    facts: Vec<(String, Shape)>,
    guesses: Vec<String>,
}

impl ProofContext {
    fn number(mut self, name: &str) -> Self {
        self.numbers.push(name.to_owned());
        self
    }

    fn fact(mut self, proof: &str, shape: &Shape) -> Self {
        self.facts.push((proof.to_owned(), shape.clone()));
        self
    }
}

struct Generator {
    state: u64,
    names: usize,
}

/// A file whose last theorem, `main`, takes one number.
pub fn file(seed: u64) -> String {
    let mut generator = Generator { state: seed, names: 0 };
    let mut text = "data List = nil | cons(Nat, List);\n\
        def upto(n): List := match n { 0 => nil, S(m) => cons(m, upto(m)) };\n\
        def f(x) := (x * x * 7 + x * 3 + 11) % 13;\n"
        .to_owned();
    let mut scope = ProofContext::default();
    for lemma in ["first", "second", "third"] {
        let shape = generator.shape(3);
        text += &format!("theorem {lemma} : {shape} := {};\n", generator.proof(&shape, scope.clone(), 4));
        scope = scope.fact(lemma, &shape);
    }
    let answer = Shape::Both(Shape::Number.into(), generator.shape(2).into());
    text + &format!(
        "theorem main : forall a. {answer} := fun a => {};\n",
        generator.proof(&answer, scope.number("a"), 7)
    )
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % bound
    }

    /// Prefers the latest items.
    fn pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        let reach = if self.below(2) == 0 { items.len().min(3) } else { items.len() };
        items.iter().nth_back(self.below(reach.max(1))).cloned()
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn shape(&mut self, depth: usize) -> Shape {
        let kind = self.below(if depth == 0 { 2 } else { 7 });
        let mut part = || Box::new(self.shape(depth - 1));
        match kind {
            0 => Shape::True,
            1 => Shape::Number,
            2 => Shape::Both(part(), part()),
            3 => Shape::Either(part(), part()),
            4 => Shape::Implies(part(), part()),
            _ => Shape::Forall(part()),
        }
    }

    fn term(&mut self, scope: &ProofContext) -> String {
        let [x, y] = [(); 2].map(|()| self.pick(&scope.numbers).unwrap_or_else(|| "2".to_owned()));
        let constant = self.below(13);
        match self.below(7) {
            0 => constant.to_string(),
            1 => format!("({x} + {constant})"),
            2 => format!("(({x} * 3 + {y}) % 13)"),
            3 => format!("({x} / ({y} - 1) + {x} % ({y} - 1))"),
            4 => format!("(if exists i < {x}. f(i) = {constant} then {y} else {x} - {y})"),
            _ => x,
        }
    }

    fn proof(&mut self, goal: &Shape, scope: ProofContext, depth: usize) -> String {
        if depth == 0 {
            let fitting: Vec<_> = scope.facts.iter().filter(|(_, shape)| shape == goal).collect();
            return self
                .pick(&fitting)
                .map_or_else(|| self.introduction(goal, scope.clone(), 0), |fact| fact.0.clone());
        }
        let (x, h, t, u, depth) = (self.name(), self.name(), self.term(&scope), self.term(&scope), depth - 1);
        match self.below(14) {
            0 | 1 => {
                let mut guessing = scope.clone();
                guessing.guesses.push(h.clone());
                let (left, right) = (self.proof(goal, guessing, depth), self.proof(goal, scope.number(&x), depth));
                format!("cases em(forall y. f({t}) <= f(y)) {{ left({h}) => {left}, right({x}, _) => {right} }}")
            }
            2..=4 if let Some(guess) = self.pick(&scope.guesses) => {
                format!("{{ have _ := {guess}({t}); {} }}", self.proof(goal, scope, depth))
            }
            5..=8 if let Some((fact, shape)) = self.pick(&scope.facts) => {
                self.elimination(&fact, &shape, goal, scope, depth)
            }
            9 => {
                let [yes, no] = [(); 2].map(|()| self.proof(goal, scope.clone(), depth));
                format!("(if _ : {t} < {u} \\/ {t} = 3 then {yes} else {no})")
            }
            10 | 11 => {
                let shape = self.shape(2);
                let lemma = self.proof(&shape, scope.clone(), depth);
                format!("{{ have {h} : {shape} := {lemma}; {} }}", self.proof(goal, scope.fact(&h, &shape), depth))
            }
            12 => self.induction(goal, scope, depth),
            _ => self.introduction(goal, scope, depth),
        }
    }

    fn introduction(&mut self, goal: &Shape, scope: ProofContext, depth: usize) -> String {
        let name = self.name();
        match goal {
            Shape::True => match self.pick(&scope.guesses) {
                Some(guess) => format!("{{ have _ := {guess}({}); trivial }}", self.term(&scope)),
                None => "trivial".to_owned(),
            },
            Shape::Number => format!("({}, {})", self.term(&scope), self.proof(&Shape::True, scope, depth / 2)),
            Shape::Both(first, second) => {
                format!("({}, {})", self.proof(first, scope.clone(), depth), self.proof(second, scope, depth))
            }
            Shape::Either(left, _) if self.below(2) == 0 => format!("left({})", self.proof(left, scope, depth)),
            Shape::Either(_, right) => format!("right({})", self.proof(right, scope, depth)),
            Shape::Implies(premise, conclusion) => {
                format!("(fun {name} => {})", self.proof(conclusion, scope.fact(&name, premise), depth))
            }
            Shape::Forall(body) => format!("(fun {name} => {})", self.proof(body, scope.number(&name), depth)),
        }
    }

    /// Takes a fact apart, and then what comes out of it, as far as it goes.
    fn elimination(&mut self, fact: &str, shape: &Shape, goal: &Shape, scope: ProofContext, depth: usize) -> String {
        let name = self.name();
        let (value, part) = match shape {
            Shape::True => return format!("{{ have _ := {fact}; {} }}", self.proof(goal, scope, depth)),
            Shape::Number => {
                return format!("{{ have ({name}, _) := {fact}; {} }}", self.proof(goal, scope.number(&name), depth));
            }
            Shape::Either(left, right) => {
                let [left, right] = [left, right].map(|side| self.proof(goal, scope.clone().fact(&name, side), depth));
                return format!("cases {fact} {{ left({name}) => {left}, right({name}) => {right} }}");
            }
            Shape::Both(first, _) if self.below(2) == 0 => (format!("{fact}.1"), first),
            Shape::Both(_, second) => (format!("{fact}.2"), second),
            Shape::Implies(premise, conclusion) => {
                (format!("{fact}({})", self.proof(premise, scope.clone(), depth / 2)), conclusion)
            }
            Shape::Forall(body) => (format!("{fact}({})", self.term(&scope)), body),
        };
        format!("{{ have {name} := {value}; {} }}", self.elimination(&name, part, goal, scope.fact(&name, part), depth))
    }

    fn induction(&mut self, goal: &Shape, scope: ProofContext, depth: usize) -> String {
        let (n, ih, all, size) = (self.name(), self.name(), self.name(), format!("{} % 4", self.term(&scope)));
        let (base, inner) = (self.proof(goal, scope.clone(), depth / 2), scope.number(&n));
        let kind = self.below(3);
        let mut step = |hypotheses: &[&str]| {
            let scope = hypotheses.iter().fold(inner.clone(), |scope, hypothesis| scope.fact(hypothesis, goal));
            self.elimination(hypotheses[0], goal, goal, scope, depth)
        };
        let (sort, proof, argument) = match kind {
            0 => ("Nat", format!("induction {{ 0 => {base}, S({n}), {ih} => {} }}", step(&[&ih])), size),
            1 => {
                let proof = format!("induction {{ nil => {base}, cons({n}, _), {ih} => {} }}", step(&[&ih]));
                ("List", proof, format!("upto({size})"))
            }
            _ => {
                let step = step(&[&format!("{ih}({n} - 1, by arith)"), &format!("{ih}({n} - 2, by arith)")]);
                ("Nat", format!("strong_induction {n}, {ih} => if _ : 0 < {n} then {step} else {base}"), size)
            }
        };
        format!("{{ have {all} : forall k: {sort}. {goal} := {proof}; {all}({argument}) }}")
    }
}
