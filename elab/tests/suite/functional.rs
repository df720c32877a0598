//! Generic sorts, tuples, truth values, patterns and function arguments.

use hae_elab::{Checker, Module, Options, Source};
use hae_kernel::{Budget, Limits, evaluate};

use crate::{Files, assert_accepted, check, check_with, faults};

const PRELUDE: &str = "
    param A: Sort; param B: Sort;
    data List(A) = nil | cons(A, List(A));
    data Option(A) = none | some(A);
    data Day = mon | tue | wed | sunday;
    def length(l: List(A)) := match l { [] => 0, [_, ..rest] => length(rest) + 1 };
    def append(l m: List(A)) := match l { [] => m, [x, ..rest] => [x, ..rest ++ m] };
    def map(f: A -> B, l: List(A)) := match l { [] => [], [x, ..rest] => [f(x), ..map(f, rest)] };
    def fold(start: B, step: (B, A) -> B, l) := match l { [] => start, [x, ..rest] => fold(step(start, x), step, rest) };
    theorem length_append(l m: List(A)) : length(l ++ m) = length(l) + length(m) :=
      induction l { [] => by arith, [x, ..rest], ih => by arith };
    theorem append_nil(l: List(A)) : l ++ [] = l := induction l { [] => refl, [x, ..rest], ih => by arith };
    theorem length_map(f: A -> B, l: List(A)) : length(map(f, l)) = length(l) :=
      induction l { [] => refl, [x, ..rest], ih => by arith };
";

fn with_prelude(text: &str) -> std::sync::Arc<Module> {
    check(&format!("{PRELUDE}{text}"))
}

#[track_caller]
fn assert_values(module: &Module, equations: &[(&str, &str)]) {
    let value = |text| {
        let term = module.expression("<term>", text, None).unwrap_or_else(|error| panic!("{text}: {error:?}"));
        evaluate(&term, &mut Budget::new(Limits::default())).unwrap()
    };
    for (term, expected) in equations {
        assert_eq!(value(term), value(expected), "{term}");
    }
}

#[test]
fn sorts_are_inferred_at_each_use() {
    let module = with_prelude(
        "sort Pair(A) := (A, A); sort Table := List((A, B)); sort Word := List(Day);
         data Tree = leaf | node(Tree, A, Tree);
         def swap(p: (A, B)) := (p.2, p.1);
         def first(l: List(A)) := match l { [] => default, [x, .._] => x };
         def keys(t: Table) := map(fun (key, _) => key, t);
         def size(t) := match t { leaf => 0, node(l, _, r) => size(l) + 1 + size(r) };
         def root(t: Tree): Option(A) := match t { leaf => none, node(_, x, _) => some(x) };
         def twin(x: A): Pair(A) := (x, x);
         def bind(o: Option(A), f: A -> Option(B)) := match o { none => none, some(x) => f(x) };
         def zeros(l) := match l { [0, ..rest] | [_, 0, ..rest] => zeros(rest) + 1, _ => 0 };
         theorem computes(x, l) : zeros([x + 1, 0, ..l]) = zeros(l) + 1 := refl;
         def even(n) := n % 2 = 0;
         def either(p, q) := p \\/ q;
         def third(t: (Nat, Int, Bool)) := let (_, _, b) := t in b;",
    );
    assert_accepted(&module);
    assert_values(
        &module,
        &[
            ("swap((1, true))", "(true, 1)"),
            ("(first([]), first[A := Int]([]), first([[mon]]))", "(0, (0 : Int), [mon])"),
            ("keys([(mon, -1), (tue, 2)])", "[mon, tue]"),
            ("size(node(leaf, 3, leaf))", "1"),
            ("root(node(leaf, -3, leaf))", "some(-3)"),
            ("twin([1] ++ [2] ++ [])", "([1, 2], [1, 2])"),
            ("bind(some(1), fun x => some(x < 2))", "some(true)"),
            ("map(even, [1, 2])", "[false, true]"),
            ("map(length, [[1], []])", "[1, 0]"),
            ("map(some, [true])", "[some(true)]"),
            ("fold(0, fun sum, x => sum - int(x), [1, 2])", "-3"),
            ("map[f := S]([1])", "[2]"),
            ("[either(1 < 0, even(2)), third((0, 0, false))]", "[true, false]"),
        ],
    );
}

#[test]
fn a_citation_finds_its_sorts() {
    assert_accepted(&with_prelude(
        "theorem by_goal : forall l: List(Int). l ++ [] = l := append_nil;
         theorem by_argument(l: List(Day)) : true := { have h := append_nil(l); have same : l ++ [] = l := h; trivial };
         theorem given : true := { have h := append_nil[A := Bool]; have i := h([true]); trivial };
         theorem by_default : true := { have h := append_nil; have i : [1] ++ [] = [1] := h([1]); trivial };
         theorem by_occurrence(l: List(Day)) : length(l ++ []) = length(l) := { rewrite append_nil; refl };
         theorem turned(l: List(Day)) : l = l ++ [] := symm(append_nil(_));
         theorem same_length(l m: List(A), h: l = m) : length(l) = length(m) := congr(length, h);
         theorem by_premise(l m: List(Bool), h: l = m) : true := { have e := same_length(_, _, h); trivial };
         theorem by_nested(l: List(Bool)) : true := { have e := same_length(_, _, append_nil(l)); trivial };
         theorem at_both(l: List(Int), m: List(Day)) : length(l ++ l) + length(m ++ m) = 2 * (length(l) + length(m)) :=
           by simp [length_append];
         theorem at_each_function(l: List) : length(map(fun x => x < 1, map(S, l))) = length(l) := by simp [length_map];
         theorem in_place(l: List) : length(map(int, l)) = length(l) := length_map(int, l);
         theorem inferred(l: List) : length(map(fun x => x < 1, l)) = length(l) := length_map(_, l);
         theorem left_out(l: List) : length(map(S, l)) = length(l) := length_map(_);
         theorem passed_on(g: A -> A, l: List(A)) : length(map(g, map(g, l))) = length(l) :=
           trans(length_map(g, _), length_map(g, l));
         theorem unfolded(l: List(Int)) : length(l) = match l { [] => 0, [_, ..r] => length(r) + 1 } := unfold length(_);
         theorem chained(l: List(Int)) : [] ++ l = l := calc { [] ++ l = l := refl; };
         theorem empty : ([] : List(Day)) ++ [] = [] := calc { _ = [] := refl; };",
    ));
}

#[test]
fn a_listed_fact_takes_functions_from_under_binders_and_from_definitions() {
    assert_accepted(&check(
        "import std.list; param A: Sort;
         def quicksort(l: List): List decreasing length(l) by auto [length_filter_le] := match l {
           [] => [],
           [x, ..r] => quicksort(filter(fun y => y < x, r)) ++ [x, ..quicksort(filter(fun y => x <= y, r))],
         };
         def raised(l: List) := map(fun x => x + 1, l);
         theorem inside(l: List) : length(raised(l)) = length(l) := by simp [length_map];
         def subsets(l: List(A)) := match l { [] => [[]], [x, ..r] => subsets(r) ++ map(fun s => [x, ..s], subsets(r)) };
         theorem doubles(x: A, l) : length(subsets([x, ..l])) = 2 * length(subsets(l)) := by simp [length_append, length_map];",
    ));
}

#[test]
fn proofs_take_values_apart() {
    assert_accepted(&with_prelude(
        "def swap(p: (A, B)) := let (a, b) := p in (b, a);
         theorem twice : forall p: (A, B). swap(swap(p)) = p := fun (a, b) => refl;
         theorem nested : forall p: ((A, B), Nat). p.1.2 = swap(p.1).1 := fun ((a, b), n) => refl;
         theorem witness(h: exists p: (Nat, Nat). p.1 < p.2) : exists a, b. a < b := { have ((a, b), less) := h; (a, b, less) };
         theorem named(p: (Nat, Nat)) : exists n. n = p.2 := { let (_, b) := p; (b, refl) };
         theorem in_formula(p: (Nat, Nat)) : let (a, b) := p in (exists n. n = a + b) := (_, refl);
         theorem truth(b: Bool) : b \\/ b = false := match b { true => left(refl), false => right(refl) };
         theorem equation(l: List, h: 2 <= length(l)) : exists x, y, r: List. l = [x, y, ..r] :=
           match l as shape { [x, y, ..r] => (x, y, r, shape), _ => absurd(by arith) };
         theorem of_term(l: List) : l ++ l = [] \\/ 0 < length(l ++ l) :=
           match l ++ l, l as e, _ { [], _ => left(e), _, _ => right(by arith) };
         theorem whole(l: List) : exists m: List. m = l := match l, l { [], [] => ([], refl), m, _ => (m, refl) };
         theorem large(n) : n = 100 \\/ n != 100 := match n { 100 => left(refl), _ => right(by arith) };
         theorem signed(z: Int) : z = -1 \\/ z != -1 := match z { -1 => left(refl), _ => right(by arith) };
         theorem stated(m, n) : true := { have h := match m, n { 0, 0 => trivial, _, _ => trivial }; h };",
    ));
}

#[test]
fn mutual_functions_compute_and_unfold() {
    let module = with_prelude(
        "def even(n): Bool := match n { 0 => true, S(m) => odd(m) } and odd(n): Bool := match n { 0 => false, S(m) => even(m) };
         def evens(f: A -> B, l: List(A)) := match l { [] => [], [x, ..r] => [f(x), ..odds(f, r, true)] }
         and odds(f: A -> B, l, go) := match l { [_, ..r] => if go then evens(f, r) else [], [] => [] };
         def count(n) := match n { 0 => 0, S(m) => length(repeat(m)) + 1 } and repeat(n) := match n { 0 => [], S(m) => [count(m), ..repeat(m)] };
         def down(n) := match n { 0 => 0, m + 1 => carry(5, m) } and carry(kept, k) := match k { 0 => kept, m + 1 => down(m) };
         theorem carried(n) : down(n + 2) = down(n) := refl;
         theorem step(n) : even(n + 2) = even(n) := refl;
         theorem other(n) : count(n + 1) = length(repeat(n)) + 1 := refl;",
    );
    assert_accepted(&module);
    assert_values(
        &module,
        &[("(even(7), odd(7))", "(false, true)"), ("evens(S, [1, 2, 3])", "[2, 4]"), ("repeat(3)", "[2, 1, 0]")],
    );
}

#[test]
fn a_constant_in_a_pattern_is_a_constructor_unless_the_match_is_a_simple_one() {
    let module = check(
        "data List = nil | cons(Nat, List); data Option(A) = none | some(A);
         def simple(l: List) := match l { cons(x, nil) => 1, _ => 0 };
         def called(l: List) := match l { cons(x, nil()) => 1, _ => 0 };
         def repeated(l: List) := match l { cons(x, nil) => 1, cons(x, r) => 2, nil => 0 };
         def generic(o: Option(List)) := match o { some(nil) => 1, _ => 0 };",
    );
    assert_accepted(&module);
    assert_values(
        &module,
        &[("(simple([1, 2]), called([1, 2]), repeated([1, 2]), generic(some([1])))", "(1, 0, 2, 0)")],
    );
    let [warning] = &module.warnings()[..] else { panic!("{:?}", module.warnings()) };
    assert_eq!((warning.code, warning.source.position(warning.span.start).line), ("pattern-variable", 2));
    assert!(warning.help.as_ref().unwrap().contains("`nil()`"));

    let slip = with_prelude("def rest(d: Day, n) := match d, n { sundey, 0 => 1, _, _ => 0 };").warnings();
    assert_eq!(slip[0].help.as_deref(), Some("did you mean `sunday`?"));
}

#[test]
fn a_pattern_gives_a_binder_its_sort_only_where_a_natural_will_not_do() {
    let module = check(
        "import std.list; data Combinator = S | K; data Colour = red | green;
         def successor(n) := match n { S(m) => length(cons(m, nil)), 0 => 0 };
         def variable(x) := match cons(x, nil) { cons(red, rest) => red, _ => 0 };
         def constant(c, n) := match c, n { red, 0 => if c = red then 1 else 0, _, _ => 2 };",
    );
    assert_accepted(&module);
    assert_values(&module, &[("(successor(5), variable(3), constant(red, 0), constant(green, 0))", "(1, 3, 1, 2)")]);
}

#[test]
fn a_large_last_arm_computes_like_a_small_one() {
    let constructors = Vec::from_iter((0..60).map(|it| format!("c{it}(Nat)"))).join(" | ");
    assert_accepted(&check(&format!(
        "data T = {constructors}; def f(t: T, n) := match t {{ c0(x) => x, _ => {} }};
         theorem same(t: T) : f(t, 0) = match t {{ c0(x) => x, _ => 0 }} := refl;",
        ["n"; 700].join(" + ")
    )));
}

#[test]
fn the_new_words_are_still_names() {
    assert_accepted(&check_with(
        "import \"truth.hae\"; def and(sort, default) := sort * default; def sort(Sort) := and(Sort, 1)
           ; theorem t : forall sort and. sort + and = and + sort := by ring; def f(b: Bool): std::Bool := b = yes;",
        &[("truth.hae", "data Bool = yes | no;")],
    ));
}

/// A text, the code of its error, the text that the error marks, and some words of its explanation.
const MISTAKES: &[(&str, &str, &str, &str)] = &[
    ("def a: A := 0;", "wrong-sort", "0", "`default`"),
    ("def a := length([mon, 2]);", "wrong-sort", "2", "`Day`"),
    ("def a(x) := [-1, x];", "wrong-sort", "x", "`Int`"),
    ("def a(x) := x = [x];", "wrong-sort", "x", "sort"),
    ("def size(l) := length(l); def a := size([mon]);", "wrong-sort", "mon", "takes `List(Nat)`"),
    ("def a(l: List) := match l { [] => 0, x :: r => x };", "bad-pattern", "x :: r", "`[x, ..rest]`"),
    ("def a(x, r: List) := x :: r;", "unknown-name", "x :: r", "`[x, ..rest]`"),
    ("pred P(p) := let (a, a) := p in a = a;", "bad-pattern", "a", "twice"),
    ("param g(Nat): Nat; theorem t(h: g(1) = 0, g: Nat -> Nat) : true := trivial;", "duplicate-name", "g", "rename"),
    ("def sum(l: List(Int)) := match l { [] => 0, [x, ..r] => x + sum(r) };", "wrong-sort", "x", "`: Int`"),
    ("def a := map(fun x, y => x, [(1, 2)]);", "argument-count", "fun x, y => x", "`fun (a, b)"),
    ("def a(l: List(T)) := 0;", "unknown-name", "T", "`param T: Sort;`"),
    ("def a(b) := not(b);", "unknown-name", "not", "`~`"),
    (
        "def fact(n) := if n = 0 then 1 else n * fact(n - 1); theorem t(n) : 0 < fact(n + 1) := by simp;",
        "tactic-failed",
        "by simp",
        "`by simp [fact]`",
    ),
    ("def a(p) := p.1;", "wrong-sort", "p.1", "write its sort"),
    ("def a(p: (A, B)) := p.3;", "wrong-sort", "p.3", "only 2 parts"),
    ("def a: Nat := [1];", "wrong-sort", "[1]", "is a list"),
    ("def a := 1 + (1 < 2);", "wrong-sort", "1 < 2", "`if A then 1 else 0`"),
    ("def a(l: List(A, B)) := 0;", "argument-count", "List(A, B)", "takes 1 sort"),
    ("def a := length[C := Int]([]);", "unknown-parameter", "C", "`A`"),
    ("def a := length[A := Int]([mon]);", "wrong-sort", "mon", "`Int`"),
    ("def a(C: Sort) := 0;", "wrong-sort", "Sort", "`param A: Sort;`"),
    ("data Rose = rose(List(Rose));", "unsupported-sort", "Rose", "Forest"),
    ("data Nest(C) = flat | deep(Nest((C, C)));", "unsupported-sort", "Nest((C, C))", "`Nest(C)`"),
    ("data Even = zero | next(Odd); data Odd = one(Even);", "unknown-name", "Odd", "one sort"),
    ("pred P := forall f: Nat -> Nat. f(0) = 0;", "unsupported-sort", "Nat -> Nat", "`theorem t(f: Nat -> Nat)"),
    ("def a(f: Nat -> Nat -> Nat) := 0;", "unsupported-sort", "Nat -> Nat -> Nat", "`(A, B) -> C`"),
    ("def a(f, n) := f(n);", "wrong-kind", "f", "`f: Nat -> Nat`"),
    ("def a := map(S, [1], [2]);", "argument-count", "map(S, [1], [2])", "takes 2 arguments"),
    (
        "def a(f: A -> A, n) := match n { 0 => 0, S(m) => a(fun x => f(f(x)), m) };",
        "bad-recursion",
        "fun x => f(f(x))",
        "unchanged",
    ),
    ("def a(f: A -> A, n) := b(n) and b(n) := 0;", "bad-recursion", "b", "same function arguments"),
    ("def a(n) := b(n); def b(n) := a(n);", "unknown-name", "b", "joined by `and`"),
    ("def a(x: A) := match x { default() => 0, _ => 1 };", "bad-pattern", "default()", "does not fit"),
    ("theorem t(x: A) : true := induction x { _ => trivial };", "wrong-sort", "x", "no constructors"),
    ("def a(l: List) := match l { [] => 0, [x, y, .._] => x };", "missing-case", "match l", "0"),
    ("def a(m, n) := match m, n { 0, _ => 0, _, 0 | 1 => 1 };", "missing-case", "match m, n", "`1, 2`"),
    ("def a(z: Int) := match z { 0 | 1 | -1 => 0 };", "missing-case", "match z", "`2`"),
    ("def a(n) := match n { m + 1 => m, 7 => 0, 0 => 1 };", "unreachable-case", "7", "first"),
    ("def a(l: List) := match l { [x, x] => x, _ => 0 };", "bad-pattern", "x", "twice"),
    ("def a(l: List) := match l { [x] | [] => 1, _ => 0 };", "bad-pattern", "[]", "bind `x`"),
    ("def a(d: Day) := match d { mon => 0, friday => 1 };", "bad-pattern", "friday", "not a constructor"),
    ("def a(l: List(Day)) := match l { [none] => 0, _ => 1 };", "bad-pattern", "none", "not a constructor"),
    ("theorem t(l: List) : l = l := match l { [_] => refl, _ => ? };", "hole", "?", "another goal"),
    ("def a(n) := match n { m + 1000 => m, _ => 0 };", "bad-pattern", "m + 1000", "`if`"),
    ("theorem t(l: List) : true := induction l { [x] => trivial, _ => trivial };", "bad-pattern", "[x]", "`match`"),
];

#[test]
fn each_mistake_is_explained() {
    let wrong = MISTAKES.iter().filter_map(|(text, code, marked, words)| {
        let module = with_prelude(text);
        let error = module.diagnostics().into_iter().next();
        let all = error.map(|it| format!("{} {} {}", it.message, it.notes.join(" "), it.help.unwrap_or_default()));
        let is_right =
            faults(&module) == [(*code, (*marked).to_owned())] && all.as_ref().is_some_and(|it| it.contains(words));
        (!is_right).then(|| format!("{text}\n  {:?}\n  {all:?}", faults(&module)))
    });
    assert_eq!(wrong.collect::<Vec<_>>().join("\n"), "");
}

#[test]
fn a_generic_theorem_with_a_hole_can_be_cited() {
    let module = with_prelude(
        "theorem open(f: A -> A, l: List(A)) : map(f, l) = l := ?;
         theorem right(l: List(Int)) : map(fun z => z, l) = l := open(fun z => z, l);
         theorem wrong(l: List(Int)) : l = [] := open(fun z => z, l);",
    );
    assert_eq!(faults(&module).iter().map(|(code, _)| *code).collect::<Vec<_>>(), ["hole", "mismatch"]);
}

#[test]
fn instances_are_shared_across_files_and_threads() {
    let uses = (0..40).map(|it| {
        format!("theorem t{it}(l: List(Int)) : length(l ++ own) = length(l) + 1 := by arith [length_append(l, own)];")
    });
    let text = format!("import \"lists.hae\"; import \"other.hae\";{}", uses.collect::<String>());
    let files = Files(&[("lists.hae", PRELUDE), ("other.hae", "import \"lists.hae\"; def own := [-1];")]);
    for (jobs, keep_derivations) in [(1, true), (4, false)] {
        let mut checker = Checker::new(Options { jobs, keep_derivations, ..Options::default() });
        assert_accepted(&checker.check(Source::new("main.hae", &text), &files));
    }
}

#[test]
fn sorts_and_instances_that_multiply_are_refused() {
    let doubled = (1..40).map(|it| format!("sort S{it} := (S{0}, S{0});", it - 1));
    let module = check(&format!("sort S0 := Nat;{}", doubled.collect::<String>()));
    assert_eq!(faults(&module), [("instance-limit", "(S12, S12)".to_owned())]);

    let fields = (1..40).map(|it| format!("data D{it}(A) = c{it}(D{0}((A, Nat)), D{0}((A, Int)));", it - 1));
    let module = check(&format!("data D0(A) = c0(A);{}", fields.collect::<String>()));
    assert_eq!(faults(&module), [("instance-limit", "D12".to_owned())]);

    let branching = (1..40).map(|it| format!("def f{it}(x: A) := f{0}([x]) + f{0}(some(x));", it - 1));
    let module = with_prelude(&format!("def f0(x: A) := 0;{}", branching.collect::<String>()));
    assert_eq!(faults(&module), [("instance-limit", "f13".to_owned())]);
}

#[test]
fn nested_matches_cost_no_more_than_their_text() {
    let nest = |level: &dyn Fn(&str) -> String| (0..40).fold("n + 7".to_owned(), |inner, _| level(&inner));
    let flags = |name: &dyn Fn(usize) -> String| (0..60).map(name).collect::<Vec<_>>().join(", ");
    let pairs =
        (0..30).map(|pair| format!("{} => 1,", flags(&|it| if it / 2 == pair { "true" } else { "_" }.to_owned())));
    let module = check(&format!(
        "data E = a(Nat) | b(E, E) | c(E) | d(Nat, Nat, Nat);
         def defaults(e: E, n) := {};
         def rows(m, n) := {};
         def alternatives(n) := {};
         def carried(e: E, n) := {};
         def pairs({}) := match {} {{ {} _ => 0 }};",
        nest(&|inner| format!("match e {{ a(k) => k, _ => {inner} }}")),
        nest(&|inner| format!("match m, n {{ 0, 0 => 1, 1, 2 => 2, _, _ => {inner} }}")),
        nest(&|inner| format!("match n {{ 0 | 1 | 3 => {inner}, _ => 2 }}")),
        nest(&|inner| format!("match e {{ a(n) | d(_, n, _) => {inner}, _ => 2 }}")),
        flags(&|it| format!("p{it}")),
        flags(&|it| format!("p{it}")),
        pairs.collect::<String>(),
    ));
    assert_accepted(&module);
    let last_pair = format!("pairs({})", flags(&|it| (it > 57 || it % 2 == 0).to_string()));
    assert_values(
        &module,
        &[
            ("(defaults(c(a(0)), 1), rows(1, 1), alternatives(3), carried(d(1, 2, 3), 0))", "(8, 8, 10, 9)"),
            (&last_pair, "1"),
        ],
    );
}

#[test]
fn long_lists_and_tables_of_numerals_are_read() {
    let items = (0..20_000).map(|it| it.to_string()).collect::<Vec<_>>().join(", ");
    let arms = (0..5_000).map(|it| format!("{} => {it},", 3 * it)).collect::<String>();
    let module = with_prelude(&format!("def long := [{items}]; def third(n) := match n {{ {arms} _ => 0 }};"));
    assert_accepted(&module);
    assert_values(&module, &[("(length(long), third(14_997), third(3), third(4))", "(20_000, 4_999, 1, 0)")]);
}
