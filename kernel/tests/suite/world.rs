//! A few declarations, and short ways to write expressions and derivations over them.
//!
//! Expressions are written in prefix form, as `(forall x (= x $0))`. A variable's first letter gives its sort: `z` is
//! `Int`, `l` is `List`, `t` is `Tree`, and any other is `Nat`. `$0` and `$z0` are variables of the sequent, `#0` is a
//! raw index, and `3z` is an `Int`.

use std::{collections::HashMap, iter::Peekable, sync::LazyLock};

use hae_kernel::*;

pub struct World {
    pub list: DataType,
    pub tree: DataType,
    pub parameters: Vec<Parameter>,
    heads: HashMap<String, Head>,
}

pub static WORLD: LazyLock<World> = LazyLock::new(|| {
    let constructor = |name: &str, fields| Constructor { name: name.into(), fields };
    let (nat, itself) = (Field::Of(Sort::Nat), Field::Recursive);
    let list = vec![constructor("nil", vec![]), constructor("cons", vec![nat.clone(), itself.clone()])];
    let list = DataType::new("List", list).unwrap();
    let leaf = constructor("leaf", vec![Field::Of(Sort::Int), Field::Of(Sort::Data(list.clone()))]);
    let tree = DataType::new("Tree", vec![constructor("node", vec![itself.clone(), nat, itself]), leaf]).unwrap();
    let parameters = [
        ("A", vec![], Sort::Prop),
        ("B", vec![], Sort::Prop),
        ("P", vec![Sort::Nat], Sort::Prop),
        ("T", vec![Sort::Data(tree.clone())], Sort::Prop),
        ("f", vec![Sort::Nat], Sort::Nat),
        ("g", vec![Sort::Nat, Sort::Int], Sort::Nat),
        ("c", vec![], Sort::Nat),
    ];
    let parameters = parameters.map(|(name, domain, result)| Parameter::new(name, domain, result).unwrap()).to_vec();
    let mut heads: HashMap<_, _> =
        parameters.iter().map(|it| (it.name().to_string(), Head::Parameter(it.clone()))).collect();
    for data in [&list, &tree] {
        for (index, constructor) in data.constructors().iter().enumerate() {
            heads.insert(constructor.name.to_string(), Head::Construct(data.clone(), index));
        }
    }
    let mut world = World { list, tree, parameters, heads };
    for (name, parameters, arguments, measure, body) in [
        ("ten", "", "", None, "10"),
        ("double", "", "n", None, "(+ n n)"),
        ("twice", "", "n", None, "(double n)"),
        ("Below", "", "m n", None, "(< m n)"),
        ("Both", "A B", "", None, "(and A B)"),
        ("Always", "f", "", None, "(forall y (= (f y) 0))"),
        ("before", "", "n", None, "(match n 0 (fun m m))"),
        ("plus", "", "a b", None, "(match b a (fun m (+ (self a m) 1)))"),
        ("length", "", "l", None, "(match l 0 (fun x (fun l2 (+ (self l2) 1))))"),
        ("sum", "f c", "n", None, "(match n c (fun m (+ (self m) (f m))))"),
        ("outer", "f", "k", None, "(sum (fun i (* k (f i))) k 3)"),
        ("gcd", "", "a b", Some("b"), "(if (= b 0) a (self b (% a b)))"),
        ("fib", "", "n", Some("n"), "(if (< n 2) n (+ (self (- n 1)) (self (- n 2))))"),
        ("forever", "", "n", Some("n"), "(+ (self n) 1)"),
        ("upto", "", "n", None, "(match n nil (fun m (cons m (lself m))))"),
    ] {
        let definition = world.define(name, parameters, arguments, measure, body).unwrap();
        world.heads.insert(name.into(), Head::Call(definition));
    }
    world
});

impl World {
    pub fn define(
        &self,
        name: &str,
        parameters: &str,
        arguments: &str,
        measure: Option<&str>,
        body: &str,
    ) -> Result<Definition, Error> {
        let names: Vec<&str> = arguments.split_whitespace().collect();
        let binders = names.iter().map(|name| self.binder(name)).collect();
        let measure = measure.map(|measure| self.read(measure, &names));
        Definition::new(name, &self.named(parameters), binders, measure, self.read(body, &names), Limits::default())
    }

    pub fn named(&self, names: &str) -> Vec<Parameter> {
        let find = |name| self.parameters.iter().find(|parameter| parameter.name() == name).unwrap().clone();
        names.split_whitespace().map(find).collect()
    }

    pub fn definition(&self, name: &str) -> &Definition {
        let Head::Call(definition) = &self.heads[name] else { panic!("{name} is no definition") };
        definition
    }

    pub fn read(&self, text: &str, bound: &[&str]) -> Expression {
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        let mut words = spaced.split_whitespace().peekable();
        let expression = self.next(&mut words, &mut bound.to_vec());
        assert_eq!(words.next(), None, "in {text}");
        expression
    }

    fn next<'a>(&self, words: &mut Peekable<impl Iterator<Item = &'a str>>, bound: &mut Vec<&'a str>) -> Expression {
        let word = words.next().unwrap();
        if word != "(" {
            return Expression::new(self.head(word, bound), []);
        }
        let (word, outside) = (words.next().unwrap(), bound.len());
        let mut parts = Vec::new();
        let head = if let "forall" | "exists" | "fun" | "let" = word {
            let name = words.next().unwrap();
            parts.extend((word == "let").then(|| self.next(words, bound)));
            bound.push(name);
            let binder = self.binder(name);
            match word {
                "forall" => Head::Forall(binder),
                "exists" => Head::Exists(binder),
                "fun" => Head::Lambda(binder),
                _ => Head::Let(binder),
            }
        } else {
            self.head(word, bound)
        };
        while words.next_if_eq(&")").is_none() {
            parts.push(self.next(words, bound));
        }
        parts.extend((word == "not").then(|| Expression::truth(false)));
        bound.truncate(outside);
        Expression::new(head, parts)
    }

    fn head(&self, word: &str, bound: &[&str]) -> Head {
        let number = || word.trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap();
        match word {
            _ if let Some(index) = bound.iter().rev().position(|name| *name == word) => {
                Head::Bound(index, self.sort(word))
            }
            _ if let Some(head) = self.heads.get(word) => head.clone(),
            _ if let Some(name) = word.strip_prefix('$') => Head::Variable(number(), self.sort(name)),
            _ if let Some(name) = word.strip_prefix('#') => Head::Bound(number(), self.sort(name)),
            _ if let Ok(value) = word.parse() => Head::Numeral(value, Sort::Nat),
            _ if let Some(Ok(value)) = word.strip_suffix('z').map(str::parse) => Head::Numeral(value, Sort::Int),
            "Self" => Head::Recurse(Sort::Prop),
            _ if word.ends_with("self") => Head::Recurse(self.sort(word)),
            "+" => Head::Operator(Operator::Add),
            "-" => Head::Operator(Operator::Subtract),
            "*" => Head::Operator(Operator::Multiply),
            "/" => Head::Operator(Operator::Divide),
            "%" => Head::Operator(Operator::Remainder),
            "^" => Head::Operator(Operator::Power),
            "neg" => Head::Operator(Operator::Negate),
            "int" => Head::Operator(Operator::Embed),
            "nat" => Head::Operator(Operator::Clamp),
            "if" => Head::If,
            "match" => Head::Match,
            "true" => Head::True,
            "false" => Head::False,
            "=" => Head::Equal,
            "<" => Head::Less,
            "<=" => Head::LessEqual,
            "and" => Head::And,
            "or" => Head::Or,
            "->" | "not" => Head::Implies,
            _ => panic!("unknown word {word}"),
        }
    }

    fn binder(&self, name: &str) -> Binder {
        Binder::new(name, self.sort(name))
    }

    fn sort(&self, name: &str) -> Sort {
        match name.chars().next() {
            Some('z') => Sort::Int,
            Some('l') => Sort::Data(self.list.clone()),
            Some('t') => Sort::Data(self.tree.clone()),
            Some('Q') => Sort::Prop,
            _ => Sort::Nat,
        }
    }
}

pub fn read(text: &str) -> Expression {
    WORLD.read(text, &[])
}

pub fn budget() -> Budget {
    Budget::new(Limits::default())
}

pub fn prove_formula(statement: Formula, derivation: Derivation) -> Result<Theorem, Error> {
    Theorem::check("test", &WORLD.parameters, statement, derivation, Limits::default())
}

pub fn prove(statement: &str, derivation: Derivation) -> Result<Theorem, Error> {
    prove_formula(read(statement), derivation)
}

#[track_caller]
pub fn accepts(statement: &str, derivation: Derivation) -> Theorem {
    prove(statement, derivation).unwrap()
}

/// Asserts that a result is an error of the given kind.
macro_rules! refused {
    ($result:expr, $error:pat) => {{
        use hae_kernel::Error::*;
        let result = $result;
        assert!(matches!(result, Err($error)), "{result:?}");
    }};
}
pub(crate) use refused;

pub fn hypothesis(level: usize) -> Derivation {
    Rule::Hypothesis(level).into()
}

/// Introduces a variable for each `x` of `pattern`, and a hypothesis for each `h`.
pub fn intro(pattern: &str, body: impl Into<Derivation>) -> Derivation {
    pattern.chars().rev().fold(body.into(), |body, letter| match letter {
        'x' => Rule::ForallIntroduction("x".into(), body).into(),
        _ => Rule::ImpliesIntroduction("h".into(), body).into(),
    })
}

pub fn at(major: impl Into<Derivation>, term: &str) -> Derivation {
    Rule::ForallElimination(major.into(), read(term)).into()
}

pub fn apply(major: impl Into<Derivation>, minor: impl Into<Derivation>) -> Derivation {
    Rule::ImpliesElimination(major.into(), minor.into()).into()
}

pub fn witness(term: &str, body: impl Into<Derivation>) -> Derivation {
    Rule::ExistsIntroduction(read(term), body.into()).into()
}

pub fn unpack(major: Derivation, body: impl Into<Derivation>) -> Derivation {
    Rule::ExistsElimination(major, "y".into(), "h".into(), body.into()).into()
}

pub fn either(major: Derivation, left: Derivation, right: Derivation) -> Derivation {
    Rule::OrElimination(major, ("h".into(), left), ("h".into(), right)).into()
}

pub fn stated(formula: &str, body: impl Into<Derivation>) -> Derivation {
    Rule::Stated(read(formula), body.into()).into()
}

pub fn case(fields: usize, hypotheses: usize, body: impl Into<Derivation>) -> Case {
    Case { fields: vec!["x".into(); fields], hypotheses: vec!["h".into(); hypotheses], body: body.into() }
}

pub fn law(law: Law, arguments: &[&str], premises: Vec<Derivation>) -> Derivation {
    Rule::Law(law, arguments.iter().map(|text| read(text)).collect(), premises).into()
}

pub fn cite(theorem: &Theorem, values: &[&str]) -> Derivation {
    Rule::Theorem(theorem.clone(), values.iter().map(|text| read(text)).collect()).into()
}

pub fn value(text: &str) -> Result<Expression, Error> {
    evaluate(&read(text), &mut budget())
}

/// Applies `wrap` so many times.
pub fn nest<T>(times: usize, innermost: T, wrap: impl Fn(T) -> T) -> T {
    (0..times).fold(innermost, |inner, _| wrap(inner))
}

/// `leaf + leaf + …`, of `2 ^ height` leaves, with only `height` distinct sums.
pub fn tower(height: usize, leaf: Term) -> Term {
    nest(height, leaf, |half| Expression::binary(Operator::Add, half.clone(), half))
}
