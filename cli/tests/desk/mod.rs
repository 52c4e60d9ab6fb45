//! An empty folder in which to run the command.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

pub struct Desk {
    folder: TempDir,
    subcommand: &'static str,
}

impl Desk {
    /// `subcommand`, which may be empty, goes before all arguments.
    pub fn running(subcommand: &'static str) -> Self {
        Self { folder: TempDir::new().unwrap(), subcommand }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The desk's file `simulator` stands in for ns-3, so that no test builds the module.
    pub fn program(&self, name: &str) -> Command {
        let mut command = Command::new(name);
        command.current_dir(self.folder.path()).env("MANET_BENCHMARK", self.path("simulator"));
        command
    }

    /// The arguments are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_manet"));
        command.args(shlex::split(&format!("{} {arguments}", self.subcommand)).unwrap());
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// Returns what it printed.
    #[track_caller]
    pub fn succeed(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// It must fail, and say each of these.
    #[track_caller]
    pub fn refuse(&self, arguments: &str, expected: &[&str]) {
        let output = self.run(arguments);
        let errors = String::from_utf8_lossy(&output.stderr);
        let is_from_clap = errors.contains("try '--help'");
        assert_eq!(
            output.status.code(),
            Some(if is_from_clap { 2 } else { 1 }),
            "{arguments}: {errors}"
        );
        for part in expected {
            assert!(errors.contains(part), "{part:?} is not in: {errors}");
        }
    }
}
