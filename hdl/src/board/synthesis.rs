//! How the gateware is to be mapped onto the iCE40.

/// The yosys script that turns one module of `top.v` into the netlist `top.json`.
///
/// `proc -norom` keeps case tables out of block RAM. `-no-rw-check` adds no bypass logic round a
/// block RAM: the gateware never uses a word that was read while it was being written.
pub fn synthesis_script(module: &str) -> String {
    format!(
        "read_verilog -lib +/ice40/cells_sim.v; \
        read_verilog -defer top.v; \
        hierarchy -check -top \\{module}; \
        proc -norom; \
        synth_ice40 -no-rw-check -json top.json"
    )
}
