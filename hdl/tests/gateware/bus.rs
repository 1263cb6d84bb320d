//! The bus and all its parts, in lockstep with their Verilog, against a sequencer that never rests.

use c6k_hdl::bus::{BankWrite, Bus, InterruptPulses, LevelCrossing, VocoderAccess, reset_image};
use c6k_hdl::sequencer::ports::{FLAGS, PortAccess, RAISE, VOICE_OFFSET};
use c6k_hdl::testing::Lockstep;
use c6k_microcode::Location;
use c6k_microcode::memory::bank::{AUXILIARY, FRAME, OWN, SCRATCH, SILENCE, VOCODER_PAGE, VOICE};
use c6k_regmap::Personality;
use rand::prelude::*;
use rust_hdl::prelude::*;

const CLOCK_NS: u64 = 40;

#[derive(Clone, Copy, PartialEq)]
enum Port {
    Control,
    Voice,
}

struct Bench {
    bus: Lockstep<Bus>,
    now_ns: u64,
    half_period_ns: u64,
    /// The sequencer reads and writes as often as it may, and checks what it reads.
    busy: bool,
    /// The sequencer reads this byte in every other clock, or writes 5A to it.
    rereads: Option<u16>,
    rewrites: Option<u16>,
    reread: Vec<u8>,
    clocks: u64,
    snooped: Vec<(u16, u8)>,
    restart_clocks: usize,
    sys_low_clocks: usize,
}

impl Bench {
    fn new() -> Self {
        Self::for_chip(Personality::C6000)
    }

    fn for_chip(personality: Personality) -> Self {
        let mut bus = Lockstep::clocked(Bus::new(personality), |bus| &mut bus.clock);
        (bus.reset_n.next, bus.u_cs.next, bus.v_cs.next) = (true, true, true);
        bus.settle();
        Self {
            bus,
            now_ns: 0,
            half_period_ns: 40,
            busy: false,
            rereads: None,
            rewrites: None,
            reread: Vec::new(),
            clocks: 0,
            snooped: Vec::new(),
            restart_clocks: 0,
            sys_low_clocks: 0,
        }
    }

    fn clock(&mut self) {
        self.clocks += 1;
        let reads = self.busy && self.clocks.is_multiple_of(2);
        if self.busy {
            // Reads and writes slide past each other.
            self.bus.write.next = self.clocks % 25 % 2 == 1;
            self.bus.write_index.next = bits((SCRATCH + 1).into());
            self.bus.read.next = reads;
            self.bus.read_index.next = bits((OWN + 2).into());
        }
        let is_due = |_: &u16| self.clocks.is_multiple_of(2);
        let (rereads, rewrites) = (self.rereads.filter(is_due), self.rewrites.filter(is_due));
        if let Some(index) = rereads {
            (self.bus.read.next, self.bus.read_index.next) = (true, bits(index.into()));
        }
        if let Some(index) = rewrites {
            (self.bus.write.next, self.bus.write_index.next) = (true, bits(index.into()));
            self.bus.write_data.next = bits(0x5A);
        }
        self.bus.settle();
        let BankWrite {
            index,
            data,
            strobe,
        } = self.bus.snoop.val();
        if strobe {
            self.snooped
                .push((index.index() as u16, data.index() as u8));
        }
        self.bus.tick();
        assert!(!reads || self.bus.read_data.val() == u64::from(b'K'));
        (self.reread).extend(rereads.map(|_| self.bus.read_data.val().index() as u8));
        self.restart_clocks += usize::from(self.bus.restart.val());
        self.sys_low_clocks += usize::from(!self.bus.sys_inter.val());
        (self.bus.read.next, self.bus.write.next) = (false, false);
        self.bus.access.next = PortAccess::default();
    }

    fn wait(&mut self, duration_ns: u64) {
        let clocks = (self.now_ns + duration_ns) / CLOCK_NS - self.now_ns / CLOCK_NS;
        self.now_ns += duration_ns;
        (0..clocks).for_each(|_| self.clock());
    }

    fn drive(&mut self, port: Port, cs: bool, sclk: bool, sdi: bool) {
        let bus = &mut *self.bus;
        match port {
            Port::Control => (bus.u_cs.next, bus.u_sclk.next, bus.u_sdi.next) = (cs, sclk, sdi),
            Port::Voice => (bus.v_cs.next, bus.v_sclk.next, bus.v_sdi.next) = (cs, sclk, sdi),
        }
        self.bus.settle();
        self.wait(self.half_period_ns);
    }

    /// One transfer on each of `ports` at once, in mode 1. Returns what followed the first two bytes.
    fn exchange<const N: usize>(&mut self, ports: [(Port, &[u8]); N]) -> [Vec<u8>; N] {
        let mut answers = ports.map(|(_, bytes)| vec![0; bytes.len()]);
        let half_period_ns = std::mem::replace(&mut self.half_period_ns, 0);
        ports
            .iter()
            .for_each(|&(port, _)| self.drive(port, false, false, false));
        for bit in 0..8 * ports[0].1.len() {
            for sclk in [true, false] {
                for (&(port, bytes), answer) in ports.iter().zip(&mut answers) {
                    let sdo = match port {
                        Port::Control => self.bus.u_sdo.val(),
                        Port::Voice => self.bus.v_sdo.val(),
                    };
                    answer[bit / 8] |= u8::from(sdo && !sclk) << (7 - bit % 8);
                    self.drive(port, false, sclk, bytes[bit / 8] << (bit % 8) & 0x80 != 0);
                }
                self.wait(half_period_ns);
            }
        }
        ports
            .iter()
            .for_each(|&(port, _)| self.drive(port, true, false, false));
        self.half_period_ns = half_period_ns;
        // Not a whole number of clocks, so that each transfer meets another phase.
        self.wait(10 * CLOCK_NS + 47);
        answers.map(|answer| answer[2..].to_vec())
    }

    fn control(&mut self, bytes: &[u8]) -> Vec<u8> {
        let [answer] = self.exchange([(Port::Control, bytes)]);
        answer
    }

    fn register(&mut self, address: u8) -> u8 {
        self.control(&[0x84, address, 0])[0]
    }

    fn load(&mut self, index: u16) -> u8 {
        (self.bus.read.next, self.bus.read_index.next) = (true, bits(index.into()));
        self.clock();
        let data = self.bus.read_data.val().index() as u8;
        self.clock();
        data
    }

    fn store(&mut self, index: u16, data: u8) {
        (self.bus.write.next, self.bus.write_index.next) = (true, bits(index.into()));
        self.bus.write_data.next = bits(data.into());
        self.clock();
        self.clock();
    }

    fn write_port(&mut self, port: Location, data: u16) {
        self.bus.access.next = PortAccess {
            address: bits(port.0.into()),
            write: true,
            data: bits(data.into()),
        };
        self.clock();
    }

    fn read_port(&mut self, port: Location) -> usize {
        self.bus.access.next.address = bits(port.0.into());
        self.bus.settle();
        self.bus.port_data.val().index()
    }
}

fn after_header(header: [u8; 2], data: &[u8]) -> Vec<u8> {
    [&header, data].concat()
}

#[test]
fn the_sequencer_starts_with_the_reset_values() {
    let mut bench = Bench::new();
    for index in [0x01, 0x10, 0x89, AUXILIARY + 4, AUXILIARY + 0x13F, OWN] {
        assert_ne!(reset_image()[usize::from(index)], 0);
        assert_eq!(bench.load(index), reset_image()[usize::from(index)]);
    }
}

#[test]
fn on_an_hr_c5000_only_its_own_registers_act() {
    let mut bench = Bench::for_chip(Personality::C5000);
    assert_eq!(
        (bench.load(0x10), bench.control(&[0x87, 0x00, 0])[0]),
        (0x30, b'C')
    );
    for (page, address, index, acts) in [
        (0, 0x0D, 0x0D, true),
        (0, 0xE0, 0xE0, false),
        (1, 0x18, AUXILIARY + 0x18, true),
        (1, 0x30, AUXILIARY + 0x30, false),
        (0, 0xA1, 0xA1, false),
        (7, 0x04, OWN + 4, true),
        (0, 0xA1, 0xA1, true),
    ] {
        bench.snooped.clear();
        bench.control(&[0x40 | page, address, 0x81]);
        assert_eq!(bench.control(&[0x80 | page, address, 0]), [0x81]);
        let acted = (bench.load(index) == 0x81, bench.snooped == [(index, 0x81)]);
        assert_eq!(acted, (acts, acts), "{page} {address:02X}");
    }
}

#[test]
fn each_side_reads_what_the_other_wrote() {
    let mut bench = Bench::new();
    bench.store(FRAME + 5, 0x11);
    bench.store(0x52, 0x22);
    bench.control(&[0x02, 0x05, 0x33]);
    bench.control(&[0x04, 0x52, 0x44]);
    bench.control(&[0x44, 0x1A, 0x01, 0x55]);
    bench.control(&[0x06, 0x06, 0x66]);
    assert_eq!(bench.control(&[0x82, 0x05, 0, 0]), [0x11, 0x66]);
    assert_eq!(bench.register(0x52), 0x22);
    let written = [(FRAME + 5, 0x33), (0x52, 0x44), (AUXILIARY + 0x11A, 0x55)];
    assert_eq!(bench.snooped, written);
    for (index, data) in written.into_iter().chain([(FRAME + 6, 0)]) {
        assert_eq!(bench.load(index), data);
    }
}

#[test]
fn only_voice_and_scratch_are_read_back_by_the_sequencer() {
    let mut bench = Bench::new();
    for (index, expected) in [(VOICE - 1, 0), (VOICE, 7), (FRAME - 1, 7), (FRAME, 0)] {
        bench.store(index, 7);
        assert_eq!(bench.load(index), expected, "{index:03X}");
    }
}

#[test]
fn the_sequencer_reads_the_old_byte_or_the_new_while_either_port_writes_it() {
    for (port, header, index) in [
        (Port::Control, [0x04, 0x2A], 0x2A),
        (Port::Control, [0x02, 0x05], FRAME + 5),
        (Port::Voice, [0x03, 0x00], FRAME + 0x30),
    ] {
        let mut bench = Bench::new();
        bench.rereads = Some(index);
        let mut values = vec![reset_image()[usize::from(index)]];
        for value in 0x21..0x27 {
            // Each write lands on a clock of the sequencer's or between two.
            bench.wait(u64::from(value % 2) * CLOCK_NS);
            bench.exchange([(port, &after_header(header, &[value]))]);
            values.push(value);
        }
        bench.reread.dedup();
        assert_eq!(bench.reread, values, "{index:03X}");
    }
}

#[test]
fn v_spi_reads_a_whole_byte_while_the_sequencer_writes_it() {
    let mut bench = Bench::new();
    bench.rewrites = Some(VOICE + 1);
    for delay in 0..6 {
        bench.wait(delay % 2 * CLOCK_NS);
        let [answer] = bench.exchange([(Port::Voice, &[0x83, 0, 0, 0])]);
        assert_eq!(answer[1], 0x5A);
    }
}

#[test]
fn a_mixed_register_takes_its_own_bits_from_each_side() {
    let mut bench = Bench::new();
    for (address, settings, status) in [(0x5F, 0xF0, 0x03), (0x89, 0xC0, 0x3F), (0x98, 0xE0, 0x07)]
    {
        bench.control(&[0x04, address, settings]);
        bench.store(address.into(), status);
        assert_eq!(bench.register(address), settings | status);
        bench.control(&[0x04, address, 0]);
        assert_eq!(bench.register(address), status);
    }
}

#[test]
fn both_ports_write_at_full_speed_past_a_busy_sequencer() {
    let mut rng = StdRng::seed_from_u64(1);
    let mut bench = Bench::new();
    for half_period_ns in [40, 41, 47] {
        let (lc, voice): ([u8; 27], [u8; 27]) = rng.random();
        (bench.busy, bench.half_period_ns) = (true, half_period_ns);
        bench.exchange([
            (Port::Control, &after_header([0x02, 0], &lc)),
            (Port::Voice, &after_header([0x03, 0], &voice)),
        ]);
        bench.busy = false;
        for n in 0..27 {
            assert_eq!(bench.load(FRAME + n), lc[usize::from(n)]);
            assert_eq!(bench.load(FRAME + 0x30 + n), voice[usize::from(n)]);
        }
    }
}

#[test]
fn both_ports_read_at_full_speed_past_a_busy_sequencer() {
    let bytes: [u8; 29] = StdRng::seed_from_u64(2).random();
    let mut bench = Bench::new();
    for (n, byte) in (0..).zip(bytes) {
        bench.store(VOICE + n, byte);
        bench.store(FRAME + n, !byte);
    }
    for half_period_ns in [40, 41, 47] {
        (bench.busy, bench.half_period_ns) = (true, half_period_ns);
        let [received, voice] = bench.exchange([
            (Port::Control, &after_header([0x82, 0], &[0; 29])),
            (Port::Voice, &after_header([0x83, 0], &[0; 29])),
        ]);
        assert_eq!(received, bytes.map(|byte| !byte));
        assert_eq!(voice, [&bytes[..27], &[0, 0]].concat());
    }
}

#[test]
fn page_6_reads_at_4_mhz_past_a_busy_sequencer() {
    let bytes: [u8; 12] = StdRng::seed_from_u64(3).random();
    let mut bench = Bench::new();
    bench.control(&after_header([0x02, 0], &bytes));
    (bench.busy, bench.half_period_ns) = (true, 125);
    for start in 0..10 {
        assert_eq!(
            bench.control(&[0x86, start as u8, 0, 0, 0]),
            bytes[start..start + 3]
        );
    }
}

#[test]
fn every_enabled_event_pulses_and_a_1_in_83_clears_one_flag() {
    let mut bench = Bench::new();
    bench.control(&[0x04, 0x81, 0x19]);
    for (flags, low_clocks) in [(0x20, 0), (0x08, 8), (0x08, 16), (0x11, 24)] {
        bench.write_port(RAISE, flags);
        bench.wait(12 * CLOCK_NS);
        assert_eq!(bench.sys_low_clocks, low_clocks);
    }
    assert_eq!(bench.control(&[0x84, 0x81, 0, 0]), [0x19, 0x39]);
    bench.control(&[0x04, 0x82, 0x00, 0x4A]);
    bench.control(&[0x04, 0x00, 0x00]);
    assert_eq!((bench.register(0x82), bench.read_port(FLAGS)), (0x31, 0x31));
    assert_eq!(bench.control(&[0x81, 0x82, 0]), [0]);
    assert_eq!(bench.read_port(Location(FLAGS.0 + 0x10)), 0);
}

#[test]
fn restart_is_a_strobe_for_register_00_and_a_level_for_the_pins() {
    let mut bench = Bench::new();
    for (value, restarts) in [(0xE0, 0), (0x7F, 1), (0xBF, 2), (0xDF, 3)] {
        bench.control(&[0x04, 0x00, value]);
        assert_eq!(bench.restart_clocks, restarts);
    }
    for power_down in [true, false] {
        bench.bus.power_down.next = power_down;
        bench.wait(10 * CLOCK_NS);
    }
    assert_eq!(bench.restart_clocks, 3 + 10);
}

#[test]
fn the_shortest_reset_restores_everything_before_the_program_restarts() {
    let mut bench = Bench::new();
    bench.write_port(RAISE, 0xFF);
    bench.control(&[0x04, 0x10, 0x12]);
    bench.control(&[0x02, 0x29, 0x34]);
    for status in [0x51, 0x89, OWN] {
        bench.store(status, 0x16);
    }
    bench.snooped.clear();
    for level in [false, true] {
        bench.bus.reset_n.next = level;
        bench.clock();
    }
    bench.wait(42_000);
    assert_eq!(bench.restart_clocks, 1024);

    let image = reset_image();
    let restored = (1..1024)
        .rev()
        .map(|index| (index, image[usize::from(index)]));
    assert_eq!(bench.snooped, restored.collect::<Vec<_>>());
    for address in [0x00, 0x10, 0x51, 0x82, 0x89] {
        assert_eq!(bench.register(address), image[usize::from(address)]);
    }
    assert_eq!(bench.control(&[0x80, 0x00, 0]), b"C");
    assert_eq!(
        (bench.load(0x10), bench.load(FRAME + 0x29)),
        (image[0x10], 0)
    );
}

#[test]
fn writes_are_lost_during_a_long_reset_and_taken_straight_after_it() {
    let mut bench = Bench::new();
    bench.bus.reset_n.next = false;
    bench.wait(42_000);
    bench.control(&[0x04, 0x45, 0x12]);
    bench.bus.reset_n.next = true;
    bench.control(&[0x04, 0x46, 0x34]);
    assert_eq!(bench.control(&[0x84, 0x45, 0, 0]), [0, 0x34]);
}

#[test]
fn a_level_crosses_in_two_clocks() {
    let mut crossing = Lockstep::clocked(LevelCrossing::default(), |block| &mut block.clock);
    let levels: [bool; 32] = StdRng::seed_from_u64(4).random();
    for (previous, level) in [false].into_iter().chain(levels).zip(levels) {
        crossing.level.next = level;
        crossing.tick();
        assert_eq!(crossing.synchronised.val(), previous);
    }
}

#[test]
fn a_trigger_during_a_pulse_joins_it() {
    let mut pulses = Lockstep::clocked(InterruptPulses::<2>::default(), |block| &mut block.clock);
    let pins = [1, 0, 0, 2, 0, 0, 0, 0, 0, 0].map(|trigger| {
        pulses.trigger.next = bits(trigger);
        pulses.tick();
        pulses.pins.val().index()
    });
    assert_eq!(pins, [2, 2, 2, 0, 0, 0, 0, 0, 3, 3]);
}

#[test]
fn logic_and_programs_raise_error_flags_and_the_mcu_clears_them() {
    let mut bench = Bench::new();
    let errors = |bench: &mut Bench| bench.control(&[0x80, 0x09, 0, 0, 0]);
    bench.bus.raise_errors.next = bits(1);
    bench.clock();
    bench.bus.raise_errors.next = bits(0);
    bench.write_port(RAISE, 0x0A00);
    assert_eq!(errors(&mut bench), [0, 0x0B, 0]);
    assert_eq!(bench.register(0x82), 0);
    bench.control(&[0x00, 0x0A, 0xFF, 0x03]);
    assert_eq!(errors(&mut bench)[1], 0x08);
}

#[test]
fn voice_waits_from_the_write_of_its_last_byte_until_that_is_read_or_withdrawn() {
    const TO_SEND: u16 = FRAME + 0x30;
    let mut bench = Bench::new();
    let to_silence = usize::from(SILENCE - TO_SEND);
    assert_eq!(bench.read_port(VOICE_OFFSET), to_silence);
    assert_eq!(bench.load(SILENCE + 18), 0xB9);
    bench.exchange([(Port::Voice, &after_header([0x03, 0], &[1; 26]))]);
    bench.wait(400);
    assert_eq!(bench.read_port(VOICE_OFFSET), to_silence);

    let takers: [fn(&mut Bench); 3] = [
        |bench| assert_eq!(bench.load(TO_SEND + 26), 7),
        |bench| drop(bench.control(&[0x04, 0x21, 0xA2])),
        |bench| bench.bus.vocoder.next.discard = true,
    ];
    for take in takers {
        bench.control(&[0x02, 0x4A, 7]);
        bench.control(&[0x04, 0x21, 0xA1]);
        bench.load(TO_SEND + 25);
        assert_eq!(bench.read_port(VOICE_OFFSET), 0);
        take(&mut bench);
        bench.wait(400);
        assert_eq!(bench.read_port(VOICE_OFFSET), to_silence);
    }
}

#[test]
fn a_vocoder_port_has_its_page_and_the_bank_past_a_busy_sequencer() {
    let mut bench = Bench::new();
    let fitted = VocoderAccess {
        page: bits(5),
        set_up: true,
        index: bits(VOCODER_PAGE.into()),
        data: bits(0xC3),
        ..VocoderAccess::default()
    };
    let serve = |bench: &mut Bench, request: VocoderAccess| {
        bench.bus.vocoder.next = request;
        let mut is_served = |_| {
            bench.clock();
            bench.bus.vocoder_view.val().served
        };
        assert!((0..3).any(&mut is_served));
        let data = bench.bus.vocoder_view.val().read_data;
        bench.clock();
        bench.bus.vocoder.next = fitted;
        data
    };
    bench.control(&[0x05, 0x00, 0x11]);
    assert_eq!(bench.load(VOCODER_PAGE), 0);

    (bench.bus.vocoder.next, bench.busy) = (fitted, true);
    bench.control(&[0x05, 0x00, 0x5A]);
    serve(
        &mut bench,
        VocoderAccess {
            show: true,
            ..fitted
        },
    );
    assert_eq!(
        serve(
            &mut bench,
            VocoderAccess {
                load: true,
                ..fitted
            }
        ),
        0x5A
    );
    assert_eq!(bench.control(&[0x85, 0x00, 0]), [0xC3]);
    serve(
        &mut bench,
        VocoderAccess {
            store: true,
            ..fitted
        },
    );
    assert_eq!(
        serve(
            &mut bench,
            VocoderAccess {
                load: true,
                ..fitted
            }
        ),
        0xC3
    );
    assert_eq!(bench.register(0x88), 0x80);
}
