//! The host's side, against a module and against canned bytes.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::time::Duration;

use c6k_dmr::FullLc;
use c6k_radio::module::*;

use crate::module::rig::*;

#[derive(Default)]
struct Wire {
    module: Option<Rig>,
    to_host: VecDeque<u8>,
    from_host: Vec<u8>,
}

impl Read for Wire {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.to_host.make_contiguous() {
            [] => Err(ErrorKind::TimedOut.into()),
            _ => self.to_host.read(buffer),
        }
    }
}

impl Write for Wire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.to_host.extend(
            self.module
                .iter_mut()
                .flat_map(|rig| rig.feed(bytes).concat()),
        );
        self.from_host.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn client(module: Option<Rig>, waiting: &[Vec<u8>]) -> Client<Wire> {
    let to_host = waiting.concat().into();
    Client::new(Wire {
        module,
        to_host,
        from_host: Vec::new(),
    })
}

fn notices(client: &mut Client<Wire>) -> Vec<Notice> {
    std::iter::from_fn(|| client.next_notice(Duration::ZERO).unwrap()).collect()
}

#[test]
fn each_request_has_the_manuals_layout() {
    let fm = AnalogueChannel {
        receive_hz: 433_500_000,
        transmit_hz: 433_500_000,
        power_save: false,
        ..AnalogueChannel::default()
    };
    let both = MixedChannel {
        squelch: 4,
        receive_tone: Tone {
            kind: ToneKind::Ctcss,
            number: 0,
        },
        transmit_tone: Tone {
            kind: ToneKind::Dcs,
            number: 82,
        },
        reply_s: 5,
        ..MixedChannel::default()
    };
    use Request::*;
    let requests = [
        SetDigital(DigitalChannel::default()),
        SetAnalogue(fm),
        GetDigital,
        GetAnalogue,
        Transmit(true),
        Ready,
        Function(c6k_radio::module::Function::Check, 77),
        Privacy(true, *b"password"),
        MicrophoneGain(1),
        GetCall,
        SendText(Delivery::Confirmed, 77, "H".into()),
        FetchText,
        Volume(1),
        Monitor(true),
        Squelch(1),
        PowerSave(true),
        GetSignal,
        Talkaround(true),
        GetVersion,
        InterruptTest(1),
        Polite(true),
        SetMixed(both),
        GetMixed,
        Packing(c6k_radio::module::Packing::Defined),
        TimeOut(1),
        SpeakerPulse(1),
    ];
    let expected =
        crate::module::bad_frames::good_data().map(|(command, data)| request(command, &data));
    assert_eq!(
        requests.map(|request| request.to_frame().to_bytes()),
        *Vec::from_iter(expected)
    );
}

#[test]
fn it_reads_what_a_module_holds_and_acknowledges_its_events() {
    let mut rig = Rig::new();
    let mut waiting = vec![START_UP_TEXT.to_vec()];
    waiting.extend(rig.report(&call(FullLc::group_call(1, 5))[0]));
    waiting.extend(rig.report(&text_from(5, true, "你好")));
    rig.module.set_signal(Some(-100));
    let mut client = client(Some(rig), &waiting);

    assert_eq!(client.digital_channel().unwrap(), DigitalChannel::default());
    assert_eq!(
        client.analogue_channel().unwrap(),
        AnalogueChannel::default()
    );
    assert_eq!(client.mixed_channel().unwrap(), MixedChannel::default());
    assert_eq!(client.signal_strength().unwrap(), 40);
    assert_eq!(
        notices(&mut client),
        [Event::ReceptionStarted, Event::TextReceived].map(Notice::Event)
    );
    let heard = HeardCall {
        contact_type: ContactType::Group,
        source: 5,
        destination: 1,
    };
    assert_eq!(client.last_call().unwrap(), heard);
    let text = ReceivedText {
        group: true,
        source: 5,
        text: "你好".into(),
    };
    assert_eq!(client.fetch_text().unwrap(), Some(text));
    assert_eq!(client.fetch_text().unwrap(), None);
    assert!(
        client
            .into_port()
            .module
            .unwrap()
            .wait_ms(60_000)
            .is_empty()
    );
}

#[test]
fn retries_that_piled_up_count_once() {
    let reports = vec![
        frame(0x28, 2, 0, &addressed(2, 77, "")),
        frame(0x0A, 2, 0, &[4]),
    ];
    let mut client = client(
        None,
        &[vec![event(5); 8], reports, vec![event(1); 2]].concat(),
    );
    let text = Notice::Event(Event::TextReceived);
    let expected = [
        text,
        text,
        Notice::Alert(77),
        Notice::Disabled,
        Notice::Event(Event::ReceptionStarted),
    ];
    assert_eq!(notices(&mut client), expected);
    assert_eq!(client.into_port().from_host, ACKNOWLEDGEMENT);
}

#[test]
fn each_failure_is_named() {
    let error = |waiting: &[Vec<u8>]| {
        let mut client = client(None, waiting).with_reply_time(Duration::ZERO);
        client.last_call().unwrap_err().to_string()
    };
    assert_eq!(
        error(&[reply(0x27, 0, &[])]),
        "the module did not answer command 2B"
    );
    assert_eq!(
        error(&[reply(0x2B, 1, &[])]),
        "the module refused command 2B"
    );
    assert_eq!(
        error(&[reply(0x2B, 2, &[])]),
        "command 2B reached the module with a wrong checksum"
    );
    assert_eq!(
        error(&[reply(0x2B, 0, &[1, 2])]),
        "the reply to command 2B cannot be read"
    );
    let long = Request::SendText(Delivery::Group, 1, "a".repeat(MOST_DATA_BYTES));
    assert!(matches!(
        client(None, &[]).request(&long),
        Err(ClientError::TooLong(0x2C))
    ));
}
