//! What firmware counts on across soft reset, power saving and changes of mode.

use c6k_dmr::{Burst, Csbk};
use c6k_driver::{Irq, Link, Pin};
use c6k_regmap::reg;
use c6k_sim::air::Radio;
use c6k_tests::firmware::*;

fn sleep(mcu: &mut Mcu, duration_us: u64) {
    let link = mcu.chip.link_mut();
    link.set_pin(Pin::PowerDown, true).unwrap();
    link.wait_us(duration_us).unwrap();
    link.set_pin(Pin::PowerDown, false).unwrap();
}

fn csbk() -> Burst {
    Burst::csbk(Csbk::wake_up(1, 2))
}

#[test]
fn the_receiver_is_deaf_while_powered_down_and_needs_no_write_to_wake() {
    let mut mcu = Mcu::gd77(hearing(mobile(FIRST_CENTRE_US, [csbk(); 2])));
    sleep(&mut mcu, 2 * SLOT_US);
    assert_eq!(mcu.pulses(Irq::Sys), [0; 0]);
    let reports = mcu.reports_until(FIRST_CENTRE_US + 3 * SLOT_US);
    assert_eq!(
        reports
            .iter()
            .map(|report| report.burst)
            .collect::<Vec<_>>(),
        [0x32]
    );
}

#[test]
fn a_soft_reset_drops_sync_and_the_receiver_searches_on() {
    let elsewhere_us = FIRST_CENTRE_US + 100_000;
    let mut mcu = Mcu::gd77(hearing(
        [FIRST_CENTRE_US, elsewhere_us]
            .into_iter()
            .flat_map(|at| mobile(at, [csbk()]))
            .collect(),
    ));
    assert_eq!(mcu.reports_until(FIRST_CENTRE_US + SLOT_US).len(), 1);
    mcu.write(reg::RESET, 0x3F);
    assert_eq!(mcu.reports_until(elsewhere_us + SLOT_US).len(), 1);
    assert_eq!(mcu.pulses(Irq::Slot).len(), 2);
}

#[test]
fn dmr_works_again_after_fm_mode_without_a_reset() {
    let mut mcu = Mcu::gd77(hearing(mobile(FIRST_CENTRE_US, [csbk(); 2])));
    mcu.write(reg::MODE, 0x80);
    assert_eq!(mcu.reports_until(FIRST_CENTRE_US + SLOT_US), []);
    mcu.write(reg::MODE, 0x6E);
    assert_eq!(mcu.reports_until(FIRST_CENTRE_US + 3 * SLOT_US).len(), 1);
}

#[test]
fn the_reset_of_fm_restarts_the_modem_in_fm_alone() {
    let mut mcu = Mcu::gd77(Radio::default());
    for (mode, reset, restarts) in [(0x6E, 0xE0, false), (0x80, 0xF0, false), (0x80, 0xEF, true)] {
        mcu.write(reg::MODE, mode);
        mcu.wait_ms(12);
        let before = mcu.times_when(|pins| !pins.rf_rx_en()).len();
        mcu.write(reg::RESET, reset);
        mcu.wait_ms(1);
        let after = mcu.times_when(|pins| !pins.rf_rx_en()).len();
        assert_eq!(after > before, restarts, "{mode:02X} {reset:02X}");
        assert!(mcu.chip.link().pins().rf_rx_en());
    }
}
