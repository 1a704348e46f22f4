//! Writes a set of files whole, or not at all.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

/// Writes each `(name, content)` into `folder`, and returns the paths.
///
/// All are written beside their places first and then renamed, so a failure leaves earlier files untouched.
pub fn write_all(folder: &Path, files: &[(String, impl AsRef<[u8]>)]) -> io::Result<Vec<PathBuf>> {
    let failure = |path: &Path, error: io::Error| {
        io::Error::new(error.kind(), format!("cannot write `{}`: {}", path.display(), error.kind()))
    };
    let paths: Vec<PathBuf> = files.iter().map(|(name, _)| folder.join(name)).collect();
    if let Some(path) = paths.iter().find(|path| path.is_dir()) {
        return Err(failure(path, io::ErrorKind::IsADirectory.into()));
    }
    if folder.exists() && !folder.is_dir() {
        return Err(failure(folder, io::ErrorKind::NotADirectory.into()));
    }
    let staging = fs::create_dir_all(folder)
        .and_then(|()| tempfile::Builder::new().prefix(".cordicc-").tempdir_in(folder))
        .map_err(|error| failure(folder, error))?;
    for ((name, content), path) in files.iter().zip(&paths) {
        fs::write(staging.path().join(name), content).map_err(|error| failure(path, error))?;
    }
    for ((name, _), path) in files.iter().zip(&paths) {
        fs::rename(staging.path().join(name), path).map_err(|error| failure(path, error))?;
    }
    Ok(paths)
}
