//! What a declaration carries that has no logical meaning: its note, its rank, and the ways back to it.

use hae_kernel::*;

use crate::world::*;

fn define(body: &str) -> Definition {
    WORLD.define("d", "", "n", None, body).unwrap()
}

#[test]
fn the_first_note_is_kept_and_is_read_at_its_own_type() {
    let (definition, other) = (define("n"), define("n"));
    assert_eq!(definition.note::<u32>(), None);
    definition.clone().annotate(7u32);
    definition.annotate(8u32);
    definition.annotate("text");
    assert_eq!((definition.note::<u32>(), definition.note::<&str>(), other.note::<u32>()), (Some(&7), None, None));

    let theorem = accepts("true", Rule::Truth.into());
    theorem.annotate('t');
    assert_eq!(theorem.without_derivation().note::<char>(), Some(&'t'));
}

#[test]
fn a_way_back_does_not_keep_a_declaration_alive() {
    let data = DataType::new("D", vec![Constructor { name: "d".into(), fields: Vec::new() }]).unwrap();
    let way_back = data.weak();
    assert_eq!(way_back().as_ref(), Some(&data));
    drop(data);
    assert_eq!(way_back(), None);
}

#[test]
fn a_rank_is_the_order_of_definition_unless_it_is_given() {
    let (first, second) = (define("n"), define("n"));
    assert!(first.rank() < second.rank());
    let copy = define("n").ranked_as(&first);
    assert_eq!(copy.rank(), first.rank());
    assert_ne!(copy, first);
    // One that is already shared keeps its rank.
    assert_eq!(second.clone().ranked_as(&first).rank(), second.rank());
}

#[test]
fn a_rank_changes_no_verdict() {
    let call = |definition: Definition| Expression::new(Head::Call(definition), [read("$0")]);
    let double = call(WORLD.definition("double").clone());
    for rank in [WORLD.definition("ten"), WORLD.definition("double"), &define("n")] {
        for (body, expected) in [("(double n)", true), ("(double (+ n 1))", false)] {
            assert_eq!(convertible(&call(define(body).ranked_as(rank)), &double, &mut budget()), Ok(expected));
        }
    }
}
