//! The SPI ports' timing at the package's pins.
//!
//! nextpnr's summary takes every clock as ideal. But SCLK comes through the bridge's multiplexer
//! and a global buffer, which delays SDO and shifts the window in which SDI is taken.

use crate::Error;
use crate::delays::{Arrivals, Delays, INPUT_PAD_NS, OUTPUT_PAD_NS, Span, latest_at_output};
use crate::tool::NEXTPNR;

/// Half a period at 12.5 MHz, less 10 ns for the master and the wires.
const LIMIT_NS: f64 = 30.0;

/// The worse of U_SPI and V_SPI, in nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SpiTiming {
    /// SDI and CS must be steady for so long before SCLK falls.
    pub setup_ns: f64,
    /// And for so long after.
    pub hold_ns: f64,
    /// SDO is valid so long after an edge of SCLK or CS.
    pub output_ns: f64,
}

impl SpiTiming {
    /// Fails unless both ports work at 12.5 MHz.
    pub(crate) fn checked(delays: &Delays) -> Result<Self, Error> {
        let (control, voice) = (Self::of_port(delays, "u")?, Self::of_port(delays, "v")?);
        Ok(Self {
            setup_ns: control.setup_ns.max(voice.setup_ns),
            hold_ns: control.hold_ns.max(voice.hold_ns),
            output_ns: control.output_ns.max(voice.output_ns),
        })
    }

    fn of_port(delays: &Delays, port: &str) -> Result<Self, Error> {
        let name = |pin| format!("pins${port}_{pin}");
        let [sclk, sdi, cs] = ["sclk", "sdi", "cs"].map(|pin| delays.reached_from(&name(pin)));
        let launched = delays.launched_by(&sclk);
        let to_sdo = |arrivals: &Arrivals| {
            latest_at_output(arrivals, &name("sdo")).map(|ns| INPUT_PAD_NS + ns + OUTPUT_PAD_NS)
        };
        // Two input pads may differ by as much as one of them takes.
        let at_pins = |inputs| {
            let needs = window(delays, inputs, &sclk);
            [needs.map(|ns| ns.early), needs.map(|ns| ns.late)].map(|ns| Some(ns? + INPUT_PAD_NS))
        };
        let within = |limit_ns, what, ns: Option<f64>| {
            let what = format!("{}_SPI's {what}", port.to_uppercase());
            match ns {
                None => Err(NEXTPNR.failed(format!("its delays do not give {what}"))),
                Some(ns) if ns > limit_ns => Err(Error::PinTimingMissed { what, ns, limit_ns }),
                Some(ns) => Ok(ns),
            }
        };
        let check = |what, ns| within(LIMIT_NS, what, ns);

        // nextpnr checks no hold times, so a register might see its neighbour's new value.
        let race = window(delays, &launched, &sclk).map(|ns| ns.late);
        within(0.0, "clock skew beyond its shortest path", race)?;
        let ([sdi_setup, sdi_hold], [cs_setup, cs_hold]) = (at_pins(&sdi), at_pins(&cs));
        Ok(Self {
            setup_ns: check("SDI set-up", sdi_setup)?.max(check("CS set-up", cs_setup)?),
            hold_ns: check("SDI hold", sdi_hold)?.max(check("CS hold", cs_hold)?),
            output_ns: check("delay from SCLK to SDO", to_sdo(&launched))?
                .max(check("delay from CS to SDO", to_sdo(&cs))?),
        })
    }
}

/// How long before and after the clock's edge the source of `data` must be steady.
fn window(delays: &Delays, data: &Arrivals, clock: &Arrivals) -> Option<Span> {
    let needs = delays.checks.iter().filter_map(|check| {
        let (data, clock) = (data.get(&*check.data)?, clock.get(&*check.clock)?);
        Some(Span {
            early: data.late + check.setup - clock.early,
            late: clock.late + check.hold - data.early,
        })
    });
    needs.reduce(|a, b| Span {
        early: a.early.max(b.early),
        late: a.late.max(b.late),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each port has two registers in a row, with these wire delays in nanoseconds.
    fn timing([first_clock, second_clock, sdi, sdo]: [u32; 4]) -> Result<SpiTiming, String> {
        let wires = [
            (r"pins\$P_sclk\$sb_io/D_IN_0", "P1/CLK", first_clock),
            (r"pins\$P_sclk\$sb_io/D_IN_0", "P2/CLK", second_clock),
            (r"pins\$P_sdi\$sb_io/D_IN_0", "P1/I0", sdi),
            (r"pins\$P_cs\$sb_io/D_IN_0", "P1/I1", 3),
            (
                r"pins\$P_cs\$sb_io/D_IN_0",
                r"pins\$P_sdo\$sb_io/OUTPUT_ENABLE",
                1,
            ),
            ("P1/O", "P2/I0", 1),
            ("P2/O", r"pins\$P_sdo\$sb_io/D_OUT_0", sdo),
        ];
        let mut sdf = String::new();
        for (from, to, ns) in wires {
            sdf += &format!("(INTERCONNECT {from} {to} (0:0:{ns}000) (0:0:0))\n");
        }
        for cell in ["P1", "P2"] {
            sdf += &format!(
                "(INSTANCE {cell})\n(IOPATH CLK O (500:500:500) (500:500:500))\n\
                (SETUPHOLD (posedge I0) (negedge CLK) (400:400:400) (0:0:0))\n\
                (SETUPHOLD (posedge I1) (negedge CLK) (400:400:400) (0:0:0))\n"
            );
        }
        let port = |name: &str| {
            (sdf.replace("$P", &format!("${name}")))
                .replace("P1", &format!("{name}1"))
                .replace("P2", &format!("{name}2"))
        };
        SpiTiming::checked(&Delays::parse(&(port("u") + &port("v")))).map_err(|e| e.to_string())
    }

    #[test]
    fn the_clock_s_own_delay_and_the_pads_are_counted() {
        let found = timing([5, 5, 9, 4]).unwrap();
        for (found, expected) in [
            (found.setup_ns, 9.0 + 0.4 - 5.0 + 1.3),
            (found.hold_ns, 5.0 - 3.0 + 1.3),
            (found.output_ns, 1.3 + 5.0 + 0.5 + 4.0 + 4.6),
        ] {
            assert!((found - expected).abs() < 1e-9, "{found}, {expected}");
        }
    }

    #[test]
    fn each_path_that_is_too_slow_is_named() {
        for (wires, named) in [
            ([5, 5, 34, 4], "U_SPI's SDI set-up is 30.7 ns"),
            ([31, 31, 2, 4], "U_SPI's SDI hold is 30.3 ns"),
            ([5, 5, 9, 19], "U_SPI's delay from SCLK to SDO is 30.4 ns"),
            ([5, 7, 9, 4], "skew beyond its shortest path is 0.5 ns"),
        ] {
            let message = timing(wires).unwrap_err();
            assert!(message.contains(named), "{message}");
        }
    }

    #[test]
    fn delays_that_lack_a_port_do_not_pass() {
        assert!(SpiTiming::checked(&Delays::parse("")).is_err());
    }
}
