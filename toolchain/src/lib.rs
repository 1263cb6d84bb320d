//! Runs yosys, nextpnr and icepack on the gateware.
