//! `c6k tx` against other people's work: their bursts, and their decoder.

use std::process::Command;

use crate::support::{Folder, listed};
use c6k_dmr::{Burst, FullLc, Kind, SILENCE, voice_call};
use c6k_sim::air::Signal;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use serde_json::{Value, json};

/// Sends the lines and compares the air with the bursts, both in hex.
fn assert_bit_exact(cases: &[(Value, &Value)]) {
    assert!(!cases.is_empty());
    let folder = Folder::new();
    let list: String = cases.iter().map(|(line, _)| format!("{line}\n")).collect();
    folder.c6k_fed("tx --bursts - -o out.wav", list).succeeded();
    let found = folder.measure("out.wav", Signal::Af);
    assert_eq!(found.len(), cases.len());
    for (found, (line, burst)) in found.iter().zip(cases) {
        assert_eq!(hex::encode(&found.bytes), **burst, "{line}");
        assert!(found.fsk_error <= 0.015 && (found.deviation_hz / 1944.0 - 1.0).abs() <= 0.01);
    }
    println!("{} bursts are bit-exact", cases.len());
}

#[test]
#[ignore = "needs the reference folder"]
fn data_bursts_from_a_mobile_are_bit_exact() {
    let files = ["lc", "csbk", "data_header", "data_block", "idle"];
    let vectors = files
        .map(|name| c6k_reference::vectors(&format!("burst_{name}")))
        .concat();
    let case = |vector: &Value| {
        let kind = Kind::DATA[vector["data_type"].as_u64().unwrap() as usize];
        let payload = &vector["payload"].as_str().unwrap()[..2 * kind.payload_bytes()];
        json!({"kind": kind.name(), "payload": payload, "colour_code": vector["cc"]})
    };
    let from_mobile = vectors.iter().filter(|vector| vector["sync"] == "ms_data");
    assert_bit_exact(
        &from_mobile
            .map(|vector| (case(vector), &vector["burst"]))
            .collect::<Vec<_>>(),
    );
}

#[test]
#[ignore = "needs the reference folder"]
fn voice_superframes_from_a_mobile_are_bit_exact() {
    let vectors = c6k_reference::vectors("voice_superframe");
    let mut cases = Vec::new();
    for vector in vectors.iter().filter(|vector| vector["sync"] == "ms_voice") {
        for (index, kind) in Kind::VOICE.iter().enumerate() {
            let payload = &vector["ambe"].as_str().unwrap()[54 * index..][..54];
            let line = json!({"kind": kind.name(), "payload": payload, "colour_code": vector["cc"], "lc": vector["lc"]});
            cases.push((line, &vector["bursts"][index]));
        }
    }
    assert_bit_exact(&cases);
}

#[test]
#[ignore = "needs dsdccx"]
fn dsdcc_shows_the_source_and_group_of_a_call() {
    let folder = Folder::new();
    let lc = FullLc::group_call(19535, 2_345_678);
    let call: Vec<_> = [Burst::header(lc)]
        .into_iter()
        .chain(voice_call(lc, 1, &[SILENCE; 24]))
        .collect();
    folder
        .c6k_fed("tx --bursts - -o out.wav", listed(&call))
        .succeeded();

    // DSDcc takes digital silence for a closed squelch, and forgets the call.
    let mut random = StdRng::seed_from_u64(1);
    let with_hiss = |value: f32| (value * 32768.0) as i16 + random.random_range(-100..=100);
    let samples = folder
        .wav("out.wav")
        .1
        .into_iter()
        .map(|frame| frame.re)
        .map(with_hiss);
    folder.write(
        "out.raw",
        samples.flat_map(i16::to_le_bytes).collect::<Vec<_>>(),
    );
    let output = Command::new("dsdccx")
        .args("-i out.raw -fr -T3 -n -o /dev/null -M status.txt".split(' '))
        .current_dir(folder.path(""))
        .output()
        .expect("dsdccx must be installed");
    assert!(output.status.success());
    let status = String::from_utf8(folder.read("status.txt")).unwrap();
    assert!(status.contains("02345678>G00019535"), "{status}");
}
