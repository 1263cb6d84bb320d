//! The build script's rearrangement of the Verilog.

#[path = "../build/untangle.rs"]
mod untangle;

/// The statements of each block, after splitting one with these.
fn blocks_after_splitting(statements: &[&str]) -> Vec<String> {
    let verilog = format!("always @(*) begin\n  {}\nend", statements.join("\n  "));
    let split = untangle::split_blocks(&verilog);
    let blocks = split.split("always @(*) begin").skip(1);
    let words = blocks.map(|block| block.split_whitespace().collect::<Vec<_>>());
    words
        .map(|words| words[..words.len() - 1].join(" "))
        .collect()
}

#[test]
fn each_signal_keeps_its_own_assignments_and_every_condition() {
    let statements = [
        "a = x;",
        "b$d = 0;",
        "if (a == y) begin",
        "b$d[1] = a;",
        "end",
    ];
    let expected = [
        "a = x; if (a == y) begin end",
        "b$d = 0; if (a == y) begin b$d[1] = a; end",
    ];
    assert_eq!(blocks_after_splitting(&statements), expected);
}

#[test]
fn a_block_that_reads_a_signal_before_its_last_assignment_stays_whole() {
    for statements in [
        ["a = x;", "b = a;", "a = y;"],
        ["b = x;", "a = b;", "b = ~b;"],
    ] {
        assert_eq!(blocks_after_splitting(&statements), [statements.join(" ")]);
    }
}

#[test]
fn a_separated_field_has_a_twin_wherever_its_record_goes() {
    let changes = [
        ("module m(clock,bus);", "module m(bus$field,clock,bus);"),
        (
            "reg [7:0] m$bus;",
            "reg [7:0] m$bus$field;\nreg [7:0] m$bus;",
        ),
        (".bus(m$bus)", ".bus$field(m$bus$field),\n.bus(m$bus)"),
        ("m$bus = bus;", "m$bus$field = bus$field;\nm$bus = bus;"),
        ("bus[0+:2] = a;", "bus$field[0+:2] = a;\nbus[0+:2] = a;"),
        ("bus[2+:6] = b;", "bus[2+:6] = b;"),
        (
            "c = bus[0+:2] ^ bus[2+:6];",
            "c = bus$field[0+:2] ^ bus[2+:6];",
        ),
        ("c = omnibus[0+:2];", "c = omnibus[0+:2];"),
    ];
    for (before, after) in changes {
        assert_eq!(untangle::separate_field(before, "bus", "[0+:2]"), after);
    }
}
