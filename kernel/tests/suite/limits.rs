//! Deep input needs no large stack, and long computation ends at a limit.

use hae_kernel::*;

use crate::world::*;

const DEPTH: usize = 30_000;

/// The least limit on steps under which `work` succeeds.
fn cost<T>(work: impl Fn(Limits) -> Result<T, Error>) -> u64 {
    let (mut fails, mut succeeds) = (0, 1 << 20);
    while succeeds - fails > 1 {
        let steps = (fails + succeeds) / 2;
        match work(Limits { steps, ..Limits::default() }) {
            Ok(_) => succeeds = steps,
            Err(error) => {
                assert_eq!(error, Error::Limit(Limit::Steps(steps)));
                fails = steps;
            }
        }
    }
    succeeds
}

/// A file that checks under some limit must go on checking under it, so none of these figures may rise.
#[test]
fn the_cost_of_work_is_fixed() {
    let evaluating = |text| cost(|limits| evaluate(&read(text), &mut Budget::new(limits)));
    let comparing = |left, right| cost(|limits| convertible(&read(left), &read(right), &mut Budget::new(limits)));
    let defining = |measure: Option<&str>, body| {
        let (measure, body) = (measure.map(|it| WORLD.read(it, &["n"])), WORLD.read(body, &["n"]));
        cost(|limits| {
            Definition::new("d", &[], vec![Binder::new("n", Sort::Nat)], measure.clone(), body.clone(), limits)
        })
    };
    let square = read("(= (* (^ (+ c 1) 3) (+ c 1)) (* (^ (+ c 1) 3) (+ 1 c)))");
    let ring: Derivation = Rule::Arithmetic(square.clone(), vec![], vec![vec![Step::Denial]; 2]).into();
    let far = nest(20, "#19".to_string(), |body| format!("(let x 0 {body})"));
    let costs = [
        evaluating("(length (upto (fib 5)))"),
        evaluating("(+ (fib 3) (+ (fib 3) (+ (+ 1 1) (+ 1 1))))"),
        evaluating("(% (* (^ 7 9000) (^ 3 5000)) (^ 5 2000))"),
        evaluating("(if (and true true) (let x 1 (let y 1 (gcd x y))) 0)"),
        evaluating(&far),
        comparing("(twice c)", "(double c)"),
        comparing("(double c)", "(twice c)"),
        comparing("(twice c)", "(let x c (twice x))"),
        comparing("(double (twice c))", "(twice (twice c))"),
        comparing("(+ c (+ (twice 1) (twice 1)))", "(+ (+ c 2) 2)"),
        comparing("(sum (fun x (* x x)) c 2)", "(+ c 1)"),
        comparing("(plus c 2)", "(plus (plus c 1) 1)"),
        defining(None, "(match n 0 (fun m (+ (self m) (self m))))"),
        defining(Some("(+ n n)"), "(self n)"),
        cost(|limits| Theorem::check("t", &WORLD.parameters, square.clone(), ring.clone(), limits)),
    ];
    assert_eq!(costs, [671, 222, 2337, 84, 163, 144, 144, 64, 144, 906, 1264, 2360, 16, 8, 715]);
}

#[test]
fn a_number_may_fill_its_limit_exactly() {
    let limits = Limits { number_bits: 100, ..Limits::default() };
    let within = |text| evaluate(&read(text), &mut Budget::new(limits));
    assert_eq!(within("(^ 2 99)"), value("(* 2 (^ 2 98))"));
    assert_eq!(within("(^ 2 100)"), Err(Error::Limit(Limit::NumberBits(100))));
    assert_eq!(within("(* 2 (^ 2 99))"), Err(Error::Limit(Limit::NumberBits(100))));
    assert_eq!(Budget::new(limits).limits(), limits);
}

#[test]
fn a_budget_counts_what_is_spent() {
    let mut budget = Budget::new(Limits { steps: 10, ..Limits::default() });
    assert_eq!((budget.spend(3), budget.spent()), (Ok(()), 3));
    assert_eq!((budget.spend(8).is_err(), budget.spent()), (true, 3));
}

#[test]
fn unfolding_pays_for_an_argument_that_it_must_shift() {
    let unfolding = |text| cost(|limits| WORLD.definition("double").unfold(&[read(text)], &mut Budget::new(limits)));
    assert_eq!(unfolding("(+ #0 #0)"), unfolding("(+ $0 $0)") + 3 * 8);
}

#[test]
fn endless_work_stops() {
    let small = || Budget::new(Limits { steps: 100_000, ..Limits::default() });
    refused!(evaluate(&read("(plus 0 (^ 10 30))"), &mut small()), Limit(_));
    refused!(evaluate(&read("(forall x (-> (< x (^ 10 30)) true))"), &mut small()), Limit(_));
    refused!(convertible(&read("(plus c (^ 10 30))"), &read("c"), &mut small()), Limit(_));
}

#[test]
fn deep_formulas_and_derivations_check() {
    let statement = nest(DEPTH, read("true"), |body| {
        Expression::forall(Binder::new("x", Sort::Nat), Expression::implies(read("(P #0)"), body))
    });
    prove_formula(statement, nest(DEPTH, Rule::Truth.into(), |body| intro("xh", body))).unwrap();
    let sum = nest(DEPTH, read("c"), Expression::successor);
    prove_formula(Expression::equal(sum, read(&format!("(+ c {DEPTH})"))), Rule::Reflexivity.into()).unwrap();
}

#[test]
fn long_chains_of_declarations_are_dropped() {
    let limits = Limits::default();
    let theorem = nest(DEPTH, Theorem::check("t", &[], read("true"), Rule::Truth.into(), limits).unwrap(), |earlier| {
        Theorem::check("t", &[], read("true"), cite(&earlier, &[]), limits).unwrap()
    });
    let call = nest(DEPTH, read("0"), |earlier| {
        Expression::new(Head::Call(Definition::new("d", &[], vec![], None, earlier, limits).unwrap()), [])
    });
    let sort = nest(DEPTH, Sort::Nat, |earlier| {
        Sort::Data(
            DataType::new("D", vec![Constructor { name: "d".into(), fields: vec![Field::Of(earlier)] }]).unwrap(),
        )
    });
    assert!(!theorem.uses_excluded_middle());
    assert_eq!(evaluate(&call, &mut budget()), Ok(read("0")));
    assert_eq!(sort.default_value().size(), DEPTH + 1);
}

#[test]
fn a_small_stack_is_enough_to_drop_many_bindings() {
    let formula = nest(DEPTH, read("true"), |body| Expression::forall(Binder::new("x", Sort::Nat), body));
    let opened = nest(DEPTH, Delayed::from(formula), |formula| formula.open(read("0")).unwrap());
    assert_eq!(opened.force(), read("true"));
    std::thread::Builder::new().stack_size(128 * 1024).spawn(move || drop(opened)).unwrap().join().unwrap();
}
