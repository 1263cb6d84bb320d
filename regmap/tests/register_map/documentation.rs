//! `docs/registers.md` and `docs/registers-c5000.md` are generated from the map.
//! `C6K_UPDATE_DOCS=1` rewrites them.

use c6k_regmap::{Access, Field, Page, Personality, Register};

const DOCS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs");

const INTRODUCTION: &str = "\
# Registers

What each register means on an HR_C6000; [registers-c5000.md](registers-c5000.md) has the HR_C5000's.
[compatibility.md](compatibility.md) says which of them act on C6K.
`c6k reg` takes the names, and `c6k_regmap::{reg, field}` has them as constants. Numbers in the first and
reset columns are hex, and reset bytes are in address order.

A U_SPI transfer is a command, an address and data; the address steps up with each byte. In the command,
bit 7 reads, bit 6 makes the address two bytes (low byte first) and bits 2:0 are the page:

| page | holds |
|---|---|
| 0 | C6K's own registers |
| 1 | auxiliary registers |
| 2 | writes TX RAM, reads RX RAM; `c6k_regmap::frame` has their layout |
| 3 | the prompt audio FIFO |
| 4 | main registers |
| 6 | writes RX RAM, reads TX RAM |
";

const C5000_INTRODUCTION: &str = "\
# Registers of the HR_C5000

What each register means on C6K's HR_C5000 image. [c5000.md](c5000.md) has its pages and says how it differs
from the HR_C6000, whose registers are in [registers.md](registers.md). The list goes beyond its manual: it has
the registers that its firmware writes as to an HR_C6000, and that chip's status and tone registers.
";

const GENERATED: &str = "
This page is generated from `regmap/src/table/` by `C6K_UPDATE_DOCS=1 cargo test -p c6k-regmap`.
";

fn access(access: Access) -> &'static str {
    match access {
        Access::ReadWrite => "RW",
        Access::ReadOnly => "R",
        Access::WriteOnly => "W",
    }
}

fn field_row(field: &Field) -> String {
    let bits = match field.width {
        1 => field.shift.to_string(),
        width => format!("{}:{}", field.shift + width - 1, field.shift),
    };
    format!(
        "| | {bits} | {} | {} | | {} |\n",
        field.name,
        access(field.access),
        field.description
    )
}

fn register_rows(chip: Personality, register: Register) -> String {
    let Register {
        address,
        name,
        description,
        ..
    } = register;
    let addresses = match register.bytes {
        1 => format!("{address:02X}"),
        bytes => format!("{address:02X}-{:02X}", address + bytes - 1),
    };
    let reset = match register.reset {
        [first, rest @ ..] if !rest.is_empty() && rest.iter().all(|byte| byte == first) => {
            format!("all {first:02X}")
        }
        bytes => bytes
            .iter()
            .map(|byte| format!("{byte:02X}"))
            .collect::<Vec<_>>()
            .join(" "),
    };
    let access = access(register.access);
    let fields: String = chip.fields(register).map(field_row).collect();
    format!("| {addresses} | | **{name}** | {access} | {reset} | {description} |\n{fields}")
}

fn section(chip: Personality, page: Page) -> String {
    let title = match page {
        Page::Main => "Main registers",
        Page::Auxiliary => "Auxiliary registers",
        Page::Own => "C6K's own registers",
    };
    let rows: String = chip
        .registers()
        .filter(|register| register.page == page)
        .map(|register| register_rows(chip, register))
        .collect();
    let heading = "| address | bits | name | access | reset | meaning |\n|---|---|---|---|---|---|";
    format!(
        "\n## {title} (page {})\n\n{heading}\n{rows}",
        chip.page_number(page)
    )
}

#[test]
fn the_register_reference_is_up_to_date() {
    for (chip, name, introduction) in [
        (Personality::C6000, "registers.md", INTRODUCTION),
        (Personality::C5000, "registers-c5000.md", C5000_INTRODUCTION),
    ] {
        let sections = Page::ALL.map(|page| section(chip, page)).concat();
        let text = [introduction, GENERATED, &sections].concat();
        let path = format!("{DOCS}/{name}");
        if std::env::var_os("C6K_UPDATE_DOCS").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        let on_disk = std::fs::read_to_string(&path).unwrap();
        assert!(
            on_disk.lines().eq(text.lines()),
            "docs/{name} is stale: run C6K_UPDATE_DOCS=1 cargo test -p c6k-regmap"
        );
    }
}
