//! How the gateware is to be mapped onto the iCE40.

/// The yosys script that turns one module of `top.v` into the netlist `top.json`.
///
/// `proc -norom` keeps case tables out of block RAM. `-no-rw-check` adds no bypass logic round a
/// block RAM on one clock: the gateware never uses a word that such a RAM read while writing it, and
/// in simulation `BlockRam` makes garbage of every such word. nextpnr before 0.7 would refuse the
/// `$scopeinfo` cells that newer versions of yosys leave.
pub fn synthesis_script(module: &str) -> String {
    format!(
        "read_verilog -lib +/ice40/cells_sim.v; \
        read_verilog -defer top.v; \
        hierarchy -check -top \\{module}; \
        proc -norom; \
        synth_ice40 -no-rw-check; \
        delete t:$scopeinfo; \
        write_json top.json"
    )
}
