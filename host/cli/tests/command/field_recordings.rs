//! `c6k rx` on recordings of real transmitters, against the bursts that are listed for them.

use crate::support::{Folder, json_lines};
use c6k_dmr::Kind;
use serde_json::Value;

/// The list's voice bits are another demodulator's, with no check of their own.
const VOICE_BITS_THAT_MAY_DIFFER: u32 = 4;

fn bytes(value: &Value) -> Vec<u8> {
    hex::decode(value.as_str().unwrap()).unwrap()
}

fn has_content(heard: &Value, listed: &Value, colour_code: u8) -> bool {
    let sync = listed["sync"].as_str().unwrap();
    let kind = match (listed["data_type"].as_u64(), sync.as_bytes()) {
        (Some(data_type), _) => Kind::DATA[data_type as usize],
        (None, [letter]) => Kind::VOICE[usize::from(letter - b'A')],
        (None, _) => Kind::VoiceA,
    };
    if heard["kind"] != kind.name()
        || (listed.get("slot").is_some() && heard["slot"] != listed["slot"])
    {
        return false;
    }
    if kind.data_type().is_some() {
        return bytes(&listed["payload"]).starts_with(&bytes(&heard["payload"]))
            && heard["ok"] == listed["clean"]
            && heard["colour_code"] == colour_code;
    }
    let burst = listed["burst"].as_str().unwrap();
    let voice = hex::decode(format!("{}{}", &burst[..27], &burst[39..])).unwrap();
    let differing: u32 = voice
        .iter()
        .zip(bytes(&heard["payload"]))
        .map(|(a, b)| (a ^ b).count_ones())
        .sum();
    differing <= VOICE_BITS_THAT_MAY_DIFFER
        && (kind == Kind::VoiceA || heard["colour_code"] == colour_code)
}

/// Checks the share of listed bursts that come out right, and gives all that came out.
fn decode(file: &str, options: &str, colour_code: u8, sync: &str) -> Vec<Value> {
    let folder = Folder::new();
    let mut command = folder.command(&format!("rx --json {options}"));
    let output = command
        .arg(c6k_reference::path(&format!("captures/{file}")))
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    let heard = json_lines(std::str::from_utf8(&output.stdout).unwrap());
    let listed = c6k_reference::lines(&format!(
        "captures/{}.bursts.jsonl",
        file.split('.').next().unwrap()
    ));

    let is_right = |listed: &&Value| {
        let time_ms = 1000.0 * listed["time"].as_f64().unwrap();
        let found = heard
            .iter()
            .find(|heard| (heard["time_ms"].as_f64().unwrap() - time_ms).abs() < 0.2);
        let right = found
            .is_some_and(|heard| has_content(heard, listed, colour_code) && heard["sync"] == sync);
        if !right {
            println!(
                "{file}: listed {listed}\n  heard {}",
                found.unwrap_or(&Value::Null)
            );
        }
        right
    };
    let right = listed.iter().filter(is_right).count();
    println!(
        "{file}: {right} of {} listed bursts are right; {} came out",
        listed.len(),
        heard.len()
    );
    assert!(100 * right >= 98 * listed.len());
    assert!(heard.len() <= listed.len() + 8, "bursts were made up");
    heard
}

fn embedded_lcs(heard: &[Value], source: u32, destination: u32) -> usize {
    let of_call = |burst: &&Value| burst["source"] == source && burst["destination"] == destination;
    heard
        .iter()
        .filter(|burst| burst.get("lc").is_some())
        .filter(of_call)
        .count()
}

#[test]
#[ignore = "needs the reference folder"]
fn a_handheld_makes_three_calls() {
    let heard = decode("dmr_1_48000.raw", "--rate 48000 --format s16", 0, "ms");
    assert_eq!(embedded_lcs(&heard, 1, 1), 53);
}

#[test]
#[ignore = "needs the reference folder"]
fn a_repeater_carries_voice_in_slot_2() {
    let heard = decode("dmr_it_8.dis", "--rate 48000 --format s16", 4, "bs");
    assert!(embedded_lcs(&heard, 2_222_223, 19535) >= 41);
}

#[test]
#[ignore = "needs the reference folder"]
fn a_direct_mode_call_is_joined_late() {
    let heard = decode("dmr_sample.wav", "", 1, "direct_1");
    assert_eq!(embedded_lcs(&heard, 150_587, 0xFF_FFFF), 13);
}

#[test]
#[ignore = "needs the reference folder"]
fn a_restricted_control_channel_fails_every_crc() {
    let heard = decode("dmr_tier3_control_48k.sigmf-data", "", 10, "bs");
    assert!(heard.iter().all(|burst| burst["ok"] == false));
}

#[test]
#[ignore = "needs the reference folder"]
fn an_inverted_control_channel_is_far_too_wide() {
    decode("dmr_t3_cc.iq", "--rate 48000 --format cu8", 1, "bs");
}

#[test]
#[ignore = "needs the reference folder"]
fn the_polarity_of_a_restricted_control_channel_is_found_without_its_crcs() {
    decode("dmr_tier3_control_48k.sigmf-meta", "--invert", 10, "bs");
}
