//! The names of declarations. Each instance of a generic one is a declaration of its own, such as `length'of_Int`.

use hae_kernel::{DataType, Definition, Name, Sort, Theorem};
use hae_package::{Copied, Generic, Role, instance};
use hashbrown::{HashMap, HashSet};

use super::names::{Identifier, spell};
use super::writer::Writer;
use super::{Declaration, Item};

/// Sorts that take more letters than this are left out of a name.
const LONGEST_MARK: usize = 40;

impl Writer {
    pub fn definition_name(&mut self, definition: &Definition) -> Identifier {
        if !self.identifiers.contains_key(&definition.identity()) {
            let role = if definition.traits().is_some_and(|function| function.is_size) { "'inferred" } else { "" };
            let mark = role.to_owned() + &self.mark(definition, Definition::identity);
            self.identifiers.insert(definition.identity(), vec![self.names.marked(definition.name(), &mark)]);
        }
        self.identifiers[&definition.identity()][0].clone()
    }

    pub fn theorem_name(&mut self, theorem: &Theorem) -> Identifier {
        if !self.identifiers.contains_key(&theorem.identity()) {
            let mark = self.mark(theorem, Theorem::identity);
            self.identifiers.insert(theorem.identity(), vec![self.names.marked(theorem.name(), &mark)]);
        }
        self.identifiers[&theorem.identity()][0].clone()
    }

    /// The name of the type, and then those of its constructors. A type of Coq's own has just a stem for its lemmas.
    pub fn data_names(&mut self, data: &DataType) -> &[Identifier] {
        if !self.identifiers.contains_key(&data.identity()) {
            let names = match data.traits().copied().unwrap_or_default() {
                Role::Bool => vec!["bool".into()],
                Role::Tuple => vec![self.names.marked("tuple", &mark_of(data.sort_arguments()))],
                Role::Attempt => vec![self.names.marked("option", &mark_of(data.sort_arguments()))],
                Role::Variable => vec![self.names.global(data.name())],
                role => {
                    let (first, mark) = (&data.constructors()[0].name, self.mark(data, DataType::identity));
                    let (mut names, mark) = match role {
                        Role::Tag => (vec![self.names.inductive(first, "'members")], "'member"),
                        _ => (vec![self.names.inductive(data.name(), &mark)], &*mark),
                    };
                    names.extend(data.constructors().iter().map(|it| self.names.marked(&it.name, mark)));
                    names
                }
            };
            self.identifiers.insert(data.identity(), names);
        }
        &self.identifiers[&data.identity()]
    }

    /// What tells an instance from the others. One of them may go without: the first that is asked for by name, or is
    /// the template, or is at `Nat` throughout.
    fn mark<T: Generic>(&mut self, item: &T, identity: fn(&T) -> u64) -> String {
        let is_favoured = self.listed.contains(&identity(item))
            || item == item.template()
            || item.sort_arguments().iter().all(|sort| *sort == Sort::Nat);
        let is_plain = is_favoured && self.named_plainly.insert(identity(item.template()));
        if is_plain { String::new() } else { mark_of(item.sort_arguments()) }
    }
}

/// `'of_List_Int_Nat`
fn mark_of(sorts: &[Sort]) -> String {
    let (mut mark, mut pending) = ("'of".to_owned(), Vec::from_iter(sorts.iter().rev()));
    while let Some(sort) = pending.pop() {
        let name = spell(&sort.to_string());
        if mark.len() + name.len() > LONGEST_MARK {
            return mark + "_more";
        }
        mark = format!("{mark}_{name}");
        if let Sort::Data(data) = sort {
            pending.extend(data.sort_arguments().iter().rev());
        }
    }
    mark
}

/// The items, with one variable for all the sort variables of one name. Each `data` and each file has its own, and a
/// declaration would otherwise be written again for each of them.
pub fn at_common_sorts(declarations: &[Declaration]) -> Vec<Item> {
    let mut common = Common::default();
    let (data, others): (Vec<_>, Vec<_>) = declarations.iter().partition(|it| matches!(it.item, Item::Data(_)));
    for Declaration { item, .. } in others.into_iter().chain(data) {
        common.meet(match item {
            Item::Data(data) => data.sort_arguments(),
            Item::Definition(definition) => definition.sort_arguments(),
            Item::Theorem(theorem) => theorem.sort_arguments(),
        });
    }
    let moved = |Declaration { item, .. }: &Declaration| match item {
        Item::Data(data) => Item::Data(common.moved(data)),
        Item::Definition(definition) => Item::Definition(common.moved(definition)),
        Item::Theorem(theorem) => Item::Theorem(common.moved(theorem)),
    };
    declarations.iter().map(moved).collect()
}

#[derive(Default)]
struct Common(HashMap<Name, Sort>);

impl Common {
    fn meet(&mut self, sorts: &[Sort]) {
        for variable in sorts.iter().filter(|sort| hae_package::is_variable(sort)) {
            self.0.entry(variable.to_string().into()).or_insert_with(|| variable.clone());
        }
    }

    /// A template stays where it is if two of its variables would become one, since it would then say less.
    fn moved<T: Copied>(&self, item: &T) -> T {
        let common = item.sort_arguments().iter().map(|sort| self.0.get(&*sort.to_string()).cloned());
        let sorts = common.collect::<Option<Vec<_>>>().filter(|_| item == item.template());
        let distinct = sorts.filter(|sorts| HashSet::<&Sort>::from_iter(sorts).len() == sorts.len());
        distinct.and_then(|sorts| instance(item, &sorts).ok()).unwrap_or_else(|| item.clone())
    }
}
