//! Writes each kind of declaration.

use hae_kernel::{DataType, Definition, Expression, Name, Parameter, Recursion, Sort};
use hae_sequent::Sequent;

use super::inventory::Declaration;
use super::{Draft, File, Written};
use crate::Names;

impl File {
    pub(super) fn declaration(&mut self, declaration: &Declaration) -> Written {
        match declaration {
            Declaration::Data(data) => self.data(data)?,
            Declaration::Parameter(parameter) => self.parameter(parameter)?,
            Declaration::Definition(definition) => self.scoped(|file| file.definition(definition))?,
            Declaration::Theorem(lemma) => {
                self.vocabulary.mentioned.take();
                self.theorem(&self.vocabulary.name(lemma.identity()), Draft::of(lemma)?)?;
                let mentioned = self.vocabulary.mentioned.take();
                let unmentioned = lemma.parameters().iter().filter(|&parameter| !mentioned.contains(parameter));
                self.unmentioned.extend(unmentioned.map(|parameter| (lemma.clone(), parameter.clone())));
            }
        }
        self.put("\n")
    }

    pub(super) fn theorem(&mut self, name: &Name, draft: Draft) -> Written {
        self.put(&format!("theorem {name} : "))?;
        self.expression(draft.statement)?;
        self.put(" := ")?;
        self.proof(&Sequent::root(draft.derivation, draft.statement)?)?;
        self.put(";\n")
    }

    fn data(&mut self, data: &DataType) -> Written {
        let sort = Sort::Data(data.clone());
        let constructors = (0..sort.constructor_count())
            .map(|index| format!("{}{}", self.vocabulary.constructor(data, index), self.sorts(&sort.fields(index))));
        let constructors = constructors.collect::<Vec<_>>().join(" | ");
        self.put(&format!("data {} = {constructors};\n", self.vocabulary.data_type(data)))
    }

    fn parameter(&mut self, parameter: &Parameter) -> Written {
        let (name, result) = (self.vocabulary.parameter_label(parameter), self.printer().sort(parameter.result()));
        self.put(&format!("param {name}{}: {result};\n", self.sorts(parameter.domain())))
    }

    fn definition(&mut self, definition: &Definition) -> Written {
        self.vocabulary.recursion = self.vocabulary.definition(definition);
        let keyword = if definition.is_predicate() { "pred" } else { "def" };
        let (mut binders, mut arguments) = (Vec::new(), Vec::new());
        for (level, binder) in definition.arguments().iter().enumerate() {
            binders.push(format!("{}{}", self.bind_variable(&binder.name), self.annotation(&binder.sort)));
            arguments.push(Expression::variable(level, binder.sort.clone()));
        }
        let (name, result) = (&self.vocabulary.recursion, self.annotation(definition.result()));
        self.put(&format!("{keyword} {name}{}{result}", bracketed(&binders)))?;
        let mut body = definition.body().clone();
        if let Recursion::Guarded(measure) = definition.recursion() {
            self.put(" decreasing ")?;
            self.expression(&measure.instantiate(&arguments))?;
            body = hae_package::without_guards(definition);
        }
        self.put(" := ")?;
        self.expression(&body.instantiate(&arguments))?;
        self.put(";\n")
    }

    fn sorts(&self, sorts: &[Sort]) -> String {
        bracketed(&sorts.iter().map(|sort| self.printer().sort(sort).to_string()).collect::<Vec<_>>())
    }

    /// `: Sort`, unless that goes without saying.
    fn annotation(&self, sort: &Sort) -> String {
        if matches!(sort, Sort::Nat | Sort::Prop) { String::new() } else { format!(": {}", self.printer().sort(sort)) }
    }
}

/// `(a, b)`, or nothing for no items.
pub(super) fn bracketed(items: &[String]) -> String {
    if items.is_empty() { String::new() } else { format!("({})", items.join(", ")) }
}
