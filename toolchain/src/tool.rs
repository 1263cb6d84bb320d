//! The outside programs, and the folder that they work in.

use std::ffi::OsString;
use std::path::Path;
use std::process::Stdio;
use std::{env, fs};

use c6k_tools::{Program, Unusable};

use crate::Error;

#[derive(Clone, Copy)]
pub struct Tool {
    pub name: &'static str,
    package: &'static str,
}

pub const YOSYS: Tool = Tool::new("yosys", "yosys");
pub const NEXTPNR: Tool = Tool::new("nextpnr-ice40", "nextpnr-ice40");
pub const ICEPACK: Tool = Tool::new("icepack", "fpga-icestorm");
pub const ICEUNPACK: Tool = Tool::new("iceunpack", "fpga-icestorm");
pub const ICETIME: Tool = Tool::new("icetime", "fpga-icestorm");
pub const ICEPROG: Tool = Tool::new("iceprog", "fpga-icestorm");
pub const OPEN_FPGA_LOADER: Tool = Tool::new("openFPGALoader", "openfpgaloader");

/// What an image cannot be built without, and what measuring one takes.
pub const TO_BUILD: [Tool; 4] = [YOSYS, NEXTPNR, ICEPACK, ICEUNPACK];
pub const TO_MEASURE: [Tool; 2] = [YOSYS, NEXTPNR];

impl Tool {
    pub const fn new(name: &'static str, package: &'static str) -> Self {
        Self { name, package }
    }

    pub fn failed(self, reason: impl ToString) -> Error {
        Error::ToolFailed {
            tool: self.name,
            reason: reason.to_string(),
        }
    }
}

/// A temporary folder. The tools see only relative names, so its path cannot change their results.
pub struct Workspace {
    folder: tempfile::TempDir,
    search_path: OsString,
}

impl Workspace {
    pub fn new() -> Result<Self, Error> {
        Self::with_tools_in(env::var_os("PATH").unwrap_or_default())
    }

    pub fn with_tools_in(search_path: OsString) -> Result<Self, Error> {
        let folder = tempfile::tempdir().map_err(Error::Scratch)?;
        Ok(Self {
            folder,
            search_path,
        })
    }

    /// Fails if a program is not on the path, or is too old.
    pub fn require(&self, tools: &[Tool]) -> Result<(), Error> {
        (tools.iter()).try_for_each(|&tool| self.find(tool).map(drop))
    }

    pub fn find(&self, Tool { name, package }: Tool) -> Result<Program, Error> {
        Program::find_in(&self.search_path, name).map_err(|reason| match reason {
            Unusable::Missing(tool) => Error::MissingTool { tool, package },
            Unusable::Unsuitable(line) => Error::UnsuitableTool(line),
        })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<(), Error> {
        fs::write(self.folder.path().join(name), contents).map_err(Error::Scratch)
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        fs::read(self.folder.path().join(name)).map_err(Error::Scratch)
    }

    /// Runs a tool to its end and returns all that it printed.
    pub fn run(&self, tool: Tool, arguments: &[&str]) -> Result<String, Error> {
        let output = (self.find(tool)?.command())
            .args(arguments)
            .env("PATH", &self.search_path)
            .current_dir(&self.folder)
            .stdin(Stdio::null())
            .output()
            .map_err(|error| tool.failed(error))?;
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
    let first_with = |words: &[&str]| {
        let has_one = |line: &&str| words.iter().any(|word| line.to_lowercase().contains(word));
        lines.clone().find(has_one)
    };
    // Verilator's warnings quote the source, which may have any word.
    (first_with(&["%error"]))
        .or_else(|| first_with(&["error", "unable", "can't", "fail", "difference"]))
        .or_else(|| lines.rfind(|line| !line.is_empty()))
}
