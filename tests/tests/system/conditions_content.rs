//! Bursts that throw other modems off a call or a transfer.

use c6k_dmr::{Addresses, AirBits, Burst, Kind, Packet, Rate, Source, Sync, layout};
use c6k_driver::Report;
use c6k_sim::air::{Modulator, Radio, Transmission, Wave};
use c6k_tests::conditions::*;
use c6k_tests::firmware::{FIRST_CENTRE_US, OpenGd77, SLOT_US};

/// The sync word that ETSI TS 102 361-1, table 9.2, keeps for future use.
const RESERVED_SYNC: u64 = 0xDD7F_F5D7_57DD;

fn centre_s(slot: usize) -> f64 {
    (FIRST_CENTRE_US + SLOT_US * slot as u64) as f64 / 1e6
}

fn in_one_slot(bursts: &[AirBits]) -> Vec<Transmission> {
    let send = |(frame, bits): (usize, &AirBits)| Transmission::burst(centre_s(2 * frame), bits);
    bursts.iter().enumerate().map(send).collect()
}

fn encoded(bursts: &[Burst]) -> Vec<AirBits> {
    bursts
        .iter()
        .map(|burst| burst.encode(Source::Ms))
        .collect()
}

/// A call of two superframes; the first has a third of one LC fragment wrong, beyond correction.
fn call_with_a_corrupt_lc() -> (Vec<Burst>, Vec<Wave>) {
    let sent = call(2, 1);
    let mut air = encoded(&sent);
    let burst_c = &mut air[3];
    *burst_c = layout::voice_burst(
        &layout::voice(burst_c),
        layout::centre(burst_c) ^ 0xF3_0D_A5 << 8,
    );
    let signal = strong(Modulator::new(in_one_slot(&air)), air.len());
    (sent, signal)
}

#[test]
fn a_corrupt_embedded_lc_costs_no_voice_and_names_no_other_caller() {
    let (sent, signal) = call_with_a_corrupt_lc();
    let [listener, _] = Listener::pair(0);
    let heard: Vec<_> = listener
        .hear(signal)
        .iter()
        .filter_map(|report| report.burst)
        .collect();
    let payloads = |bursts: &[Burst]| -> Vec<_> {
        bursts
            .iter()
            .map(|burst| burst.payload().to_vec())
            .collect()
    };
    assert_eq!(payloads(&heard), payloads(&sent));
    let lcs: Vec<_> = heard.iter().filter_map(Burst::link_control).collect();
    assert_eq!(
        lcs,
        [caller(); 3],
        "the header, the second superframe and the terminator"
    );
}

#[test]
fn firmware_plays_on_through_a_corrupt_embedded_lc() {
    let (sent, signal) = call_with_a_corrupt_lc();
    let mut radio = OpenGd77::new(Radio::default().hearing(signal.into_iter()));
    radio.run_until(FIRST_CENTRE_US + 2 * SLOT_US * sent.len() as u64);
    let played: Vec<_> = radio.played.iter().map(|voice| &voice[..]).collect();
    assert_eq!(
        played,
        sent[1..13].iter().map(Burst::payload).collect::<Vec<_>>()
    );
    assert_eq!(radio.lcs, [caller()]);
}

fn transfer() -> Vec<Burst> {
    let packet = Packet {
        addresses: Addresses {
            source: 5,
            destination: 6,
            group: false,
        },
        service: 4,
        confirmed: Some(0),
        rate: Rate::ThreeQuarters,
        data: b"A message that is long enough for three blocks"[..44].as_ref(),
    };
    packet.bursts().unwrap().collect()
}

/// Puts `intruder` after the first block: in the other slot, and then in the transfer's own.
fn assert_transfer_survives(intruder: &[u8]) {
    let sent = transfer();
    let mut faults = Vec::new();
    for (case, (intruder_slot, slots)) in [(3, [0, 2, 4, 6]), (4, [0, 2, 6, 8])]
        .into_iter()
        .enumerate()
    {
        let send = |(bits, slot): (AirBits, usize)| Transmission::burst(centre_s(slot), &bits);
        let mut air: Vec<_> = encoded(&sent).into_iter().zip(slots).map(send).collect();
        air.insert(2, Transmission::burst(centre_s(intruder_slot), intruder));
        let is_of_transfer = |report: &Report| {
            let centre = report.detail.unwrap().centre_us as f64 / 1e6;
            let kind = report.burst.map(|burst| burst.kind());
            let is_harmless = !report.ok || kind == Some(Kind::ReverseChannel);
            (centre - centre_s(intruder_slot)).abs() > 0.001 || !is_harmless
        };
        for listener in Listener::pair(case) {
            let mut reports = listener.hear(strong(Modulator::new(air.clone()), 5));
            reports.retain(is_of_transfer);
            let fault = shortfall(&reports, &sent);
            faults
                .extend(fault.map(|fault| format!("slot {intruder_slot}, {listener:?}: {fault}")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_reverse_channel_burst_does_not_upset_a_data_transfer() {
    let bits = Burst::new(Kind::ReverseChannel, &[0xA5, 0x60])
        .unwrap()
        .encode(Source::Ms);
    assert_eq!(layout::centre(&bits), Sync::ReverseChannel.word());
    // Its 96 bits lie half a byte off the bytes of a whole burst.
    let short: Vec<u8> = bits[10..23]
        .windows(2)
        .map(|two| two[0] << 4 | two[1] >> 4)
        .collect();
    assert_transfer_survives(&short);
}

#[test]
fn a_reserved_sync_does_not_upset_a_data_transfer() {
    let voice = c6k_tests::firmware::speech(1, 2)[0];
    assert_transfer_survives(&layout::voice_burst(&voice, RESERVED_SYNC));
}
