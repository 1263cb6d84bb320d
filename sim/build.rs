//! Emits the gateware's Verilog and compiles it into the virtual board.

#[path = "build/either_converters.rs"]
mod either_converters;
#[path = "build/link.rs"]
mod link;
#[path = "build/socket.rs"]
mod socket;
#[path = "build/stimulus.rs"]
mod stimulus;

use c6k_hdl::board::bridge::Bridge;
use c6k_hdl::modem::ConverterDrive;
use c6k_hdl::program;
use c6k_regmap::Personality;
use link::{link_models, out_dir};
use rust_hdl::prelude::{Block, generate_verilog_unchecked};

fn main() {
    println!("cargo::rerun-if-env-changed=YOSYS");
    if let Err(error) = build() {
        for line in format!("{error:#}").lines() {
            println!("cargo::error={line}");
        }
    }
}

fn build() -> anyhow::Result<()> {
    let chips = [("C6000", Personality::C6000), ("C5000", Personality::C5000)]
        .map(|(name, chip)| (name, verilog_of(socket::Socket::new(chip))));
    link_models("board", &chips, stimulus::chip)?;
    let bridge = verilog_of(Bridge::default());
    link_models("ftdi", &[("Bridge", bridge)], stimulus::bridge)?;
    let converters = verilog_of(either_converters::EitherConverters::default());
    link_models(
        "converters",
        &[("Converters", converters)],
        stimulus::converters,
    )?;
    write_drive_layout();
    Personality::ALL.into_iter().for_each(write_flash);
    Ok(())
}

fn verilog_of(mut design: impl Block) -> String {
    // A top level's inputs have no driver, which the checked generator would refuse.
    design.connect_all();
    generate_verilog_unchecked(&design)
}

/// The configuration flash, blank where the bitstream would be.
fn write_flash(personality: Personality) {
    let mut bytes = vec![0xFF; program::FLASH_ADDRESS];
    bytes.extend(program::flash_contents_for(personality));
    let file = out_dir().join(format!("flash-{personality}.bin"));
    std::fs::write(file, bytes).expect("OUT_DIR is writable");
}

/// Tells the board where each field lies in the chip's `drive` port.
fn write_drive_layout() {
    let drive = ConverterDrive::default();
    let fields = [
        ("LEVEL_I", drive.get_my_offset_level_i()),
        ("LEVEL_Q", drive.get_my_offset_level_q()),
        ("DEVIATION", drive.get_my_offset_deviation()),
        ("AMPLITUDE", drive.get_my_offset_amplitude()),
        ("IF_STEP", drive.get_my_offset_if_step()),
        ("TRANSMIT_ON_IF", drive.get_my_offset_transmit_on_if()),
        ("RECEIVE_ON_IF", drive.get_my_offset_receive_on_if()),
        ("RECEIVE_REAL", drive.get_my_offset_receive_real()),
        ("SWAP_OUTPUTS", drive.get_my_offset_swap_outputs()),
        ("SWAP_INPUTS", drive.get_my_offset_swap_inputs()),
        ("CLOCK_OUT", drive.get_my_offset_clock_out()),
    ];
    let lines = fields.map(|(name, offset)| format!("pub const {name}: u32 = {offset};\n"));
    std::fs::write(out_dir().join("drive_layout.rs"), lines.concat()).expect("OUT_DIR is writable");
}
