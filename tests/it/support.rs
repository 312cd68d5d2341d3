//! Scratch projects, and runs of the real binary in them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;
use xstitch::platform::RealPath;
use xstitch::{Engine, Occurrence, Options};

pub const BINARY: &str = env!("CARGO_BIN_EXE_xstitch");

/// A project folder with a cache folder of its own beside it.
pub struct Project {
    scratch: TempDir,
}

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let project = Project { scratch: TempDir::new().unwrap() };
        fs::create_dir(project.root()).unwrap();
        files.iter().for_each(|(path, text)| project.write(path, text));
        project
    }

    pub fn root(&self) -> PathBuf {
        self.outside("project")
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.root().join(path)
    }

    /// A path beside the project.
    pub fn outside(&self, name: &str) -> PathBuf {
        self.scratch.path().real_path().unwrap().join(name)
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    /// An engine on the project's index, which outlives it.
    pub fn engine(&self) -> Engine {
        Engine::open(self.root(), Options::new().index_file(self.outside("index.db"))).unwrap()
    }

    /// An engine that starts from nothing.
    pub fn fresh_engine(&self) -> Engine {
        Engine::open(self.root(), Options::new().in_memory()).unwrap()
    }

    /// The binary, to be run in the project's root.
    pub fn command(&self, arguments: &[&str]) -> Command {
        self.program(BINARY, arguments)
    }

    /// A shell with the binary on its path.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Command {
        let folder = Path::new(BINARY).parent().unwrap().display();
        let mut shell = self.program("sh", &["-c", script]);
        shell.env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
        shell
    }

    fn program(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.root()).env("XDG_CACHE_HOME", self.outside("cache"));
        command.env("XDG_CONFIG_HOME", self.outside("config"));
        for variable in ["XSTITCH_DB", "XSTITCH_LANGUAGES", "NO_COLOR", "CLICOLOR_FORCE", "ERL_LIBS"] {
            command.env_remove(variable);
        }
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run { status: output.status.code().unwrap_or(-1), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    /// The objects that `--format json` printed.
    pub fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The `file:line:col` that starts each line of text output.
    pub fn places(&self) -> Vec<&str> {
        self.stdout.lines().map(|line| line.split(": ").next().unwrap()).collect()
    }

    /// A counter that `--stats` printed.
    pub fn stat(&self, name: &str) -> u64 {
        let stats: Value =
            serde_json::from_str(self.stderr.lines().rfind(|line| line.starts_with('{')).unwrap()).unwrap();
        stats[name].as_u64().unwrap()
    }
}

/// `file:line:col` of each occurrence.
pub fn places(found: &[Occurrence]) -> Vec<String> {
    found.iter().map(|place| place.target().to_string()).collect()
}

/// Every file under `folder`, sorted.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = ignore::WalkBuilder::new(folder).standard_filters(false).sort_by_file_name(Ord::cmp).build();
    entries.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file()).collect()
}

/// Without the nearest matches that `def` gives for a name that resolves to nothing.
pub fn certain(mut found: Vec<Occurrence>) -> Vec<Occurrence> {
    found.retain(|place| place.class != xstitch::Class::Fuzzy);
    found
}
