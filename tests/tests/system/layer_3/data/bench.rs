//! Two boards on an air that loses chosen bursts, and the bursts that a packet should have.

use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread;

use c6k_dmr::fec::crc::crc_16;
use c6k_dmr::{Addresses, Burst, DataHeader, Kind, Packet, Rate, Response, ShortData};
use c6k_driver::{Event, PacketKind, PacketRequest, Personality, Route, Subscriber};
use c6k_sim::air::{AIR_DELAY_TICKS, Complex32, Noise, Radio, receive};
use c6k_tests::firmware::SLOT_US;
use rand::prelude::*;

use crate::layer_3::rig::*;

pub const RATES: [Rate; 3] = [Rate::Half, Rate::ThreeQuarters, Rate::Full];
pub const SECOND_HEADER: DataHeader = DataHeader([0x4F, 0x10, 1, 2, 3, 4, 5, 6, 7, 8]);

const SLOT_TICKS: usize = 1152;
/// The ticks of a burst that a fade takes, which include its sync.
const FADE: std::ops::Range<usize> = 200..950;
/// No request takes longer.
const PATIENCE_US: u64 = 6_000_000;

pub fn bytes(length: usize) -> Vec<u8> {
    StdRng::seed_from_u64(length as u64)
        .random_iter()
        .take(length)
        .collect()
}

pub fn ip(number: u8) -> PacketKind {
    PacketKind::Ip { service: 4, number }
}

/// What the reference codecs make of a request from [`CALLER`].
pub fn bursts_of(request: &PacketRequest<'_>) -> Vec<Burst> {
    let addresses = Addresses {
        destination: request.destination,
        source: CALLER,
        group: request.group,
    };
    let cut = |service, confirmed| {
        let packet = Packet {
            addresses,
            service,
            confirmed,
            rate: request.rate,
            data: request.data,
        };
        let mut blocks: Vec<Burst> = packet.bursts().unwrap().collect();
        (header_in(&blocks.remove(0)), blocks)
    };
    let (mut header, blocks) = match request.kind {
        PacketKind::Ip { service, number } => {
            let (header, blocks) = cut(service, request.confirmed.then_some(number));
            (header.resynchronising(), blocks)
        }
        PacketKind::Short(kind @ ShortData::Status { .. }) => (
            DataHeader::of_short_data(addresses, kind, request.confirmed, 0),
            vec![],
        ),
        PacketKind::Short(kind) => {
            let (counted, blocks) = cut(0, request.confirmed.then_some(0));
            let header =
                DataHeader::of_short_data(addresses, kind, request.confirmed, blocks.len() as u8);
            (header.with_pad_bytes(counted.pad_bytes()), blocks)
        }
        PacketKind::Udt { format, opcode } => {
            let mut stream = request.data.to_vec();
            stream.resize((stream.len() + 2).next_multiple_of(12) - 2, 0);
            let counts = (stream.len() - request.data.len()) << 4 | (stream.len() / 12);
            stream.extend(crc_16(&stream, 0).to_be_bytes());
            let mut header = cut(0, None).0;
            header.0[..2].copy_from_slice(&[
                u8::from(request.group) << 7 | u8::from(request.confirmed) << 6,
                format,
            ]);
            header.0[8..].copy_from_slice(&[counts as u8, opcode]);
            (
                header,
                stream
                    .chunks(12)
                    .map(|block| Burst::new(Kind::Rate1_2, block).unwrap())
                    .collect(),
            )
        }
        PacketKind::Fragment { .. } => panic!("the reference codecs make no fragments"),
    };
    if request.second_header.is_some() {
        header.0[1] = 0x90 | header.0[1] & 15;
        match request.kind {
            PacketKind::Ip { .. } => header.0[8] += 1,
            PacketKind::Short(_) if !blocks.is_empty() => header.0[1] += 1,
            _ => {}
        }
    }
    let headers = [header].into_iter().chain(request.second_header);
    headers.map(Burst::data_header).chain(blocks).collect()
}

pub fn header_in(burst: &Burst) -> DataHeader {
    DataHeader(burst.payload().try_into().unwrap())
}

/// The header that answers these bursts.
pub fn answer_to(packet: &[Burst], response: Response, blocks: u8) -> Burst {
    Burst::data_header(header_in(&packet[0]).answer(response, blocks))
}

/// A terminal that also reads its messages.
pub struct Modem {
    pub terminal: Terminal,
    pub messages: Vec<Vec<u8>>,
}

impl Modem {
    pub fn new(chip: Personality, radio: Radio, address: u32) -> Self {
        Self::on_route(chip, radio, address, Route::Direct)
    }

    pub fn on_route(chip: Personality, radio: Radio, address: u32, route: Route) -> Self {
        let terminal = Terminal::new(
            chip,
            radio,
            Subscriber {
                route,
                ..subscriber(address)
            },
        );
        Self {
            terminal,
            messages: vec![],
        }
    }

    fn serve(&mut self, end_us: u64) -> Option<Event> {
        let event = self.terminal.serve(end_us)?;
        if event == Event::MessageReceived {
            let mut buffer = [0; PacketRequest::MOST_BYTES];
            let message = self.terminal.mcu.chip.read_message(&mut buffer).unwrap();
            self.messages.push(message.data.to_vec());
        }
        Some(event)
    }

    pub fn run_slots(&mut self, slots: u64) {
        let end_us = self.terminal.mcu.now_us() + slots * SLOT_US;
        while self.serve(end_us).is_some() {}
    }

    /// Runs until a request is over, and gives the event that says so.
    #[track_caller]
    pub fn outcome(&mut self) -> Event {
        let end_us = self.terminal.mcu.now_us() + PATIENCE_US;
        let is_end = |event: &Event| {
            matches!(
                event,
                Event::Refused | Event::FragmentSent | Event::Ended(_)
            )
        };
        let outcome = std::iter::from_fn(|| self.serve(end_us)).find(is_end);
        outcome.unwrap_or_else(|| panic!("no end, after {:?}", self.terminal.events))
    }

    #[track_caller]
    pub fn send(&mut self, request: &PacketRequest<'_>) -> Event {
        self.terminal.mcu.chip.request_packet(request).unwrap();
        self.outcome()
    }

    /// Its events, without the one that only an HR_C6000 has.
    pub fn events(&self) -> Vec<Event> {
        let events = self.terminal.events.iter().copied();
        events
            .filter(|&event| event != Event::AwaitingResponse)
            .collect()
    }
}

/// A channel, and which of each radio's bursts fade on it, counted from 0.
#[derive(Clone, Copy, Default)]
pub struct Air<'a> {
    pub route: Route,
    pub lost: [&'a [usize]; 2],
}

impl Air<'_> {
    /// Has [`CALLER`] follow a script while [`CALLED`] listens, and gives both to `check`.
    pub fn run(
        self,
        chips: [Personality; 2],
        script: impl FnOnce(&mut Modem) + Send,
        check: impl FnOnce(&Modem, &Modem),
    ) {
        self.run_both(chips, script, |_| {}, check);
    }

    /// The same, with a script for [`CALLED`] to follow first.
    pub fn run_both(
        self,
        chips: [Personality; 2],
        first_script: impl FnOnce(&mut Modem) + Send,
        second_script: impl FnOnce(&mut Modem),
        check: impl FnOnce(&Modem, &Modem),
    ) {
        let ((to_second, from_first), (to_first, from_second)) =
            (sync_channel(1024), sync_channel(1024));
        let first_radio = fading_radio(to_second.clone(), from_second, self.lost[0], 1);
        let second_radio = fading_radio(to_first.clone(), from_first, self.lost[1], 2);
        let (done, finished) = channel::<()>();
        thread::scope(|scope| {
            let first = scope.spawn(move || {
                let mut caller = Modem::on_route(chips[0], first_radio, CALLER, self.route);
                first_script(&mut caller);
                caller.run_slots(1);
                drop(done);
                leave_air(caller, to_second)
            });
            let mut called = Modem::on_route(chips[1], second_radio, CALLED, self.route);
            second_script(&mut called);
            while finished.try_recv() == Err(std::sync::mpsc::TryRecvError::Empty) {
                called.run_slots(1);
            }
            let called = leave_air(called, to_first);
            check(&first.join().unwrap(), &called);
        });
    }
}

/// Lets the other board run on alone.
fn leave_air(mut modem: Modem, out: SyncSender<Option<Complex32>>) -> Modem {
    modem.terminal.mcu.radio().hear(std::iter::empty());
    let _ = out.send(None);
    modem
}

fn fading_radio(
    out: SyncSender<Option<Complex32>>,
    back: Receiver<Option<Complex32>>,
    lost: &[usize],
    seed: u64,
) -> Radio {
    let lost = lost.to_vec();
    let (mut keyed_ticks, mut bursts) = (0, 0);
    let arriving = [Complex32::ZERO; AIR_DELAY_TICKS]
        .into_iter()
        .chain(back.into_iter().map_while(|carrier| carrier))
        .chain(std::iter::repeat(Complex32::ZERO));
    let radio = Radio::default().hearing(receive(Noise::new(20.0, seed).over(arriving)));
    radio.sending_to(move |wave| {
        keyed_ticks = if wave.carrier == Complex32::ZERO {
            0
        } else {
            keyed_ticks + 1
        };
        let tick = keyed_ticks % SLOT_TICKS;
        bursts += usize::from(tick == FADE.end);
        let fades = FADE.contains(&tick) && lost.contains(&bursts);
        // The other board may have left.
        let _ = out.send(Some(if fades { Complex32::ZERO } else { wave.carrier }));
    })
}
