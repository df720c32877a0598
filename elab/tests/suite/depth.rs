//! Deep nesting neither overflows the stack nor multiplies the work.

use crate::{assert_accepted, check, faults};

/// Far more levels than a test thread's stack holds.
const DEPTH: usize = 5_000;

/// Repeats each piece of `template` that stands between `«` and `»`.
fn nested(template: &str) -> String {
    let pieces = template.split(['«', '»']).enumerate();
    let text: String =
        pieces.map(|(position, piece)| piece.repeat(if position % 2 == 1 { DEPTH } else { 1 })).collect();
    format!("param A: Prop; param P(Nat): Prop; param f(Nat): Nat; {text}")
}

#[test]
fn deep_terms_and_proofs_check() {
    for template in [
        "theorem t : «A -> »A := «fun h => »h;",
        "theorem t : «exists x. »x = 0 := («0, »refl);",
        "theorem t : A -> «(»A« /\\ A)» := fun a => «(»a«, a)»;",
        "theorem t : «A /\\ »A -> A := fun («a, »b) => b;",
        "theorem t : A -> A := fun h => «{ have h := »h«; h }»;",
        "theorem t : forall z: Int. 1« + 1» + z = 1« + 1» + z := fun z => refl;",
        "def d := «if (»1«) = 0 then 1 else 2»;",
        "def d(x) := «match x { 0 => 0, S(x) => »d(x)«}»;",
        "theorem t : forall x. true := fun x => «match x { 0 => trivial, S(x) => »trivial«}»;",
        "theorem i : forall x. P(x) -> P(x) := fun x, p => p; theorem t : P(0) -> P(0) := fun p => «i(_, »p«)»;",
        "theorem t : forall x. x = x -> x = x := fun x, h => trans(«h, »«symm(»refl«)»);",
    ] {
        assert_accepted(&check(&nested(template)));
    }
}

#[test]
fn a_mistake_under_many_citations_is_found_once() {
    let module = check(&nested("theorem i : A -> A := fun a => a; theorem t : A := «i(»trivial«)»;"));
    assert_eq!(faults(&module), [("wrong-goal", "trivial".to_owned())]);
}
