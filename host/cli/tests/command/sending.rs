//! `tx`, and `run --tx-out`, judged by the reference demodulator.

use c6k_dmr::{Burst, FullLc, Kind, SILENCE, Source, voice_call};
use c6k_sim::air::{Measured, Playback, Signal, adjacent_channel_power_db};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::support::{Folder, listed, mobile};

/// A burst of each kind that is not part of a voice call.
pub fn data_bursts() -> Vec<Burst> {
    let burst = |(number, kind): (u8, Kind)| {
        let payload: Vec<u8> = (0..kind.payload_bytes() as u8)
            .map(|at| at.wrapping_mul(167) ^ number)
            .collect();
        Burst::new(kind, &payload).unwrap().with_colour_code(number)
    };
    (0..).zip(Kind::DATA).map(burst).collect()
}

#[track_caller]
fn assert_on_air(found: &[Measured], bursts: &[Burst]) {
    assert_eq!(found.len(), bursts.len());
    for (index, (found_here, burst)) in found.iter().zip(bursts).enumerate() {
        assert_eq!(found_here.bytes, burst.encode(Source::Ms), "{burst:?}");
        assert!((found_here.centre_s - found[0].centre_s - 0.06 * index as f64).abs() < 5e-6);
    }
}

#[test]
fn every_output_meets_the_modulation_limits() {
    let folder = Folder::new();
    let bursts = &data_bursts()[6..9];
    folder.write("list", listed(bursts));
    for (name, signal, channels, rate_hz) in [
        ("af", Signal::Af, 1, 48_000),
        ("iq", Signal::Iq, 2, 48_000),
        ("if", Signal::If, 1, 2_000_000),
    ] {
        assert_eq!(
            folder
                .c6k(&format!("tx --bursts list -o out.wav --output {name}"))
                .text(),
            ""
        );
        let found = folder.measure("out.wav", signal);
        assert_on_air(&found, bursts);
        for Measured {
            fsk_error,
            deviation_hz,
            offset_hz,
            ..
        } in found
        {
            println!(
                "{name}: FSK error {:.2}%, deviation {deviation_hz:.1} Hz",
                100.0 * fsk_error
            );
            assert!(fsk_error <= 0.015 && (deviation_hz / 1944.0 - 1.0).abs() <= 0.01);
            assert!(offset_hz.abs() < 10.0);
        }
        let (spec, frames) = folder.wav("out.wav");
        assert_eq!((spec.channels, spec.sample_rate), (channels, rate_hz));
        let peak = frames.iter().map(|frame| frame.norm()).fold(0.0, f32::max);
        assert!(
            signal == Signal::Af || (peak - 0.5).abs() < 0.02,
            "{name}: {peak}"
        );
    }
}

/// The figure depends on the data: three bursts can be 2 dB from the long-run mean.
#[test]
fn the_iq_and_if_outputs_keep_out_of_the_adjacent_channels() {
    let mut random = StdRng::seed_from_u64(1);
    let bursts: Vec<_> = (0..18)
        .map(|index| Burst::voice(index, &random.random(), None))
        .collect();
    let ideal_db = adjacent_channel_power_db(&mobile(&bursts, Signal::Iq, 48e3), 48e3);
    let folder = Folder::new();
    for (name, signal) in [("iq", Signal::Iq), ("if", Signal::If)] {
        folder
            .c6k_fed(
                &format!("tx --bursts - -o out.wav --output {name}"),
                listed(&bursts),
            )
            .succeeded();
        let (spec, frames) = folder.wav("out.wav");
        let waves = Playback::new(frames.into_iter(), signal, spec.sample_rate.into(), false);
        let carrier: Vec<_> = waves.map(|wave| wave.carrier).collect();
        let power_db = adjacent_channel_power_db(&carrier, 38400.0);
        println!("{name}: {power_db:.1} dBc; an ideal modulator gives {ideal_db:.1} dBc");
        assert!(power_db <= -58.0);
    }
}

#[test]
fn burst_a_embeds_its_own_lc_or_else_the_headers() {
    let (of_header, own) = (FullLc::group_call(9, 1234), FullLc::private_call(5, 6));
    let superframe = |lc| (0..6).map(move |index| Burst::voice(index, &SILENCE, lc));
    let call = |second| -> Vec<Burst> {
        [Burst::header(of_header)]
            .into_iter()
            .chain(superframe(Some(own)))
            .chain(superframe(second))
            .collect()
    };
    let folder = Folder::new();
    let outcome = folder.c6k_fed("tx --bursts - -o - --rate 44100", listed(&call(None)));
    folder.write("out.wav", &outcome.succeeded().stdout);
    assert_on_air(
        &folder.measure("out.wav", Signal::Af),
        &call(Some(of_header)),
    );
}

#[test]
fn what_tx_sends_rx_prints_and_tx_takes_again() {
    let mut bursts: Vec<_> = voice_call(FullLc::group_call(9, 1234), 7, &[SILENCE]).collect();
    bursts.extend(data_bursts());
    bursts.push(Burst::new(Kind::ReverseChannel, &[0x1B, 0xA0]).unwrap());
    let folder = Folder::new();
    folder.write("list", listed(&bursts) + "{\"kind\":\"unknown\"}\n");
    let sent = folder.c6k("tx --bursts list -o first.wav");
    assert_eq!(
        sent.succeeded().stderr,
        "c6k: list:22: warning: skipped a burst of unknown kind\n"
    );

    let heard = folder.c6k("rx first.wav --json");
    assert_eq!(heard.json().len(), bursts.len());
    for (line, burst) in heard.json().iter().zip(&bursts) {
        assert_eq!(line["kind"], burst.kind().name());
        assert_eq!(line["payload"], hex::encode_upper(burst.payload()));
        assert_eq!(line["colour_code"], burst.colour_code);
        assert_eq!(line["ok"], true, "{line}");
    }
    folder
        .c6k_fed("tx --bursts - -o second.wav", &heard.stdout)
        .succeeded();
    assert!(folder.read("first.wav") == folder.read("second.wav"));
}

#[test]
fn a_script_sends_upright_and_nominal_whatever_its_polarity_gains_and_trims() {
    let folder = Folder::new();
    let header = Burst::header(FullLc::group_call(9, 0x12_3456));
    for (interface, output, signal) in [
        ("F0", "af", Signal::Af),
        ("70", "iq", Signal::Iq),
        ("A0", "af", Signal::Af),
        ("80", "af", Signal::Af),
        ("90", "iq", Signal::Iq),
    ] {
        let script = format!(
            "w 4 01 {interface} 11\nw 4 04 E8\nw 4 45 0B 37 E8 03\nw 1 04 D5 D7 F7 7F D7 57\n\
             w 4 10 6E\nw 4 40 E3\nwait_irq slot\n\
             w 2 00 00 00 00 00 00 09 12 34 56\nw 4 41 80\nw 4 50 10\nwait_irq slot\n\
             w 4 41 00\nwait_us 35000\n"
        );
        let outcome = folder.c6k_fed(&format!("run - --tx-out out.wav --output {output}"), script);
        let slot_us: f64 = outcome
            .text()
            .split_whitespace()
            .last()
            .unwrap()
            .parse()
            .unwrap();
        let found = folder.measure("out.wav", signal);
        assert_on_air(&found, &[header]);
        let Measured {
            centre_s,
            deviation_hz,
            offset_hz,
            ..
        } = found[0];
        assert!(
            (centre_s * 1e6 - slot_us - 15_000.0).abs() < 60.0,
            "{interface}: {centre_s}"
        );
        assert!(
            (deviation_hz - 1944.0).abs() < 19.0 && offset_hz.abs() < 20.0,
            "{:?}",
            found[0]
        );
    }
}
