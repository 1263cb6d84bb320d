//! The Cu's clocks and top levels, in lockstep with their Verilog.

use c6k_hdl::board::{Clocks, CuPins, Dividers, OneBitBoard, ParallelBoard, VocoderBoard};
use c6k_hdl::bus::BankWrite;
use c6k_hdl::testing::Lockstep;
use c6k_hdl::vocoder::Vocoder;
use c6k_regmap::Personality;
use rust_hdl::prelude::*;

/// Oscillator cycles before the core clock starts.
const START_UP: usize = 1024;

/// The rising edges of the core clock and of CLKOUT in so many oscillator cycles.
fn edges(clocks: &mut Lockstep<Clocks>, cycles: usize) -> [usize; 2] {
    let levels = |clocks: &Clocks| [clocks.core.val().clk, clocks.clock_out.val()];
    let mut counts = [0; 2];
    for _ in 0..cycles {
        let before = levels(clocks);
        clocks.tick();
        for (pin, level) in levels(clocks).into_iter().enumerate() {
            counts[pin] += usize::from(level && !before[pin]);
        }
    }
    counts
}

#[test]
fn the_core_clock_starts_late_and_clkout_runs_while_enabled() {
    let mut clocks = Lockstep::clocked(Clocks::default(), |clocks| &mut clocks.oscillator);
    assert_eq!(edges(&mut clocks, START_UP), [0, 0]);
    clocks.clock_out_enable.next = true;
    clocks.ticks(2);
    // 125 us.
    assert_eq!(edges(&mut clocks, 12_500), [3125, 3072]);
    clocks.clock_out_enable.next = false;
    clocks.ticks(6);
    assert!(!clocks.clock_out.val());
    assert_eq!(edges(&mut clocks, 100), [25, 0]);
}

#[test]
fn clkout_is_49_152_mhz_over_its_divider() {
    for divider in [1, 2, 3, 4, 192] {
        let mut clocks = Lockstep::clocked(Clocks::default(), |clocks| &mut clocks.oscillator);
        clocks.clock_out_enable.next = true;
        clocks.clock_out_divider.next = divider.into();
        clocks.ticks(2);
        // 31.25 us.
        assert_eq!(edges(&mut clocks, 3125)[1] as u64, 1536 / divider);
    }
}

#[test]
fn each_chip_s_registers_reach_the_dividers() {
    for (personality, clock_out) in [(Personality::C6000, 0x84), (Personality::C5000, 0x06)] {
        let mut dividers =
            Lockstep::clocked(Dividers::new(personality), |dividers| &mut dividers.clock);
        let outputs = |dividers: &mut Lockstep<Dividers>, on_i2s| {
            dividers.on_i2s.next = on_i2s;
            dividers.tick();
            let [vocoder, codec] = [&dividers.vocoder, &dividers.codec].map(|n| n.val().index());
            [vocoder, codec, dividers.clock_out.val().index()]
        };
        assert_eq!(outputs(&mut dividers, false), [11, 0, 2]);
        for (index, data) in [(0x0A, 6), (0x2A, 3), (0x2F, 5), (0x31, 23), (0xBB, 0x84)] {
            dividers.snoop.next = BankWrite {
                index: bits(index),
                data: bits(data),
                strobe: true,
            };
            dividers.tick();
        }
        assert_eq!(outputs(&mut dividers, false), [3, 23, clock_out]);
        assert_eq!(outputs(&mut dividers, true), [5, 23, clock_out]);
    }
}

/// Runs past start-up with an idle header, then selects each SPI port.
fn shared_pins_float_until_selected<B: Block>(
    board: B,
    pins: fn(&mut B) -> &mut CuPins,
    oscillator: fn(&mut B) -> &mut Signal<In, Clock>,
) {
    let mut board = Lockstep::clocked(board, oscillator);
    let idle = pins(&mut board);
    for pulled_up in [&mut idle.button_n, &mut idle.uart_rx, &mut idle.reset_n] {
        pulled_up.next = true;
    }
    for (u_selected, v_selected, cycles) in [
        (false, false, START_UP + 100),
        (true, false, 20),
        (false, true, 20),
    ] {
        pins(&mut board).u_cs.next = !u_selected;
        pins(&mut board).v_cs.next = !v_selected;
        board.ticks(cycles);
        let pins = pins(&mut board);
        assert_eq!(pins.u_sdo.is_driving_tristate(), u_selected);
        assert_eq!(pins.v_sdo.is_driving_tristate(), v_selected);
        let flash = [&pins.flash_cs, &pins.flash_sck, &pins.flash_mosi];
        assert!(flash.iter().all(|pin| !pin.is_driving_tristate()));
        assert!(pins.leds.val().get_bit(7) && pins.uart_tx.val() && !pins.rf_tx_en.val());
    }
}

#[test]
fn the_one_bit_board_powers_up_quietly() {
    shared_pins_float_until_selected(
        OneBitBoard::default(),
        |board| &mut board.pins,
        |board| &mut board.pins.oscillator,
    );
}

#[test]
fn the_parallel_board_powers_up_quietly() {
    shared_pins_float_until_selected(
        ParallelBoard::default(),
        |board| &mut board.pins,
        |board| &mut board.pins.oscillator,
    );
}

#[test]
fn the_board_with_a_vocoder_port_powers_up_quietly() {
    shared_pins_float_until_selected(
        VocoderBoard::new(Personality::C5000, Vocoder::Cmx638),
        |board| &mut board.pins,
        |board| &mut board.pins.oscillator,
    );
}
