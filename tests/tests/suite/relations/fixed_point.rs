//! What is derivable from random rules, against their least fixed point as a naive iteration finds it.

use std::collections::BTreeMap;
use std::fmt::Write;

use hae_elab::{Checker, NoFiles, Options, Source};
use hae_notation::Printer;
use hae_tactics::{Problem, by_rules_alone};
use proptest::prelude::*;

/// Each variable of a rule is below this.
const SIZE: usize = 3;
const VARIABLES: [&str; 3] = ["x", "y", "z"];

type Pair = (usize, usize);

/// A variable or none, plus a number.
#[derive(Clone, Copy, Debug)]
struct Argument(Option<usize>, usize);

#[derive(Clone, Debug)]
enum Premise {
    Related(Argument, Argument),
    Less(Argument, Argument),
}

#[derive(Clone, Debug)]
struct Rule(Vec<Premise>, (Argument, Argument));

impl Argument {
    fn text(self) -> String {
        self.0.map_or(self.1.to_string(), |variable| format!("{} + {}", VARIABLES[variable], self.1))
    }

    fn at(self, values: [usize; 3]) -> usize {
        self.0.map_or(0, |variable| values[variable]) + self.1
    }
}

fn rules() -> impl Strategy<Value = Vec<Rule>> {
    let argument = || prop_oneof![1 => (0..SIZE).prop_map(|n| Argument(None, n)), 4 => (0..3usize, 0..5usize).prop_map(|(x, n)| Argument(Some(x), n / 4))];
    let premise = prop_oneof![
        3 => (argument(), argument()).prop_map(|(a, b)| Premise::Related(a, b)),
        1 => (argument(), argument()).prop_map(|(a, b)| Premise::Less(a, b)),
    ];
    let rule = (prop::collection::vec(premise, 0..3), argument(), argument())
        .prop_map(|(premises, a, b)| Rule(premises, (a, b)));
    prop::collection::vec(rule, 1..5)
}

/// Each pair of the relation, with the proof by which it was first found.
fn least_fixed_point(rules: &[Rule]) -> BTreeMap<Pair, String> {
    let mut found = BTreeMap::<Pair, String>::new();
    loop {
        let known = found.len();
        for ((index, Rule(premises, (a, b))), code) in
            rules.iter().enumerate().flat_map(|it| (0..SIZE.pow(3)).map(move |code| (it, code)))
        {
            let values = [code % SIZE, code / SIZE % SIZE, code / SIZE / SIZE];
            let proofs = premises.iter().map(|premise| match premise {
                Premise::Related(a, b) => found.get(&(a.at(values), b.at(values))).map(|proof| format!(", {proof}")),
                Premise::Less(a, b) => (a.at(values) < b.at(values)).then(|| ", compute".to_owned()),
            });
            if let Some(proofs) = proofs.collect::<Option<String>>() {
                let [x, y, z] = values;
                found
                    .entry((a.at(values), b.at(values)))
                    .or_insert(format!("r{index}({x}, compute, {y}, compute, {z}, compute{proofs})"));
            }
        }
        if found.len() == known {
            return found;
        }
    }
}

fn declaration(rules: &[Rule]) -> String {
    let mut text = "inductive R(Nat, Nat) {\n".to_owned();
    for (index, Rule(premises, (a, b))) in rules.iter().enumerate() {
        write!(text, "  r{index} : forall x y z < {SIZE}. ").unwrap();
        for premise in premises {
            text += &match premise {
                Premise::Related(a, b) => format!("R({}, {}) -> ", a.text(), b.text()),
                Premise::Less(a, b) => format!("{} < {} -> ", a.text(), b.text()),
            };
        }
        writeln!(text, "R({}, {}),", a.text(), b.text()).unwrap();
    }
    text + "}\n"
}

/// That the relation has only these pairs.
fn bound<'p>(name: &str, pairs: impl Iterator<Item = &'p Pair>) -> String {
    let listed: String = pairs.map(|(a, b)| format!("a = {a} /\\ b = {b} \\/ ")).collect();
    format!("theorem {name}(a, b, h: R(a, b)) : {listed}false := induction h {{ _ => by arith }};\n")
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_relation_is_the_least_fixed_point_of_its_rules(rules in rules()) {
        let (pairs, mut text) = (least_fixed_point(&rules), declaration(&rules));
        pairs.iter().for_each(|((a, b), proof)| writeln!(text, "theorem has_{a}_{b} : R({a}, {b}) := {proof};").unwrap());
        text += &(bound("least", pairs.keys()) + &bound("smaller", pairs.keys().skip(1)));
        let module = Checker::new(Options::default()).check(Source::new("rules.hae", text.clone()), &NoFiles);
        let proved: Vec<&str> = module.theorems().map(|(declaration, _)| declaration.name()).collect();
        prop_assert_eq!(proved.iter().filter(|name| name.starts_with("has_")).count(), pairs.len(), "{}", text);
        prop_assert!(proved.contains(&"least"), "{}", text);
        prop_assert_eq!(proved.contains(&"smaller"), pairs.is_empty(), "{}", text);

        let Options { limits, tactic_budget: budget, .. } = Options::default();
        for pair @ (a, b) in (0..=SIZE).flat_map(|a| (0..=SIZE).map(move |b| (a, b))) {
            let (goal, printer) = (&module.expression("goal", &format!("R({a}, {b})"), None).unwrap(), &Printer::default());
            let budget = if pairs.contains_key(&pair) { budget } else { budget / 1_000 };
            let problem = Problem { variables: &[], hypotheses: &[], listed: 0, goal, printer, limits, budget, classical: false };
            prop_assert_eq!(by_rules_alone(&problem, SIZE as u64).is_ok(), pairs.contains_key(&pair), "{:?} in {}", pair, text);
        }
    }
}
