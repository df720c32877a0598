//! Between the machine's words and the values of the rest of the crate. Sharing is kept in both directions.

use std::rc::Rc;
use std::sync::Arc;

use hae_kernel::{Integer, Sort, deep};
use hashbrown::HashMap;

use super::word::{Node, Word};
use crate::{Tree, Value};

pub fn export(word: &Word, sort: &Sort) -> Value {
    export_sharing(word, sort, &mut HashMap::new())
}

pub fn import(value: &Value) -> Word {
    import_sharing(value, &mut HashMap::new())
}

fn export_sharing(word: &Word, sort: &Sort, known: &mut HashMap<*const Node, Value>) -> Value {
    let Sort::Data(data) = sort else { return Value::Number(word.with_integer(Integer::clone)) };
    let shared = match word {
        Word::Node(node) if Rc::strong_count(node) > 1 => Some(Rc::as_ptr(node)),
        _ => None,
    };
    if let Some(value) = shared.and_then(|node| known.get(&node)) {
        return value.clone();
    }
    let constructor = word.tag() as usize;
    let fields = word.fields().iter().zip(sort.fields(constructor));
    let fields = fields.map(|(field, sort)| deep(|| export_sharing(field, &sort, known))).collect();
    let value = Value::data(data.clone(), constructor, fields);
    known.extend(shared.map(|node| (node, value.clone())));
    value
}

fn import_sharing(value: &Value, known: &mut HashMap<*const Tree, Word>) -> Word {
    let tree = match value {
        Value::Number(number) => return Word::number(number.clone()),
        Value::Data(tree) => tree,
    };
    if let Some(word) = known.get(&Arc::as_ptr(tree)) {
        return word.clone();
    }
    let fields = tree.fields.iter().map(|field| deep(|| import_sharing(field, known))).collect();
    let word = Word::node(tree.constructor as u32, fields);
    known.extend((Arc::strong_count(tree) > 1).then(|| (Arc::as_ptr(tree), word.clone())));
    word
}
