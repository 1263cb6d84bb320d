//! Bad input gets one clear error and the right exit status, and loses nothing.

use crate::support::{Folder, wav_bytes};

const IDLE: &str = r#"{"kind":"idle","payload":"FF83DF1732094ED1E7CD8A91"}"#;

#[test]
fn wrong_usage_exits_with_2() {
    let folder = Folder::new();
    folder.write("raw", [1; 100]);
    folder.write("list", IDLE);
    for (arguments, cause) in [
        ("", "Usage"),
        ("rx", "<FILE>"),
        ("rx raw --rate 48000", "both --rate and --format"),
        ("rx raw --rate 0 --format s16", "a rate is a number"),
        ("rx raw --rate 48k --format s16 --input if", "from 912500"),
        ("tx --bursts list -o out --rate 100", "from 6000"),
        ("tx --bursts list -o ./list", "would be overwritten"),
        ("run - --rx-in -", "only one file can be -"),
        ("ber --ebn0 7,x", "`x` is not a level"),
        ("ber --ebn0 0:1e-9:10", "at most 1000 points"),
        ("ber --ebn0 7 --bits 0", "from 1 to"),
        ("ber --ebn0 7 --fading -3", "from 0 to 1000 km/h"),
        ("ber --ebn0 7 --offset nan", "from -12500 to 12500 Hz"),
        ("ber --ebn0 7 --bits 5 --csbks 5", "cannot be used with"),
        ("rx list --eye eye.pdf", ".svg or .png"),
        ("rx list --eye list", "would be overwritten"),
        ("ber --ebn0 7 --plot curve.pdf", ".svg or .png"),
        (
            "reg read nonsense",
            "no register or field is called `nonsense`",
        ),
        (
            "reg write colour_code 10",
            "COLOUR_CODE must be hex from 0 to F",
        ),
        ("reg write rx_burst 1", "RX_BURST is read-only"),
        ("ram write 4AF 01 02", "room for 1 byte"),
        ("--device serial probe", "use sim, cu"),
        (
            "bitstream --vocoder cmx638 -o out",
            "an HR_C6000 has no port for the CMX638",
        ),
        (
            "area --chip c5000 --vocoder AMBE-2000",
            "no port for the AMBE-2000",
        ),
        (
            "area --needs vocoder --converters parallel",
            "no pins for a vocoder port",
        ),
        ("area --needs vocoder --vocoder none", "contradicts"),
        ("probe --needs wings", "no such feature"),
    ] {
        folder.c6k(arguments).assert_refused(2, cause);
    }
    assert_eq!(folder.names(), ["list", "raw"]);
}

#[test]
fn what_cannot_be_done_exits_with_1_and_one_line() {
    let folder = Folder::new();
    let mono = wav_bytes(&[], 1, 48000, 16);
    let mut compressed = mono.clone();
    compressed[20] = 7;
    folder.write("mono.wav", &mono);
    folder.write("cut.wav", &mono[..30]);
    folder.write("compressed.wav", compressed);
    folder.write("empty", "");
    folder.write("list", IDLE);
    folder.write("long", format!("{IDLE}\n").repeat(18_000));
    for (arguments, cause) in [
        ("rx absent.wav", "cannot read absent.wav"),
        ("rx .", "is a folder"),
        ("rx empty", "empty: it is empty"),
        ("rx list", "give --rate and --format"),
        ("rx cut.wav", "header is cut off"),
        ("rx compressed.wav", "save it as PCM"),
        ("rx mono.wav --input iq", "needs two"),
        ("rx mono.wav --device cu", "needs --device sim"),
        ("tx --bursts empty -o out.wav", "no burst to send"),
        (
            "tx --bursts list -o absent/out.wav",
            "cannot write absent/out.wav",
        ),
        (
            "tx --bursts mono.wav -o out.wav",
            "mono.wav:1: this is not a text file",
        ),
        (
            "tx --bursts long --output if -o out.wav",
            "over 17895 bursts",
        ),
        ("run empty absent", "cannot read absent"),
        (
            "run empty --speaker absent/out.wav",
            "cannot write absent/out.wav",
        ),
        ("run empty --mic empty", "empty: it is empty"),
        ("reg read mode --chip c5000 --needs msk", "msk"),
        ("selftest --needs vocoder", "has no vocoder chip"),
        ("probe --chip c5000 --needs msk", "has no msk"),
    ] {
        let outcome = folder.c6k(arguments);
        outcome.assert_refused(1, cause);
        assert_eq!(
            (outcome.stderr.lines().count(), outcome.stdout.len()),
            (1, 0),
            "{arguments}"
        );
    }
    assert!(!folder.path("out.wav").exists());
}

#[test]
fn a_bad_burst_gets_its_file_line_and_cause_and_the_old_output_stays() {
    let folder = Folder::new();
    folder.write("out.wav", "old");
    for (line, cause) in [
        ("{", "not valid JSON"),
        ("[1]", "a burst is one JSON object"),
        ("{}", "the burst has no \"kind\""),
        (
            r#"{"kind":"voice\u001b"}"#,
            "no kind of burst is called `voice\\u{1b}`",
        ),
        (r#"{"kind":"csbk"}"#, "the burst has no \"payload\""),
        (
            r#"{"kind":"csbk","payload":"0102"}"#,
            "\"payload\": a csbk burst carries 10 bytes, not 2",
        ),
        (
            r#"{"kind":"rc","payload":"01G2"}"#,
            "\"payload\": `01G2` is not whole bytes of hex",
        ),
        (
            r#"{"kind":"rc","payload":"0100","colour_code":16}"#,
            "\"colour_code\" must be from 0 to 15",
        ),
        (
            r#"{"kind":"rc","payload":"0100","lc":"00"}"#,
            "\"lc\" has 9 bytes, not 1",
        ),
    ] {
        folder.write("list", format!("{IDLE}\n\n{line}\n"));
        folder
            .c6k("tx --bursts list -o out.wav")
            .assert_refused(1, &format!("list:3: {cause}"));
    }
    folder
        .c6k_fed("tx --bursts - -o out.wav", "{}")
        .assert_refused(1, "standard input:1: ");
    assert_eq!(folder.read("out.wav"), b"old");
    assert_eq!(folder.names(), ["list", "out.wav"]);
}

#[test]
fn a_bad_script_is_refused_before_any_of_it_runs() {
    let folder = Folder::new();
    folder.write("one", "time\n");
    folder.write("two", "# comment\nw 4 10 6G\n");
    let outcome = folder.c6k("run one two");
    outcome.assert_refused(1, "two:2: a byte must be hex from 0 to FF, not `6G`");
    assert_eq!(outcome.stdout, b"");
}

#[test]
fn a_tool_that_is_too_old_gets_one_line() {
    let folder = Folder::new();
    let stand_in = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../toolchain/tools/tests/version.sh"
    );
    std::os::unix::fs::symlink(stand_in, folder.path("old")).unwrap();
    for (variable, banner, tool) in [
        ("YOSYS", "Yosys 0.9 (git sha1 1979e0b)", "yosys 0.9"),
        ("NEXTPNR_ICE40", "(Version 0.3-2)", "nextpnr-ice40 0.3"),
    ] {
        folder.write("old.version", banner);
        for arguments in ["bitstream -o out", "area"] {
            let output = folder.command(arguments).env(variable, "./old").output();
            let said = String::from_utf8(output.unwrap().stderr).unwrap();
            assert!(
                said.starts_with(&format!("c6k: {tool} is too old")),
                "{said}"
            );
            assert_eq!(said.lines().count(), 1);
        }
    }
    assert_eq!(folder.names(), ["old", "old.version"]);
}
