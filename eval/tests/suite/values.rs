use hae_eval::Value;
use hae_kernel::{Constructor, DataType, Field, Sort};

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
