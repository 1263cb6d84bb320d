//! Bursts and messages against those of other implementations and of real radios.

use crate::vectors;

use crate::vectors::{array, bytes, lines, list, number};
use c6k_dmr::layout::Emb;
use c6k_dmr::*;
use serde_json::Value;

fn source(line: &Value) -> Source {
    let name = line["sync"].as_str().unwrap();
    let index = ["ms", "bs", "ts1", "ts2"]
        .iter()
        .position(|start| name.starts_with(start));
    Source::ALL[index.unwrap()]
}

fn kind(line: &Value) -> Kind {
    Kind::DATA[number::<usize>(&line["data_type"])]
}

/// Parses a line's data burst and checks it against the line.
fn parse_data_burst(line: &Value) -> Burst {
    let payload = &bytes(&line["payload"])[..kind(line).payload_bytes()];
    let burst = Burst::new(kind(line), payload)
        .unwrap()
        .with_colour_code(number(&line["cc"]));
    let parsed = Parser::default().parse(&array(&line["burst"]));
    assert_eq!(
        parsed,
        Some(Parsed {
            burst,
            ok: true,
            source: source(line)
        }),
        "{line}"
    );
    if let Some(addresses) = burst.addresses().filter(|_| !line["dst"].is_null()) {
        let expected = (number(&line["dst"]), number(&line["src"]));
        assert_eq!(
            (addresses.destination, addresses.source),
            expected,
            "{line}"
        );
    }
    burst
}

/// Parses a line's header and blocks, and gives the packet's data.
fn assemble(line: &Value) -> Vec<u8> {
    let mut bursts =
        parse_all(list(&line["bursts"]).map(array)).map(|parsed| parsed.unwrap().burst);
    let header = DataHeader(bursts.next().unwrap().payload().try_into().unwrap());
    Packet::assemble(&header, bursts, &mut [0; 1500])
        .unwrap()
        .to_vec()
}

#[test]
#[ignore = "needs the reference folder"]
fn data_bursts_are_built_and_parsed() {
    let files = [
        "burst_lc",
        "burst_csbk",
        "burst_data_header",
        "burst_data_block",
        "burst_idle",
    ];
    for line in files.into_iter().flat_map(lines) {
        let burst = parse_data_burst(&line);
        assert_eq!(burst.encode(source(&line)), array(&line["burst"]), "{line}");
        assert_eq!(
            burst.addresses().is_some(),
            !line["dst"].is_null(),
            "{line}"
        );
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn messages_are_built_and_named() {
    for line in lines("burst_lc") {
        let call = if line["flco"] == 0 {
            FullLc::group_call
        } else {
            FullLc::private_call
        };
        let lc =
            call(number(&line["dst"]), number(&line["src"])).with_options(number(&line["options"]));
        assert_eq!(lc.0, bytes(&line["payload"])[..9]);
    }
    for line in lines("burst_csbk") {
        let csbk = Csbk(bytes(&line["payload"])[..10].try_into().unwrap());
        let (to, from, [_, _, third, fourth, ..]) =
            (number(&line["dst"]), number(&line["src"]), csbk.0);
        let built = match line["name"].as_str().unwrap() {
            "BS_Dwn_Act" => Csbk::wake_up(to, from),
            "UU_V_Req" => Csbk::call_request(to, from, third),
            "UU_Ans_Rsp" => Csbk::call_answer(to, from, third, fourth == 0x20),
            "NACK_Rsp" => Csbk::refusal(to, from, third & 0x3F),
            _ => Csbk::preamble(csbk.addresses().unwrap(), third & 0x80 != 0, fourth),
        };
        assert_eq!((built, csbk.name()), (csbk, line["name"].as_str()));
    }
    for line in lines("burst_data_header") {
        let header = DataHeader(bytes(&line["payload"])[..10].try_into().unwrap());
        assert_eq!(header.name(), line["name"].as_str());
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn superframes_are_built_and_parsed() {
    for line in lines("voice_superframe") {
        let lc = Some(FullLc(array(&line["lc"])));
        let air: Vec<AirBits> = list(&line["bursts"]).map(array).collect();
        let heard: Vec<_> = parse_all(air.clone()).flatten().collect();
        for (index, voice) in bytes(&line["ambe"]).as_chunks().0.iter().enumerate() {
            let burst = Burst::voice(index, voice, lc).with_colour_code(number(&line["cc"]));
            assert_eq!(burst.encode(source(&line)), air[index]);
            assert_eq!(heard[index].burst.payload(), voice);
        }
        assert_eq!(heard[4].burst.lc, lc);
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn packets_are_built_and_assembled() {
    for line in lines("data_packet") {
        let data = bytes(&line["data"]);
        let packet = Packet {
            addresses: Addresses {
                destination: number(&line["dst"]),
                source: number(&line["src"]),
                group: line["group"] == true,
            },
            service: number(&line["sap"]),
            confirmed: (line["confirmed"] == true).then(|| number(&line["ns"])),
            rate: Rate::of(kind(&line)).unwrap(),
            data: &data,
        };
        let encode = |burst: Burst| {
            burst
                .with_colour_code(number(&line["cc"]))
                .encode(source(&line))
        };
        assert!(
            packet
                .bursts()
                .unwrap()
                .map(encode)
                .eq(list(&line["bursts"]).map(array)),
            "{line}"
        );
        assert_eq!(assemble(&line), data);
    }
    for line in lines("text_message") {
        assert_eq!(assemble(&line), bytes(&line["data"]), "{line}");
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn bursts_of_real_radios_are_parsed() {
    let mut parser = Parser::default();
    for line in lines("real_bursts") {
        let bits = array(&line["burst"]);
        let parsed = parser.parse(&bits);
        if line["kind"] == "data" {
            parse_data_burst(&line);
            continue;
        }
        assert_eq!(layout::voice(&bits), array(&line["ambe"]));
        if line["sync"].is_null() {
            let (emb, fragment) = layout::embedded(&bits);
            let expected = Emb {
                colour_code: number(&line["cc"]),
                pi: line["pi"] == 1,
                lcss: number(&line["lcss"]),
            };
            assert_eq!(
                (Emb::decode(emb), fragment),
                (Some(expected), number(&line["fragment"]))
            );
        } else {
            assert_eq!(
                Sync::recognise(layout::centre(&bits)),
                Some(Sync::Voice(source(&line)))
            );
        }
        if !line["embedded_lc"].is_null() {
            assert_eq!(
                parsed.unwrap().burst.lc,
                Some(FullLc(array(&line["embedded_lc"]))),
                "{line}"
            );
        }
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn real_vocoder_frames_are_rebuilt_from_their_49_bits() {
    let lines = vectors::lines("real_bursts");
    let voice = lines.iter().filter(|line| line["kind"] == "voice");
    let bytes: Vec<u8> = voice
        .flat_map(|line| vectors::bytes(&line["ambe"]))
        .collect();
    let (frames, _) = bytes.as_chunks::<9>();
    let is_rebuilt =
        |frame: &&[u8; 9]| c6k_dmr::ambe::encode(c6k_dmr::ambe::decode(frame).speech) == **frame;
    let rebuilt = frames.iter().filter(is_rebuilt).count();
    println!("{rebuilt} of {}", frames.len());
    // The rest hold errors from the air.
    assert!(
        frames.len() > 400 && rebuilt * 10 > frames.len() * 9,
        "{rebuilt} of {}",
        frames.len()
    );
}
