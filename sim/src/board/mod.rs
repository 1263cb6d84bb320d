//! The virtual board: the chip's own Verilog, compiled by `c6k-netlist` and driven through its pins.

mod analogue;
mod flash;
mod master;
mod model;
mod pins;
mod waveform;
mod write_watcher;

use std::io::{self, Write};

use c6k_driver::Port;
use c6k_regmap::Personality;

pub use analogue::{
    AUDIO_HZ, Analogue, AudioIn, AudioOut, Drive, Outputs, Sample, Silence, TICK_HZ,
};
pub use flash::FlashFault;
pub use master::{MAX_SPI_HZ, SpiMode, SpiRateError};
pub use pins::{Edge, Input, Pins};

use master::IrqLatches;
use model::Model;
use waveform::{Snapshot, Waveform};
use write_watcher::WriteWatcher;

/// The period of the core clock, which rises at every multiple of it.
pub const CLOCK_NS: u64 = 40;
/// The ticks between RESETn and time 0: 400 us, in which the registers are restored and the
/// program starts.
const START_UP_TICKS: u32 = 16;
const MODULATOR_LED: u8 = 1 << 2;

/// A simulated chip with `A` as the radio round it.
///
/// As a [`Link`](c6k_driver::Link) it is driven the way an MCU would drive it. Its pins can also be
/// moved one at a time. Simulated time passes only in the methods that say so.
///
/// ```
/// use c6k_driver::{Driver, Irq, Link};
/// use c6k_regmap::reg;
/// use c6k_sim::VirtualBoard;
///
/// let mut chip = Driver::new(VirtualBoard::default());
/// chip.write(reg::TIMING, 0xE3).unwrap();
/// let Ok(pulse) = chip.link_mut().wait_irq(&[Irq::Slot], 2000);
/// assert!(pulse.is_some());
/// ```
pub struct VirtualBoard<A = Silence> {
    personality: Personality,
    model: Model,
    analogue: A,
    now_ns: u64,
    inputs: u32,
    sample: Sample,
    drive: Drive,
    spi_hz: u32,
    spi_mode: SpiMode,
    irqs: IrqLatches,
    writes: WriteWatcher,
    edges: Option<Vec<Edge>>,
    waveform: Option<Waveform>,
}

impl Default for VirtualBoard {
    fn default() -> Self {
        Self::new(Silence)
    }
}

impl<A: Analogue> VirtualBoard<A> {
    /// A board at time 0, whose HR_C6000 has been reset and is ready.
    pub fn new(analogue: A) -> Self {
        Self::for_chip(Personality::C6000, analogue)
    }

    /// The same with either chip's image.
    pub fn for_chip(personality: Personality, mut analogue: A) -> Self {
        analogue.chip_fitted(personality);
        let deselected = Input::Select(Port::Control).mask() | Input::Select(Port::Voice).mask();
        let inputs = deselected | Input::Reset.mask();
        let mut model = Model::new(personality);
        model.set_inputs(deselected);
        run_to_tick(&mut model);
        model.set_inputs(inputs);
        for _ in 0..START_UP_TICKS {
            run_to_tick(&mut model);
        }
        Self {
            personality,
            model,
            analogue,
            now_ns: 0,
            inputs,
            sample: Sample::default(),
            drive: Drive::default(),
            spi_hz: 3_000_000,
            spi_mode: SpiMode::IdleLow,
            irqs: IrqLatches::default(),
            writes: WriteWatcher::default(),
            edges: None,
            waveform: None,
        }
    }

    /// The chip that it behaves as.
    pub fn personality(&self) -> Personality {
        self.personality
    }

    /// The radio.
    pub fn analogue(&self) -> &A {
        &self.analogue
    }

    /// The radio, to change it.
    pub fn analogue_mut(&mut self) -> &mut A {
        &mut self.analogue
    }

    /// Ends the simulation and hands the radio back.
    pub fn into_analogue(self) -> A {
        self.analogue
    }

    /// Nanoseconds since time 0.
    pub fn now_ns(&self) -> u64 {
        self.now_ns
    }

    /// The output pins as they are now.
    pub fn pins(&self) -> Pins {
        Pins(self.model.outputs() & !Pins::TICK)
    }

    /// Drives one input. No time passes.
    pub fn set_input(&mut self, pin: Input, high: bool) {
        if self.is_high(pin) == high {
            return;
        }
        self.inputs ^= pin.mask();
        self.model.set_inputs(self.inputs);
        match (pin, high) {
            (Input::Reset, false) => self.analogue.chip_reset(),
            (Input::Select(Port::Control), _) => self.writes = WriteWatcher::default(),
            (Input::Clock(Port::Control), false) if !self.is_high(Input::Select(Port::Control)) => {
                let bit = self.is_high(Input::Data(Port::Control));
                if let Some((page, address, value)) = self.writes.shift(bit, self.personality) {
                    self.analogue.register_written(page, address, value);
                }
            }
            _ => {}
        }
        self.record_waveform();
    }

    /// Lets time pass.
    pub fn run_ns(&mut self, duration_ns: u64) {
        self.run_to(self.now_ns.saturating_add(duration_ns));
    }

    /// Lets time pass until the next [`Edge`], but for no more than `limit_ns`.
    pub fn run_until_edge(&mut self, limit_ns: u64) -> Option<Edge> {
        let end_ns = self.now_ns.saturating_add(limit_ns);
        while self.now_ns / CLOCK_NS < end_ns / CLOCK_NS {
            if self.model.outputs() & Pins::TICK != 0 {
                self.exchange_samples();
            }
            let before = self.pins();
            let clock = self.now_ns / CLOCK_NS;
            self.now_ns = (clock + self.model.run(end_ns / CLOCK_NS - clock)) * CLOCK_NS;
            self.record_waveform();
            let after = self.pins();
            if (before.0 ^ after.0) & Pins::TIMED != 0 {
                let edge = Edge {
                    time_ns: self.now_ns,
                    before,
                    after,
                };
                self.irqs.note(edge);
                if let Some(edges) = &mut self.edges {
                    edges.push(edge);
                }
                return Some(edge);
            }
        }
        self.now_ns = end_ns;
        None
    }

    /// Keeps every [`Edge`] from now on, for [`take_edges`](Self::take_edges).
    pub fn record_edges(&mut self) {
        self.edges.get_or_insert_default();
    }

    /// The edges kept since the last call, oldest first.
    pub fn take_edges(&mut self) -> Vec<Edge> {
        self.edges.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Writes the pins and the sample ports to `file` from now on, as VCD.
    pub fn start_vcd(&mut self, file: impl Write + Send + 'static) {
        self.waveform = Some(Waveform::new(Box::new(file), self.now_ns, &self.snapshot()));
    }

    /// Completes the VCD file, if there is one, and reports any failure to write it.
    pub fn finish_vcd(&mut self) -> io::Result<()> {
        (self.waveform.take()).map_or(Ok(()), |waveform| waveform.finish(self.now_ns))
    }

    /// Whether to jump over the clocks in which the chip says that nothing will change.
    /// It is on at first, and changes only the speed.
    pub fn set_skipping(&mut self, skipping: bool) {
        self.model.set_skipping(skipping);
    }

    /// For a bench that runs a vocoder port beside the board: takes the gateware's `VocoderAccess`
    /// and gives its `VocoderView`, both packed. No time passes.
    #[doc(hidden)]
    pub fn meet_vocoder_port(&mut self, access: u32) -> u64 {
        self.model.meet_vocoder_port(access)
    }

    fn run_to(&mut self, time_ns: u64) {
        while self.now_ns < time_ns {
            self.run_until_edge(time_ns - self.now_ns);
        }
    }

    fn is_high(&self, pin: Input) -> bool {
        self.inputs & pin.mask() != 0
    }

    fn exchange_samples(&mut self) {
        let pins = self.pins();
        self.drive = self.model.drive();
        self.sample = self.analogue.tick(&Outputs {
            drive: self.drive,
            rf_tx_en: pins.rf_tx_en(),
            rf_rx_en: pins.rf_rx_en(),
            modulator_on: pins.leds() & MODULATOR_LED != 0,
        });
        if let Some(audio) = self.model.due_audio() {
            self.model.set_audio(self.analogue.audio(audio));
        }
        self.model.set_sample(self.sample);
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot {
            inputs: self.inputs,
            pins: self.pins(),
            sample: self.sample,
            drive: self.drive,
        }
    }

    fn record_waveform(&mut self) {
        if let Some(mut waveform) = self.waveform.take() {
            waveform.record(self.now_ns, &self.snapshot());
            self.waveform = Some(waveform);
        }
    }
}

fn run_to_tick(model: &mut Model) {
    model.run(1);
    while model.outputs() & Pins::TICK == 0 {
        model.run(u64::MAX);
    }
}
