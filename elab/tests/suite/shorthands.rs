//! Proofs that leave out what the elaborator can supply.

use crate::{assert_accepted, check};

const PRELUDE: &str = "
    param A: Sort; param P(Nat): Prop;
    data List(A) = nil | cons(A, List(A));
    def length(l: List(A)) := match l { [] => 0, [_, ..rest] => length(rest) + 1 };
    def add_up(l: List, total) := match l { [] => total, [x, ..rest] => add_up(rest, total + x) };
    theorem le_trans(a, b, c, p: a <= b, q: b <= c) : a <= c := by arith;
    theorem same_length(l m: List(A), h: l = m) : length(l) = length(m) := congr(length, h);
";

#[track_caller]
fn accepts(text: &str) {
    assert_accepted(&check(&format!("{PRELUDE}{text}")));
}

#[test]
fn terms_before_a_proof_may_be_left_out() {
    accepts(
        "theorem all(a, b, c, p: a <= b, q: b <= c) : a <= c := le_trans(p, q);
         theorem some(a, q: 5 <= a) : 3 <= a := le_trans(3, by arith, q);
         theorem nested(a, b, p: a <= b /\\ b <= a) : a <= a := le_trans(le_trans(p.1, p.2), (by arith : a <= a));
         theorem generic(l m: List(Int), h: l = m) : true := { have e := same_length(symm(h)); trivial };
         theorem shadowed(a, h: a <= a) : a <= a := le_trans(let h := a in h, a, a, h, h);",
    );
}

#[test]
fn generalised_variables_are_quantified_in_the_hypothesis() {
    accepts(
        "theorem grows(l: List, low, total, h: low <= total) : low <= add_up(l, total) := {
           let Enough(n) := total <= n;
           induction l generalizing total {
             [] => h,
             [x, ..rest], ih => ih(total + x, le_trans(h, (by arith : Enough(total + x)))),
           }
         };",
    );
}

#[test]
fn rewriting_goes_either_way() {
    accepts(
        "theorem goal(a, b, h: a = b, p: P(a)) : P(b) := { rewrite <- h; p };
         theorem fact(a, b, h: a = b, p: P(b)) : P(a) := { rewrite <- h at p; p };
         theorem first(e: forall x. 2 * x = x + x, p: P(2 * 7)) : P(7 + 7) := { rewrite <- e; p };",
    );
}

#[test]
fn local_abbreviations_take_arguments() {
    accepts(
        "param f(Nat): Nat; def twice(n) := f(f(n));
         theorem local(n) : exists m. twice[f := fun x => x * x](n) <= m := {
           let square(x) := x * x;
           let Above(x) := twice[f := square](n) <= x;
           let Some := exists m. Above(m);
           let longer(l) := length([true, ..l]);
           have one : longer([]) = 1 := refl;
           have enough : Some := (square(square(n)), by arith);
           enough
         };",
    );
}

#[test]
fn a_tactic_with_only_sees_what_is_listed() {
    accepts(
        "theorem t(a, b, h: a < b, only: b < 9) : a <= b /\\ a < 9 := (by arith only [h], by arith);
         theorem generalizing(generalizing) : true := induction generalizing { _ => trivial };",
    );
}
