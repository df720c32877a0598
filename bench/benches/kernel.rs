//! The kernel alone, on derivations built through its API.

use criterion::{Criterion, criterion_group, criterion_main};
use hae_kernel::Operator::{Add, Multiply, Power};
use hae_kernel::{Binder, Derivation, Expression, Formula, Limits, Rule, Sort, Step, Theorem};

fn check(criterion: &mut Criterion, name: &str, statement: &Formula, derivation: &Derivation) {
    criterion.bench_function(name, |bencher| {
        bencher.iter(|| {
            Theorem::check(name, &[], statement.clone(), derivation.clone(), Limits::default()).expect("a right proof")
        })
    });
}

fn forall(body: Formula) -> Formula {
    Expression::forall(Binder::new("x", Sort::Nat), body)
}

/// `forall x. x = x /\ forall x. x = x /\ …`, a thousand deep.
fn binders(criterion: &mut Criterion) {
    let x = Expression::bound(0, Sort::Nat);
    let (mut statement, mut derivation) = (Expression::truth(true), Derivation::from(Rule::Truth));
    for _ in 0..1_000 {
        statement = forall(Expression::and(Expression::equal(x.clone(), x.clone()), statement));
        let pair = Rule::AndIntroduction(Rule::Reflexivity.into(), derivation);
        derivation = Rule::ForallIntroduction("x".into(), pair.into()).into();
    }
    check(criterion, "kernel/binders", &statement, &derivation);
}

/// `forall x < 10000. x <= x * x`, by evaluation.
fn compute(criterion: &mut Criterion) {
    let x = Expression::bound(0, Sort::Nat);
    let grows = Expression::less_equal(x.clone(), Expression::binary(Multiply, x.clone(), x.clone()));
    let statement = forall(Expression::implies(Expression::less(x, Expression::natural(10_000)), grows));
    check(criterion, "kernel/compute", &statement, &Rule::Compute.into());
}

/// `forall x. (x + 1) ^ 40 = (1 + x) ^ 40`, by the arithmetic rule.
fn polynomials(criterion: &mut Criterion) {
    let identity = |x: Expression| {
        let power =
            |left, right| Expression::binary(Power, Expression::binary(Add, left, right), Expression::natural(40));
        Expression::equal(power(x.clone(), Expression::natural(1)), power(Expression::natural(1), x))
    };
    let step = Rule::Arithmetic(identity(Expression::variable(0, Sort::Nat)), vec![], vec![vec![Step::Denial]; 2]);
    let derivation = Rule::ForallIntroduction("x".into(), step.into()).into();
    check(criterion, "kernel/polynomials", &forall(identity(Expression::bound(0, Sort::Nat))), &derivation);
}

criterion_group!(kernel, binders, compute, polynomials);
criterion_main!(kernel);
