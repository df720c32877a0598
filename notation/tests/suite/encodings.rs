//! No encoding shows, except in the text by which a file identifies an expression.

use hae_kernel::{Binder, Constructor, DataType, Definition, Expression as E, Field, Head, Limits, Parameter, Sort};
use hae_notation::{Bracketed, OwnNames, Printer};
use hae_package::{
    Function, Generic, Role, Slot, bool_sort, boolean, failure, holds, instance, or_else, projection, sort_variable,
    success, truth_of, tuple, tuple_sort,
};

fn data(name: &str, constructors: &[(&str, &[Field])]) -> DataType {
    let constructor = |(name, fields): &(&str, &[Field])| Constructor { name: (*name).into(), fields: fields.to_vec() };
    DataType::new(name, constructors.iter().map(constructor).collect()).unwrap()
}

/// `List(A)`, and a function `any(f: A -> A, l: List(A))`.
struct Library {
    list: DataType,
    any: Definition,
}

impl Library {
    fn new() -> Self {
        let item = sort_variable("A");
        let list = data("List", &[("nil", &[]), ("cons", &[Field::Of(item.clone()), Field::Recursive])]);
        list.declare(vec![item.clone()], Role::List, Limits::default());
        let (f, l) = (Parameter::new("f", vec![item.clone()], item.clone()).unwrap(), Sort::Data(list.clone()));
        let any =
            Definition::new("any", &[f], vec![Binder::new("l", l)], None, E::natural(0), Limits::default()).unwrap();
        let slots = vec![Slot::Function(0), Slot::Argument];
        any.declare(vec![item], Function { slots, ..Function::default() }, Limits::default());
        Library { list, any }
    }

    fn sort(&self, item: Sort) -> Sort {
        Sort::Data(instance(&self.list, &[item]).unwrap())
    }

    fn list(&self, item: Sort, items: &[E]) -> E {
        let sort = self.sort(item);
        items.iter().rfold(sort.construct(0, &[]), |rest, first| sort.construct(1, &[first.clone(), rest]))
    }

    fn any(&self, item: Sort, items: &[E]) -> E {
        let identity = E::lambda(Binder::new("x", item.clone()), E::bound(0, item.clone()));
        let any = instance(&self.any, std::slice::from_ref(&item)).unwrap();
        E::new(Head::Call(any), [identity, self.list(item, items)])
    }
}

fn print(variables: &[(&str, &Sort)], expression: &E) -> String {
    let variables: Vec<_> = variables.iter().map(|(name, sort)| Binder::new(*name, (*sort).clone())).collect();
    Printer::new(&Bracketed(OwnNames, true), &variables).print(expression)
}

fn int(value: i8) -> E {
    E::numeral(value, Sort::Int)
}

/// A `Match` whose arms have fields of these names.
fn matching<const N: usize>(subject: E, arms: [(&[&str], E); N]) -> E {
    let sort = subject.sort().clone();
    let arms = arms.into_iter().enumerate().map(|(index, (names, body))| {
        names.iter().zip(sort.fields(index)).rfold(body, |body, (name, sort)| E::lambda(Binder::new(*name, sort), body))
    });
    E::new(Head::Match, [subject].into_iter().chain(arms))
}

#[test]
fn sorts_show_their_arguments() {
    let (library, printer) = (Library::new(), Printer::default());
    let pair = tuple_sort(&[library.sort(Sort::Nat), bool_sort().clone()]).unwrap();
    assert_eq!(printer.sort(&library.sort(pair)), "List((List, Bool))");
    assert_eq!(printer.sort(&Sort::Data(library.list)), "List(A)");
}

#[test]
fn a_sort_is_stated_only_where_nothing_determines_it() {
    let library = Library::new();
    let list = |items: &[E]| library.list(Sort::Int, items);
    assert_eq!(print(&[], &E::equal(list(&[]), list(&[int(1)]))), "([] : List(Int)) = [1]");
    assert_eq!(print(&[], &E::equal(list(&[]), list(&[int(1), int(-1)]))), "[] = [1, -1]");
    let pair = |first, second| tuple(&[int(first), int(second)]).unwrap();
    assert_eq!(print(&[], &E::equal(pair(-1, 1), pair(1, -1))), "(-1, 1) = (1, -1)");
    assert_eq!(print(&[], &E::equal(pair(-1, 1), pair(1, 1))), "((-1, 1) : (Int, Int)) = (1, 1)");
    assert_eq!(print(&[], &library.any(Sort::Int, &[int(1)])), "any[A := Int](fun x => x, [1])");
    assert_eq!(print(&[], &library.any(Sort::Int, &[int(-1)])), "any(fun x => x, [-1])");
    assert_eq!(print(&[], &library.any(Sort::Nat, &[])), "any(fun x => x, [])");
    assert_eq!(Printer::default().print_sorted(&list(&[])), "(nil : List(Int))");
}

#[test]
fn truth_values_and_formulas_stand_for_each_other() {
    let (b, less) = (E::variable(0, bool_sort().clone()), E::less(E::natural(1), E::natural(2)));
    let print = |expression| print(&[("b", bool_sort())], &expression);
    assert_eq!(print(E::and(holds(b.clone()), E::negation(holds(b.clone())))), "b /\\ ~b");
    assert_eq!(print(E::equal(b.clone(), truth_of(less.clone()))), "b = (1 < 2)");
    assert_eq!(
        print(E::new(Head::If, [less.clone(), boolean(false), truth_of(less)])),
        "if 1 < 2 then false else (1 < 2)"
    );
    assert_eq!(print(truth_of(holds(b))), "if b then true else false");
}

#[test]
fn tuples_are_taken_apart_as_they_are_written() {
    let sort = tuple_sort(&[Sort::Nat, Sort::Nat]).unwrap();
    let (pair, part) = (E::variable(0, sort.clone()), |index| E::bound(index, Sort::Nat));
    let below =
        E::implies(E::less(part(0), projection(pair.clone(), 1)), E::less(part(0), projection(pair.clone(), 0)));
    assert_eq!(print(&[("p", &sort)], &E::forall(Binder::new("i", Sort::Nat), below)), "forall i < (p.2). i < p.1");
    let swapped = matching(pair, [(&["a", "b"], tuple(&[part(0), part(1)]).unwrap())]);
    assert_eq!(print(&[("p", &sort)], &swapped), "let (a, b) := p in (b, a)");
}

#[test]
fn an_attempt_and_its_rest_are_one_match() {
    let list = Library::new().sort(Sort::Nat);
    let fails = || failure(&Sort::Nat).unwrap();
    let on_nat = |subject, name, body| matching(subject, [(&[], fails()), (&[name], body)]);
    let on_list = |subject, name, body| matching(subject, [(&[], fails()), (&[name, "_"], body)]);
    let count = on_nat(
        E::variable(1, Sort::Nat),
        "_",
        on_nat(E::bound(0, Sort::Nat), "m", success(E::bound(3, Sort::Nat)).unwrap()),
    );
    let attempt = on_list(E::variable(0, list.clone()), "x", on_list(E::bound(0, list.clone()), "y", count));
    assert_eq!(
        print(&[("l", &list), ("n", &Sort::Nat)], &or_else(attempt, E::natural(7))),
        "match l, n { [_, y, .._], _ + 2 => y, _, _ => 7 }"
    );
}

#[test]
fn shared_arms_are_written_once() {
    let sort = Sort::Data(data("Key", &[("a", &[]), ("b", &[]), ("c", &[]), ("d", &[]), ("e", &[])]));
    let key = E::variable(0, sort.clone());
    let choose = |bodies: [E; 5]| matching(key.clone(), bodies.map(|body| (&[][..], body)));
    let grouped = choose([1, 2, 1, 2, 1].map(E::natural));
    assert_eq!(print(&[("k", &sort)], &grouped), "match k { b | d => 2, _ => 1 }");
    let stored = Printer::stored(&[Binder::new("k", sort.clone())], &grouped);
    assert_eq!(stored, "match k { a => 1, b => 2, c => 1, d => 2, e => 1 }");
    let huge =
        (0..40).fold(E::natural(1), |rest, _| choose([E::natural(0), rest.clone(), rest.clone(), rest.clone(), rest]));
    let expected = format!("{}1{}", "match k { a => 0, _ => ".repeat(40), " }".repeat(40));
    assert_eq!(print(&[("k", &sort)], &huge), expected);
}

#[test]
fn a_stored_text_names_its_function_arguments() {
    assert_eq!(
        Printer::stored(&[], &Library::new().any(Sort::Nat, &[E::natural(1)])),
        "any[f := fun x => x](cons(1, nil))"
    );
}
