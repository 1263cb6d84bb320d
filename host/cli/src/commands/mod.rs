//! One file a command.

mod area;
mod ber;
mod bitstream;
mod call;
mod demo;
mod explain;
mod flash;
mod fm;
mod manuals;
mod module;
mod probe;
mod ram;
mod reg;
mod run;
mod rx;
mod selftest;
mod sms;
mod tx;

use anyhow::{Result, bail};
use clap::Subcommand;

use crate::target::{Device, Target};

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Decode a recording
    Rx(rx::Rx),
    /// Make a voice call, into a WAV file or on a board
    Call(call::Call),
    /// Send a text, into a WAV file or on a board
    Sms(sms::Sms),
    /// Send a list of bursts into a WAV file
    Tx(tx::Tx),
    /// Send and receive analogue FM
    #[command(subcommand)]
    Fm(fm::Fm),
    /// Be a DMR module, with its UART protocol, on pseudo-terminals or a serial port
    Module(module::Modules),
    /// Measure the bit error rate in noise
    Ber(ber::Ber),
    /// Drive the chip's pins from scripts
    Run(run::Run),
    /// Name the registers and fields in a script, or in a logic analyser's SPI decode
    Explain(explain::Explain),
    /// Read and write registers
    #[command(subcommand)]
    Reg(reg::Reg),
    /// Read and write TX RAM and RX RAM
    #[command(subcommand)]
    Ram(ram::Ram),
    /// Build the FPGA image
    Bitstream(bitstream::Bitstream),
    /// Show the image's size, part by part
    Area(area::Area),
    /// Write an image to a Cu's flash
    Flash(flash::Flash),
    /// Find boards, and ask the chosen one what it is
    Probe,
    /// Test a board's memory and programs, and loop bursts back inside it
    Selftest,
    /// Send a call from one virtual board to another through noise
    Demo(demo::Demo),
    /// Print a shell's completion script
    Completions(manuals::Completions),
    /// Write the man pages
    Man(manuals::Man),
}

impl Command {
    pub fn run(self, target: &Target) -> Result<()> {
        let builds = matches!(self, Self::Bitstream(_) | Self::Area(_) | Self::Flash(_));
        if target.needs_vocoder() && !builds && matches!(target.device, Device::Sim) {
            bail!(
                "the virtual board has no vocoder chip; give it voice through V_SPI, or flash a Cu with --vocoder"
            );
        }
        match self {
            Self::Rx(command) => command.run(target),
            Self::Call(command) => command.run(target),
            Self::Sms(command) => command.run(target),
            Self::Tx(command) => command.run(target),
            Self::Fm(command) => command.run(target),
            Self::Module(command) => command.run(target),
            Self::Ber(command) => command.run(target),
            Self::Run(command) => command.run(target),
            Self::Explain(command) => command.run(target),
            Self::Reg(command) => command.run(target),
            Self::Ram(command) => command.run(target),
            Self::Bitstream(command) => command.run(target),
            Self::Area(command) => command.run(target),
            Self::Flash(command) => command.run(target),
            Self::Probe => probe::run(target),
            Self::Selftest => selftest::run(target),
            Self::Demo(command) => command.run(target),
            Self::Completions(command) => command.run(),
            Self::Man(command) => command.run(),
        }
    }
}
