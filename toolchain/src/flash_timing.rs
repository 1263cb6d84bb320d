//! The round trip to the configuration flash, which no single path in nextpnr's report covers.
//!
//! The flash's clock falls at an edge of the core clock. The flash then changes its output, and the
//! next edge takes that.

use c6k_hdl::board::CORE_HZ;

use crate::Error;
use crate::delays::{Delays, INPUT_PAD_NS, OUTPUT_PAD_NS, latest_at_output};
use crate::tool::NEXTPNR;

/// A period of the core clock, less 15 ns for the flash and the wires.
const LIMIT_NS: f64 = 1e9 / CORE_HZ as f64 - 15.0;

/// Fails unless the FPGA's share of the round trip leaves the flash its time.
pub fn check(delays: &Delays) -> Result<(), Error> {
    let out = latest_at_output(&delays.launched_by_any_clock(), "pins$flash_sck");
    let data = delays.reached_from("pins$flash_miso");
    let needs =
        (delays.checks.iter()).filter_map(|check| Some(data.get(&*check.data)?.late + check.setup));
    let (out, back) = (out.zip(needs.reduce(f64::max)))
        .ok_or(NEXTPNR.failed("its delays do not give the way to the flash and back"))?;
    let ns = out + OUTPUT_PAD_NS + INPUT_PAD_NS + back;
    if ns > LIMIT_NS {
        return Err(Error::PinTimingMissed {
            what: "the way to the flash's clock and back from its data".to_owned(),
            ns,
            limit_ns: LIMIT_NS,
        });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome(out_ns: u32, back_ns: u32) -> Result<(), String> {
        let sdf = format!(
            "(INTERCONNECT R/O pins$flash_sck$sb_io/D_OUT_0 (0:0:{out_ns}000) (0:0:0))\n\
            (INTERCONNECT pins$flash_miso$sb_io/D_IN_0 R/I0 (0:0:{back_ns}000) (0:0:0))\n\
            (INSTANCE R)\n(IOPATH CLK O (500:500:500) (500:500:500))\n\
            (SETUPHOLD (posedge I0) (posedge CLK) (400:400:400) (0:0:0))\n"
        );
        check(&Delays::parse(&sdf)).map_err(|error| error.to_string())
    }

    #[test]
    fn both_ways_count_together_with_their_pads() {
        assert_eq!(outcome(9, 9), Ok(()));
        for (out_ns, back_ns) in [(10, 9), (9, 10)] {
            assert!(outcome(out_ns, back_ns).unwrap_err().contains("is 25.8 ns"));
        }
        assert!(check(&Delays::parse("")).is_err());
    }
}
