//! Writes ordinary programs, as source. The proofs of a case compute little, and these give the engines work: they build
//! and share trees, match nested patterns, recurse in every position, pass closures, and cross the size of a word.

use crate::choices::Choices;

const PRELUDE: &str = "data L = nil | cons(Nat, L);
data T = leaf | one(Int) | node(T, Nat, T) | wide(L, Nat, Nat, Nat, Nat, Nat, Nat, Nat, Nat, Nat, Nat, Nat, Nat, Nat, T);
param g(Nat): Nat;
def upto(n): L := match n { 0 => nil, S(m) => cons(m * 7 % 5, upto(m)) };
def grow(n, k): T := match n { 0 => one(int(k)), S(m) => node(grow(m, k + 1), k, grow(m, 2 * k % 3)) };
";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Nat,
    Int,
    List,
    Tree,
    Pair,
}

const SORTS: [Sort; 7] = [Sort::Nat, Sort::List, Sort::Tree, Sort::Int, Sort::Pair, Sort::Nat, Sort::List];

impl Sort {
    fn name(self) -> &'static str {
        ["Nat", "Int", "L", "T", "(Nat, L)"][self as usize]
    }

    /// Ways to take it apart. Each `N`, `I`, `L` or `T` stands for a new variable of that sort.
    fn patterns(self) -> &'static [&'static [&'static str]] {
        match self {
            Sort::Nat | Sort::Int => &[&["0", "S(N)"], &["0", "S(0)", "S(S(N))"]],
            Sort::List => &[
                &["nil", "cons(N, L)"],
                &["nil", "cons(N, L)"],
                &["cons(N, cons(N, L))", "_"],
                &["cons(0, L)", "cons(N, cons(N, L))", "_"],
            ],
            Sort::Tree => &[
                &["node(T, N, T)", "_"],
                &["leaf", "one(I)", "node(T, N, T)", "wide(L, N, _, _, _, _, _, _, _, _, _, _, _, N, T)"],
                &["node(node(T, N, T), N, T)", "node(T, N, node(T, N, T))", "node(one(I), _, T)", "_"],
            ],
            Sort::Pair => &[&["(N, L)"], &["(N, cons(N, L))", "(0, L)", "_"]],
        }
    }
}

struct Function {
    arguments: Vec<Sort>,
    result: Sort,
    takes_parameter: bool,
}

struct Writer<'a, 'c> {
    choices: &'a mut Choices<'c>,
    /// The last is being written.
    functions: Vec<Function>,
    variables: Vec<(String, Sort)>,
    /// The parts of the first argument, on which it may call itself.
    smaller: Vec<String>,
    may_take_parameter: bool,
}

/// It ends with a constant `main`.
pub fn program(choices: &mut Choices) -> String {
    let (functions, variables, smaller) = Default::default();
    let mut writer = Writer { choices, functions, variables, smaller, may_take_parameter: true };
    let definitions: String = (0..writer.choices.within(1..=3)).map(|_| writer.part(Writer::definition)).collect();
    let calls: Vec<_> = (0..writer.functions.len()).flat_map(|index| [index, index]).collect();
    writer.may_take_parameter = false;
    writer.variables = [("l", Sort::List), ("t", Sort::Tree)].map(|(name, sort)| (name.to_owned(), sort)).into();
    let calls: Vec<_> = calls.into_iter().map(|index| writer.part(|it| it.call(index, 2))).collect();
    let (length, height) = (writer.choices.below(12), writer.choices.below(4));
    format!(
        "{PRELUDE}{definitions}def main := let l := upto({length}) in let t := grow({height}, 1) in ({}, l);\n",
        calls.join(", ")
    )
}

impl Writer<'_, '_> {
    fn part(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.choices.branch();
        let text = write(self);
        self.choices.resume(outer);
        text
    }

    fn definition(&mut self) -> String {
        let first = self.choices.among([Sort::List, Sort::Tree, Sort::Nat]);
        let others: Vec<_> = (0..self.choices.below(3)).map(|_| self.choices.among(SORTS)).collect();
        let result = if self.choices.one_in(2) { first } else { self.choices.among(SORTS) };
        let arguments = [&[first], &others[..]].concat();
        self.variables.clear();
        let binders: Vec<_> = arguments.iter().map(|&sort| format!("{}: {}", self.bind(sort), sort.name())).collect();
        self.functions.push(Function { arguments, result, takes_parameter: false });
        let body = self.matching("x0", first, result, 3, true);
        format!("def f{}({}): {} := {body};\n", self.functions.len() - 1, binders.join(", "), result.name())
    }

    fn bind(&mut self, sort: Sort) -> String {
        let name = format!("x{}", self.variables.len());
        self.variables.push((name.clone(), sort));
        name
    }

    /// Writes under one more variable, whose name it is given.
    fn under(&mut self, sort: Sort, write: impl FnOnce(&mut Self, String) -> String) -> String {
        let name = self.bind(sort);
        let text = write(self, name);
        self.variables.pop();
        text
    }

    fn matching(&mut self, subject: &str, sort: Sort, result: Sort, depth: usize, descends: bool) -> String {
        let (mut arms, outside) = (Vec::new(), (self.variables.len(), self.smaller.len()));
        for pattern in self.choices.pick(sort.patterns()).unwrap_or_default() {
            let mut text = String::new();
            for letter in pattern.chars() {
                let Some(field) = "NILT".find(letter).map(|it| [Sort::Nat, Sort::Int, Sort::List, Sort::Tree][it])
                else {
                    text.push(letter);
                    continue;
                };
                let name = self.bind(field);
                text += &name;
                self.smaller.extend((descends && field == sort).then_some(name));
            }
            arms.push(format!("{text} => {}", self.term(result, depth)));
            self.variables.truncate(outside.0);
            self.smaller.truncate(outside.1);
        }
        format!("match {subject} {{ {} }}", arms.join(", "))
    }

    fn term(&mut self, sort: Sort, depth: usize) -> String {
        let Some(less) = depth.checked_sub(1) else { return self.leaf(sort) };
        let recurs = !self.smaller.is_empty() && self.functions.last().is_some_and(|own| own.result == sort);
        self.part(|this| match this.choices.below(14) {
            0 | 1 => this.leaf(sort),
            2 => format!("(if {} then {} else {})", this.test(less), this.term(sort, less), this.term(sort, less)),
            3 => {
                let bound = this.choices.among(SORTS);
                let value = this.term(bound, less);
                this.under(bound, |this, name| format!("(let {name} := {value} in {})", this.term(sort, less)))
            }
            4 | 5 => {
                let matched = this.choices.among([Sort::List, Sort::Tree, Sort::Pair, Sort::Nat]);
                let subject = this.term(matched, less.min(1));
                this.matching(&format!("({subject})"), matched, sort, less, false)
            }
            6..=8 if recurs => this.recursive_call(less.min(1)),
            6 | 7 => {
                let earlier = this.functions.len() - usize::from(this.may_take_parameter);
                let fitting: Vec<_> = (0..earlier).filter(|&index| this.functions[index].result == sort).collect();
                match this.choices.pick(&fitting) {
                    Some(index) => this.call(index, less),
                    None => this.operation(sort, less),
                }
            }
            _ => this.operation(sort, less),
        })
    }

    fn recursive_call(&mut self, depth: usize) -> String {
        let own = self.functions.len() - 1;
        let mut arguments = Vec::from_iter(self.choices.pick(&self.smaller));
        arguments.extend(self.functions[own].arguments.clone()[1..].iter().map(|&sort| self.term(sort, depth)));
        format!("f{own}({})", arguments.join(", "))
    }

    fn call(&mut self, index: usize, depth: usize) -> String {
        let mut arguments: Vec<_> =
            self.functions[index].arguments.clone().iter().map(|&it| self.term(it, depth)).collect();
        if self.functions[index].arguments[0] == Sort::Nat {
            arguments[0] += " % 9";
        }
        let smaller = std::mem::take(&mut self.smaller);
        let value = self.functions[index].takes_parameter.then(|| {
            self.under(Sort::Nat, |this, name| format!("[g := fun {name} => {}]", this.term(Sort::Nat, depth)))
        });
        self.smaller = smaller;
        format!("f{index}{}({})", value.unwrap_or_default(), arguments.join(", "))
    }

    fn operation(&mut self, sort: Sort, depth: usize) -> String {
        // A recursive call is often a field, since the compiler treats that apart.
        let recurs = !self.smaller.is_empty() && self.functions.last().is_some_and(|own| own.result == sort);
        let field = |this: &mut Self| {
            if recurs && this.choices.one_in(2) { this.recursive_call(0) } else { this.term(sort, depth) }
        };
        match (sort, self.choices.below(9)) {
            (Sort::List, _) => format!("cons({}, {})", self.term(Sort::Nat, depth), field(self)),
            (Sort::Pair, _) => format!("({}, {})", self.term(Sort::Nat, depth), self.term(Sort::List, depth)),
            (Sort::Tree, 0) => format!("one({})", self.term(Sort::Int, depth)),
            (Sort::Tree, 1) => {
                let numbers: Vec<_> = (0..13).map(|_| self.leaf(Sort::Nat)).collect();
                format!("wide({}, {}, {})", self.leaf(Sort::List), numbers.join(", "), field(self))
            }
            (Sort::Tree, _) => format!("node({}, {}, {})", field(self), self.term(Sort::Nat, depth), field(self)),
            (Sort::Nat, 6) if self.may_take_parameter => {
                self.functions.last_mut().into_iter().for_each(|own| own.takes_parameter = true);
                format!("g({})", field(self))
            }
            (Sort::Nat, 7) => format!("nat({})", self.term(Sort::Int, depth)),
            (Sort::Int, 6) => format!("(-{})", field(self)),
            (Sort::Int, 7) => format!("int({})", self.term(Sort::Nat, depth)),
            (_, 8) => format!("({} ^ ({} % 5))", field(self), self.term(Sort::Nat, depth)),
            (_, choice) => format!("({} {} {})", field(self), ["+", "-", "*", "/", "%", "+", "*"][choice], field(self)),
        }
    }

    fn test(&mut self, depth: usize) -> String {
        let (less, sort) = (depth.saturating_sub(1), self.choices.among([Sort::Nat, Sort::Int]));
        match self.choices.below(if depth == 0 { 4 } else { 8 }) {
            0 => format!("{} < {}", self.term(sort, depth), self.term(sort, depth)),
            1 => format!("{} <= {}", self.term(sort, depth), self.term(sort, depth)),
            2 | 3 => {
                let sort = self.choices.among(SORTS);
                format!("{} = {}", self.term(sort, depth), self.term(sort, depth))
            }
            4 | 5 => {
                format!("(({}) {} ({}))", self.test(less), self.choices.among(["/\\", "\\/", "->"]), self.test(less))
            }
            _ => {
                // Two searches that differ only a little must not be taken for one.
                let (limit, join) = (self.leaf(Sort::Nat), self.choices.among(["/\\", "\\/"]));
                let search = |this: &mut Self| {
                    let quantifier = this.choices.among(["exists", "forall"]);
                    this.under(Sort::Nat, |this, name| {
                        format!("({quantifier} {name} < {limit} % 6. {})", this.test(less))
                    })
                };
                format!("({} {join} {})", search(self), search(self))
            }
        }
    }

    fn leaf(&mut self, sort: Sort) -> String {
        let fitting: Vec<_> =
            self.variables.iter().filter(|(_, own)| *own == sort).map(|(name, _)| name.clone()).collect();
        if let Some(variable) = self.choices.pick(&fitting).filter(|_| !self.choices.one_in(4)) {
            return variable;
        }
        let edges: [u128; 8] = [(1 << 31) - 1, 1 << 31, 1 << 61, (1 << 62) - 1, 1 << 62, 1 << 63, 1 << 64, 1 << 126];
        let number = if self.choices.one_in(5) { self.choices.among(edges) } else { self.choices.below(9) as u128 };
        match sort {
            Sort::Nat => number.to_string(),
            Sort::Int => format!("({}{number} : Int)", self.choices.among(["", "-"])),
            Sort::List => self.choices.among(["nil", "upto(3)"]).to_owned(),
            Sort::Tree => self.choices.among(["leaf", "grow(1, 2)"]).to_owned(),
            Sort::Pair => format!("({number}, nil)"),
        }
    }
}
