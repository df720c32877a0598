//! Between the machine's words and the values of the rest of the crate. Both ways keep sharing, and use no recursion.

use std::hash::Hash;
use std::sync::Arc;

use hae_bytecode::Word;
use hae_kernel::{DataType, Field, Integer, Sort};
use hae_optimise::variant_of;
use hashbrown::HashMap;

use super::heap::Heap;
use crate::Value;

/// The values of shared nodes. Interning can make one node stand for values of two sorts.
pub type Exported = HashMap<(Word, DataType), Value>;

/// `known` must not outlive its nodes.
pub fn export(heap: &Heap, word: Word, sort: &Sort, known: &mut Exported) -> Value {
    fn data_of(sort: &Sort) -> Option<&DataType> {
        if let Sort::Data(data) = sort { Some(data) } else { None }
    }
    let number = |word| Value::Number(heap.with_integer(word, Integer::clone));
    let Some(data) = data_of(sort) else { return number(word) };
    rebuild(
        (word, Some(data)),
        known,
        |(word, data)| Some((word, data.filter(|_| !word.is_small() && !heap.header(word).is_unique())?.clone())),
        |(word, data), position| {
            let field = *heap.fields(word).get(position)?;
            Some(match &data?.constructors()[heap.tag(word) as usize].fields[position] {
                Field::Recursive => (field, data),
                Field::Of(sort) => (field, data_of(sort)),
            })
        },
        |(word, data), fields| match data {
            Some(data) => Value::data(data.clone(), variant_of(data, heap.tag(word) as usize), fields),
            None => number(word),
        },
    )
}

pub fn import(heap: &mut Heap, value: &Value) -> Word {
    if let Value::Number(number) = value {
        return heap.number(number.clone());
    }
    // Each node is built with one reference, which is given up once all have been counted by their parents.
    let mut built = Vec::new();
    let root = rebuild(
        value,
        &mut HashMap::new(),
        |value| match value {
            Value::Data(tree) if Arc::strong_count(tree) > 1 => Some(Arc::as_ptr(tree)),
            _ => None,
        },
        |value, position| if let Value::Data(tree) = value { tree.fields.get(position) } else { None },
        |value, fields: Vec<Word>| {
            fields.iter().for_each(|&field| _ = heap.share(field));
            built.push(match value {
                Value::Number(number) => heap.number(number.clone()),
                Value::Data(tree) => heap.node(variant_of(&tree.data, tree.constructor) as u32, &fields),
            });
            built[built.len() - 1]
        },
    );
    heap.share(root);
    built.into_iter().for_each(|word| heap.release(word));
    root
}

/// Builds a tree from the leaves of another up. A node with a `shared` key is built once.
fn rebuild<Old: Copy, Key: Eq + Hash, New: Clone>(
    root: Old,
    known: &mut HashMap<Key, New>,
    shared: impl Fn(Old) -> Option<Key>,
    field: impl Fn(Old, usize) -> Option<Old>,
    mut build: impl FnMut(Old, Vec<New>) -> New,
) -> New {
    if let Some(new) = shared(root).and_then(|key| known.get(&key)) {
        return new.clone();
    }
    let (mut ancestors, mut built) = (Vec::new(), Vec::new());
    let (mut node, mut fields_done) = (root, 0);
    loop {
        if let Some(next) = field(node, fields_done) {
            fields_done += 1;
            match shared(next).and_then(|key| known.get(&key)) {
                Some(new) => built.push(new.clone()),
                None => {
                    ancestors.push((node, fields_done));
                    (node, fields_done) = (next, 0);
                }
            }
            continue;
        }
        let new = build(node, built.drain(built.len() - fields_done..).collect());
        known.extend(shared(node).map(|key| (key, new.clone())));
        let Some(parent) = ancestors.pop() else { return new };
        built.push(new);
        (node, fields_done) = parent;
    }
}
