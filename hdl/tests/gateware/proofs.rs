//! Properties that must always hold, proved on the emitted Verilog by induction in yosys.

use c6k_hdl::bus::SpiShifter;
use c6k_hdl::sequencer::ports::{PortAccess, SLOT_STATUS};
use c6k_hdl::tdma::Tdma;
use c6k_hdl::testing::tool;
use rust_hdl::prelude::*;

/// Whether the assertions of `property`, a module that wraps the design `top`, hold for ever.
/// `clocking` names the yosys passes that model the clocks. In a current yosys one of them must also
/// turn the assertions into cells that `sat` knows. Panics if yosys can decide neither way.
fn holds(mut design: impl Block, property: &str, clocking: &str) -> bool {
    design.connect_all();
    let folder = tempfile::tempdir().unwrap();
    let source = generate_verilog(&design) + property;
    std::fs::write(folder.path().join("proof.v"), source).unwrap();
    let script = format!(
        "read_verilog -formal proof.v; prep -flatten -top proof; {clocking}; opt_clean; \
         sat -tempinduct -prove-asserts -set-assumes -set-init-zero -maxsteps 24"
    );
    let mut yosys = tool("yosys");
    let output = (yosys.args(["-p", &script]).current_dir(&folder).output()).unwrap();
    let log = String::from_utf8_lossy(&output.stdout);
    let proved = log.contains("Induction step proven: SUCCESS!");
    let refuted = log.contains("model found for base case: FAIL!");
    assert!(
        proved != refuted,
        "{log}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    proved
}

/// Any register write, port write, tick or restart may come in any clock. `allowed` is the duplex
/// bit as the program last wrote it.
fn holds_for_tdma(assertion: &str) -> bool {
    let access = PortAccess::default();
    let address = access.get_my_offset_address();
    let (write, data) = (access.get_my_offset_write(), access.get_my_offset_data());
    let property = format!(
        "
        module proof(input clock, tick, restart, input [31:0] snoop, access);
            wire tx, rx, duplex;
            top tdma(.clock(clock), .tick(tick), .restart(restart), .snoop(snoop), .access(access),
                .rf_tx_en(tx), .rf_rx_en(rx), .duplex(duplex));
            reg allowed = 0;
            always @(posedge clock)
                if (access[{write}] && access[{address} +: 5] == {port}) allowed <= access[{data}];
            always @* assert({assertion});
        endmodule",
        port = SLOT_STATUS.0
    );
    holds(Tdma::default(), &property, "async2sync; dffunmap")
}

#[test]
fn the_rf_enables_are_never_both_on_unless_the_program_allows_duplex() {
    assert!(holds_for_tdma(
        "(!(tx && rx) || duplex) && (!duplex || allowed)"
    ));
    assert!(!holds_for_tdma("!(tx && rx)"), "with duplex they can be");
}

/// The pins may do anything, except that chip select does not move at a falling edge of SCLK.
/// `idle` says that the next bit will be the first of a command and that SDO is off.
fn holds_for_spi(assertion: &str) -> bool {
    let property = format!(
        "
        module proof(input clock, cs, sdi, will_reply, input [7:0] reply);
            wire [2:0] count;
            wire commanded;
            top port(.clock(clock), .cs(cs), .sdi(sdi), .will_reply(will_reply), .reply(reply),
                .count(count), .commanded(commanded));
            wire idle = count == 0 && !commanded;
            reg last_clock = 0, last_cs = 0, was_idle = 0, started = 0;
            always @($global_clock) {{last_clock, last_cs, was_idle, started}} <= {{clock, cs, idle, 1'b1}};
            wire takes_bit = clock && !last_clock;
            always @* begin
                assume(started || !(cs || clock));
                assume(!(takes_bit && cs != last_cs));
                assert({assertion});
            end
        endmodule"
    );
    holds(SpiShifter::default(), &property, "clk2fflogic")
}

#[test]
fn chip_select_high_always_returns_an_spi_port_to_idle() {
    assert!(holds_for_spi("!cs || idle"));
    assert!(!holds_for_spi("idle"), "a transfer leaves it");
}

#[test]
fn an_idle_spi_port_takes_the_next_bit_as_the_first_of_a_command() {
    assert!(holds_for_spi(
        "!was_idle || (takes_bit && !cs ? count == 1 && !commanded : idle)"
    ));
}
