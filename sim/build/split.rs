//! Gives each combinational signal an `always` block of its own.
//!
//! rust-hdl emits one block for a whole module. Verilator schedules by block, so it sees loops
//! between modules where there are none, and works out SPI logic at every core clock. Split up,
//! the same statements simulate much faster.

const OPENING: &str = "always @(*) begin";

/// The same design. A block whose order of statements might matter is left whole.
pub fn split_blocks(verilog: &str) -> String {
    let mut output = Vec::new();
    let mut lines = verilog.lines();
    while let Some(opening) = lines.next() {
        let Some(indent) = opening.strip_suffix(OPENING) else {
            output.push(opening);
            continue;
        };
        let is_inside = |line: &&str| line.strip_prefix(indent) != Some("end");
        let body: Vec<&str> = lines.by_ref().take_while(is_inside).collect();
        for group in groups_of(&body) {
            let belongs = |line: &&str| target_of(line).is_none_or(|name| group.contains(&name));
            output.push(opening);
            output.extend(body.iter().copied().filter(belongs));
            output.push("end");
        }
    }
    output.join("\n")
}

/// The signals that a block assigns, in groups that can be worked out apart.
fn groups_of<'a>(body: &[&'a str]) -> Vec<Vec<&'a str>> {
    let mut signals: Vec<&str> = body.iter().filter_map(|line| target_of(line)).collect();
    signals.sort_unstable();
    signals.dedup();
    let is_read_early = |signal: &&str| {
        let last_assignment = body
            .iter()
            .rposition(|line| target_of(line) == Some(signal));
        body[..=last_assignment.unwrap_or(0)].iter().any(|line| {
            let mentions = line.split(|c| !is_in_name(c)).filter(|word| word == signal);
            mentions.count() > usize::from(target_of(line) == Some(signal))
        })
    };
    if signals.iter().any(is_read_early) {
        vec![signals]
    } else {
        signals.into_iter().map(|signal| vec![signal]).collect()
    }
}

/// The signal that a line assigns, in whole or in part.
fn target_of(line: &str) -> Option<&str> {
    let (left, _) = line.trim().split_once(" = ")?;
    left.split(|c| !is_in_name(c)).next()
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '$'
}
