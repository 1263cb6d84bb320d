//! How the gateware is to be mapped onto the iCE40.

/// The yosys script that turns `top.v` into the netlist `top.json`.
///
/// `proc -norom` keeps case tables out of block RAM. `-no-rw-check` adds no bypass logic round a
/// block RAM: the gateware never uses a word that was read while it was being written.
pub const SYNTHESIS_SCRIPT: &str = "\
    read_verilog -lib +/ice40/cells_sim.v; \
    read_verilog top.v; \
    hierarchy -check -top top; \
    proc -norom; \
    synth_ice40 -top top -no-rw-check -json top.json";
