//! `program [dmr|fm|mixed] [listing]`: prints where a program's instructions go, or lists them.

use c6k_hdl::program::Mode;

fn main() {
    let asked = |word: &str| std::env::args().any(|argument| argument.eq_ignore_ascii_case(word));
    let mode = Mode::ALL
        .into_iter()
        .find(|mode| asked(&format!("{mode:?}")));
    let program = mode.unwrap_or(Mode::Dmr).program();
    if asked("listing") {
        print!("{}", program.listing());
        return;
    }
    for (function, size) in program.sizes() {
        println!("{size:5} {function}");
    }
    println!(
        "{:5} in all; data ends at {:03X}",
        program.code.len(),
        program.data.len()
    );
}
