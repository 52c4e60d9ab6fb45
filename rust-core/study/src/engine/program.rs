//! A simulator that makes each run in a process of its own.

use std::env;
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, bail};

use crate::launch::{self, Task};
use crate::measures::Totals;
use crate::plan::{Job, PLUGIN, RECORD};
use crate::plugin;

/// How many of a failed run's last lines are kept.
const LAST_LINES: usize = 12;
const TUNABLES: &str = "GLIBC_TUNABLES";

/// It takes a job's arguments, prints each percent that it has done, and then a line of totals.
pub struct Program {
    pub path: PathBuf,
    /// What precedes those arguments.
    subcommand: Option<&'static str>,
}

impl Program {
    pub fn new(path: PathBuf, subcommand: Option<&'static str>) -> Result<Self> {
        Ok(Self { path: std::path::absolute(path)?, subcommand })
    }

    /// The libraries go straight into the environment. With `--plugin` the simulator would start
    /// twice, which would count in its CPU time.
    fn command(&self, arguments: &[String]) -> Result<Command> {
        let (mut command, (plugins, arguments)) = (Command::new(&self.path), split(arguments));
        plugin::offer(&mut command, plugins.into_iter().map(Path::new))?;
        // These would change a run behind the study's back.
        command.env_remove("NS_ATTRIBUTE_DEFAULT").env_remove("NS_GLOBAL_VALUE");
        command.env_remove("NS_LOG").args(self.subcommand).args(arguments);
        // A run of many nodes reads memory all over. With huge pages it takes a fifth less time.
        if self.subcommand.is_some() && env::var_os(TUNABLES).is_none() {
            command.env(TUNABLES, "glibc.malloc.hugetlb=1");
        }
        // With this it also ends by itself if simulated time stands still.
        command.arg("--progress=1");
        Ok(command)
    }

    /// Lets it start a protocol on an idle pair of nodes, and returns its reason if it refuses the settings.
    pub fn refusal(&self, protocol: &[String]) -> Result<Option<String>> {
        let settings = protocol.iter().filter(|word| !word.starts_with(RECORD));
        let mut command = self.command(&Vec::from_iter(settings.cloned()))?;
        command.args(["--nodes=2", "--flows=0", "--warmup=0", "--duration=0.1"]);
        let output = launch::guarded(Task::Tool, command)?.output()?;
        let errors = String::from_utf8_lossy(&output.stderr);
        let reason = errors.lines().find(|line| !line.is_empty()).unwrap_or_default();
        Ok((!output.status.success()).then(|| reason.trim_start_matches("error: ").into()))
    }

    pub fn run(&self, job: &Job, folder: &Path, advance: &mut dyn FnMut()) -> Result<Totals> {
        let mut errors = tempfile::tempfile_in(folder)?;
        let mut command = self.command(&job.0)?;
        command.current_dir(folder);
        let mut command = launch::guarded(Task::Simulation, command)?;
        let mut child = command.stdout(Stdio::piped()).stderr(errors.try_clone()?).spawn()?;
        let mut last = String::new();
        for line in child.stdout.take().into_iter().flat_map(|out| BufReader::new(out).split(b'\n'))
        {
            last = String::from_utf8_lossy(&line?).into();
            if last.ends_with('%') {
                advance();
            }
        }
        let status = child.wait()?;
        match parse(&last) {
            Some(totals) if status.success() => Ok(totals),
            _ => {
                let mut text = Vec::new();
                errors.rewind().and_then(|()| errors.read_to_end(&mut text))?;
                let text = String::from_utf8_lossy(&text);
                let lines = Vec::from_iter(text.lines());
                let tail = lines[lines.len().saturating_sub(LAST_LINES)..].join("\n");
                bail!("it gave no result ({status})\n{tail}")
            }
        }
    }

    pub fn command_line(&self, job: &Job, folder: &Path) -> Result<String> {
        let (folder, program) = (folder.to_string_lossy(), self.path.to_string_lossy());
        let words =
            [&*program].into_iter().chain(self.subcommand).chain(job.0.iter().map(String::as_str));
        Ok(format!("cd {} && {}", shlex::try_quote(&folder)?, shlex::try_join(words)?))
    }
}

/// A job's libraries, each once, and its other arguments.
fn split(arguments: &[String]) -> (Vec<&str>, Vec<&str>) {
    let mut plugins = Vec::from_iter(arguments.iter().filter_map(|word| word.strip_prefix(PLUGIN)));
    plugins.dedup();
    (
        plugins,
        arguments.iter().map(String::as_str).filter(|word| !word.starts_with(PLUGIN)).collect(),
    )
}

fn parse(line: &str) -> Option<Totals> {
    let total = |word: &str| {
        let (name, value) = word.split_once('=')?;
        Some((name.into(), value.parse().ok().filter(|value: &f64| value.is_finite())?))
    };
    line.split(' ').map(total).collect::<Option<Totals>>().filter(|all| all.contains_key("sent"))
}
