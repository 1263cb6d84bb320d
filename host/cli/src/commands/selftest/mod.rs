//! `c6k selftest`: a board proves itself without keying its radio, and any failure gets its likely cause.

mod memory;
mod programs;
#[cfg(test)]
mod tests;

use anyhow::{Context, Result, bail, ensure};
use c6k_dmr::{Burst, FullLc, Kind, voice_call};
use c6k_driver::{Config, Driver, Error, Link};
use c6k_regmap::field;
use c6k_sim::air::Radio;

use super::probe::NO_ANSWER;
use crate::connection::Connection;
use crate::files::print_line;
use crate::target::{Target, wrong_chip};
use memory::pattern;
use programs::LeftBlocked;

/// A link whose errors can be reported.
trait Board: Link<Error: std::error::Error + Send + Sync + 'static> {}
impl<L: Link<Error: std::error::Error + Send + Sync + 'static>> Board for L {}

type Check<'a, L> = &'a dyn Fn(&mut Driver<L>) -> Result<String>;

/// If this program is killed, the board does not go on repeating its last burst.
const WATCHDOG_MS: u16 = 500;
const LOOPBACK_CAUSE: &str = "the likely cause is a PC too busy to serve every slot; \
    if it recurs on an idle one, `c6k flash` writes a new image";

pub fn run(target: &Target) -> Result<()> {
    let link = Connection::open(&target.device, target.chip(), Radio::default())?;
    let contention = link.flash_contention().map(|why| why.to_string());
    let mut chip = Driver::for_chip(link, target.chip());
    test(&mut chip, contention.as_deref(), print_line)
}

/// `contention` says why the FTDI's channel A may still drive the flash's wires.
fn test<L: Board>(
    chip: &mut Driver<L>,
    contention: Option<&str>,
    mut print: impl FnMut(&str) -> Result<()>,
) -> Result<()> {
    // The loopback comes last, so it tries the DMR program that came from the flash.
    let checks: [(&str, Check<'_, L>); 4] = [
        ("identity", &identity),
        ("memory", &memory::check),
        ("programs", &|chip| programs::check(chip, contention)),
        ("loopback", &loopback),
    ];
    for (name, check) in checks {
        let outcome = chip.reset().map_err(Into::into).and_then(|()| check(chip));
        // Leave no test mode on, unless that is all that keeps the transmitter off.
        let reset = match &outcome {
            Err(error) if error.is::<LeftBlocked>() => Ok(()),
            _ => chip.reset(),
        };
        match outcome {
            Ok(summary) => print(&format!("{name:8}  ok: {summary}"))?,
            Err(error) => bail!("the {name} test failed: {error:#}"),
        }
        reset?;
    }
    print("passed")
}

fn identity<L: Board>(chip: &mut Driver<L>) -> Result<String> {
    let version = match chip.identify() {
        Err(Error::WrongChip(found)) => bail!(wrong_chip("the board", found, chip.personality())),
        other => other?,
    };
    if version.is_none() && memory::inbound_copy_works(chip)? {
        bail!(
            "the chip answers, but not with its name; {}",
            memory::RAM_CLOCKS
        );
    }
    Ok(format!("C6K version {}", version.context(NO_ANSWER)?))
}

fn loopback<L: Board>(chip: &mut Driver<L>) -> Result<String> {
    let lc = FullLc::group_call(9, 2_345_678);
    let voice: [_; 6] =
        std::array::from_fn(|burst| std::array::from_fn(|at| (burst * 59 + at * 167) as u8));
    let mut sent: Vec<Burst> = voice_call(lc, 1, &voice).collect();
    for kind in [Kind::Csbk, Kind::Rate3_4, Kind::Rate1] {
        sent.push(Burst::new(kind, &pattern(0x3C, kind.payload_bytes()))?);
    }

    chip.init(&Config::default())?;
    chip.arm_watchdog(WATCHDOG_MS)?;
    chip.set(field::LOOPBACK, 1)?;
    let mut reports = Vec::new();
    chip.send_and_receive(sent.iter().copied(), |report| reports.push(report))?;

    for (index, burst) in sent.iter().enumerate() {
        let heard = reports
            .get(index)
            .filter(|report| report.ok)
            .and_then(|report| report.burst);
        let same = |heard: Burst| {
            (heard.kind(), heard.payload()) == (burst.kind(), burst.payload())
                && (heard.kind() != Kind::VoiceE || heard.lc == Some(lc))
        };
        ensure!(
            heard.is_some_and(same),
            "burst {} ({}) did not come back as sent; {LOOPBACK_CAUSE}",
            index + 1,
            burst.kind().name()
        );
    }
    ensure!(
        reports.len() == sent.len(),
        "{} reports for {} bursts; {LOOPBACK_CAUSE}",
        reports.len(),
        sent.len()
    );
    Ok(format!(
        "{} bursts were coded, modulated, received and decoded",
        sent.len()
    ))
}
