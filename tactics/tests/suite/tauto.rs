//! `tauto` against a plain G4ip prover, and on families of hard goals. The kernel checks every derivation.

use hae_kernel::{Binder, Definition, Derivation, Expression, Formula, Head, Limits, Name, Operator, Parameter};
use hae_kernel::{Rule, Sort, Theorem};
use hae_notation::Printer;
use hae_tactics::{DEFAULT_BUDGET, Failure, Problem, TACTICS};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

struct Atoms(Vec<Parameter>);

impl Atoms {
    fn new(count: usize) -> Self {
        Self((0..count).map(|index| Parameter::new(format!("A{index}"), Vec::new(), Sort::Prop).unwrap()).collect())
    }

    fn get(&self, index: usize) -> Formula {
        self.0[index].as_value()
    }

    fn prove(&self, hypotheses: &[Formula], goal: &Formula) -> Result<Derivation, Failure> {
        self.prove_within(hypotheses, goal, DEFAULT_BUDGET)
    }

    fn prove_within(&self, hypotheses: &[Formula], goal: &Formula, budget: u64) -> Result<Derivation, Failure> {
        let named: Vec<_> = hypotheses.iter().map(|formula| (Name::new("h"), formula.clone())).collect();
        let (printer, limits) = (&Printer::default(), Limits::default());
        let problem =
            Problem { variables: &[], hypotheses: &named, listed: 0, goal, printer, limits, budget, classical: false };
        let (_, tauto) = TACTICS.iter().find(|(name, _)| *name == "tauto").unwrap();
        let derivation = (tauto.search)(&problem)?;
        let closed =
            hypotheses.iter().fold(derivation.clone(), |body, _| Rule::ImpliesIntroduction("h".into(), body).into());
        let statement = hypotheses.iter().cloned().rfold(goal.clone(), |rest, first| Expression::implies(first, rest));
        assert!(!Theorem::check("goal", &self.0, statement, closed, limits).unwrap().uses_excluded_middle());
        Ok(derivation)
    }

    /// The message and the countermodel.
    fn refute(&self, hypotheses: &[Formula], goal: &Formula) -> (String, String) {
        match self.prove(hypotheses, goal) {
            Err(Failure::Unproved { message, details }) if message.contains("countermodel") => (message, details),
            other => panic!("expected a countermodel, found {other:?}"),
        }
    }
}

fn iff(a: Formula, b: Formula) -> Formula {
    Expression::and(Expression::implies(a.clone(), b.clone()), Expression::implies(b, a))
}

/// Dyckhoff's contraction-free sequent calculus, tried exhaustively.
fn g4ip(context: &[Formula], goal: &Formula) -> bool {
    let implies = |a: &Formula, b: &Formula| Expression::implies(a.clone(), b.clone());
    let replace = |position: usize, with: &[Formula]| [&context[..position], &context[position + 1..], with].concat();
    if context.contains(goal) {
        return true;
    }
    for (position, hypothesis) in context.iter().enumerate() {
        let go_on = |with: &[Formula]| g4ip(&replace(position, with), goal);
        match (hypothesis.head(), hypothesis.parts()) {
            (Head::False, _) => return true,
            (Head::And, sides) => return go_on(sides),
            (Head::Or, sides) => return go_on(&sides[..1]) && go_on(&sides[1..]),
            (Head::Implies, [a, c]) => match (a.head(), a.parts()) {
                (head, _) if *head == Head::True || context.contains(a) => return go_on(&hypothesis.parts()[1..]),
                (Head::And, [a, b]) => return go_on(&[implies(a, &implies(b, c))]),
                (Head::Or, [a, b]) => return go_on(&[implies(a, c), implies(b, c)]),
                _ => {}
            },
            _ => {}
        }
    }
    match (goal.head(), goal.parts()) {
        (Head::True, _) => return true,
        (Head::And, [a, b]) => return g4ip(context, a) && g4ip(context, b),
        (Head::Implies, [a, b]) => return g4ip(&[context, std::slice::from_ref(a)].concat(), b),
        (Head::Or, [a, b]) if g4ip(context, a) || g4ip(context, b) => return true,
        _ => {}
    }
    context.iter().enumerate().any(|(position, hypothesis)| match (hypothesis.head(), hypothesis.parts()) {
        (Head::Implies, [inner, c]) if *inner.head() == Head::Implies => {
            g4ip(&replace(position, &[implies(&inner.parts()[1], c)]), inner)
                && g4ip(&replace(position, std::slice::from_ref(c)), goal)
        }
        _ => false,
    })
}

fn is_true(formula: &Formula, atoms: &Atoms, row: usize) -> bool {
    let part = |position: usize| is_true(&formula.parts()[position], atoms, row);
    match formula.head() {
        Head::Parameter(atom) => row >> atoms.0.iter().position(|known| known == atom).unwrap() & 1 == 1,
        Head::And => part(0) && part(1),
        Head::Or => part(0) || part(1),
        Head::Implies => !part(0) || part(1),
        head => *head == Head::True,
    }
}

static ATOMS: std::sync::LazyLock<Atoms> = std::sync::LazyLock::new(|| Atoms::new(3));

fn formulas() -> impl Strategy<Value = Formula> {
    let leaf =
        prop_oneof![12 => (0..3usize).prop_map(|atom| ATOMS.get(atom)), 1 => any::<bool>().prop_map(Expression::truth)];
    leaf.prop_recursive(4, 16, 2, |part| {
        (0..7, part.clone(), part).prop_map(|(connective, a, b)| match connective {
            0 => Expression::and(a, b),
            1 | 2 => Expression::or(a, b),
            3 => Expression::negation(a),
            4 if a.size() + b.size() < 8 => iff(a, b),
            _ => Expression::implies(a, b),
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn agrees_with_g4ip_and_with_truth_tables(hypotheses in prop::collection::vec(formulas(), 0..4), goal in formulas()) {
        if g4ip(&hypotheses, &goal) {
            prop_assert!(ATOMS.prove(&hypotheses, &goal).is_ok());
        } else {
            let holds = |row| !hypotheses.iter().all(|it| is_true(it, &ATOMS, row)) || is_true(&goal, &ATOMS, row);
            prop_assert_eq!(ATOMS.refute(&hypotheses, &goal).0.contains("classically valid"), (0..8).all(holds));
        }
    }

    /// Glivenko's theorem.
    #[test]
    fn proves_the_double_negation_of_just_the_tautologies(a in formulas(), b in formulas(), c in formulas()) {
        let formula = Expression::or(Expression::implies(a, b), c);
        let verdict = ATOMS.prove(&[], &Expression::negation(Expression::negation(formula.clone())));
        prop_assert_eq!(verdict.is_ok(), (0..8).all(|row| is_true(&formula, &ATOMS, row)));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// Random clauses near the threshold take many conflicts. Either verdict is certified: by the kernel, or by the
    /// check of the countermodel.
    #[test]
    fn decides_random_clauses(clauses in prop::collection::vec(prop::array::uniform3((0..70usize, any::<bool>())), 310)) {
        let atoms = Atoms::new(70);
        let literal = |(atom, sign): (usize, bool)| if sign { atoms.get(atom) } else { Expression::negation(atoms.get(atom)) };
        let clauses: Vec<_> = clauses.iter().map(|it| it.map(literal).into_iter().reduce(Expression::or).unwrap()).collect();
        if atoms.prove(&clauses, &Expression::truth(false)).is_err() {
            prop_assert!(atoms.refute(&clauses, &Expression::truth(false)).0.contains("even classically"));
        }
    }
}

#[test]
fn peirce_has_a_countermodel_of_two_worlds() {
    let (a, b) = (ATOMS.get(0), ATOMS.get(1));
    let (message, model) = ATOMS.refute(&[Expression::implies(Expression::implies(a.clone(), b), a.clone())], &a);
    assert!(message.contains("classically valid"));
    let worlds: Vec<_> = model.lines().skip(1).map(str::trim).collect();
    assert_eq!(worlds, ["world 0 forces no atom, and leads to 1", "world 1 forces only `A0`"]);
}

#[test]
fn atoms_are_compared_up_to_computation() {
    let x = Expression::bound(0, Sort::Nat);
    let binder = || Binder::new("x", Sort::Nat);
    let below = |term| Expression::forall(binder(), Expression::less(term, Expression::natural(9)));
    let plus = |number: u32| Expression::binary(Operator::Add, x.clone(), Expression::natural(number));
    let body = Expression::and(below(Expression::successor(plus(1))), Expression::truth(true));
    let both = Definition::new("Both", &[], Vec::new(), None, body, Limits::default()).unwrap();
    let hypotheses = [Expression::new(Head::Call(both), [])];
    assert!(ATOMS.prove(&hypotheses, &below(plus(2))).is_ok());
    ATOMS.refute(&hypotheses, &below(plus(3)));
}

#[test]
fn an_atom_too_large_to_compute_is_still_itself() {
    let power = |base: u32, exponent| Expression::binary(Operator::Power, Expression::natural(base), exponent);
    let huge = |base| [Expression::equal(power(base, power(2, Expression::natural(40))), Expression::natural(0))];
    assert!(ATOMS.prove(&[huge(3), huge(2)].concat(), &huge(2)[0]).is_ok());
    assert!(matches!(ATOMS.prove(&huge(3), &huge(2)[0]), Err(Failure::Limit(_))));
}

#[test]
fn only_needed_hypotheses_are_used() {
    let (a, b, c) = (ATOMS.get(0), ATOMS.get(1), ATOMS.get(2));
    let hypotheses =
        [Expression::or(c.clone(), a.clone()), Expression::and(c.clone(), c), Expression::and(a, b.clone())];
    let text = format!("{:?}", ATOMS.prove(&hypotheses, &b).unwrap());
    assert!(text.contains("Hypothesis(2)") && !text.contains("Hypothesis(0)") && !text.contains("Hypothesis(1)"));
}

/// Each pigeon sits in a hole; so two share one.
fn pigeons(atoms: &Atoms, pigeons: usize, holes: usize) -> (Vec<Formula>, Formula) {
    let seat = move |pigeon: usize, hole: usize| atoms.get(pigeon * holes + hole);
    let seated = (0..pigeons).map(|pigeon| (0..holes).map(|hole| seat(pigeon, hole)).reduce(Expression::or).unwrap());
    let pairs = (0..pigeons).flat_map(|first| (0..first).map(move |second| (first, second)));
    let shared = pairs.flat_map(|(a, b)| (0..holes).map(move |hole| Expression::and(seat(a, hole), seat(b, hole))));
    (seated.collect(), shared.reduce(Expression::or).unwrap())
}

#[test]
fn counts_pigeons() {
    let atoms = Atoms::new(200);
    for (count, holes) in [(6, 5), (13, 12), (14, 10)] {
        let (hypotheses, goal) = pigeons(&atoms, count, holes);
        assert!(atoms.prove(&hypotheses, &goal).is_ok());
    }
    let (hypotheses, goal) = pigeons(&atoms, 6, 6);
    atoms.refute(&hypotheses, &goal);
}

#[test]
fn running_out_is_no_verdict() {
    let atoms = Atoms::new(56);
    let (hypotheses, goal) = pigeons(&atoms, 8, 7);
    assert!(matches!(atoms.prove_within(&hypotheses, &goal, 10_000), Err(Failure::Budget)));
}

#[test]
fn nested_equivalences_are_not_unfolded() {
    let atoms = Atoms::new(16);
    let forwards = (0..16).map(|atom| atoms.get(atom)).reduce(iff).unwrap();
    let mirrored = (0..16).map(|atom| atoms.get(atom)).reduce(|rest, next| iff(next, rest)).unwrap();
    assert!(atoms.prove(&[], &iff(forwards, mirrored)).is_ok());
}

#[test]
fn deep_and_wide_goals_take_linear_steps() {
    const SIZE: usize = 20_000;
    let family = Parameter::new("P", vec![Sort::Nat], Sort::Prop).unwrap();
    let atom = |index: usize| Expression::new(Head::Parameter(family.clone()), [Expression::natural(index)]);
    let weakening = |index| Expression::implies(Expression::and(atom(index), atom(index + 1)), atom(index));
    let goal = (0..SIZE).map(weakening).reduce(Expression::and).unwrap();
    assert!(Atoms(vec![family.clone()]).prove(&[], &goal).is_ok());
}
