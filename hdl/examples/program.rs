//! Prints where the sequencer's instructions go, or with `listing`, the instructions themselves.

fn main() {
    let program = c6k_hdl::program::program();
    if std::env::args().nth(1).as_deref() == Some("listing") {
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
