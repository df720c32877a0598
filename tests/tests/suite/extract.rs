//! `hae extract --raw`, and the realizers of the three monads.

use hae_tests::{Scratch, hae};

#[test]
fn the_raw_term_is_the_decoration_in_the_authors_names() {
    let scratch = Scratch::new();
    scratch.write("a.hae", "param A: Prop; theorem t : forall n. A -> exists m. A := fun n, given => (n + 1, given);");
    let text = scratch.hae(&["extract", "a.hae", "t", "--raw"]).exits(0).stdout;
    assert!(text.contains("t : T (Nat → T (|A| → T (Nat × |A|)))\n"), "{text}");
    assert!(text.contains("t = raise₀ (λn. raise₀ (λgiven. raise₁ (λγ. pair (n + 1) γ) (raise₀ given)))\n"), "{text}");
}

#[test]
fn a_theorem_used_twice_is_defined_once_for_each_instance() {
    let chain = (1..=40).map(|n| format!("theorem t{n} : c = c := trans(t{0}, t{0});\n", n - 1)).collect::<String>();
    let source = format!(
        "param c: Nat; theorem t0 : c = c := refl;\n{chain}theorem top : forall k. k = k /\\ 1 = 1 := fun k => (t40[c := k], t40[c := 1]);"
    );
    let text = Scratch::new().write("a.hae", source).hae(&["extract", "a.hae", "top", "--raw"]).exits(0).stdout;
    assert_eq!(text.matches(" : ").count(), 2 * 41 + 1, "{text}");
    assert!(text.contains("t40 k ="), "{text}");
}

#[test]
fn each_monad_takes_only_the_em_that_it_can_realize() {
    let extract = |file: &str, theorem, monad| {
        hae(&["extract", &format!("tests/cases/accept/{file}.hae"), theorem, "--raw", "--monad", monad])
    };
    for monad in ["id", "ex", "ir"] {
        extract("divmod", "divmod", monad).exits(0);
    }
    assert!(extract("minimum", "no_descent", "ir").exits(0).stdout.contains("consult[claim₁]"));
    extract("minimum", "no_descent", "id").exits(1).says("identity monad").says("em(forall y. f(x) <= f(y))");
    extract("minimum", "no_descent", "ex").exits(1).says("could outlive").says("em(forall y. f(x) <= f(y))");
    extract("principles", "lpo", "ex").exits(1).says("no handler encloses");
    assert!(extract("principles", "hidden_root", "ex").exits(0).stdout.contains("handle[claim₁]"));
}

#[test]
fn a_handler_takes_any_goal_that_evaluation_can_settle() {
    for theorem in ["negation", "bounded", "guarded"] {
        let text = hae(&["extract", "tests/cases/engines/handlers.hae", theorem, "--monad", "ex"]).exits(0).stdout;
        assert!(text.contains("handle claim1"), "{text}");
    }
}
