//! What other stations send.

use c6k_dmr::{Burst, Cach, ShortLc, Slot, Source, Voice};
use c6k_sim::air::{Modulator, Noise, Radio, Transmission, receive};
use rand::prelude::*;

use super::SLOT_US;

/// Soon after firmware has started, and unrelated to any timer of the chip's.
pub const FIRST_CENTRE_US: u64 = 27_310;

/// Good enough for no bit errors, while an empty channel hisses as a real one does.
const EBN0_DB: f64 = 25.0;

/// Voice bursts that all differ.
pub fn speech(bursts: usize, seed: u64) -> Vec<Voice> {
    StdRng::seed_from_u64(seed)
        .random_iter()
        .take(bursts)
        .collect()
}

/// A mobile's bursts, 60 ms apart.
pub fn mobile(first_centre_us: u64, bursts: impl IntoIterator<Item = Burst>) -> Vec<Transmission> {
    let centres = (first_centre_us..).step_by(2 * SLOT_US as usize);
    let send = |(burst, centre_us): (Burst, u64)| {
        Transmission::burst(centre_us as f64 / 1e6, &burst.encode(Source::Ms))
    };
    bursts.into_iter().zip(centres).map(send).collect()
}

/// A repeater's stream, slot 1 first. The shorter slot is filled up with idle bursts.
pub fn downlink(first_centre_us: u64, slot_1: &[Burst], slot_2: &[Burst]) -> Vec<Transmission> {
    let slot = |index: usize| {
        let (slot, bursts) = [(Slot::One, slot_1), (Slot::Two, slot_2)][index % 2];
        let burst = bursts.get(index / 2).copied().unwrap_or(Burst::idle());
        (
            Cach::carrying(ShortLc::NULL, index, slot, false).encode(),
            burst.encode(Source::Bs),
        )
    };
    let slots: Vec<_> = (0..2 * slot_1.len().max(slot_2.len())).map(slot).collect();
    vec![Transmission::repeater(first_centre_us as f64 / 1e6, &slots)]
}

/// A radio that hears these transmissions, which are in the order of their starts.
pub fn hearing(transmissions: Vec<Transmission>) -> Radio {
    Radio::default().hearing(receive(
        Noise::new(EBN0_DB, 1).over(Modulator::new(transmissions)),
    ))
}
