//! A theorem as a `.hae` file that stands alone: it declares all that the theorem rests on, and imports nothing.

mod declarations;
mod draft;
mod inventory;
mod proof;
mod vocabulary;

use hae_kernel::{Expression, Name, Theorem};
use hae_package::written_size;
use hashbrown::HashMap;

use crate::Printer;
use crate::names::Taken;
pub use draft::{Draft, SourceError};
use inventory::Inventory;
use vocabulary::Vocabulary;
pub use vocabulary::{KERNEL_MODULE, LAWS};

/// A size for [`source`] that no file meant for reading comes near.
pub const DEFAULT_MAX_SOURCE_SIZE: usize = 256 << 20;

/// Deeper lines are not indented further, so that the text stays linear in the derivation.
const MAX_INDENTATION: usize = 32;

/// How patterns and mutual recursion are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spelling {
    /// As the plain declarations that they stand for. The text always checks.
    #[default]
    Exact,
    /// As a user writes them. A derivation that speaks of their encodings may then fail to check.
    Natural,
}

/// The text of a file whose last declaration is `theorem`, under its own name. A declaration whose name is taken or is
/// a word of the language gets primes.
pub fn source(theorem: &Theorem, max_size: usize) -> Result<String, SourceError> {
    Draft::of(theorem)?.source(Spelling::Exact, max_size)
}

impl Draft<'_> {
    /// With the exact spelling, the same as [`source`] gives for a theorem.
    pub fn source(self, spelling: Spelling, max_size: usize) -> Result<String, SourceError> {
        let inventory = Inventory::of(self, spelling, max_size)?;
        let mut taken = Taken::default();
        let (name, vocabulary) = Vocabulary::new(self, &inventory, spelling, &mut taken);
        let whole = if inventory.takes_tuple { taken.take("Whole") } else { Name::default() };
        let mut file = File {
            text: String::new(),
            max_size,
            indentation: 0,
            vocabulary,
            taken,
            variables: Vec::new(),
            hypotheses: Vec::new(),
            bound: Vec::new(),
            labels: HashMap::new(),
            whole,
        };
        if inventory.takes_tuple {
            file.put(&format!("sort {}(A) := A;\n\n", file.whole))?;
        }
        inventory.declarations.iter().try_for_each(|declaration| file.declaration(declaration))?;
        file.theorem(&name, self)?;
        Ok(file.text)
    }
}

type Written = Result<(), SourceError>;

/// The file being written, and the names in scope at its end.
struct File {
    text: String,
    max_size: usize,
    indentation: usize,
    vocabulary: Vocabulary,
    taken: Taken,
    variables: Vec<Name>,
    hypotheses: Vec<Name>,
    /// For each binder in scope, the name that it wanted and the one that it got.
    bound: Vec<(Name, Name)>,
    /// For each lemma, how a citation names its sort variables and then its parameters. One that the lemma's text does
    /// not mention has no name, and may be given no value.
    labels: HashMap<Theorem, Vec<Option<Name>>>,
    /// An abbreviation that keeps a tuple whole before an arrow.
    whole: Name,
}

impl File {
    fn put(&mut self, text: &str) -> Written {
        self.admit(text.len())?;
        self.text.push_str(text);
        Ok(())
    }

    fn admit(&self, bytes: usize) -> Written {
        if bytes > self.max_size - self.text.len() { Err(SourceError::TooLarge(self.max_size)) } else { Ok(()) }
    }

    fn new_line(&mut self) -> Written {
        self.put("\n")?;
        (0..self.indentation.min(MAX_INDENTATION)).try_for_each(|_| self.put("  "))
    }

    fn printer(&self) -> Printer<'_> {
        Printer::with_variable_names(&self.vocabulary, &self.variables)
    }

    /// Writes an expression whose place determines its sort.
    fn expression(&mut self, expression: &Expression) -> Written {
        self.admit(written_size(expression))?;
        self.put(&self.printer().print(expression))
    }

    /// Writes an expression that has to show its sort.
    fn sorted(&mut self, expression: &Expression) -> Written {
        self.admit(written_size(expression))?;
        self.put(&self.printer().print_sorted(expression))
    }

    /// A name that shadows nothing, until the enclosing [`File::scoped`] ends.
    fn bind(&mut self, wanted: &str, otherwise: &str) -> Name {
        let wanted = if wanted.is_empty() || wanted == "_" { otherwise } else { wanted };
        let name = self.taken.take(wanted);
        self.bound.push((wanted.into(), name.clone()));
        name
    }

    fn bind_variable(&mut self, wanted: &str) -> Name {
        let name = self.bind(wanted, "x");
        self.variables.push(name.clone());
        name
    }

    fn bind_hypothesis(&mut self, wanted: &str) -> Name {
        let name = self.bind(wanted, "h");
        self.hypotheses.push(name.clone());
        name
    }

    fn scoped(&mut self, write: impl FnOnce(&mut Self) -> Written) -> Written {
        let (variables, hypotheses, bound) = (self.variables.len(), self.hypotheses.len(), self.bound.len());
        write(self)?;
        self.variables.truncate(variables);
        self.hypotheses.truncate(hypotheses);
        self.bound.drain(bound..).for_each(|(wanted, name)| self.taken.release(&wanted, &name));
        Ok(())
    }
}
