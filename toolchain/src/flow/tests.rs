//! The flow on small designs, through the real tools.

use rust_hdl::prelude::*;

use super::*;
use crate::image::verilog_of;
use crate::inventory::Edge;
use crate::tool::Tool;

const PINS: &str = "set_io clock P7\nset_io carry J11\n";

/// A counter whose carry chain is as slow as it is wide.
#[derive(LogicBlock, Default)]
struct Counter<const N: usize> {
    pub clock: Signal<In, Clock>,
    pub carry: Signal<Out, Bit>,
    count: DFF<Bits<N>>,
    full: DFF<Bit>,
}

impl<const N: usize> Logic for Counter<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, full);
        self.count.d.next = self.count.q.val() + 1;
        self.full.d.next = self.count.q.val().all();
        self.carry.next = self.full.q.val();
    }
}

fn counter<const N: usize>(constraints: &str) -> Result<(Report, Workspace), Error> {
    let workspace = prepare(&verilog_of(Counter::<N>::default()), constraints)?;
    Ok((route(&workspace, SEEDS[0])?, workspace))
}

fn image_in(workspace: &Workspace) -> Bitstream {
    Bitstream::with_programs(pack(workspace).unwrap(), Image::default()).unwrap()
}

fn refusal(bytes: &[u8]) -> String {
    Bitstream::new(bytes.to_vec()).unwrap_err().to_string()
}

#[test]
fn a_build_repeats_and_its_image_is_accepted_only_whole() {
    let (report, workspace) = counter::<8>(PINS).unwrap();
    assert!((8..20).contains(&report.size().cells) && report.core_clock().unwrap().0 > 100.0);
    let bitstream = image_in(&workspace);
    assert_eq!(image_in(&counter::<8>(PINS).unwrap().1), bitstream);

    let image = bitstream.bytes();
    for length in [20, 70_000, 135_097, 135_100, image.len() - 3] {
        assert!(refusal(&image[..length]).contains("cut short"));
    }
    for place in [100, 60_000, 130_000, 135_096, 150_000, image.len() - 4] {
        let mut damaged = image.to_vec();
        damaged[place] ^= 0x10;
        assert!(refusal(&damaged).ends_with("damaged"), "{place}");
    }
}

#[test]
fn a_core_clock_that_is_too_slow_fails_the_build() {
    let Err(Error::TimingMissed {
        path, needed_mhz, ..
    }) = counter::<300>(PINS)
    else {
        panic!("a carry chain of 300 bits takes over 36 ns");
    };
    assert!(path.contains("count"), "{path}");
    assert!((needed_mhz - 27.5).abs() < 0.01);
}

#[test]
fn a_tool_that_fails_is_quoted_in_one_line() {
    let message = counter::<8>("set_io clock P7\n").err().unwrap().to_string();
    assert!(message.starts_with("nextpnr-ice40 failed:") && message.contains("carry"));
    assert!(!message.contains('\n'));
}

/// One of everything that the inventory lists. Its RAM is read on a falling edge, as the bank is.
const SAMPLER: &str = "
    module top(input clock, input other, input data, input open, output reg rose, output reg fell,
        output [1:0] word, output switched, inout shared);
        reg [1:0] mem[2047:0], read;
        reg [10:0] address;
        initial mem[5] = 2;
        always @(posedge clock) begin
            {address, rose} <= {address[9:0], data, shared};
            mem[address] <= {data, rose};
        end
        always @(negedge other) {read, fell} <= {mem[address], data};
        assign word = read;
        assign switched = rose ? data : 1'bz;
        assign shared = fell ? data : 1'bz;
    endmodule";
const SAMPLER_PINS: &str = "set_io clock P7\nset_io other H1\nset_io -pullup yes data G4\n\
    set_io open H3\nset_io rose J11\nset_io fell K11\nset_io word[0] A2\nset_io word[1] C4\n\
    set_io switched H4\nset_io -pullup yes shared P13\n";

/// The sampler's workspace, what it asks for, and its image as a build leaves it.
fn sampler() -> (Workspace, Inventory, Bitstream) {
    let workspace = prepare(SAMPLER, SAMPLER_PINS).unwrap();
    let meant = designed(&workspace).unwrap();
    route(&workspace, SEEDS[0]).unwrap();
    let packed = image_in(&workspace);
    (workspace, meant, packed.mended().unwrap_or(packed))
}

#[test]
fn a_falling_edge_read_stays_one_for_icestorm_s_own_tools() {
    let (workspace, meant, image) = sampler();
    compare(&workspace, &meant, &image).unwrap();
    assert!(second_opinion(&workspace).unwrap().unwrap() > 100.0);

    let icebox_vlog = Tool::new("icebox_vlog", "fpga-icestorm");
    let verilog = workspace.run(icebox_vlog, &["-s", "unpacked.asc"]).unwrap();
    let rams = (verilog.lines()).filter_map(|line| line.strip_prefix("SB_RAM40_4K"));
    assert_eq!(Vec::from_iter(rams), ["NR #("]);
    let flip_flops = |edge: &str| verilog.matches(&format!("always @({edge}")).count();
    let expected = [(Edge::Rising, 12), (Edge::Falling, 1)];
    assert_eq!(Vec::from_iter(meant.flip_flops), expected);
    assert_eq!((flip_flops("posedge"), flip_flops("negedge")), (12, 1));
}

#[test]
fn every_wrong_setting_in_the_packed_image_is_named() {
    let (workspace, meant, image) = sampler();
    unpack(&workspace, image.bytes()).unwrap();
    let text = String::from_utf8(workspace.read("unpacked.asc").unwrap()).unwrap();
    let lines = Vec::from_iter(text.lines());
    // The line of a tile's heading.
    let tile = |kind: &str, row: usize, column: usize| {
        let is_set = |at: usize| lines[at + 1 + row].as_bytes()[column] == b'1';
        (0..lines.len()).find(|&at| lines[at].starts_with(kind) && is_set(at))
    };
    let named = |heading: &str| lines.iter().position(|line| *line == heading).unwrap();
    let lower = tile(".ramb_tile", 1, 7).unwrap();
    let [_, x, y] = Vec::from_iter(lines[lower].split(' '))[..] else {
        panic!("{}", lines[lower]);
    };
    let upper = named(&format!(".ramt_tile {x} {}", y.parse::<u8>().unwrap() + 1));
    let preset = named(&format!(".ram_data {x} {y}"));
    let falling = tile(".logic_tile", 0, 0).unwrap();
    // P7 is the second pad of its tile, and nothing is on the first.
    let pads = named(".io_tile 16 0");
    for (flips, phrase) in [
        (
            &[(lower, 0, 0), (upper, 0, 0)][..],
            "1 block RAMs read 2 bits on a rising edge and write 2 bits on a falling edge, not 0",
        ),
        (&[(upper, 2, 7)], "1 block RAMs read 8 bits on a falling"),
        (&[(upper, 1, 7)], "write 4 bits on a rising edge, not 0"),
        (&[(preset, 15, 0)], "other contents"),
        (&[(falling, 0, 0)], "0 flip-flops act on a falling edge"),
        (&[(pads, 1, 3)], "clock is an input with a pull-up, not"),
        (&[(pads, 6, 3)], "clock is off"),
        (&[(pads, 10, 16), (pads, 14, 17)], "clock is bidirectional"),
        (&[(pads, 0, 16), (pads, 4, 16)], "X16/Y0/io0 is an output"),
    ] {
        let mut changed = Vec::from_iter(lines.iter().map(|line| line.as_bytes().to_vec()));
        for &(heading, row, column) in flips {
            changed[heading + 1 + row][column] ^= 1;
        }
        workspace.write("top.asc", changed.join(&b'\n')).unwrap();
        let refusal = compare(&workspace, &meant, &image_in(&workspace)).unwrap_err();
        assert!(refusal.to_string().contains(phrase), "{refusal}");
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn the_released_image_fails_the_comparison_until_it_is_mended() {
    let released = Bitstream::new(c6k_reference::bytes("released/c6k-v2-one-bit.bin")).unwrap();
    let (workspace, meant) = released.image().unwrap().synthesised().unwrap();
    let refusal = |image| compare(&workspace, &meant, image).unwrap_err().to_string();
    let swapped = "4 block RAMs read 2 bits on a rising edge and write 2 bits on a falling edge";
    assert!(refusal(&released).contains(swapped));

    // What is left is that today's gateware has other programs and more flip-flops.
    let mended = released.mended().unwrap();
    let left = refusal(&mended);
    assert!(!left.contains("RAMs read"), "{left}");
    assert!(second_opinion(&workspace).unwrap().is_some());
    assert_eq!(mended.image(), released.image());
    assert_eq!(Bitstream::new(mended.bytes().to_vec()).unwrap(), mended);
}
