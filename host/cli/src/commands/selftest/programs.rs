//! Has the chip load each of its programs from the flash, with its transmitter blocked by logic.

use anyhow::{Result, bail};
use c6k_driver::{Config, Driver, Event, Subscriber};
use c6k_regmap::{field, reg};

use super::Board;

/// A load takes 7.9 ms, and a program looks at the registers every 0.8 ms.
const LOAD_US: u64 = 9_000;
/// A program has published its first levels so long after its load.
const START_US: u64 = 3_000;
/// The watchdog's shortest time-out, and a little more.
const EXPIRY_US: u64 = 11_000;
/// Layer 3 takes a request within two slots.
const REFUSAL_US: u64 = 100_000;

/// A program that nothing has checked may be running, and a reset would let it send.
#[derive(Debug, thiserror::Error)]
#[error(
    "the {0} program does not work, and this image cannot check it; the likely cause is a damaged flash. \
    The transmitter is blocked until the next reset, so run `c6k flash` now"
)]
pub struct LeftBlocked(&'static str);

#[derive(Clone, Copy, PartialEq)]
enum Program {
    Fm,
    Mixed,
    Calls,
    Dmr,
}

impl Program {
    fn name(self) -> &'static str {
        match self {
            Self::Fm => "FM",
            Self::Mixed => "mixed",
            Self::Calls => "layer 3",
            Self::Dmr => "DMR",
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    Missing,
    Damaged,
    /// No flag is set, but the program does not do its work.
    Idle,
}

/// What went wrong, and whether it did on the second try too.
type Finding = (Fault, bool);

pub fn check<L: Board>(chip: &mut Driver<L>, contention: Option<&str>) -> Result<String> {
    let is_checked = chip.get(field::CHECKS_PROGRAMS)? == 1;
    let mut programs = vec![Program::Fm, Program::Mixed, Program::Calls];
    programs
        .retain(|&it| it != Program::Mixed || chip.personality().has_field(field::MIXED_RECEIVE));
    if !is_checked {
        // Such an image does not seek the last missing program again, even after a reset.
        visit(chip, Program::Calls, is_checked)?;
    }

    let mut failures: Vec<(Program, Finding)> = Vec::new();
    for &program in &programs {
        if let Some((culprit, fault)) = visit(chip, program, is_checked)? {
            let recurs = visit(chip, program, is_checked)?.is_some();
            failures.push((culprit, (fault, recurs)));
            // Every other load starts from that one.
            if culprit == Program::Dmr && recurs {
                break;
            }
        }
    }
    if !failures.is_empty() {
        bail!(describe(&failures, contention));
    }
    programs.push(Program::Dmr);
    let advice = match is_checked {
        true => "",
        false => {
            "; this image does not check them for damage, and `c6k flash` writes one that does"
        }
    };
    let names = listed(programs);
    Ok(format!(
        "{names} load from the flash, and far routines run{advice}"
    ))
}

/// Goes from DMR to `program` and back. Returns the first of the two that failed.
fn visit<L: Board>(
    chip: &mut Driver<L>,
    program: Program,
    is_checked: bool,
) -> Result<Option<(Program, Fault)>> {
    chip.init(&Config::default())?;
    // Both hold whatever a program does: the loopback keeps RF_TX_EN low, and a watchdog whose time
    // is up also stops RF_TX_INTER, the RF control pins and the carrier.
    chip.set(field::LOOPBACK, 1)?;
    chip.write(reg::WATCHDOG, 1)?;
    chip.wait_us(EXPIRY_US)?;
    if let Some(fault) = settled_fault(chip)? {
        return Ok(Some((Program::Dmr, fault)));
    }

    let layer_2 = chip.read(reg::MODE)?;
    let works = start(chip, program)?;
    let there = take_fault(chip)?.or((!works).then_some(Fault::Idle));
    if there == Some(Fault::Idle) && !is_checked {
        bail!(LeftBlocked(program.name()));
    }

    chip.write(reg::SEND_REQUEST, 0)?;
    if program == Program::Mixed {
        chip.set(field::MIXED_RECEIVE, 0)?;
    }
    chip.write(reg::MODE, layer_2)?;
    if let Some(fault) = there {
        // The flags stay until a load that is under way, and DMR's after it, have ended.
        chip.wait_us(2 * LOAD_US)?;
        return Ok(Some(match settled_fault(chip)? {
            Some(fault) => (Program::Dmr, fault),
            None => (program, fault),
        }));
    }
    chip.wait_us(LOAD_US + START_US)?;
    Ok(take_fault(chip)?.map(|fault| (Program::Dmr, fault)))
}

/// Calls for a program, and says whether it did something that DMR's does not.
fn start<L: Board>(chip: &mut Driver<L>, program: Program) -> Result<bool> {
    if program == Program::Calls {
        chip.start_calls(&Subscriber::default())?;
        // Far routines refuse a request for voice and data at once.
        let both = field::REQUEST_VOICE.mask() | field::REQUEST_DATA.mask();
        chip.write(reg::SEND_REQUEST, both)?;
        let deadline_us = chip.link().now_us() + REFUSAL_US;
        while let Some(left_us) = deadline_us.checked_sub(chip.link().now_us()) {
            match chip.next_event(left_us)? {
                Some(Event::Refused) => return Ok(true),
                Some(_) => {}
                None => break,
            }
        }
        return Ok(false);
    }
    let mode = match program {
        Program::Mixed => field::MIXED_RECEIVE,
        _ => field::FM,
    };
    chip.set(mode, 1)?;
    chip.wait_us(LOAD_US + START_US)?;
    // Silence has no noise, and a DMR signal closes the squelch, but never both.
    let mut noise = [0; 2];
    chip.read_bytes(
        reg::SQUELCH_LEVEL.page,
        reg::SQUELCH_LEVEL.address,
        &mut noise,
    )?;
    Ok(noise != [0; 2] || chip.get(field::SQUELCH_OPEN)? == 1)
}

fn take_fault<L: Board>(chip: &mut Driver<L>) -> Result<Option<Fault>> {
    let errors = chip.take_errors()?;
    let flags = [
        (errors.program_damaged, Fault::Damaged),
        (errors.program_missing, Fault::Missing),
        (errors.watchdog_fired, Fault::Idle),
    ];
    Ok(flags
        .into_iter()
        .find_map(|(set, fault)| set.then_some(fault)))
}

/// A fault whose flag comes back when it is cleared.
fn settled_fault<L: Board>(chip: &mut Driver<L>) -> Result<Option<Fault>> {
    if take_fault(chip)?.is_none() {
        return Ok(None);
    }
    chip.wait_us(START_US)?;
    take_fault(chip)
}

/// One clause for each group of programs that failed alike.
fn describe(failures: &[(Program, Finding)], contention: Option<&str>) -> String {
    let groups = failures.chunk_by(|one, next| one.1 == next.1);
    let clause = |group: &[(Program, Finding)]| {
        let names = listed(group.iter().map(|failure| failure.0).collect());
        let (fault, recurs) = group[0].1;
        let symptom = match fault {
            Fault::Missing => "not found in the flash",
            Fault::Damaged => "read with a wrong check",
            Fault::Idle => "loaded, but not working",
        };
        let cause = likely_cause(fault, recurs, contention);
        format!("{names}: {symptom}; the likely cause is {cause}")
    };
    groups.map(clause).collect::<Vec<_>>().join(". Also ")
}

fn likely_cause(fault: Fault, recurs: bool, contention: Option<&str>) -> String {
    match (fault, recurs, contention) {
        (Fault::Missing | Fault::Damaged, _, Some(reason)) => format!(
            "contention from FTDI channel A, which could not be released ({reason}); \
            if it is not, `c6k flash` writes the programs again"
        ),
        (_, false, _) => "noise on the flash's wires, since a second try worked; \
            check the supply, and that no other program uses FTDI channel A"
            .into(),
        (Fault::Missing, ..) => {
            "a flash without programs; `c6k flash` writes the whole image".into()
        }
        (Fault::Damaged, ..) => "a damaged flash; `c6k flash` writes it again".into(),
        (Fault::Idle, ..) => "a flash that holds another image's programs; run `c6k flash`".into(),
    }
}

/// As in "FM, mixed and DMR".
fn listed(mut programs: Vec<Program>) -> String {
    programs.dedup();
    let names: Vec<_> = programs.into_iter().map(Program::name).collect();
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
