//! Compiles a rust-hdl design with Verilator and links it into the crate.

use std::path::{Path, PathBuf};
use std::process::{Command, exit};
use std::{env, fs};

const VERILATOR_FLAGS: &[&str] = &[
    "--cc",
    "-O3",
    "--x-assign",
    "0",
    "--x-initial",
    "0",
    "--output-split",
    "0",
    "--top-module",
    "top",
    "-Wno-fatal",
    "-Wno-lint",
    "-Wno-style",
];

/// Builds `verilog` as the C++ class `V<name>`, together with `shim`, which includes `V<name>.h`
/// and gives it a C interface. Does nothing if neither has changed.
pub fn link_model(name: &str, verilog: &str, shim: &str) {
    println!("cargo::rerun-if-changed={shim}");
    let shim_source = fs::read_to_string(shim).expect("the shim is in the repository");
    link_library(name, &[verilog, &shim_source], |folder, build| {
        let source = folder.join(format!("{name}.v"));
        fs::write(&source, verilog).expect("OUT_DIR is writable");
        verilator(
            Command::new("verilator")
                .args(VERILATOR_FLAGS)
                .args(["--prefix", &format!("V{name}"), "--Mdir"])
                .args([folder, &source]),
        );
        build.include(folder);

        // Code that runs once, RAM contents above all, would take most of the time to optimise.
        let start_up = folder.join("start_up.cpp");
        let (start_up_files, files) = (includes_of(folder, true), includes_of(folder, false));
        fs::write(&start_up, start_up_files).expect("OUT_DIR is writable");
        let objects = (build.clone().file(start_up).opt_level(0)).compile_intermediates();

        // In one unit with the shim, the model can be inlined into its loop.
        let unit = folder.join("unit.cpp");
        fs::write(&unit, files + &shim_source).expect("OUT_DIR is writable");
        build.objects(objects).file(unit).opt_level(3);
        build.flag_if_supported("-fno-semantic-interposition");
        // Wide loads of flags that were just stored one by one would stall.
        build.flag("-fno-tree-vectorize");
    });
}

/// Builds the support code that all models share. Call it last: the linker minds the order.
pub fn link_runtime() {
    link_library("verilated", &[], |folder, build| {
        let unit = folder.join("unit.cpp");
        let source = "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n";
        fs::write(&unit, source).expect("OUT_DIR is writable");
        build.file(unit).opt_level(1);
    });
    let apple = env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple");
    let cpp_library = if apple { "c++" } else { "stdc++" };
    println!("cargo::rustc-link-lib={cpp_library}");
}

/// The folder for generated files.
pub fn out_dir() -> PathBuf {
    env::var_os("OUT_DIR").expect("cargo sets OUT_DIR").into()
}

/// Links a static library, and first builds it unless it was last built from the same `sources`.
fn link_library(name: &str, sources: &[&str], add_files: impl FnOnce(&Path, &mut cc::Build)) {
    let folder = out_dir().join(name);
    let version = verilator(Command::new("verilator").arg("--version"));
    let recipe = [&version, include_str!("verilate.rs"), &sources.concat()].concat();
    let stamp = folder.join("recipe");
    if !fs::read_to_string(&stamp).is_ok_and(|last| last == recipe) {
        if folder.exists() {
            fs::remove_dir_all(&folder).expect("OUT_DIR is writable");
        }
        fs::create_dir_all(&folder).expect("OUT_DIR is writable");
        let root = verilator(Command::new("verilator").args(["--getenv", "VERILATOR_ROOT"]));
        let headers = Path::new(root.trim()).join("include");
        let mut build = cc::Build::new();
        build
            .cpp(true)
            .std("c++17")
            .debug(false)
            .warnings(false)
            .cargo_metadata(false)
            .out_dir(&folder)
            .include(headers.join("vltstd"))
            .include(headers);
        add_files(&folder, &mut build);
        build.compile(name);
        fs::write(stamp, recipe).expect("OUT_DIR is writable");
    }
    println!("cargo::rustc-link-search=native={}", folder.display());
    println!("cargo::rustc-link-lib=static={name}");
}

/// An `#include` line for each C++ file in `folder` that Verilator does, or does not, mark as slow.
fn includes_of(folder: &Path, slow: bool) -> String {
    let mut lines: Vec<String> = fs::read_dir(folder)
        .expect("Verilator has written here")
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .filter(|file| file.ends_with(".cpp") && file.ends_with("Slow.cpp") == slow)
        .map(|file| format!("#include \"{file}\"\n"))
        .collect();
    lines.sort();
    lines.concat()
}

/// Runs Verilator and returns what it printed, or ends the build.
fn verilator(command: &mut Command) -> String {
    match command.output() {
        Ok(output) if output.status.success() => String::from_utf8_lossy(&output.stdout).into(),
        Ok(output) => {
            let messages = String::from_utf8_lossy(&output.stderr);
            eprintln!("Verilator failed:\n{messages}");
            exit(1)
        }
        Err(error) => {
            eprintln!("cannot run verilator ({error}): install Verilator 5 or later");
            exit(1)
        }
    }
}
