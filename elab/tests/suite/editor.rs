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
