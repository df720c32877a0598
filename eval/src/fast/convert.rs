//! Between the machine's words and the values of the rest of the crate. Both ways keep sharing, and use no recursion.

use std::rc::Rc;
use std::sync::Arc;

use hae_kernel::{DataType, Field, Integer, Sort};
use hae_optimise::variant_of;
use hashbrown::HashMap;

use super::word::Word;
use crate::Value;

pub fn export(word: &Word, sort: &Sort) -> Value {
    fn data_of(sort: &Sort) -> Option<&DataType> {
        if let Sort::Data(data) = sort { Some(data) } else { None }
    }
    rebuild(
        (word, data_of(sort)),
        |(word, _)| match word {
            Word::Node(node) if Rc::strong_count(node) > 1 => Some(Rc::as_ptr(node).addr()),
            _ => None,
        },
        |(word, data), position| {
            let field = word.fields().get(position)?;
            Some(match &data?.constructors()[word.tag() as usize].fields[position] {
                Field::Recursive => (field, data),
                Field::Of(sort) => (field, data_of(sort)),
            })
        },
        |(word, data), fields| match data {
            Some(data) => Value::data(data.clone(), variant_of(data, word.tag() as usize), fields),
            None => Value::Number(word.with_integer(Integer::clone)),
        },
    )
}

pub fn import(value: &Value) -> Word {
    rebuild(
        value,
        |value| match value {
            Value::Data(tree) if Arc::strong_count(tree) > 1 => Some(Arc::as_ptr(tree).addr()),
            _ => None,
        },
        |value, position| if let Value::Data(tree) = value { tree.fields.get(position) } else { None },
        |value, fields| match value {
            Value::Number(number) => Word::number(number.clone()),
            Value::Data(tree) => {
                Word::node(variant_of(&tree.data, tree.constructor) as u32, fields.into_iter().collect())
            }
        },
    )
}

/// Builds a tree from the leaves of another up. A node with a `shared_address` is built once.
fn rebuild<Old: Copy, New: Clone>(
    root: Old,
    shared_address: impl Fn(Old) -> Option<usize>,
    field: impl Fn(Old, usize) -> Option<Old>,
    build: impl Fn(Old, Vec<New>) -> New,
) -> New {
    let (mut ancestors, mut built, mut known) = (Vec::new(), Vec::new(), HashMap::<usize, New>::new());
    let (mut node, mut fields_done) = (root, 0);
    loop {
        if let Some(next) = field(node, fields_done) {
            fields_done += 1;
            match shared_address(next).and_then(|address| known.get(&address)) {
                Some(new) => built.push(new.clone()),
                None => {
                    ancestors.push((node, fields_done));
                    (node, fields_done) = (next, 0);
                }
            }
            continue;
        }
        let new = build(node, built.drain(built.len() - fields_done..).collect());
        let Some(parent) = ancestors.pop() else { return new };
        known.extend(shared_address(node).map(|address| (address, new.clone())));
        built.push(new);
        (node, fields_done) = parent;
    }
}
