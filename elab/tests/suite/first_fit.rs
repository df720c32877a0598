//! A compiled `match` against a naive matcher, which tries each arm in turn, on generated patterns.

use hae_kernel::{Budget, Expression, Limits, evaluate};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{check, faults};

const PRELUDE: &str = "data T = leaf | tip | one(Nat) | two(T, Bool);
    def weight(t: T) := match t { leaf => 1, tip => 2, one(n) => n + 3, two(t, _) => 2 * weight(t) };";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Nat,
    Bool,
    Tree,
}

/// A value is a pattern with only numbers and constructors.
#[derive(Clone, Debug)]
enum Pattern {
    Wildcard,
    Variable(Kind),
    Number(u64),
    Offset(Box<Pattern>, u64),
    Constructor(&'static str, Vec<Pattern>),
    Either(Vec<Pattern>),
}
use Pattern::*;

fn pattern(kind: Kind, depth: u32, binds: bool) -> BoxedStrategy<Pattern> {
    let constant = |name| Just(Constructor(name, Vec::new()));
    let open = if binds && kind != Kind::Bool {
        prop_oneof![Just(Wildcard), Just(Variable(kind))].boxed()
    } else {
        Just(Wildcard).boxed()
    };
    let Some(depth) = depth.checked_sub(1) else { return open };
    let test = match kind {
        Kind::Bool => prop_oneof![constant("true"), constant("false")].boxed(),
        Kind::Nat => prop_oneof![
            3 => (0..3u64).prop_map(Number),
            1 => (6..8u64).prop_map(Number),
            2 => (pattern(kind, 0, binds), 1..4u64).prop_map(|(rest, k)| Offset(Box::new(rest), k)),
        ]
        .boxed(),
        Kind::Tree => prop_oneof![
            constant("leaf"),
            constant("tip"),
            pattern(Kind::Nat, 1, binds).prop_map(|it| Constructor("one", vec![it])),
            (pattern(kind, depth, binds), pattern(Kind::Bool, 1, binds))
                .prop_map(|(t, b)| Constructor("two", vec![t, b])),
        ]
        .boxed(),
    };
    let either = vec(pattern(kind, depth, false), 2..4).prop_map(Either);
    let both_bind = Either(vec![
        Constructor("one", vec![Variable(Kind::Nat)]),
        Constructor("two", vec![Constructor("one", vec![Variable(Kind::Nat)]), Wildcard]),
    ]);
    let special = if binds && kind == Kind::Tree && depth > 0 { Just(both_bind).boxed() } else { test.clone() };
    prop_oneof![3 => open, 8 => test, 1 => either, 1 => special].boxed()
}

/// Enough values to tell any two generated patterns apart.
fn values(kind: Kind, depth: u32) -> Vec<Pattern> {
    let constants = |names: [&'static str; 2]| names.map(|name| Constructor(name, Vec::new())).to_vec();
    match kind {
        Kind::Nat => [0, 1, 2, 3, 6, 7].map(Number).to_vec(),
        Kind::Bool => constants(["true", "false"]),
        Kind::Tree if depth == 0 => vec![Constructor("leaf", Vec::new())],
        Kind::Tree => {
            let ones = values(Kind::Nat, 0).into_iter().map(|it| Constructor("one", vec![it]));
            let inner = values(kind, depth - 1);
            let twos = inner
                .iter()
                .flat_map(|t| values(Kind::Bool, 0).into_iter().map(|b| Constructor("two", vec![t.clone(), b])));
            constants(["leaf", "tip"]).into_iter().chain(ones).chain(twos).collect()
        }
    }
}

fn weight(value: &Pattern) -> u64 {
    match value {
        Number(number) => *number,
        Constructor("leaf", _) => 1,
        Constructor("one", fields) => weight(&fields[0]) + 3,
        Constructor("two", fields) => 2 * weight(&fields[0]),
        _ => 2,
    }
}

/// The weights of the pattern's variables, in order, if it fits.
fn fit(pattern: &Pattern, value: &Pattern) -> Option<Vec<u64>> {
    match (pattern, value) {
        (Wildcard, _) => Some(Vec::new()),
        (Variable(_), _) => Some(vec![weight(value)]),
        (Number(own), Number(number)) => (own == number).then(Vec::new),
        (Offset(rest, k), Number(number)) => fit(rest, &Number(number.checked_sub(*k)?)),
        (Constructor(own, patterns), Constructor(name, fields)) if own == name => fit_all(patterns, fields),
        (Either(all), _) => all.iter().find_map(|one| fit(one, value)),
        _ => None,
    }
}

fn fit_all(patterns: &[Pattern], values: &[Pattern]) -> Option<Vec<u64>> {
    patterns
        .iter()
        .zip(values)
        .map(|(pattern, value)| fit(pattern, value))
        .collect::<Option<Vec<_>>>()
        .map(|all| all.concat())
}

/// The text of the patterns. `weights` gets a term for each variable.
fn write(patterns: &[Pattern], weights: &mut Vec<String>) -> String {
    let texts = patterns.iter().map(|pattern| match pattern {
        Wildcard => "_".to_owned(),
        Variable(kind) => {
            let name = format!("v{}", weights.len());
            weights.push(if *kind == Kind::Nat { name.clone() } else { format!("weight({name})") });
            name
        }
        Number(number) => number.to_string(),
        Offset(rest, k) => format!("{} + {k}", write(std::slice::from_ref(rest), weights)),
        Constructor(name, fields) if fields.is_empty() => (*name).to_owned(),
        Constructor(name, fields) => format!("{name}({})", write(fields, weights)),
        Either(all) => {
            let before = weights.len();
            let texts = all.iter().map(|one| {
                weights.truncate(before);
                write(std::slice::from_ref(one), weights)
            });
            format!("({})", texts.collect::<Vec<_>>().join(" | "))
        }
    });
    texts.collect::<Vec<_>>().join(", ")
}

fn tables() -> impl Strategy<Value = (Vec<Kind>, Vec<Vec<Pattern>>)> {
    use Kind::*;
    let kinds = prop::sample::select(vec![vec![Tree, Nat], vec![Nat, Nat], vec![Bool, Tree], vec![Nat, Bool, Nat]]);
    kinds.prop_flat_map(|kinds| {
        let row: Vec<_> = kinds.iter().map(|kind| pattern(*kind, 2, true)).collect();
        (Just(kinds), vec(row, 1..6))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_first_arm_that_fits_counts((kinds, mut rows) in tables()) {
        let subjects = kinds.iter().fold(vec![Vec::new()], |all: Vec<Vec<Pattern>>, kind| {
            all.iter().flat_map(|some| values(*kind, 3).into_iter().map(move |it| [some.clone(), vec![it]].concat())).collect()
        });
        let first_fit = |rows: &[Vec<Pattern>], values: &[Pattern]| rows.iter().enumerate().find_map(|(arm, row)| Some((arm, fit_all(row, values)?)));
        let source = |rows: &[Vec<Pattern>]| {
            let names = ["a", "b", "c"][..kinds.len()].join(", ");
            let binders = kinds.iter().zip(["a", "b", "c"]).map(|(kind, name)| format!("{name}: {}", if *kind == Kind::Tree { "T".to_owned() } else { format!("{kind:?}") }));
            let (binders, mut terms, mut proofs) = (binders.collect::<Vec<_>>().join(", "), String::new(), String::new());
            for (arm, row) in rows.iter().enumerate() {
                let mut weights = Vec::new();
                let patterns = write(row, &mut weights);
                let body = weights.iter().fold(arm.to_string(), |sum, weight| format!("({sum}) * 100 + {weight}"));
                terms += &format!("{patterns} => {body},");
                proofs += &format!("{patterns} => ({body}, (_, refl)),");
            }
            format!(
                "{PRELUDE} def f({binders}) := match {names} {{ {terms} }};
                 theorem t({binders}) : exists r. exists s. s = f({names}) + r := match {names} {{ {proofs} }};"
            )
        };

        // The verdict on the table as it is, and then on the table mended.
        let is_covered = subjects.iter().all(|values| first_fit(&rows, values).is_some());
        let reached: Vec<bool> = (0..rows.len()).map(|arm| subjects.iter().any(|it| first_fit(&rows, it).is_some_and(|(own, _)| own == arm))).collect();
        let may_end = rows[rows.len() - 1].iter().all(|it| matches!(it, Wildcard));
        let is_needless = reached[..rows.len() - usize::from(may_end)].contains(&false);
        let expected = if is_covered { is_needless.then_some("unreachable-case") } else { Some("missing-case") };
        prop_assert_eq!(faults(&check(&source(&rows))).first().map(|(code, _)| *code), expected, "{}", source(&rows));

        let mut reached = reached.into_iter();
        rows.retain(|_| reached.next().unwrap());
        rows.push(vec![Wildcard; kinds.len()]);
        let module = check(&source(&rows));
        prop_assert_eq!(faults(&module), [], "{}", source(&rows));
        for values in &subjects {
            let (arm, weights) = first_fit(&rows, values).unwrap();
            let call = module.expression("<call>", &format!("f({})", write(values, &mut Vec::new())), None).unwrap();
            let expected = Expression::natural(weights.iter().fold(arm as u64, |sum, weight| sum * 100 + weight));
            prop_assert_eq!(evaluate(&call, &mut Budget::new(Limits::default())).unwrap(), expected, "{} at {:?}", source(&rows), values);
        }
    }
}
