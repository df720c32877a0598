//! A certificate: the raw extracted program, its statement as a realizability predicate, and a proof that the one
//! realizes the other. A corollary then says so as an ordinary proposition.
//!
//! The program is printed from the term, and the proof from the derivation alone. Each rule's lemma says what program
//! that rule gives, so it is Coq that checks that the two agree.

mod constants;
mod decided;
mod learning;
mod plain;
mod program;
mod realize;

use std::ops::{Deref, DerefMut};

use hae_extract::{Instance, Monad, Program, Type, Variable};
use hae_kernel::{Expression, Parameter, Sort};
use hashbrown::HashMap;

use self::learning::Learning;
use super::code::{Code, code};
use super::expression::Reading;
use super::guide::Corollary;
use super::names::Identifier;
use super::writer::Writer;
use super::{Declaration, Error, Options, Result, assemble, guide, introduce};

/// A Coq file which proves that the realizer `root` of `program` realizes its statement in every sound state.
///
/// The `declarations` only give names and comments. The program's monad is the identity or the interactive one.
pub fn certify(program: &Program, root: Instance, declarations: &[Declaration], options: Options) -> Result<String> {
    let preludes: &[_] = match program.monad() {
        Monad::Identity => &[include_str!("../prelude/identity.v"), RULES, include_str!("../prelude/plain.v")],
        Monad::Interactive => &[
            include_str!("../prelude/interactive.v"),
            RULES,
            include_str!("../prelude/learning.v"),
            include_str!("../prelude/loop.v"),
        ],
        Monad::Exception => return Err(Error::Internal("the exception monad has no certificates")),
    };
    // The items are held, so that an instance which has been named is the one that the program meets.
    let (writer, _items) = introduce(declarations, options);
    let mut certifier = Certifier::new(writer, program, root);
    let (section, corollary) = certifier.section(root)?;
    certifier.declarations.extend(section);
    let name = certifier.instances[&root].clone();
    let guide = guide::of_certificate(&name, &corollary);
    let questions = ["'correct.", "'witnesses."].map(|result| code!("Print Assumptions ", name.clone(), result));
    Ok(assemble(guide, preludes, certifier.writer.finish().into_iter().chain(questions)))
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
    /// Whether the corollary takes a realizer for a hypothesis.
    has_evidence: bool,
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
            has_evidence: false,
            constants: Vec::new(),
            lemmas: Vec::new(),
        }
    }

    /// The section, and its last corollary.
    fn section(&mut self, root: Instance) -> Result<(Vec<Code>, Corollary)> {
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
        let correct = code!(&name, "'correct");
        let (definitions, corollary, script) = match self.state.clone() {
            None => {
                let outer = self.begin();
                let (corollary, proof) = self.plainly(&data.statement, name.clone(), correct.clone())?;
                (Vec::new(), corollary, self.script(outer, proof))
            }
            Some(state) => {
                // After its section, the theorem takes only the variables that its proof uses.
                let sound = if data.theorem.uses_excluded_middle() { " is'sound" } else { "" };
                let Learning { definitions, statement, script } =
                    self.learning(&name, &data.statement, code!(&correct, " ", state, sound))?;
                (definitions.into(), statement, script)
            }
        };

        section.push("(** * The program *)".into());
        section.extend(self.constants.drain(..).chain(programs));
        section.push("(** * The statement *)".into());
        if let Some(state) = self.state.clone() {
            section.push(code!(
                "Section the'state.\nVariable ",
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
        let realizes = self.realizes(code!(&name, "'statement"), name.clone());
        section.push(code!("Theorem ", correct, " :\n  ", realizes, ".\nProof. exact ", &name, "'realizes. Qed."));
        section.extend(self.state.is_some().then(|| "End the'state.".into()));
        section.extend(definitions);
        let heading = code!(&name, "'witnesses :\n  ", corollary, ".");
        section.push(code!("Corollary ", &heading, "\nProof. ", script, "\nQed."));
        section.push(code!("End ", &name, "'certificate."));
        Ok((section, Corollary { heading, learns: self.state.is_some(), has_evidence: self.has_evidence }))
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

    /// A lemma of the prelude that takes the state first, if there is one.
    fn with_state(&self, lemma: &'static str) -> Code {
        code!(lemma, Code::spaced(self.state.clone().map(Code::from)))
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
