//! Runs yosys, or takes its netlist from an earlier run on the same Verilog.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};

use c6k_hdl::board::synthesis_script;

use crate::Error;
use crate::tool::{Workspace, YOSYS};

/// Names a folder to keep netlists in, so that the two revisions of the Cu share their synthesis.
const FOLDER_VARIABLE: &str = "C6K_NETLISTS";

/// Turns one module of the workspace's `top.v` into `top.json`.
pub fn synthesise(workspace: &Workspace, module: &str) -> Result<(), Error> {
    let folder = std::env::var_os(FOLDER_VARIABLE).filter(|folder| !folder.is_empty());
    let script = synthesis_script(module);
    match folder {
        Some(folder) => synthesise_once(workspace, &script, &PathBuf::from(folder)),
        None => run_yosys(workspace, &script),
    }
}

fn run_yosys(workspace: &Workspace, script: &str) -> Result<(), Error> {
    workspace.run(YOSYS, &["-q", "-p", script]).map(drop)
}

fn synthesise_once(workspace: &Workspace, script: &str, folder: &Path) -> Result<(), Error> {
    let mut recipe = DefaultHasher::new();
    let (yosys, verilog) = (workspace.find(YOSYS)?.version, workspace.read("top.v")?);
    (yosys, script, verilog).hash(&mut recipe);
    let kept = folder.join(format!("{:016x}.json", recipe.finish()));
    let unusable = |error: io::Error| {
        let cause = format!("{FOLDER_VARIABLE} is {folder:?}: {error}");
        Error::Scratch(io::Error::new(error.kind(), cause))
    };
    // A build of the other revision that starts meanwhile waits here for this netlist.
    let turn = fs::create_dir_all(folder).and_then(|()| File::create(kept.with_extension("lock")));
    let turn = turn.map_err(unusable)?;
    turn.lock().map_err(unusable)?;
    if let Ok(netlist) = fs::read(&kept) {
        return workspace.write("top.json", netlist);
    }
    run_yosys(workspace, script)?;
    // Renamed, so that an interrupted build leaves no half of a netlist.
    let partial = kept.with_extension("partial");
    fs::write(&partial, workspace.read("top.json")?).map_err(unusable)?;
    fs::rename(partial, kept).map_err(unusable)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kept_netlist_serves_only_the_same_verilog() {
        let folder = tempfile::tempdir().unwrap();
        let netlist_of = |logic: &str| {
            let workspace = Workspace::new().unwrap();
            let verilog = format!("module top(input a, output y); assign y = {logic}; endmodule");
            workspace.write("top.v", verilog).unwrap();
            synthesise_once(&workspace, &synthesis_script("top"), folder.path()).unwrap();
            String::from_utf8(workspace.read("top.json").unwrap()).unwrap()
        };
        assert!(netlist_of("a").contains("modules"));
        for file in folder.path().read_dir().unwrap() {
            fs::write(file.unwrap().path(), "kept").unwrap();
        }
        assert_eq!(netlist_of("a"), "kept");
        assert!(netlist_of("!a").contains("modules"));
    }
}
