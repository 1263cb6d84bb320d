//! The outside programs, and the folder that they work in.

use std::io::ErrorKind;
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::Error;

#[derive(Clone, Copy)]
pub struct Tool {
    pub name: &'static str,
    package: &'static str,
}

pub const YOSYS: Tool = Tool::new("yosys", "yosys");
pub const NEXTPNR: Tool = Tool::new("nextpnr-ice40", "nextpnr-ice40");
pub const ICEPACK: Tool = Tool::new("icepack", "fpga-icestorm");
pub const ICEPROG: Tool = Tool::new("iceprog", "fpga-icestorm");
pub const OPEN_FPGA_LOADER: Tool = Tool::new("openFPGALoader", "openfpgaloader");

impl Tool {
    const fn new(name: &'static str, package: &'static str) -> Self {
        Self { name, package }
    }

    /// Fails if the program is not on the path.
    pub fn require(self) -> Result<(), Error> {
        let path = env::var_os("PATH").unwrap_or_default();
        let file = format!("{}{}", self.name, env::consts::EXE_SUFFIX);
        let found = env::split_paths(&path).any(|folder| folder.join(&file).is_file());
        found.then_some(()).ok_or(self.missing())
    }

    pub fn failed(self, reason: impl ToString) -> Error {
        Error::ToolFailed {
            tool: self.name,
            reason: reason.to_string(),
        }
    }

    fn missing(self) -> Error {
        Error::MissingTool {
            tool: self.name,
            package: self.package,
        }
    }
}

/// A temporary folder. The tools see only relative names, so its path cannot change their results.
pub struct Workspace(tempfile::TempDir);

impl Workspace {
    pub fn new() -> Result<Self, Error> {
        tempfile::tempdir().map(Self).map_err(Error::Scratch)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<(), Error> {
        fs::write(self.0.path().join(name), contents).map_err(Error::Scratch)
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        fs::read(self.0.path().join(name)).map_err(Error::Scratch)
    }

    /// Runs a tool to its end and returns all that it printed.
    pub fn run(&self, tool: Tool, arguments: &[&str]) -> Result<String, Error> {
        let output = Command::new(tool.name)
            .args(arguments)
            .current_dir(&self.0)
            .stdin(Stdio::null())
            .output()
            .map_err(|error| match error.kind() {
                ErrorKind::NotFound => tool.missing(),
                _ => tool.failed(error),
            })?;
        let printed =
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        if output.status.success() {
            return Ok(printed);
        }
        Err(match complaint(&printed) {
            Some(line) => tool.failed(line),
            None => tool.failed(output.status),
        })
    }
}

/// The line of a failed tool's output that is most likely to name the cause.
fn complaint(printed: &str) -> Option<&str> {
    let mut lines = printed.split(['\n', '\r']).map(str::trim);
    let names_a_cause = |line: &&str| {
        let line = line.to_lowercase();
        ["error", "unable", "can't", "fail", "difference"]
            .iter()
            .any(|word| line.contains(word))
    };
    (lines.clone().find(names_a_cause)).or_else(|| lines.rfind(|line| !line.is_empty()))
}
