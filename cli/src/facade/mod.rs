//! The interface for Rust programs. It hides the internal crates, which may change.

mod answer;
mod call;
mod error;

use std::path::Path;
use std::sync::Arc;

use hae_elab::Source;
use hae_session::call::Request;
use hae_session::{Checker, Failure, Host, Limits, Session};

pub use self::answer::{Answer, ChangeOfMind, Fact, Round, State};
pub use self::call::Call;
pub use self::error::{Diagnostic, Error};
use crate::Logic;
use crate::disk::{self, DEFAULT_MAX_FILE_SIZE};

/// The host of a text that has no files around it.
struct Alone;

impl Host for Alone {}

/// The host of a file.
struct Disk;

impl Host for Disk {
    fn import(&self, importer: &Source, path: &str) -> Result<Source, Failure> {
        let source = disk::import(&disk::resolve(importer, path), DEFAULT_MAX_FILE_SIZE);
        source.map_err(|error| Failure::call("cannot-read", error.to_string()))
    }
}

/// Checks a source text, which may import the standard library but no file.
///
/// ```
/// assert!(hae::check("theorem right : 1 + 1 = 2 := refl;").is_ok());
///
/// let Err(hae::Error::Rejected(errors)) = hae::check("\ntheorem wrong : 1 + 1 = 3 := refl;") else { panic!() };
/// assert_eq!((errors.len(), errors[0].line), (1, 2));
/// ```
pub fn check(source: &str) -> Result<Module, Error> {
    if u32::try_from(source.len()).is_err() {
        return Err(Error::Limit("a source text must be under 4 GiB".to_owned()));
    }
    Module::of(Source::new("<source>", source), &Alone)
}

/// Checks a file, with the files that it imports.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("ten.hae"), "def ten := 10;")?;
/// std::fs::write(folder.path().join("main.hae"), "import \"ten.hae\"; theorem even : ten % 2 = 0 := refl;")?;
/// assert_eq!(hae::check_file(folder.path().join("main.hae"))?.theorems().count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check_file(path: impl AsRef<Path>) -> Result<Module, Error> {
    let source = disk::import(path.as_ref(), DEFAULT_MAX_FILE_SIZE);
    let source = source.map_err(|error| Error::Unreadable(path.as_ref().to_owned(), error))?;
    Module::of(source, &Disk)
}

/// A source text of which the kernel has accepted every declaration. Cloning it is cheap.
#[derive(Clone)]
pub struct Module(Arc<hae_elab::Module>);

impl Module {
    fn of(source: Source, host: &dyn Host) -> Result<Self, Error> {
        Ok(Self(Checker::new(Limits::default().of_checker()).check(source, host).accepted(host)?))
    }

    /// The places in the text and its imports that may not mean what they seem to.
    ///
    /// ```
    /// let module = hae::check("theorem t : forall x. let x := x + 1 in x = x + 1 := fun x => refl;")?;
    /// assert_eq!(module.warnings().len(), 1);
    /// assert!(module.warnings()[0].to_string().contains(" warning["));
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.0.warnings().iter().map(|warning| Diagnostic::warning(&warning.into())).collect()
    }

    /// The text's own theorems, in order.
    ///
    /// ```
    /// let module = hae::check("theorem same : forall n. n = n := fun n => refl;")?;
    /// let listed: Vec<_> = module.theorems().map(|it| format!("{} : {}", it.name(), it.statement())).collect();
    /// assert_eq!(listed, ["same : forall n. n = n"]);
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn theorems(&self) -> impl Iterator<Item = Theorem<'_>> {
        self.0.theorems().map(|(_, checked)| Theorem { module: &self.0, checked })
    }

    /// The theorem that `name` or `stem::name` means at the end of the text. It may be an imported one.
    pub fn theorem(&self, name: &str) -> Result<Theorem<'_>, Error> {
        let checked = self.0.lookup(name).map_err(Failure::from)?.theorem();
        Ok(Theorem {
            module: &self.0,
            checked: checked.ok_or_else(|| Error::Call(format!("`{name}` is not a theorem")))?,
        })
    }
}

/// A theorem of a [`Module`].
#[derive(Clone, Copy)]
pub struct Theorem<'m> {
    module: &'m Arc<hae_elab::Module>,
    checked: &'m hae_kernel::Theorem,
}

impl<'m> Theorem<'m> {
    /// The name that it is declared with.
    pub fn name(&self) -> &'m str {
        self.checked.name()
    }

    /// The statement, in `.hae` syntax.
    pub fn statement(&self) -> String {
        self.session(&Alone).print(self.checked.statement())
    }

    /// Whether its proof uses the excluded middle, directly or through another theorem.
    pub fn uses_em(&self) -> bool {
        self.checked.uses_excluded_middle()
    }

    /// The weakest logic that has its proof, and those of the theorems which it rests on.
    pub fn logic(&self) -> Logic {
        self.checked.logic()
    }

    /// A source text that proves the same theorem with no `em`. The statement must be concrete.
    ///
    /// ```
    /// let module = hae::check(
    ///     "param f(Nat): Nat;
    ///      classical theorem t : exists x. f(x) = 0 -> f(x + 1) = 0 := cases em(exists x. forall y. f(x + y) = 0) {
    ///        left(never) => { have (y, other) := never(0); (0 + y, fun zero => absurd(other(zero))) },
    ///        right(x, zeros) => (x, fun _ => zeros(1)),
    ///      };",
    /// )?;
    /// assert_eq!(module.theorem("t")?.logic(), hae::Logic::Peano);
    /// let constructive = hae::check(&module.theorem("t")?.translate()?)?;
    /// assert_eq!(constructive.theorem("t")?.logic(), hae::Logic::Heyting);
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn translate(&self) -> Result<String, Error> {
        Ok(self.session(&Alone).translation(self.checked, DEFAULT_MAX_FILE_SIZE)?)
    }

    /// The realizer, as a listing of typed terms of System T′. That of a classical theorem is its translation's.
    ///
    /// ```
    /// let module = hae::check("theorem above : forall n. exists m. m = n + 7 := fun n => (n + 7, refl);")?;
    /// assert!(module.theorem("above")?.extract()?.contains("n + 7"));
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn extract(&self) -> Result<String, Error> {
        let session = self.session(&Alone);
        Ok(session.extract_term(&session.at_its_sorts(self.request())?, None, true)?.text)
    }

    /// Starts a call of the realizer, to which arguments and parameters are then given.
    pub fn call(&self) -> Call<'m> {
        Call::new(*self)
    }

    fn session<'h>(&self, host: &'h dyn Host) -> Session<'h> {
        Session { module: self.module.clone(), limits: Limits::default(), host }
    }

    fn request(&self) -> Request {
        Request::new(self.checked.clone())
    }
}
