//! Results on disk, each in a file named after everything that it depends on.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::exploration::FORMAT_VERSION;

/// A folder of results. Several runs may share it at once.
#[derive(Debug)]
pub struct Cache {
    folder: PathBuf,
    /// The hash of the running program, since two builds of one version can give different hardware.
    build: String,
}

#[derive(Serialize, Deserialize)]
struct Entry<T> {
    format_version: u32,
    key: String,
    result: T,
}

impl Cache {
    /// Makes the folder, and fails now if it cannot be written rather than after the first point.
    pub fn open(folder: &Path) -> Result<Self, String> {
        let mut hash = Sha256::new();
        std::env::current_exe()
            .and_then(|program| io::copy(&mut File::open(program)?, &mut hash))
            .map_err(|error| format!("cannot read cordicc's own file, which cached results are tied to: {error}"))?;
        let cache = Self { folder: folder.into(), build: format!("{:x}", hash.finalize()) };
        let trial = fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
        trial.map_err(|error| cache.unwritable(&error))?;
        Ok(cache)
    }

    pub(crate) fn key(&self, parts: &[&str]) -> String {
        let mut hash = Sha256::new_with_prefix(&self.build);
        for part in parts {
            hash.update((part.len() as u64).to_le_bytes());
            hash.update(part);
        }
        format!("{:x}", hash.finalize())
    }

    /// The result, if there is one. An error tells of a damaged file.
    pub(crate) fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>, String> {
        let path = self.path(key);
        let cause = match fs::read(&path).map(|bytes| serde_json::from_slice::<Entry<T>>(&bytes)) {
            Ok(Ok(entry)) if entry.format_version == FORMAT_VERSION && entry.key == key => {
                return Ok(Some(entry.result));
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Ok(Ok(_)) => "it holds another result".into(),
            Ok(Err(error)) => error.to_string(),
            Err(error) => error.to_string(),
        };
        Err(format!("the cached result `{}` is damaged ({cause}), so it is computed again", path.display()))
    }

    /// The file appears whole or not at all, wherever the run is interrupted.
    pub(crate) fn put<T: Serialize>(&self, key: &str, result: &T) -> Result<(), String> {
        let write = || {
            let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
            file.write_all(&serde_json::to_vec(&Entry { format_version: FORMAT_VERSION, key: key.into(), result })?)?;
            file.persist(self.path(key)).map(drop).map_err(|error| error.error)
        };
        write().map_err(|error| self.unwritable(&error))
    }

    fn path(&self, key: &str) -> PathBuf {
        self.folder.join(format!("{key}.json"))
    }

    fn unwritable(&self, error: &io::Error) -> String {
        let help = "help: delete it if it is in the way, or choose another folder with `-o`";
        format!("cannot write to `{}`: {}\n{help}", self.folder.display(), error.kind())
    }
}
