//! The interrupts that have been heard of and not yet taken.

use c6k_driver::{Irq, Pulse};

/// The pins in the order of their latches, which is also their order within a slot.
const PINS: [Irq; 4] = [Irq::Slot, Irq::Sys, Irq::RfTx, Irq::RfRx];

/// The time of each pin's latest pulse.
#[derive(Debug, Default)]
pub struct Pulses([Option<u64>; 4]);

impl Pulses {
    /// Notes a pulse on each pin whose bit is set.
    pub fn record(&mut self, latches: u8, time_us: u64) {
        for (bit, latest) in self.0.iter_mut().enumerate() {
            if latches >> bit & 1 == 1 {
                *latest = Some(time_us);
            }
        }
    }

    /// Takes the oldest pulse on one of `pins`, and drops any older ones.
    pub fn take(&mut self, pins: &[Irq]) -> Option<Pulse> {
        let (time_us, index) = (0..PINS.len())
            .filter(|&index| pins.contains(&PINS[index]))
            .filter_map(|index| Some((self.0[index]?, index)))
            .min()?;
        self.0[index] = None;
        for latest in &mut self.0 {
            latest.take_if(|time| *time < time_us);
        }
        let irq = PINS[index];
        Some(Pulse { irq, time_us })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn taking_a_pulse_drops_only_older_ones() {
        let mut pulses = Pulses::default();
        pulses.record(0b0110, 10);
        pulses.record(0b0011, 20);
        pulses.record(0b1000, 30);
        let mut take = |pins| pulses.take(pins).map(|pulse| (pulse.irq, pulse.time_us));
        assert_eq!(take(&PINS[..2]), Some((Irq::Slot, 20)));
        assert_eq!(take(&PINS), Some((Irq::Sys, 20)));
        assert_eq!(take(&PINS), Some((Irq::RfRx, 30)));
        assert_eq!(take(&PINS), None);
    }
}
