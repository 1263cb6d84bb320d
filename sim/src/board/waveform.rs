//! Writes the chip's pins and sample ports as a VCD file.

use std::io::{self, BufWriter, Write};

use c6k_driver::{Irq, Port};
use vcd::{IdCode, TimescaleUnit, Value, Writer};

use super::{Drive, Input, Pins, Sample};

/// Everything that a waveform shows, at one moment.
pub struct Snapshot {
    pub inputs: u32,
    pub pins: Pins,
    pub sample: Sample,
    pub drive: Drive,
}

impl Snapshot {
    /// The name, width and value of each signal.
    fn signals(&self) -> [(&'static str, u32, u32); 25] {
        let (pins, drive) = (self.pins, self.drive);
        let input = |pin: Input| u32::from(self.inputs & pin.mask() != 0);
        [
            ("reset_n", 1, input(Input::Reset)),
            ("power_down", 1, input(Input::PowerDown)),
            ("pps", 1, input(Input::Pps)),
            ("u_cs", 1, input(Input::Select(Port::Control))),
            ("u_sclk", 1, input(Input::Clock(Port::Control))),
            ("u_sdi", 1, input(Input::Data(Port::Control))),
            ("u_sdo", 1, pins.sdo(Port::Control).into()),
            ("v_cs", 1, input(Input::Select(Port::Voice))),
            ("v_sclk", 1, input(Input::Clock(Port::Voice))),
            ("v_sdi", 1, input(Input::Data(Port::Voice))),
            ("v_sdo", 1, pins.sdo(Port::Voice).into()),
            ("time_slot_inter", 1, pins.irq(Irq::Slot).into()),
            ("sys_inter", 1, pins.irq(Irq::Sys).into()),
            ("rf_tx_inter", 1, pins.irq(Irq::RfTx).into()),
            ("rf_rx_inter", 1, pins.irq(Irq::RfRx).into()),
            ("rf_tx_en", 1, pins.rf_tx_en().into()),
            ("rf_rx_en", 1, pins.rf_rx_en().into()),
            ("rf_control", 5, pins.rf_control().into()),
            ("leds", 4, pins.leds().into()),
            ("sample_i", 16, self.sample.i as u32),
            ("sample_q", 16, self.sample.q as u32),
            ("level_i", 16, drive.level_i as u32),
            ("level_q", 16, drive.level_q as u32),
            ("deviation", 16, drive.deviation as u32),
            ("amplitude", 8, drive.amplitude.into()),
        ]
    }
}

/// A VCD file in the making.
pub struct Waveform {
    file: BufWriter<Box<dyn Write + Send>>,
    /// Each signal's code, and the value last written for it.
    signals: Vec<(IdCode, Option<u32>)>,
    written_ns: Option<u64>,
    /// The first failure, after which nothing more is written.
    status: io::Result<()>,
}

impl Waveform {
    pub fn new(file: Box<dyn Write + Send>, time_ns: u64, first: &Snapshot) -> Self {
        let mut waveform = Self {
            file: BufWriter::new(file),
            signals: Vec::new(),
            written_ns: None,
            status: Ok(()),
        };
        waveform.status = waveform.write_header(first);
        waveform.record(time_ns, first);
        waveform
    }

    pub fn record(&mut self, time_ns: u64, snapshot: &Snapshot) {
        if self.status.is_ok() {
            self.status = self.write_changes(time_ns, snapshot);
        }
    }

    pub fn finish(mut self, time_ns: u64) -> io::Result<()> {
        self.status?;
        if self.written_ns != Some(time_ns) {
            Writer::new(&mut self.file).timestamp(time_ns)?;
        }
        self.file.flush()
    }

    fn write_header(&mut self, snapshot: &Snapshot) -> io::Result<()> {
        let mut vcd = Writer::new(&mut self.file);
        vcd.timescale(1, TimescaleUnit::NS)?;
        vcd.add_module("c6k")?;
        for (name, width, _) in snapshot.signals() {
            self.signals.push((vcd.add_wire(width, name)?, None));
        }
        vcd.upscope()?;
        vcd.enddefinitions()
    }

    fn write_changes(&mut self, time_ns: u64, snapshot: &Snapshot) -> io::Result<()> {
        let mut vcd = Writer::new(&mut self.file);
        for ((code, last), (_, width, value)) in self.signals.iter_mut().zip(snapshot.signals()) {
            if last.replace(value) == Some(value) {
                continue;
            }
            if self.written_ns.replace(time_ns) != Some(time_ns) {
                vcd.timestamp(time_ns)?;
            }
            let bit = |position: u32| Value::from(value >> position & 1 == 1);
            match width {
                1 => vcd.change_scalar(*code, bit(0))?,
                _ => vcd.change_vector(*code, &(0..width).rev().map(bit).collect::<Vec<_>>())?,
            }
        }
        Ok(())
    }
}
