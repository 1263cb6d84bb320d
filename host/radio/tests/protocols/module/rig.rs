//! A module with a radio that hears nothing, and frames that the library had no part in making.

use std::iter::from_fn;
use std::time::{Duration, Instant};

use c6k_dmr::{Addresses, Burst, FullLc, Source};
use c6k_driver::Retime;
use c6k_radio::data::{self, Content, Message, TextFormat};
use c6k_radio::module::{Dialect, Module, Operator, START_UP_TEXT};
use c6k_radio::{Beat, Event, Heard, Radio, Settings, Station};

pub const SLOT_MS: u64 = 30;
pub const ACKNOWLEDGEMENT: [u8; 10] = [0x68, 0x36, 1, 1, 0x95, 0xB7, 0, 1, 1, 0x10];

pub fn frame(command: u8, direction: u8, status: u8, data: &[u8]) -> Vec<u8> {
    let [high, low] = (data.len() as u16).to_be_bytes();
    let mut bytes = [
        &[0x68, command, direction, status, 0, 0, high, low],
        data,
        &[0x10],
    ]
    .concat();
    let weighted = bytes.iter().zip([256, 1].into_iter().cycle());
    let sum: u32 = weighted
        .map(|(&byte, weight)| u32::from(byte) * weight)
        .sum();
    let folded = (sum - 1) % 0xFFFF + 1;
    bytes[4..6].copy_from_slice(&(!folded as u16).to_be_bytes());
    bytes
}

pub fn request(command: u8, data: &[u8]) -> Vec<u8> {
    frame(command, 1, 1, data)
}

pub fn reply(command: u8, status: u8, data: &[u8]) -> Vec<u8> {
    frame(command, 0, status, data)
}

pub fn event(number: u8) -> Vec<u8> {
    frame(0x36, 2, 0, &[number])
}

/// A byte, an ID and a text.
pub fn addressed(first: u8, id: u32, text: &str) -> Vec<u8> {
    let text = text.encode_utf16().flat_map(u16::to_le_bytes);
    [first]
        .into_iter()
        .chain(id.to_le_bytes())
        .chain(text)
        .collect()
}

/// The data with other bytes at an offset.
pub fn with(data: &[u8], offset: usize, bytes: &[u8]) -> Vec<u8> {
    let mut data = data.to_vec();
    data[offset..offset + bytes.len()].copy_from_slice(bytes);
    data
}

/// The data of command 22, with the manual's defaults.
pub fn digital() -> Vec<u8> {
    let numbers = [&[401_025_000, 401_025_000, 888, 1][..], &[0; 31], &[1]].concat();
    let numbers: Vec<u8> = numbers.into_iter().flat_map(u32::to_le_bytes).collect();
    [&numbers[..], &[1, 1, 1, 0, 0, 0, 2], &[0; 8], &[1, 8, 0, 2]].concat()
}

/// Of command 23: 433.5 MHz, narrow, squelch 3 and no tones.
pub fn analogue() -> Vec<u8> {
    [
        &433_500_000u32.to_le_bytes().repeat(2)[..],
        &[0, 1, 3, 0, 0, 0, 0, 2, 8, 2, 2],
    ]
    .concat()
}

/// Of command 38: squelch 4, the lowest CTCSS tone in, the highest DCS code out, and 5 s.
pub fn mixed() -> Vec<u8> {
    [&digital()[..], &[4, 1, 0, 2, 82, 5]].concat()
}

pub fn text_from(source: u32, group: bool, text: &str) -> Event {
    Event::Data(data::Event::Received(Message {
        addresses: Addresses {
            destination: 888,
            source,
            group,
        },
        content: Content::Text {
            format: TextFormat::Motorola,
            text: text.into(),
        },
    }))
}

/// The start and the end of a call, as a radio with the default settings reports them.
pub fn call(lc: FullLc) -> [Event; 2] {
    let mut radio = Radio::seeded(Settings::default(), 0).unwrap();
    radio.step(0, Beat::Slot);
    [Burst::header(lc), Burst::terminator(lc)].map(|burst| {
        radio.hear(&Heard {
            burst,
            ok: true,
            source: Source::Ms,
            slot: None,
            other_slot_busy: false,
        });
        radio.next_event().unwrap()
    })
}

pub struct Rig {
    pub module: Module,
    pub operator: Operator,
    pub radio: Radio,
    /// Each burst that the radio has sent, with its frequency.
    pub sent: Vec<(u32, Burst)>,
    now: Instant,
    air_us: u64,
    timer_runs: bool,
}

impl Rig {
    pub fn new() -> Self {
        Self::speaking(Dialect::Manual)
    }

    pub fn speaking(dialect: Dialect) -> Self {
        let mut module = Module::new(dialect);
        assert_eq!(module.next_output().unwrap(), START_UP_TEXT);
        Self {
            radio: Radio::seeded(module.settings(), 0).unwrap(),
            module,
            operator: Operator::default(),
            sent: Vec::new(),
            now: Instant::now(),
            air_us: 0,
            timer_runs: false,
        }
    }

    /// What the module says at once to these bytes.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Vec<u8>> {
        self.module.advance(self.now, bytes);
        from_fn(|| self.module.next_output()).collect()
    }

    /// What it says in this time, if it is woken only at its deadlines.
    pub fn wait_ms(&mut self, ms: u64) -> Vec<Vec<u8>> {
        let (end, mut said) = (self.now + Duration::from_millis(ms), Vec::new());
        while let Some(deadline) = self.module.deadline().filter(|&deadline| deadline <= end) {
            self.now = self.now.max(deadline);
            said.extend(self.feed(&[]));
        }
        self.now = end;
        said
    }

    pub fn report(&mut self, event: &Event) -> Vec<Vec<u8>> {
        self.module.report(self.now, event);
        self.feed(&[])
    }

    /// Reports an event, and gives all that is said while the host acknowledges each.
    pub fn announce(&mut self, event: &Event) -> Vec<Vec<u8>> {
        let mut said = self.report(event);
        loop {
            match self.feed(&ACKNOWLEDGEMENT) {
                more if more.is_empty() => return said,
                more => said.extend(more),
            }
        }
    }

    #[track_caller]
    pub fn assert_reply(&mut self, command: u8, data: &[u8], status: u8, answer: &[u8]) {
        let said = self.feed(&request(command, data));
        assert_eq!(
            said,
            [reply(command, status, answer)],
            "{command:02X} {data:02X?}"
        );
    }

    #[track_caller]
    pub fn accept(&mut self, command: u8, data: &[u8]) {
        self.assert_reply(command, data, 0, &[]);
    }

    #[track_caller]
    pub fn refuse(&mut self, command: u8, data: &[u8]) {
        self.assert_reply(command, data, 1, &[]);
    }

    /// The radio's settings after a command.
    #[track_caller]
    pub fn set(&mut self, command: u8, data: &[u8]) -> Settings {
        self.accept(command, data);
        self.run_ms(SLOT_MS);
        self.radio.settings().clone()
    }

    /// Runs the radio, and gives what the module says.
    pub fn run_ms(&mut self, ms: u64) -> Vec<Vec<u8>> {
        let mut said = Vec::new();
        for _ in 0..ms / SLOT_MS {
            from_fn(|| self.module.next_order()).for_each(|order| self.operator.take(order));
            self.operator.serve(&mut self.radio).unwrap();
            self.air_us += 1000 * SLOT_MS;
            let beat = if self.timer_runs {
                Beat::Slot
            } else {
                Beat::NoSlot
            };
            let plan = self.radio.step(self.air_us, beat);
            self.timer_runs = plan
                .retime
                .map_or(self.timer_runs, |retime| retime == Retime::Own);
            let hz = self.radio.set_up().tuning.send_hz;
            self.sent.extend(plan.send.map(|(burst, _)| (hz, burst)));
            while let Some(event) = self.radio.next_event() {
                self.operator.note(&event);
                said.extend(self.announce(&event));
            }
        }
        said
    }

    /// The texts in what the radio has sent.
    pub fn sent_texts(&self) -> Vec<(Addresses, TextFormat, String)> {
        let mut monitor = data::Monitor::default();
        let messages = self
            .sent
            .iter()
            .filter_map(|(_, burst)| monitor.hear(0, burst));
        let text = |message: Message| match message.content {
            Content::Text { format, text } => (message.addresses, format, text),
            other => panic!("{other:?}"),
        };
        messages.map(text).collect()
    }
}
