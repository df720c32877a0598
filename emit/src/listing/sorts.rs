//! Translates sorts, and declares their types.
//!
//! A generic sort that is used at one choice of arguments gets a type without any. Only one that is used at several gets
//! a generic type.

use std::rc::Rc;

use hae_kernel::{DataType, Field, Sort, deep};
use hae_notation::{OwnNames, Printer};
use hae_optimise::{Names, sort_stem};
use hae_package::{Generic, Role, role, variables_of};
use hashbrown::{HashMap, HashSet};

use super::data::{Constructor, Data, Heading};
use super::tree::Type;
use crate::names::{Case, Lexicon, fresh};

/// The templates that get a generic type, each with the positions of the variables that its values can hold.
#[derive(Clone, Default)]
pub struct Generics(HashMap<DataType, Vec<usize>>);

pub struct Sorts<'l> {
    lexicon: &'l Lexicon,
    generics: Generics,
    pub type_names: Names,
    constructor_names: Names,
    stems: Names,
    /// The type variables, by position.
    variables: Vec<String>,
    known: HashMap<DataType, Rc<Data>>,
    /// The declaration of each template among the generics.
    templates: HashMap<DataType, Rc<Data>>,
    pub declarations: Vec<Rc<Data>>,
    /// Every sort, after those of its fields.
    instances: Vec<Rc<Data>>,
    pub depth: usize,
}

impl Generics {
    /// Makes the template generic, and with it each that its fields apply to one of its variables.
    fn add(&mut self, template: &DataType) -> Vec<usize> {
        if let Some(known) = self.0.get(template) {
            return known.clone();
        }
        let mut held = HashSet::new();
        for field in template.constructors().iter().flat_map(|constructor| &constructor.fields) {
            if let Field::Of(sort) = field {
                self.find_variables(sort, &mut held);
            }
        }
        let variables = template.sort_arguments();
        let positions: Vec<_> = (0..variables.len()).filter(|&position| held.contains(&variables[position])).collect();
        self.0.insert(template.clone(), positions.clone());
        positions
    }

    fn find_variables(&mut self, sort: &Sort, held: &mut HashSet<Sort>) {
        match sort {
            _ if role(sort) == Some(Role::Variable) => _ = held.insert(sort.clone()),
            Sort::Data(data) if !variables_of([sort]).is_empty() => deep(|| {
                for position in self.add(data.template()) {
                    self.find_variables(&data.sort_arguments()[position], held);
                }
            }),
            _ => {}
        }
    }
}

impl<'l> Sorts<'l> {
    pub fn new(lexicon: &'l Lexicon, generics: Generics) -> Self {
        let (variables, known, templates, declarations, instances, depth) = Default::default();
        Sorts {
            lexicon,
            generics,
            type_names: lexicon.forbidden(),
            constructor_names: lexicon.forbidden(),
            stems: Names::avoiding(["nat", "int", "bool"]),
            variables,
            known,
            templates,
            declarations,
            instances,
            depth,
        }
    }

    /// The generics that the sorts translated so far call for, if there are any.
    pub fn needed_generics(&self) -> Option<Generics> {
        let (mut generics, mut met) = (Generics::default(), HashSet::new());
        for data in self.known.keys().filter(|data| data.traits() != Some(&Role::Tuple)) {
            if !met.insert(data.template()) {
                generics.add(data.template());
            }
        }
        (!generics.0.is_empty()).then_some(generics)
    }

    /// The sorts of these types and of all their parts, each after those of its fields.
    pub fn within<'t>(&self, types: impl IntoIterator<Item = &'t Type>) -> Vec<Rc<Data>> {
        let mut stems: HashSet<_> = types.into_iter().map(Type::stem).map(str::to_owned).collect();
        let mut found = Vec::new();
        for data in self.instances.iter().rev() {
            if stems.contains(&data.heading.stem) {
                let fields = data.constructors.iter().flat_map(|constructor| &constructor.fields);
                stems.extend(fields.map(|field| field.stem().to_owned()));
                found.push(Rc::clone(data));
            }
        }
        found.reverse();
        found
    }

    pub fn of(&mut self, sort: &Sort) -> Type {
        match sort {
            Sort::Nat => Type::Nat,
            Sort::Int => Type::Int,
            Sort::Data(data) if role(sort) != Some(Role::Bool) => {
                if !self.known.contains_key(data) {
                    let translated = deep(|| self.translate(data));
                    self.known.insert(data.clone(), translated);
                }
                Type::Data(Rc::clone(&self.known[data]))
            }
            _ => Type::Bool,
        }
    }

    fn translate(&mut self, data: &DataType) -> Rc<Data> {
        let (sort, template) = (Sort::Data(data.clone()), data.template());
        let is_tuple = role(&sort) == Some(Role::Tuple);
        let held = self.held(template);
        let arguments: Vec<_> = held.iter().map(|&position| self.of(&data.sort_arguments()[position])).collect();
        let declaration = self.templates.get(template).cloned();
        if let Some(same) = declaration.as_ref().filter(|_| held.is_empty()) {
            return Rc::clone(same);
        }

        let name = match &declaration {
            Some(declaration) => declaration.heading.name.clone(),
            None => (!is_tuple).then(|| self.type_name(data.name())),
        };
        let words = if held.is_empty() { data.name().to_string() } else { sort_stem(std::slice::from_ref(&sort)) };
        let stem = self.stems.fresh(&self.lexicon.spell(&words, Case::Snake));
        let depth = 1 + arguments.iter().filter_map(Type::heading).map(|it| it.depth).max().unwrap_or(0);
        self.depth = self.depth.max(depth);
        let heading = Rc::new(Heading { name, arguments, stem, depth });

        let mut constructors = Vec::new();
        for (index, constructor) in data.constructors().iter().enumerate() {
            let name = match &declaration {
                _ if is_tuple => String::new(),
                Some(declaration) => declaration.constructors[index].name.clone(),
                None => {
                    let stem = self.lexicon.spell(&constructor.name, self.lexicon.constructors);
                    fresh(&mut self.constructor_names, &stem, &Names::default())
                }
            };
            let fields = constructor.fields.iter().map(|field| match field {
                Field::Recursive => Type::Named(Rc::clone(&heading)),
                Field::Of(sort) => self.of(sort),
            });
            let fields = fields.collect();
            let label = if is_tuple { String::new() } else { constructor.name.to_string() };
            constructors.push(Constructor { name, label, fields, fixes_type: self.fixes_type(template, index) });
        }
        let sort = Printer::new(&OwnNames, &[]).sort(&sort).to_string();
        let instance = Rc::new(Data { heading, sort, constructors });
        self.instances.push(Rc::clone(&instance));

        if declaration.is_none() && !is_tuple {
            let declaration = if held.is_empty() { Rc::clone(&instance) } else { self.generalise(&instance, template) };
            self.templates
                .extend(self.generics.0.contains_key(template).then(|| (template.clone(), declaration.clone())));
            self.declarations.push(declaration);
        }
        instance
    }

    /// The positions of the arguments that the template's type has.
    fn held(&self, template: &DataType) -> Vec<usize> {
        match template.traits() {
            Some(Role::Tuple) => (0..template.sort_arguments().len()).collect(),
            _ => self.generics.0.get(template).cloned().unwrap_or_default(),
        }
    }

    fn fixes_type(&mut self, template: &DataType, constructor: usize) -> bool {
        let Some(count) = self.generics.0.get(template).map(Vec::len) else { return true };
        let mut shown = HashSet::new();
        for field in Sort::Data(template.clone()).fields(constructor) {
            self.generics.find_variables(&field, &mut shown);
        }
        shown.len() == count
    }

    /// The declaration of a generic type, from one of its instances.
    fn generalise(&mut self, instance: &Data, template: &DataType) -> Rc<Data> {
        let mut variables = HashMap::new();
        for (number, position) in self.held(template).into_iter().enumerate() {
            if number == self.variables.len() {
                let letter = char::from(b'a' + (number % 26) as u8).to_string();
                let stem = self.lexicon.spell(&letter, self.lexicon.type_variables);
                self.variables.push(fresh(&mut self.type_names, &stem, &Names::default()));
            }
            variables.insert(&template.sort_arguments()[position], self.variables[number].clone());
        }
        let sort = Sort::Data(template.clone());
        let Type::Named(heading) = self.open(&sort, &Type::Named(Rc::clone(&instance.heading)), &variables) else {
            unreachable!("a generic type has arguments")
        };
        let mut constructors = instance.constructors.clone();
        for (index, constructor) in constructors.iter_mut().enumerate() {
            for (field, sort) in constructor.fields.iter_mut().zip(sort.fields(index)) {
                *field = self.open(&sort, field, &variables);
            }
        }
        Rc::new(Data { heading, sort: instance.sort.clone(), constructors })
    }

    /// The type of a sort with variables, given that of an instance of it.
    fn open(&self, sort: &Sort, instance: &Type, variables: &HashMap<&Sort, String>) -> Type {
        match (sort, instance.heading()) {
            _ if let Some(variable) = variables.get(sort) => Type::Variable(variable.clone()),
            (Sort::Data(data), Some(heading)) if !heading.is_plain() => {
                let sorts = self.held(data.template()).into_iter().map(|position| &data.sort_arguments()[position]);
                let mut open = heading.clone();
                for (argument, sort) in open.arguments.iter_mut().zip(sorts) {
                    *argument = deep(|| self.open(sort, argument, variables));
                }
                Type::Named(Rc::new(open))
            }
            _ => instance.clone(),
        }
    }

    pub fn type_name(&mut self, name: &str) -> String {
        fresh(&mut self.type_names, &self.lexicon.spell(name, self.lexicon.types), &Names::default())
    }
}
