//! Rearranges rust-hdl's Verilog, without changing what it does, so that it simulates faster.
//!
//! Verilator orders logic by whole blocks and whole signals. Where that shows it a loop that is not
//! really there, it works the logic out several times a clock.

const OPENING: &str = "always @(*) begin";

/// Gives each combinational signal an `always` block of its own, where rust-hdl has one for a
/// whole module. A block in which the order of different signals might matter is left whole.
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
        let reads =
            |line: &&str| target_of(line) != Some(signal) && words(line).any(|w| w == *signal);
        body[..last_assignment.unwrap_or(0)].iter().any(reads)
    };
    if signals.iter().any(is_read_early) {
        vec![signals]
    } else {
        signals.into_iter().map(|signal| vec![signal]).collect()
    }
}

/// Gives one field of a packed record wires of its own, which all who read that field then use.
///
/// `record` is the name of the record's ports, and `field` is the slice as rust-hdl writes it.
pub fn separate_field(verilog: &str, record: &str, field: &str) -> String {
    let is_record = |word: &str| word.rsplit('$').next() == Some(record);
    let twin_of = |line: &str| -> String {
        let rename = |piece: &str| match piece.trim_end_matches(|c| !is_in_name(c)) {
            word if is_record(word) => format!("{word}$field{}", &piece[word.len()..]),
            _ => piece.to_owned(),
        };
        line.split_inclusive(|c| !is_in_name(c))
            .map(rename)
            .collect()
    };
    let (slice, twin_slice) = (format!("{record}{field}"), format!("{record}$field{field}"));
    let mut output = Vec::new();
    for line in verilog.lines() {
        let first_word = words(line).next();
        if !words(line).any(is_record) {
            output.push(line.to_owned());
        } else if first_word == Some("module") {
            output.push(line.replacen('(', &format!("({record}$field,"), 1));
        } else if line.trim_start().starts_with('.') {
            output.push(twin_of(line.trim_end_matches(',')) + ",");
            output.push(line.to_owned());
        } else if matches!(first_word, Some("input" | "output" | "reg" | "wire")) {
            output.extend([twin_of(line), line.to_owned()]);
        } else if target_of(line).is_some_and(is_record) {
            let sets_another_field = line
                .split_once(" = ")
                .is_some_and(|(left, _)| left.contains('[') && !left.ends_with(field));
            output.extend((!sets_another_field).then(|| twin_of(line)));
            output.push(line.to_owned());
        } else {
            output.push(line.replace(&slice, &twin_slice));
        }
    }
    output.join("\n")
}

/// The signal that a line assigns, in whole or in part.
fn target_of(line: &str) -> Option<&str> {
    words(line.split_once(" = ")?.0).next()
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c| !is_in_name(c))
        .filter(|word| !word.is_empty())
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '$'
}
