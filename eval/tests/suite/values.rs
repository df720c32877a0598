use hae_eval::Value;
use hae_kernel::{Constructor, DataType, Field, Sort};
use hae_package::{bool_sort, tuple_sort};

fn data(fields: Vec<Field>) -> DataType {
    let constructors =
        vec![Constructor { name: "nil".into(), fields: vec![] }, Constructor { name: "cons".into(), fields }];
    DataType::new("List", constructors).unwrap()
}

#[test]
fn a_list_of_a_million_is_built_compared_printed_and_dropped() {
    let list = data(vec![Field::Of(Sort::Nat), Field::Recursive]);
    let build = || {
        (0..1_000_000)
            .fold(Value::data(list.clone(), 0, vec![]), |rest, _| Value::data(list.clone(), 1, vec![7.into(), rest]))
    };
    let long = build();
    assert!(long == build());
    assert_eq!(long.to_string().len(), "cons(7, )".len() * 1_000_000 + "nil".len());
}

#[test]
fn shared_subtrees_are_compared_and_spelled_once() {
    let tree = data(vec![Field::Recursive, Field::Recursive]);
    let build =
        || (0..200).fold(Value::data(tree.clone(), 0, vec![]), |half, _| Value::data(tree.clone(), 1, vec![half; 2]));
    assert!(Value::of(&build().to_expression(&Sort::Data(tree.clone()))) == Some(build()));
}

#[test]
fn only_a_value_of_the_sort_is_read_back() {
    let list = Sort::Data(data(vec![Field::Of(Sort::Int), Field::Recursive]));
    assert_eq!(Value::parse(" cons( -3,cons(4, nil) ) ", &list).unwrap().to_string(), "cons(-3, cons(4, nil))");
    for text in ["", "cons", "cons(1)", "cons(1, nil", "cons(1, nil))", "nil()", "cons(nil, nil)", "3"] {
        assert_eq!(Value::parse(text, &list), None, "{text}");
    }
    assert_eq!(Value::parse("-1", &Sort::Nat), None);
}

#[test]
fn tuples_truth_values_and_brackets_are_read_and_written() {
    let pair = tuple_sort(&[Sort::Int, bool_sort().clone()]).unwrap();
    let list = Sort::Data(data(vec![Field::Of(pair), Field::Recursive]));
    let lists = Sort::Data(data(vec![Field::Of(list.clone()), Field::Recursive]));
    let value = Value::parse(" [ [(-1,true), ( 2, false ) ], cons((3, true), []), nil] ", &lists).unwrap();
    let plain = "cons(cons((-1, true), cons((2, false), nil)), cons(cons((3, true), nil), cons(nil, nil)))";
    assert_eq!(value.to_string(), plain);
    assert_eq!(Value::parse(plain, &lists).as_ref(), Some(&value));
    let mut text = String::new();
    value.write_with_brackets(&mut text, |_, _| "?", |_| true).unwrap();
    assert_eq!(text, "[[(-1, true), (2, false)], [(3, true)], []]");
    for text in ["[", "[,]", "[(1, true),]", "[(1, true) (2, true)]", "[(1)]", "[tuple2(1, true)]", "[(1, 0)]", "[]]"] {
        assert_eq!(Value::parse(text, &list), None, "{text}");
    }
    assert_eq!(Value::parse("[]", bool_sort()), None);
}
