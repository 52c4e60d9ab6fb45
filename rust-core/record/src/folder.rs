//! The folder into which a host records, with a file for each node.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use manet_core::Router;

use crate::{Recorder, Start};

/// A recording that could not be written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot record to {}: {cause}", .path.display())]
pub struct WriteError {
    path: PathBuf,
    cause: String,
}

/// Where recordings go. Its clones know of each other's failures.
#[derive(Clone, Debug)]
pub struct Folder {
    path: PathBuf,
    failure: Arc<OnceLock<WriteError>>,
}

impl Folder {
    /// Makes the folder, unless it exists.
    pub fn create(path: impl Into<PathBuf>) -> Result<Self, WriteError> {
        let path = path.into();
        match fs::create_dir_all(&path) {
            Ok(()) => Ok(Self { path, failure: Arc::default() }),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                Err(WriteError { path, cause: "it is a file, and must be a folder".into() })
            }
            Err(error) => Err(WriteError { path, cause: error.to_string() }),
        }
    }

    /// The file of a node's latest life, such as `node-3.rec`.
    pub fn file(&self, node: u64) -> PathBuf {
        self.path.join(format!("node-{node}.rec"))
    }

    /// Records a router that has had no input yet. A file that has the name already is kept as
    /// `node-3.1.rec`, or under the next free number. A failure shows in [`check`](Self::check).
    pub fn record(&self, node: u64, start: Start, router: Box<dyn Router>) -> Box<dyn Router> {
        let (path, failure) = (self.file(node), self.failure.clone());
        let file = create_anew(&path);
        let complain = move |error: io::Error| {
            failure.get_or_init(|| WriteError { path, cause: error.to_string() });
        };
        match file {
            Ok(file) => Box::new(Recorder::new(router, start, file, complain)),
            Err(error) => {
                complain(error);
                router
            }
        }
    }

    /// Fails if any of the recordings could not be made or has been cut short.
    pub fn check(&self) -> Result<(), WriteError> {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }
}

fn create_anew(path: &Path) -> io::Result<File> {
    let is_taken = |path: &Path| path.symlink_metadata().is_ok();
    if is_taken(path) {
        let mut names = (1u32..).map(|number| path.with_extension(format!("{number}.rec")));
        fs::rename(path, names.find(|name| !is_taken(name)).ok_or(ErrorKind::AlreadyExists)?)?;
    }
    File::create_new(path)
}
