use hae_kernel::{Binder, Expression, Sort, Term};
use hae_sequent::{abstracted, replace_variables};

fn variable(level: usize) -> Term {
    Expression::variable(level, Sort::Nat)
}

fn bound(index: usize) -> Term {
    Expression::bound(index, Sort::Nat)
}

#[test]
fn instantiating_undoes_abstracting() {
    let terms = [variable(1), Expression::successor(bound(0))];
    let body = |x, y, other| {
        let relations = Expression::and(Expression::less(x, bound(0)), Expression::equal(y, other));
        Expression::forall(Binder::new("z", Sort::Nat), relations)
    };
    let formula = body(variable(1), terms[1].lift(1), bound(1));
    assert_eq!(abstracted(&formula, &terms), body(bound(2), bound(1), bound(3)));
    assert_eq!(abstracted(&formula, &terms).instantiate(&terms), formula);
}

#[test]
fn replacing_keeps_sharing() {
    let doubled = |atom| (0..200).fold(atom, |half: Expression, _| Expression::and(half.clone(), half));
    let formula = doubled(Expression::less(variable(0), variable(1)));
    let replaced = replace_variables(&formula, |level, _| (level == 1).then(|| Expression::natural(7)));
    assert_eq!(replaced, doubled(Expression::less(variable(0), Expression::natural(7))));
    assert_eq!(replace_variables(&formula, |_, _| None).address(), formula.address());
    assert_eq!(abstracted(&formula, &[variable(1)]), doubled(Expression::less(variable(0), bound(0))));
}
