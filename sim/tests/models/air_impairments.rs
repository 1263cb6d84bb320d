//! Fading, neighbours, coupling and the classic receiver, against theory.

use c6k_sim::air::*;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

#[test]
fn fading_has_unit_power_and_fades_as_often_as_rayleigh_s_does() {
    let gains = rayleigh(100.0, 1).take(5 * 38_400);
    let powers: Vec<f32> = gains.map(|gain| gain.norm_sqr()).collect();
    let mean = powers.iter().sum::<f32>() / powers.len() as f32;
    let deep = powers.iter().filter(|power| **power < 0.1).count() as f32 / powers.len() as f32;
    let rises = powers
        .windows(2)
        .filter(|two| two[0] < 1.0 && two[1] >= 1.0)
        .count();
    assert!(
        (mean - 1.0).abs() < 0.15 && (deep - 0.095).abs() < 0.025,
        "{mean} {deep}"
    );
    // 0.92 times the Doppler shift, for five seconds.
    assert!(rises.abs_diff(461) < 90, "{rises}");
}

#[test]
fn a_neighbour_is_where_it_is_put() {
    let audio = discriminate(neighbour(-12_500.0, 0.2, 1));
    let mean = audio[1000..7680].iter().sum::<f32>() / 6680.0;
    assert!((mean + 12_500.0).abs() < 150.0, "{mean}");
}

#[test]
fn a_step_decays_by_e_in_the_coupling_s_time_constant() {
    let step = Wave {
        audio_hz: 1000.0,
        ..Wave::default()
    };
    let after_8_ms = ac_coupled(std::iter::repeat(step), 20.0).nth(306).unwrap();
    assert!((after_8_ms.audio_hz - 368.0).abs() < 3.0);
}

#[test]
fn a_carrier_that_is_cut_off_ends_with_its_last_symbol() {
    let burst = Transmission::burst(0.02, &[0x1B; 33]).cut_off();
    let last = Modulator::new([burst])
        .collect::<Vec<_>>()
        .iter()
        .rposition(|z| z.norm() > 0.0);
    assert!(last.unwrap().abs_diff(768 + 66 * 8) <= 1);
}

#[test]
fn the_classic_receiver_has_5_percent_ber_at_5_db() {
    let mut random = StdRng::seed_from_u64(1);
    let truth = Slicer {
        centre_s: 0.016,
        deviation_hz: 1944.0,
        offset_hz: 200.0,
    };
    let mut errors = 0;
    for seed in 0..100 {
        let bits: [u8; 33] = random.random();
        let burst = Transmission::burst(truth.centre_s, &bits).carrier_offset(truth.offset_hz);
        let noisy = Noise::new(5.0, seed).over(Modulator::new([burst]));
        let heard = truth.bits(&narrow_audio(&noisy.take(1300).collect::<Vec<_>>()));
        errors += bits
            .iter()
            .zip(heard)
            .map(|(a, b)| (a ^ b).count_ones())
            .sum::<u32>();
    }
    assert!(errors.abs_diff(26_400 / 20) < 170, "{errors}");
}
