//! Each rule accepts a right instance and refuses a wrong one.

use hae_kernel::Rule::*;
use hae_kernel::Side::{Left, Right};
use hae_kernel::{Derivation, Limits, Rule, Theorem};

use crate::world::*;

#[test]
fn hypothesis_rule() {
    accepts("(-> A (-> B A))", intro("hh", hypothesis(0)));
    refused!(prove("(-> A (-> B A))", intro("hh", hypothesis(1))), Mismatch { .. });
    refused!(prove("(-> A A)", intro("h", hypothesis(1))), NoHypothesis(1));
}

#[test]
fn theorem_rule() {
    let statement = read("(-> A (-> B A))");
    let weaken =
        Theorem::check("weaken", &WORLD.named("A B"), statement.clone(), intro("hh", hypothesis(0)), Limits::default());
    let weaken = weaken.unwrap();
    assert_eq!((weaken.name().as_str(), weaken.statement(), weaken.parameters().len()), ("weaken", &statement, 2));
    accepts("(-> B (-> A B))", cite(&weaken, &["B", "A"]));
    accepts("(-> A (-> B A))", cite(&weaken, &["A", "B"]));
    refused!(prove("(-> B (-> B B))", cite(&weaken, &["B", "A"])), Mismatch { .. });
    refused!(prove("(-> B (-> B B))", cite(&weaken, &["B"])), WrongCount { expected: 2, found: 1 });

    let light = weaken.clone().without_derivation();
    assert!(weaken.derivation().is_some() && light.derivation().is_none() && light == weaken);
    accepts("(-> B (-> A B))", cite(&light, &["B", "A"]));
}

#[test]
fn a_theorem_lists_its_parameters_once() {
    let check = |names| {
        Theorem::check("t", &WORLD.named(names), read("(-> A A)"), intro("h", hypothesis(0)), Limits::default())
    };
    refused!(check("B"), OutOfScope(_));
    refused!(check("A B A"), RepeatedParameter(_));
}

#[test]
fn stated_rule() {
    accepts("true", apply(stated("(-> true true)", intro("h", hypothesis(0))), Truth));
    refused!(prove("true", apply(intro("h", hypothesis(0)), Truth)), NoGoal);
    refused!(prove("false", stated("false", Truth)), Mismatch { .. });
    refused!(prove("true", stated("0", Truth)), WrongSort { .. });
}

#[test]
fn truth_and_absurdity() {
    accepts("true", Truth.into());
    refused!(prove("A", Truth.into()), Mismatch { .. });
    accepts("(-> false A)", intro("h", Absurdity(hypothesis(0))));
    refused!(prove("(-> B A)", intro("h", Absurdity(hypothesis(0)))), Mismatch { .. });
}

#[test]
fn conjunction() {
    let side = |side| Derivation::from(AndElimination(side, hypothesis(0)));
    let pair = |first, second| intro("h", AndIntroduction(side(first), side(second)));
    accepts("(-> (and A B) (and B A))", pair(Right, Left));
    accepts("(-> (Both A B) (Both B A))", pair(Right, Left));
    refused!(prove("(-> (and A B) (and B A))", pair(Left, Left)), Mismatch { .. });
    refused!(prove("(-> (and A B) (and B A))", pair(Right, Right)), Mismatch { .. });
    refused!(prove("(-> (or A B) A)", intro("h", side(Left))), WrongShape { .. });
    refused!(prove("(-> (and A B) (-> B A))", pair(Right, Left)), WrongShape { .. });
}

#[test]
fn disjunction() {
    let inject = |side| Derivation::from(OrIntroduction(side, hypothesis(1)));
    let swap = |first, second| intro("h", either(hypothesis(0), inject(first), inject(second)));
    accepts("(-> (or A B) (or B A))", swap(Right, Left));
    refused!(prove("(-> (or A B) (or B A))", swap(Left, Left)), Mismatch { .. });
    refused!(prove("(-> (or A B) (or B A))", swap(Right, Right)), Mismatch { .. });
    refused!(prove("(-> (or A B) (and B A))", swap(Right, Left)), WrongShape { .. });
    refused!(prove("(-> (-> A B) (or B A))", swap(Right, Left)), WrongShape { .. });
}

#[test]
fn implication() {
    let ponens = || intro("hh", apply(hypothesis(0), hypothesis(1)));
    accepts("(-> (-> A B) (-> A B))", ponens());
    refused!(prove("(-> (-> A B) (-> B B))", ponens()), Mismatch { .. });
    refused!(prove("(-> (or A B) (-> A B))", ponens()), WrongShape { .. });
    refused!(prove("(or A A)", intro("h", hypothesis(0))), WrongShape { .. });
}

#[test]
fn have() {
    let have = |body| Have("h".into(), stated("true", Truth), body).into();
    accepts("true", have(hypothesis(0)));
    refused!(prove("false", have(hypothesis(0))), Mismatch { .. });
    refused!(prove("false", Have("h".into(), stated("false", hypothesis(0)), hypothesis(0)).into()), NoHypothesis(0));
}

#[test]
fn universal_quantifier() {
    let instance = |term| intro("hx", at(hypothesis(0), term));
    accepts("(-> (forall x (P x)) (forall y (P (f y))))", instance("(f $0)"));
    refused!(prove("(-> (forall x (P x)) (forall y (P (f y))))", instance("$0")), Mismatch { .. });
    refused!(prove("(-> (forall x A) (forall y A))", instance("$1")), OutOfScope(_));
    refused!(prove("(-> (forall x A) (forall y A))", instance("-1z")), WrongSort { .. });
    refused!(prove("(-> (exists x (P x)) (forall y (P y)))", instance("$0")), WrongShape { .. });
    refused!(prove("(exists x true)", intro("x", Truth)), WrongShape { .. });
}

#[test]
fn existential_quantifier() {
    let repack = |term| intro("h", unpack(hypothesis(0), witness(term, hypothesis(1))));
    accepts("(-> (exists x (P (f x))) (exists y (P y)))", repack("(f $0)"));
    refused!(prove("(-> (exists x (P (f x))) (exists y (P y)))", repack("$0")), Mismatch { .. });
    refused!(prove("(-> (exists x A) (exists y A))", repack("-1z")), WrongSort { .. });
    refused!(prove("(-> (exists x (P x)) (forall y (P y)))", repack("$0")), WrongShape { .. });
    refused!(prove("(-> (forall x (P x)) (exists y (P y)))", repack("$0")), WrongShape { .. });
}

#[test]
fn reflexivity() {
    accepts("(= (double c) (+ c c))", Reflexivity.into());
    refused!(prove("(= (double c) c)", Reflexivity.into()), Mismatch { .. });
    refused!(prove("(< c c)", Reflexivity.into()), WrongShape { .. });
}

#[test]
fn rewriting() {
    let rewrite = |motive| intro("hh", Rewrite(read(motive), hypothesis(0), hypothesis(1)));
    accepts("(-> (= c 0) (-> (P c) (P 0)))", rewrite("(fun x (P x))"));
    refused!(prove("(-> (= c 0) (-> (P 0) (P c)))", rewrite("(fun x (P x))")), Mismatch { .. });
    refused!(prove("(-> (< c 0) (-> (P c) (P 0)))", rewrite("(fun x (P x))")), WrongShape { .. });
    refused!(prove("(-> (= c 0) (-> A A))", rewrite("(fun z A)")), Malformed(_));
    refused!(prove("(-> (= c 0) (-> A A))", rewrite("(forall x A)")), Malformed(_));
}

#[test]
fn compute() {
    accepts("(exists x (and (< x ten) (= (* x x) 49)))", Compute.into());
    refused!(prove("(exists x (and (< x 7) (= (* x x) 49)))", Compute.into()), False(_));
    refused!(prove("(or true (forall x (= x x)))", Compute.into()), NotDecidable(_));
    refused!(prove("(= c c)", Compute.into()), NotClosed(_));
    refused!(prove("(forall x (= x 0))", intro("x", Compute)), NotClosed(_));
}

#[test]
fn excluded_middle() {
    let em = |formula| Derivation::from(ExcludedMiddle(read(formula)));
    let omniscience = "(or (forall y (= (f y) 0)) (exists y (not (= (f y) 0))))";
    let classical = accepts(omniscience, em("(Always (fun x (f x)))"));
    accepts("(or (forall z (not (< z 0z))) (exists z (< z 0z)))", em("(exists z (< z 0z))"));
    refused!(prove("(or (forall y (P y)) (exists y (not (P y))))", em("(forall y (P y))")), NotDecidable(_));
    refused!(prove("true", em("(forall x (exists y (< x y)))")), NotDecidable(_));
    refused!(prove("true", em("(= c 0)")), WrongShape { .. });
    refused!(prove("true", em("(forall y (= y $0))")), OutOfScope(_));

    let plain = accepts("true", Truth.into());
    let citation = |theorem: &Theorem| -> Derivation {
        Rule::Theorem(theorem.clone(), theorem.parameters().iter().map(|it| it.as_value()).collect()).into()
    };
    let citing = |first, second| accepts("true", Have("h".into(), citation(first), citation(second)).into());
    assert!(classical.uses_excluded_middle() && citing(&classical, &plain).uses_excluded_middle());
    assert!(!citing(&plain, &plain).uses_excluded_middle());
    let twice = Have("h".into(), em("(exists y true)"), Have("h".into(), citation(&classical), Truth.into()).into());
    assert!(accepts("true", twice.into()).uses_excluded_middle());
}

#[test]
fn case_analysis() {
    let statement = "(or (= c 0) (exists m (= c (+ m 1))))";
    let zero = || case(0, 1, OrIntroduction(Left, hypothesis(0)));
    let successor = |fields, hypotheses| case(fields, hypotheses, OrIntroduction(Right, witness("$0", hypothesis(0))));
    let split = |subject, cases| Derivation::from(Match(read(subject), cases));
    accepts(statement, split("c", vec![zero(), successor(1, 1)]));
    refused!(prove(statement, split("c", vec![zero()])), WrongCount { .. });
    refused!(prove(statement, split("c", vec![zero(), successor(0, 1)])), WrongCount { .. });
    refused!(prove(statement, split("c", vec![zero(), successor(1, 2)])), WrongCount { .. });
    refused!(prove(statement, split("0", vec![zero(), successor(1, 1)])), Mismatch { .. });
    refused!(prove(statement, split("$0", vec![zero(), successor(1, 1)])), OutOfScope(_));
    refused!(prove("false", split("0z", vec![])), NoConstructors(_));
}

#[test]
fn induction() {
    let statement = "(-> (P 0) (-> (forall n (-> (P n) (P (+ n 1)))) (forall n (P n))))";
    let induct = |base, step| intro("hh", Induction(vec![case(0, 0, base), case(1, 1, step)]));
    let step = || apply(at(hypothesis(1), "$0"), hypothesis(2));
    accepts(statement, induct(hypothesis(0), step()));
    refused!(prove(statement, induct(hypothesis(0), hypothesis(2))), Mismatch { .. });
    refused!(prove(statement, induct(hypothesis(1), step())), Mismatch { .. });
    refused!(prove("(forall z false)", Induction(vec![]).into()), NoConstructors(_));
}

#[test]
fn complete_induction() {
    let induct = |body| CompleteInduction("n".into(), "ih".into(), body);
    let progressive =
        |relation| format!("(-> (forall n (-> (forall m (-> ({relation} m n) (P m))) (P n))) (forall n (P n)))");
    let proof = || intro("h", induct(apply(at(hypothesis(0), "$0"), hypothesis(1))));
    accepts(&progressive("<"), proof());
    refused!(prove(&progressive("<="), proof()), Mismatch { .. });
    refused!(prove("(forall z true)", induct(Truth.into()).into()), WrongShape { .. });
}

#[test]
fn a_shared_derivation_is_checked_once() {
    let doubled = nest(200, stated("true", Truth), |half| {
        let pair = stated("(and true true)", AndIntroduction(half.clone(), half));
        AndElimination(Left, pair).into()
    });
    accepts("true", doubled);

    // Here every step is shared, and two different ones meet in one context.
    let kept = std::cell::RefCell::new(Vec::new());
    let keep = |derivation: Derivation| {
        kept.borrow_mut().push(derivation.clone());
        derivation
    };
    let doubled = nest(200, keep(stated("true", Truth)), |half| {
        keep(AndElimination(Left, keep(stated("(and true true)", AndIntroduction(half.clone(), half)))).into())
    });
    accepts("true", doubled);
    refused!(
        prove("(-> A (-> B (and A A)))", intro("hh", AndIntroduction(keep(hypothesis(0)), keep(hypothesis(1))))),
        Mismatch { .. }
    );
}

#[test]
fn a_derivation_keeps_its_mark() {
    let derivation = Derivation::new(Truth, 7);
    assert_eq!((derivation.mark(), format!("{derivation:?}").as_str()), (7, "Truth"));
}
