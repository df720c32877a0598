//! What a language server needs: goals, references, and checking again only what an edit affects.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use hae_elab::{Checker, Module, NoFiles, Options, Source};

use crate::{assert_accepted, check, check_with, faults, theorem_names};

fn offset(module: &Module, needle: &str) -> u32 {
    module.source().text.find(needle).unwrap() as u32
}

#[test]
fn the_goal_at_a_place_is_known_even_after_a_mistake() {
    let module = check(
        "theorem t : forall n. n = 1 -> n < 2 /\\ 0 < n := fun n, one => {
           have wrong : n = 5 := one;
           rewrite one;   (by arith, compute)
         };",
    );
    let at = |needle| module.goal_at(offset(&module, needle)).unwrap();
    assert_eq!(at("rewrite").target, "n < 2 /\\ 0 < n");
    assert_eq!(at(" (by").target, "1 < 2 /\\ 0 < 1");
    assert_eq!(at("compute").target, "0 < 1");
    assert_eq!(at("compute").context, ["n: Nat", "one : n = 1", "wrong : n = 5"]);
    assert!(module.goal_at(offset(&module, "forall")).is_none());
}

#[test]
fn names_lead_to_their_binders_and_declarations() {
    let text = "import \"lists.hae\"; theorem t : forall x, l: List. x = 0 -> l = nil -> x = 0 :=
        fun x, l, zero, x' => match l as _ { nil => zero, _ => zero };";
    let module = check_with(text, &[("lists.hae", "data List = nil | cons(Nat, List);")]);
    let zero = module.reference_at(offset(&module, "zero }")).unwrap();
    assert_eq!((zero.target.start, zero.description.unwrap()), (offset(&module, "zero,"), "zero : x = 0".to_owned()));
    assert_eq!(module.references().iter().filter(|it| it.target == zero.target).count(), 3);
    for needle in ["nil ->", "nil =>"] {
        let nil = module.reference_at(offset(&module, needle)).unwrap();
        assert_eq!(module.referent(&nil).unwrap().qualified_name(), "lists::nil");
    }
}

#[test]
fn an_edit_checks_again_only_what_depends_on_it() {
    let progress = Arc::new(AtomicUsize::new(0));
    let mut checker = Checker::new(Options { editor: true, progress: Some(progress.clone()), ..Options::default() });
    let mut text = "def k := 1;\ntheorem a : k = 1 := refl;\n/// About b.\ntheorem b : 1 = k := symm(a);\n\
                    theorem c : S(0) = 1 := refl;\ntheorem d : false := ?;\n"
        .to_owned();
    let mut edit = |old: &str, new: &str, rechecked: usize| {
        text = text.replacen(old, new, 1);
        let module = checker.check(Source::new("main.hae", &text), &NoFiles);
        assert_eq!(progress.swap(0, Ordering::Relaxed), rechecked, "{text}");
        let fresh = check(&text);
        let places = |module: &Module| -> Vec<_> {
            let declarations = module.declarations().map(|it| (it.span(), it.documentation()));
            declarations.chain(module.diagnostics().iter().map(|it| (it.span, None))).collect()
        };
        assert_eq!(
            (theorem_names(&module), faults(&module), places(&module)),
            (theorem_names(&fresh), faults(&fresh), places(&fresh))
        );
    };
    edit("", "", 4);
    edit("", "// Everything moves down.\n", 0);
    edit("symm(a)", "refl", 1);
    edit("k := 1", "k := 2", 2);
    edit("k := 2", "k := 1", 2);
    edit("theorem c", "def S(n) := n;\ntheorem c", 1);
    edit("theorem a : k = 1 := refl;", "theorem a : k = 1 := (refl;", 0);
    edit("def k := 1;", "", 1);
}

#[test]
fn a_cancelled_check_is_not_remembered_as_done() {
    let cancel = Arc::new(AtomicBool::new(true));
    let mut checker = Checker::new(Options { editor: true, cancel: Some(cancel.clone()), ..Options::default() });
    let mut check = || checker.check(Source::new("main.hae", "theorem t : true := trivial;"), &NoFiles);
    let cancelled = check();
    assert!(cancelled.was_cancelled() && theorem_names(&cancelled).is_empty());
    cancel.store(false, Ordering::Relaxed);
    assert_accepted(&check());
}

#[test]
fn a_module_grows_in_place_by_what_is_accepted() {
    let mut checker = hae_elab::Checker::new(hae_elab::Options::default());
    let mut module = checker.check(hae_elab::Source::new("main.hae", "def one := 1;"), &hae_elab::NoFiles);
    let address = std::sync::Arc::as_ptr(&module);
    let mut add = |text: &str| {
        checker.extend(&mut module, &hae_elab::Source::new("entry", text).into(), |extension| {
            extension.diagnostics.first().map_or(Ok(()), |it| Err(it.source.text[it.span.range()].to_owned()))
        })
    };
    assert_eq!(add("def two := one + uno;"), Some(Err("uno".to_owned())));
    assert_eq!(add("def two := one + one;"), Some(Ok(())));
    assert_eq!(add("def one := 2;"), Some(Err("one".to_owned())));
    assert_eq!(add("import std.nat;"), None);
    assert_eq!(add("theorem t : two = one + 1 := refl;"), Some(Ok(())));
    assert_eq!(std::sync::Arc::as_ptr(&module), address);
    assert_eq!(module.source().text, "def one := 1;\ndef two := one + one;\ntheorem t : two = one + 1 := refl;");
    crate::assert_accepted(&module);
}

#[test]
fn parameters_keep_their_order_after_an_edit() {
    let text = "param A: Sort; param B: Sort; data Pair = pair(A, B); def x: Pair(Int, Nat) := pair(-1, 0);
        param f(Nat): Nat; param g(Nat): Nat; def both(n) := f(g(n));
        theorem t : both(fun x => 1, fun x => 2, 0) = 1 := refl;";
    let mut checker = hae_elab::Checker::new(hae_elab::Options { editor: true, ..Default::default() });
    for text in [text.to_owned(), text.replace("A: Sort", "A : Sort").replace("f(Nat)", "f( Nat)")] {
        crate::assert_accepted(&checker.check(hae_elab::Source::new("main.hae", text), &hae_elab::NoFiles));
    }
}
