//! A table becomes data, and a function of constant size that searches it. Compilers are slow on a test for each row.
//!
//! The data is all integers, so the trees in a table are numbered. Two further tables, made only if there are trees,
//! lead from a node's constructor and fields to its number, and back.

use std::convert::Infallible;
use std::ops::Range;

use hae_kernel::{Expression, Head, Integer, Sort, deep};
use hashbrown::HashMap;

use super::build::constructor_of;
use super::{Lowered, Lowering, Source};
use crate::{Atom, Block, Operator, Origin, Primitive, TRUE, Table, Type};

/// Numbers the nodes of trees, from 0. A node is the index of its constructor, and then the number of each field.
#[derive(Default)]
struct Numbering {
    nodes: Vec<Vec<Integer>>,
    numbers: HashMap<Vec<Integer>, usize>,
}

/// No row has this for a tree, so it can stand for every tree that the table does not mention.
const UNKNOWN: Atom = Atom::Int(Integer::NEG_ONE);

impl Numbering {
    /// A numeral stands for itself.
    fn number(&mut self, value: &Expression) -> Integer {
        let Ok(number) = value.fold::<Integer, Infallible>(
            |part, _| if let Head::Numeral(number, _) = part.head() { Some(number.clone()) } else { None },
            |part, fields, _| {
                let Head::Construct(_, constructor) = part.head() else { unreachable!("a table holds only values") };
                let node: Vec<_> = [Integer::from(*constructor)].into_iter().chain(fields).collect();
                let number = self.numbers.entry(node).or_insert_with_key(|node| {
                    self.nodes.push(node.clone());
                    self.nodes.len() - 1
                });
                Ok(Integer::from(*number))
            },
        );
        number
    }

    fn encoding(self) -> Vec<Vec<Integer>> {
        (0usize..).zip(self.nodes).map(|(number, node)| [node, vec![number.into()]].concat()).collect()
    }

    /// From a number and a position in its node, to what stands there.
    fn decoding(self) -> Vec<Vec<Integer>> {
        let rows = |(number, node): (usize, Vec<Integer>)| {
            (0usize..).zip(node).map(move |(position, entry)| vec![number.into(), position.into(), entry])
        };
        self.nodes.into_iter().enumerate().flat_map(rows).collect()
    }
}

impl Lowering<'_> {
    pub fn table_body(&mut self, Table { parameter, rows, default }: &Table) -> Lowered<Block> {
        let (mut keys, mut values) = (Numbering::default(), Numbering::default());
        let rows = rows
            .iter()
            .map(|(key, value)| key.iter().map(|it| keys.number(it)).chain([values.number(value)]).collect());
        let (rows, default) = (rows.collect(), Atom::Int(values.number(default)));
        let [table, encoding, decoding] = [rows, keys.encoding(), values.decoding()].map(|rows| {
            self.module.tables.push(rows);
            self.module.tables.len() - 1
        });
        let [domain, _] = self.signature(parameter);
        self.block(&domain, |this, arguments| {
            arguments.iter().for_each(|argument| _ = this.name(argument, &"x".into()));
            let key = this.encode(arguments, parameter.domain(), encoding);
            let number = this.look_up(table, key, default);
            Ok(vec![this.decode(number, parameter.result(), decoding)])
        })
    }

    pub fn encoder_body(&mut self, sort: &Sort, table: usize) -> Lowered<Block> {
        let ty = self.module.types.sort(sort);
        self.block(&[ty], |this, tree| {
            this.choose(&tree[0], |this, variant, fields| {
                let constructor = constructor_of(sort, variant);
                let node = [vec![Atom::Int(constructor.into())], this.encode(fields, &sort.fields(constructor), table)];
                Ok(vec![this.look_up(table, node.concat(), UNKNOWN)])
            })
        })
    }

    pub fn decoder_body(&mut self, sort: &Sort, table: usize) -> Lowered<Block> {
        self.block(&[Type::INT], |this, number| {
            let constructor = this.entry(&number[0], 0, table);
            this.build(&number[0], &constructor, 0..sort.constructor_count(), sort, table)
        })
    }

    /// The tree of this number, whose constructor is among the `candidates`. Halving those keeps the code shallow.
    fn build(
        &mut self,
        number: &Atom,
        constructor: &Atom,
        candidates: Range<usize>,
        sort: &Sort,
        table: usize,
    ) -> Lowered<Vec<Atom>> {
        let Range { start, end } = candidates;
        if end - start > 1 {
            let middle = start.midpoint(end);
            let is_below =
                self.primitive(Primitive::Less, &[constructor.clone(), Atom::Int(middle.into())], Type::BOOL);
            return self.choose(&is_below, |this, truth, _| {
                deep(|| {
                    this.build(
                        number,
                        constructor,
                        if truth == TRUE { start..middle } else { middle..end },
                        sort,
                        table,
                    )
                })
            });
        }
        let mut fields = Vec::new();
        for (position, field) in (1..).zip(sort.fields(start)) {
            let entry = self.entry(number, position, table);
            fields.push(self.decode(entry, &field, table));
        }
        let ty = self.module.types.sort(sort);
        Ok(vec![self.emit_one(Operator::Construct(constructor_of(sort, start)), fields, ty)])
    }

    fn entry(&mut self, number: &Atom, position: usize, table: usize) -> Atom {
        self.look_up(table, vec![number.clone(), Atom::Int(position.into())], UNKNOWN)
    }

    fn look_up(&mut self, table: usize, mut key: Vec<Atom>, default: Atom) -> Atom {
        key.push(default);
        self.emit_one(Operator::LookUp(table), key, Type::INT)
    }

    fn encode(&mut self, values: Vec<Atom>, sorts: &[Sort], table: usize) -> Vec<Atom> {
        let encode = |(value, sort): (Atom, &Sort)| match sort {
            Sort::Int => value,
            Sort::Nat => self.primitive(Primitive::ToInt, &[value], Type::INT),
            _ => {
                let name = format!("number_of_{sort}").into();
                let encoder = self.function(Source::Encoder(sort.clone(), table), name, Origin::Definition);
                self.emit_one(Operator::Call(encoder), vec![value], Type::INT)
            }
        };
        values.into_iter().zip(sorts).map(encode).collect()
    }

    fn decode(&mut self, number: Atom, sort: &Sort, table: usize) -> Atom {
        let ty = self.module.types.sort(sort);
        match sort {
            Sort::Int => number,
            Sort::Nat => self.primitive(Primitive::ToNat, &[number], ty),
            _ => {
                let name = format!("{sort}_of_number").into();
                let decoder = self.function(Source::Decoder(sort.clone(), table), name, Origin::Definition);
                self.emit_one(Operator::Call(decoder), vec![number], ty)
            }
        }
    }
}
