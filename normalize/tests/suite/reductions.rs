//! Each reduction, with the derivation before and after it.

use hae_normalize::Strategy;

use crate::sketch::sketch;
use crate::{checked, steps, theorem};

const PRELUDE: &str = "param A: Prop; param B: Prop; param C: Prop; param P(Nat): Prop; param Q(Nat): Prop;
    param f(Nat): Nat; data List = nil | cons(Nat, List); param R(List): Prop;
    pred Zero := forall y. f(y) = 0; pred Other := exists y. f(y) != 0;";

/// Checks the first step called `name`. Both sketches leave out the `fun`s with which the derivation starts.
#[track_caller]
fn assert_step(name: &str, text: &str, before: &str, after: &str) {
    let theorem = theorem(&format!("{PRELUDE} {text};"));
    let (normal, steps) = steps(&theorem, &checked(Strategy::Full));
    assert_eq!(normal.theorem.statement(), theorem.statement());
    let names: Vec<String> = steps.iter().map(|step| step.reduction.to_string()).collect();
    let position = names.iter().position(|it| it == name).unwrap_or_else(|| panic!("no {name} in {names:?}"));
    let states: Vec<_> = [&theorem].into_iter().chain(steps.iter().flat_map(|step| &step.theorem)).collect();
    let (found_before, found_after) = (sketch(states[position]), sketch(states[position + 1]));
    let (mut found_before, mut found_after) = (found_before.as_str(), found_after.as_str());
    while let (Some((one, before)), Some((other, after))) = (outer_fun(found_before), outer_fun(found_after))
        && one == other
    {
        (found_before, found_after) = (before, after);
    }
    assert_eq!((found_before, found_after), (before, after), "{name}");
}

/// The binder and the body, if the whole sketch is a `fun`.
fn outer_fun(sketch: &str) -> Option<(&str, &str)> {
    let inside = sketch.strip_prefix("(fun ")?.strip_suffix(')')?;
    let mut depth = 0;
    let is_balanced = inside.chars().all(|letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth >= 0
    });
    inside.split_once(" => ").filter(|_| is_balanced)
}

/// Defines a test for each `name: reduction, theorem, before => after;`.
macro_rules! steps {
    ($($test:ident: $name:literal, $text:literal, $before:literal => $after:literal;)*) => {
        $(#[test] fn $test() { assert_step($name, $text, $before, $after) })*
    };
}

// The proper reductions.
steps! {
    and: "∧-red", r"theorem t : A -> B -> B := fun a, b => ((a, b) : A /\ B).2",
        "(a, b).2" => "b";
    or: "∨-red",
        r"theorem t : B -> (A -> C) -> (B -> C) -> C :=
            fun b, g, k => cases (right(b) : A \/ B) { left(u) => g(u), right(v) => k(v) }",
        "cases right(b) { u => g(u) | v => k(v) }" => "k(b)";
    implies: "→-red", r"theorem t : A -> A /\ A := fun a => (fun u => (u, u) : A -> A /\ A)(a)",
        "(fun u => (u, u))(a)" => "(a, a)";
    forall: "∀-red",
        "theorem t : forall n. (forall x. P(x)) -> P(n + 2) := fun n, p => (fun x => p(x + 2) : forall x. P(x + 2))(n)",
        "(fun x => p(x + 2))(n)" => "p(n + 2)";
    exists: "∃-red",
        "theorem t : P(7) -> (forall x. P(x) -> A) -> A :=
            fun p, g => { have (x, u) := ((7, p) : exists x. P(x)); g(x, u) }",
        "open (7, p) { x, u => g(x)(u) }" => "g(7)(p)";
}

// Induction, and its relatives.
steps! {
    induction_at_zero: "Ind-red",
        "theorem t : P(0) -> (forall n. P(n) -> P(n + 1)) -> P(0) :=
            fun z, s => (induction { 0 => z, S(n), ih => s(n, ih) } : forall n. P(n))(0)",
        "induction { z | n, ih => s(n)(ih) }(0)" => "z";
    induction_at_an_open_successor: "Ind-red",
        "theorem t : P(0) -> (forall n. P(n) -> P(n + 1)) -> forall k. P(k + 1) :=
            fun z, s, k => (induction { 0 => z, S(n), ih => s(n, ih) } : forall n. P(n))(S(k))",
        "induction { z | n, ih => s(n)(ih) }(k + 1)" => "s(k)(induction { z | n, ih => s(n)(ih) }(k))";
    induction_on_data: "DataInd-red",
        "theorem t : R(nil) -> (forall x, l: List. R(l) -> R(cons(x, l))) -> forall k: List. R(cons(4, k)) :=
            fun z, s, k => (induction { nil => z, cons(x, l), ih => s(x, l, ih) } : forall l: List. R(l))(cons(4, k))",
        "induction { z | x, l, ih => s(x)(l)(ih) }(cons(4, k))"
            => "s(4)(k)(induction { z | x, l, ih => s(x)(l)(ih) }(k))";
    complete_induction: "CInd-red",
        "theorem t : (forall n. (forall m < n. P(m)) -> P(n)) -> P(2) :=
            fun s => (strong_induction n, ih => s(n, ih) : forall n. P(n))(2)",
        "strong_induction { n, ih => s(n)(ih) }(2)"
            => "s(2)((fun m => (fun h => have h { guard => strong_induction { n, ih => s(n)(ih) }(m) })))";
    a_call_that_is_not_smaller_does_not_unfold: "CInd-guard",
        "theorem t : (forall n. 5 < n) -> A := fun wrong => (strong_induction n, ih => ih(5, wrong(n)) : forall n. A)(0)",
        "have wrong(0) { guard => strong_induction { n, ih => ih(5)(wrong(n)) }(5) }" => "absurd([~(5 < 0)](wrong(0)))";
    match_on_a_constructor: "Match-red",
        "theorem t : A -> (forall m. 3 = m + 1 -> A) -> A := fun a, g => match 3 as e { 0 => a, S(m) => g(m, e) }",
        "match 3 { e => a | m, e => g(m)(e) }" => "g(2)(refl)";
}

// The five permutations of the EM1 rule.
steps! {
    excluded_middle_and: "EM1/∧-perm",
        r"theorem t : (Zero -> A /\ B) -> (forall y. f(y) != 0 -> A /\ B) -> A :=
            fun l, r => (cases em(Zero) { left(u) => l(u), right(y, v) => r(y, v) } : A /\ B).1",
        "cases em { u => l(u) | _ => open _ { y, v => r(y)(v) } }.1"
            => "cases em { u => l(u).1 | _ => open _ { y, v => r(y)(v).1 } }";
    excluded_middle_or: "EM1/∨-perm",
        r"theorem t : (Zero -> A \/ A) -> (forall y. f(y) != 0 -> A \/ A) -> A := fun l, r =>
            cases (cases em(Zero) { left(u) => l(u), right(y, v) => r(y, v) } : A \/ A) { left(a) => a, right(b) => b }",
        "cases cases em { u => l(u) | _ => open _ { y, v => r(y)(v) } } { a => a | b => b }"
            => "cases em { u => cases l(u) { a => a | b => b } | _ => open _ { y, v => cases r(y)(v) { a => a | b => b } } }";
    excluded_middle_implies: "EM1/→-perm",
        "theorem t : (Zero -> A -> B) -> (forall y. f(y) != 0 -> A -> B) -> A -> B :=
            fun l, r, a => (cases em(Zero) { left(u) => l(u), right(y, v) => r(y, v) } : A -> B)(a)",
        "cases em { u => l(u) | _ => open _ { y, v => r(y)(v) } }(a)"
            => "cases em { u => l(u)(a) | _ => open _ { y, v => r(y)(v)(a) } }";
    excluded_middle_forall: "EM1/∀-perm",
        "theorem t : (Zero -> forall x. P(x)) -> (forall y. f(y) != 0 -> forall x. P(x)) -> forall y. P(y) :=
            fun l, r, y => (cases em(Zero) { left(u) => l(u), right(y, v) => r(y, v) } : forall x. P(x))(y)",
        "cases em { u => l(u) | _ => open _ { y', v => r(y')(v) } }(y)"
            => "cases em { u => l(u)(y) | _ => open _ { y', v => r(y')(v)(y) } }";
    excluded_middle_exists: "EM1/∃-perm",
        "theorem t : (Zero -> exists x. A) -> (forall y. f(y) != 0 -> exists x. A) -> A := fun l, r => {
            have (x, a) := (cases em(Zero) { left(u) => l(u), right(y, v) => r(y, v) } : exists x. A); a }",
        "open cases em { u => l(u) | _ => open _ { y, v => r(y)(v) } } { x, a => a }"
            => "cases em { u => open l(u) { x, a => a } | _ => open _ { y, v => open r(y)(v) { x, a => a } } }";
    the_rule_is_derived_from_the_axiom: "EM1-rule",
        "theorem t : (Zero -> A) -> (Other -> A) -> A := fun l, r => cases em(Zero) { left(u) => l(u), right(e) => r(e) }",
        "cases em { u => l(u) | e => r(e) }" => "cases em { u => l(u) | _ => open _ { y, h => r((y, h)) } }";
}

// The other permutations, and the immediate simplifications.
steps! {
    or_permutation: "∨-perm",
        r"theorem t : (A /\ B) \/ (A /\ B) -> A := fun d => (cases d { left(u) => u, right(v) => v } : A /\ B).1",
        "cases d { u => u | v => v }.1" => "cases d { u => u.1 | v => v.1 }";
    exists_permutation: "∃-perm",
        "theorem t : (exists x. A -> B) -> A -> B := fun e, a => ({ have (x, g) := e; g } : A -> B)(a)",
        "open e { x, g => g }(a)" => "open e { x, g => g(a) }";
    match_permutation: "Match-perm",
        r"theorem t : forall n. A /\ B -> A := fun n, c => (match n as e { 0 => c, S(m) => c } : A /\ B).1",
        "match n { e => c | m, e => c }.1" => "match n { e => c.1 | m, e => c.1 }";
    or_simplification: "∨-simpl",
        r"theorem t : A \/ B -> A -> A := fun d, a => cases d { left(u) => u, right(v) => a }",
        "cases d { u => u | v => a }" => "a";
    exists_simplification_closes_the_variable: "∃-simpl",
        "theorem t : (exists x. P(x)) -> (forall x. Q(x)) -> exists x. Q(x) := fun e, q => { have (x, p) := e; (x, q(x)) }",
        "open e { x, p => (x, q(x)) }" => "(0, q(0))";
    excluded_middle_simplification_on_the_left: "EM1-simpl",
        "theorem t : A -> (forall y. f(y) != 0 -> A) -> A :=
            fun a, r => cases em(Zero) { left(u) => a, right(y, v) => r(y, v) }",
        "cases em { u => a | _ => open _ { y, v => r(y)(v) } }" => "a";
    excluded_middle_simplification_on_the_right_closes_the_variable: "EM1-simpl",
        "theorem t : (Zero -> A) -> (forall y. A) -> A :=
            fun l, r => cases em(Zero) { left(u) => l(u), right(y, v) => r(y) }",
        "cases em { u => l(u) | _ => open _ { y, v => r(y) } }" => "r(0)";
}

// Ex falso and rewriting.
steps! {
    absurdity_absorbs_an_elimination: "⊥-perm", "theorem t : false -> A -> B := fun no, a => (absurd(no) : A -> B)(a)",
        "absurd(no)(a)" => "absurd(no)";
    absurdity_at_and: "⊥-red", r"theorem t : false -> A /\ B := fun no => absurd(no)",
        "absurd(no)" => "(absurd(no), absurd(no))";
    absurdity_at_or: "⊥-red", r"theorem t : false -> A \/ B := fun no => absurd(no)",
        "absurd(no)" => "left(absurd(no))";
    absurdity_at_implies: "⊥-red", "theorem t : false -> A -> B := fun no => absurd(no)",
        "absurd(no)" => "(fun h => absurd(no))";
    absurdity_at_forall: "⊥-red", "theorem t : false -> forall x. P(x) := fun no => absurd(no)",
        "absurd(no)" => "(fun x => absurd(no))";
    absurdity_at_exists: "⊥-red", "theorem t : false -> exists l: List. R(l) := fun no => absurd(no)",
        "absurd(no)" => "(nil, absurd(no))";
    rewrite_by_a_true_closed_equation: "Rewrite-red",
        "theorem t : 1 + 1 = 2 -> P(1 + 1) -> P(2) := fun e, p => kernel::transport(e, fun z => P(z), p)",
        "rewrite(e, p)" => "p";
    rewrite_by_a_false_closed_equation: "Rewrite-red",
        "theorem t : 1 = 2 -> P(1) -> P(2) := fun e, p => kernel::transport(e, fun z => P(z), p)",
        "rewrite(e, p)" => "absurd([1 != 2](e))";
    rewrite_at_and: "Rewrite-red",
        r"theorem t : forall a, b. a = b -> P(a) /\ A -> P(b) /\ A :=
            fun a, b, e, p => kernel::transport(e, fun z => P(z) /\ A, p)",
        "rewrite(e, p)" => "(rewrite(e, p.1), p.2)";
    rewrite_at_or: "Rewrite-red",
        r"theorem t : forall a, b. a = b -> P(a) \/ A -> P(b) \/ A :=
            fun a, b, e, p => kernel::transport(e, fun z => P(z) \/ A, p)",
        "rewrite(e, p)" => "cases p { h => left(rewrite(e, h)) | h => right(h) }";
    rewrite_at_implies: "Rewrite-red",
        "theorem t : forall a, b. a = b -> (P(a) -> Q(a)) -> P(b) -> Q(b) :=
            fun a, b, e, p => kernel::transport(e, fun z => P(z) -> Q(z), p)",
        "rewrite(e, p)" => "(fun h => rewrite(e, p(rewrite(Symmetry(e), h))))";
    rewrite_at_forall: "Rewrite-red",
        "theorem t : forall a, b. a = b -> (forall x. P(x * a)) -> forall x. P(x * b) :=
            fun a, b, e, p => kernel::transport(e, fun z => forall x. P(x * z), p)",
        "rewrite(e, p)" => "(fun x => rewrite(e, p(x)))";
    rewrite_under_a_predicate: "Rewrite-red",
        "pred Multiples(n) := forall x. P(x * n);
        theorem t : forall a, b. a = b -> Multiples(a) -> Multiples(b) :=
            fun a, b, e, p => kernel::transport(e, fun z => Multiples(z), p)",
        "rewrite(e, p)" => "(fun x => rewrite(e, p(x)))";
    rewrite_at_exists: "Rewrite-red",
        "theorem t : forall a, b. a = b -> (exists x. P(x * a)) -> exists x. P(x * b) :=
            fun a, b, e, p => kernel::transport(e, fun z => exists x. P(x * z), p)",
        "rewrite(e, p)" => "open p { x, h => (x, rewrite(e, h)) }";
}

// Lemmas, laws and axioms.
steps! {
    have: "Have-red", r"theorem t : A /\ B -> A /\ A := fun c => { have a := c.1; (a, a) }",
        "have c.1 { a => (a, a) }" => "(c.1, c.1)";
    an_instance_of_a_lemma: "Lemma-red",
        "theorem onto : exists x. x = f(1) := (f(1), refl);
         theorem t : forall k. exists x. x = 1 * k := fun k => onto[f := fun n => n * k]",
        "onto" => "(1 * k, refl)";
    a_closed_law: "Law-red", r"theorem t : 5 < 3 \/ ~(5 < 3) := if h : 5 < 3 then left(h) else right(h)",
        "cases Decide() { h => left(h) | h => right(h) }" => "cases right([~(5 < 3)]) { h => left(h) | h => right(h) }";
    compute_gives_the_least_witness: "Compute-red", "theorem t : exists x < 9. 10 < x * x := compute",
        "[exists x < 9. 10 < x * x]" => r"(4, [4 < 9 /\ 10 < 4 * 4])";
    compute_at_forall: "Compute-red", "theorem t : 2 < 3 -> 2 < 5 := (compute : forall x < 3. x < 5)(2)",
        "[forall x < 3. x < 5](2)" => "[2 < 3 -> 2 < 5]";
    refutation_of_and: "Compute-red", r"theorem t : 1 = 1 /\ 1 = 2 -> false := fun c => (compute : ~(1 = 1 /\ 1 = 2))(c)",
        r"[~(1 = 1 /\ 1 = 2)](c)" => "[1 != 2](c.2)";
    refutation_of_or: "Compute-red", r"theorem t : 1 = 0 \/ 1 = 2 -> false := fun d => (compute : ~(1 = 0 \/ 1 = 2))(d)",
        r"[~(1 = 0 \/ 1 = 2)](d)" => "cases d { h => [1 != 0](h) | h => [1 != 2](h) }";
    refutation_of_implies: "Compute-red", "theorem t : ~(1 = 1 -> 1 = 2) := fun g => (compute : ~(1 = 1 -> 1 = 2))(g)",
        "[~(1 = 1 -> 1 = 2)](g)" => "[1 != 2](g([1 = 1]))";
    refutation_of_forall: "Compute-red",
        "theorem t : ~(forall x < 9. x < 4) := fun g => (compute : ~(forall x < 9. x < 4))(g)",
        "[~(forall x < 9. x < 4)](g)" => "[~(4 < 9 -> 4 < 4)](g(4))";
    refutation_of_exists: "Compute-red",
        "theorem t : ~(exists x < 3. x = 4) := fun e => (compute : ~(exists x < 3. x = 4))(e)",
        "[~(exists x < 3. x = 4)](e)" => "open e { x, h => [forall x < 3. x != 4](x)(h.1)(h.2) }";
    a_true_closed_atom_is_an_axiom: "Axiom-simpl", "theorem t : (forall x. x < x + 1) -> 3 < 3 + 1 := fun g => g(3)",
        "g(3)" => "[3 < 3 + 1]";
}
