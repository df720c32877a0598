//! The library is embedded in the binary, and an editor opens only files. So the server keeps a copy on disk.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};
use std::{fs, io};

use hae_elab::{Module, Source, library};
use hae_stdlib::MODULES;

use super::protocol::{Answer, refusal};
use crate::shell::files;

/// Each version of the library has a folder of its own.
static FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let mut digest = DefaultHasher::new();
    MODULES.iter().for_each(|module| (module.name, module.text).hash(&mut digest));
    Some(files::user_folder("XDG_CACHE_HOME", ".cache")?.join(format!("library-{:016x}", digest.finish())).join("std"))
});

/// The path of the copy, if the source is the library's. It is written now if it is not there.
pub fn copy_of(source: &Source) -> Answer<Option<PathBuf>> {
    let Some(module) = library().iter().find(|module| module.source().identity == source.identity) else {
        return Ok(None);
    };
    let failure = |cause: String| refusal(format!("cannot copy the library to `$XDG_CACHE_HOME` to show it: {cause}"));
    let folder = FOLDER.as_ref().ok_or_else(|| failure("there is no home folder".into()))?;
    let path = folder.join(module.qualifier()).with_extension("hae");
    if !fs::read(&path).is_ok_and(|bytes| bytes == source.text.as_bytes()) {
        write(folder, &path, &source.text).map_err(|error| failure(error.to_string()))?;
    }
    Ok(Some(path))
}

/// Another server may be reading the file, so it appears in one step. Editing it would change nothing, so it is read-only.
fn write(folder: &Path, path: &Path, text: &str) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let file = tempfile::NamedTempFile::new_in(folder)?;
    fs::write(&file, text)?;
    let mut permissions = file.as_file().metadata()?.permissions();
    permissions.set_readonly(true);
    file.as_file().set_permissions(permissions)?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

/// The module of which the source is the unchanged copy.
pub fn original(source: &Source) -> Option<Arc<Module>> {
    let folder = Path::new(&source.identity).parent().filter(|folder| folder.ends_with("std"))?;
    let is_copy = fs::canonicalize(FOLDER.as_ref()?).is_ok_and(|copies| copies == folder);
    library().iter().find(|module| is_copy && module.source().text == source.text).cloned()
}
