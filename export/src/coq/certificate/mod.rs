//! A certificate: the raw extracted program, its statement as a realizability predicate, and a proof that the one
//! realizes the other.
//!
//! The program is printed from the term, and the proof from the derivation alone. Each rule's lemma says what program
//! that rule gives, so it is Coq that checks that the two agree.

mod constants;
mod decided;
mod plain;
mod program;
mod realize;

use std::ops::{Deref, DerefMut};

use hae_extract::{Instance, Monad, Program, Type, Variable};
use hae_kernel::{Expression, Parameter, Sort};
use hashbrown::HashMap;

use super::code::{Code, code};
use super::expression::Reading;
use super::names::Identifier;
use super::writer::Writer;
use super::{Declaration, Error, Options, Result, assemble, introduce};

/// A Coq file which proves that the realizer `root` of `program` realizes its statement in every sound state.
///
/// The `declarations` only give names and comments. The program's monad is the identity or the interactive one.
pub fn certify(program: &Program, root: Instance, declarations: &[Declaration], options: Options) -> Result<String> {
    let preludes = match program.monad() {
        Monad::Identity => [include_str!("../prelude/identity.v"), RULES, include_str!("../prelude/plain.v")],
        Monad::Interactive => [include_str!("../prelude/interactive.v"), RULES, include_str!("../prelude/learning.v")],
        Monad::Exception => return Err(Error::Internal("the exception monad has no certificates")),
    };
    // The items are held, so that an instance which has been named is the one that the program meets.
    let (writer, _items) = introduce(declarations, options);
    let mut certifier = Certifier::new(writer, program, root);
    let (section, results) = certifier.section(root)?;
    certifier.declarations.extend(section);
    let questions = results.into_iter().map(|name| code!("Print Assumptions ", name, "."));
    Ok(assemble(&preludes, certifier.writer.finish().into_iter().chain(questions)))
}

const RULES: &str = include_str!("../prelude/rules.v");

struct Certifier<'p> {
    writer: Writer,
    program: &'p Program,
    /// The name of the monad's type constructor.
    monad: Identifier,
    instances: HashMap<Instance, Identifier>,
    /// The section's variables.
    parameters: HashMap<Parameter, Code>,
    /// The variables of T′ that are not the logic's.
    variables: HashMap<Variable, Code>,
    /// Each type as written, with its size.
    types: HashMap<Type, (Code, usize)>,
    /// Whether the realizers of a formula yield a witness or a choice.
    has_witness: HashMap<Expression, bool>,
    /// The constants that depend on the source, and their lemmas.
    constants: Vec<Code>,
    lemmas: Vec<Code>,
}

impl<'p> Certifier<'p> {
    fn new(mut writer: Writer, program: &'p Program, root: Instance) -> Self {
        let (mut instances, mut counts) = (HashMap::new(), HashMap::<u64, usize>::new());
        for instance in [root].into_iter().chain(program.instances().filter(|instance| *instance != root)) {
            let theorem = &program.instance(instance).theorem;
            let (name, count) = (writer.theorem_name(theorem), counts.entry(theorem.identity()).or_default());
            *count += 1;
            instances.insert(instance, if *count == 1 { name } else { format!("{name}'instance{count}").into() });
        }
        writer.state = (program.monad() == Monad::Interactive).then(|| writer.names.global("state"));
        Certifier {
            monad: writer.names.global("T"),
            writer,
            program,
            instances,
            parameters: HashMap::new(),
            variables: HashMap::new(),
            types: HashMap::new(),
            has_witness: HashMap::new(),
            constants: Vec::new(),
            lemmas: Vec::new(),
        }
    }

    /// The section, and the names of its results.
    fn section(&mut self, root: Instance) -> Result<(Vec<Code>, Vec<Code>)> {
        let (data, name) = (self.program.instance(root), Code::from(self.instances[&root].clone()));
        let mut section = vec![code!("Section ", &name, "'certificate.")];
        section.extend(self.section_variables(data.theorem.parameters())?);
        section.push(self.world()?);

        let (mut programs, mut proofs) = (Vec::new(), Vec::new());
        for instance in self.program.instances() {
            self.renew_budget();
            programs.push(self.instance_program(instance)?);
            proofs.push(self.instance_proof(instance)?);
        }
        let statement = self.bare(&data.statement, Reading::Realizability)?;
        let mut results = vec![(
            code!(&name, "'correct"),
            "Theorem ",
            self.realizes(code!(&name, "'statement"), name.clone()),
            code!(&name, "'realizes"),
        )];
        if self.state.is_none() {
            let (statement, proof) = self.plainly(&data.statement, name.clone(), code!(&name, "'correct"))?;
            results.push((code!(&name, "'witnesses"), "Corollary ", statement, proof));
        }

        section.push("(** * The program *)".into());
        section.extend(self.constants.drain(..).chain(programs));
        section.push("(** * The statement *)".into());
        if let Some(state) = self.state.clone() {
            section.push(code!(
                "Variable ",
                state.clone(),
                " : Hae.State the'world.\nHypothesis is'sound : Hae.sound ",
                state,
                "."
            ));
        }
        section.append(&mut self.writer.predicates);
        section.push(code!(
            self.comment(data.theorem.identity()),
            "Definition ",
            &name,
            "'statement :=\n  ",
            statement,
            "."
        ));
        section.push("(** * The proof *)".into());
        section.extend(self.lemmas.drain(..).chain(proofs));
        section.push("(** * The result *)".into());
        for (name, keyword, statement, proof) in &results {
            section.push(code!(*keyword, name, " :\n  ", statement, ".\nProof. exact ", proof, ". Qed."));
        }
        section.push(code!("End ", &name, "'certificate."));
        Ok((section, results.into_iter().map(|(name, ..)| name).collect()))
    }

    /// An arbitrary formula is any predicate on any inhabited type of realizers.
    fn section_variables(&mut self, parameters: &[Parameter]) -> Result<Vec<Code>> {
        let binders = self.bind_parameters(parameters, Reading::Realizability)?;
        self.parameters = self.scope.parameters.clone();
        let mut lines = Vec::new();
        if !parameters.is_empty() {
            lines.push(code!("Context", binders.declared(), "."));
        }
        for (_, name) in parameters.iter().zip(&binders.names).filter(|(it, _)| *it.result() == Sort::Prop) {
            lines.push(code!("Variable ", name, "'dummy : ", name, "'realizer."));
        }
        Ok(lines)
    }

    /// The claims that the program can guess, and the monad over them.
    fn world(&mut self) -> Result<Code> {
        if self.state.is_none() {
            return Ok(code!("Notation \"'", self.monad.clone(), "'\" := Hae.T."));
        }
        let (mut constructors, mut sorts, mut tests) = (Vec::new(), Vec::new(), Vec::new());
        for claim in self.program.claims() {
            let (data, name) = (self.program.claim(claim), self.claim(claim));
            constructors.push(code!("\n  | ", &name, " : ", self.signature(&data.holes, "the'claims".into())?));
            self.nested(|this| {
                let holes = data.holes.iter().map(|sort| {
                    let hole = this.field("a");
                    this.declare(hole.clone(), sort);
                    Code::from(hole)
                });
                let pattern = code!("\n  | ", &name, Code::spaced(holes), " => ");
                let (_, instance) = this.variable("y", &data.sort)?;
                sorts.push(code!(&pattern, this.sort(&data.sort)?));
                tests.push(code!(pattern, Code::function([instance], this.test(&data.matrix)?)));
                Ok(())
            })?;
        }
        Ok(code!(
            "(** The claims that the program can guess, the sorts of their instances, and their tests. *)\n",
            code!("Variant the'claims : Set :=", Code::concat(constructors), ".\n"),
            code!(
                "Definition the'instances (c'1 : the'claims) : Set :=\n  match c'1 with",
                Code::concat(sorts),
                "\n  end.\n"
            ),
            code!(
                "Definition the'tests (c'1 : the'claims) : the'instances c'1 -> bool :=\n  match c'1 with",
                Code::concat(tests),
                "\n  end.\n"
            ),
            "Definition the'world := Hae.Build_World the'claims the'instances the'tests.\n",
            "Strategy expand [the'world the'instances the'tests Hae.Instance Hae.passes].\n",
            code!("Notation \"'", self.monad.clone(), "'\" := (Hae.T the'world)."),
        ))
    }

    fn claim(&self, claim: hae_extract::Claim) -> Code {
        format!("the'claim{}", self.program.claims().take_while(|earlier| *earlier != claim).count() + 1).into()
    }

    /// Adds the variables that an instance captures, and gives their binders.
    fn capture(&mut self, instance: Instance) -> Result<(Vec<Code>, Vec<Code>)> {
        let (mut binders, mut names) = (Vec::new(), Vec::new());
        for binder in &self.program.instance(instance).captured {
            let name = self.local(&binder.name);
            self.scope.variables.push(name.clone());
            binders.push(code!("(", name.clone(), " : ", self.ty(binder.ty)?, ")"));
            names.push(name.into());
        }
        Ok((binders, names))
    }

    /// `Realizes state formula computation`
    fn realizes(&self, formula: Code, computation: Code) -> Code {
        code!(
            "Hae.Realizes",
            Code::spaced(self.state.clone().map(Code::from).into_iter().chain([formula, computation]))
        )
    }

    /// A formula, or a function to formulas, as a predicate on realizers.
    fn predicate(&mut self, formula: &Expression) -> Result<Code> {
        self.read(formula, Reading::Realizability)
    }

    /// Like [`Writer::nested`].
    fn nested<T>(&mut self, write: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth();
        let result = hae_kernel::deep(|| write(self));
        self.leave(depth);
        result
    }
}

impl Deref for Certifier<'_> {
    type Target = Writer;

    fn deref(&self) -> &Writer {
        &self.writer
    }
}

impl DerefMut for Certifier<'_> {
    fn deref_mut(&mut self) -> &mut Writer {
        &mut self.writer
    }
}
