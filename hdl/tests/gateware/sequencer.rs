//! The sequencer in lockstep with its Verilog, against the reference model and plain arithmetic.

use c6k_hdl::program;
use c6k_hdl::sequencer::{FlashPins, Sequencer};
use c6k_hdl::testing::Lockstep;
use c6k_microcode::instruction::{
    Destination, INDEX_STEP, Instruction, Mode, OPCODES, Opcode, Operation, STACK_DEPTH, Signs,
};
use c6k_microcode::memory::{ADDRESSES, BANK_END, BANK_START, PORTS, bank};
use c6k_microcode::{Location, Machine, Program, compile, routines};
use rand::prelude::*;
use rust_hdl::prelude::*;

/// Variables that random programs use.
const VARIABLES: std::ops::Range<u16> = PORTS..PORTS + 8;
/// Where they report. The loader's port is not among them.
const REPORT_PORTS: u16 = 4;
const EDGE_WORDS: [i16; 8] = [0, 1, -1, i16::MAX, i16::MIN, 0x5555, -0x100, 0x0FFF];

/// A sequencer whose ports are plain memory, and its register bank.
struct Bench {
    sequencer: Lockstep<Sequencer>,
    ports: [u16; PORTS as usize],
    port_writes: Vec<i16>,
    inbound: Vec<u8>,
    outbound: Vec<u8>,
    flash: Flash,
}

/// A flash that holds a program's far pages, and takes nothing but reads.
#[derive(Default)]
struct Flash {
    words: Vec<u16>,
    before: FlashPins,
    command: u32,
    bits: usize,
    output: bool,
}

impl Flash {
    /// Its output changes as a pulse ends, which is as early as a real one's can.
    fn follow(&mut self, pins: FlashPins) -> bool {
        if self.before.clock && self.bits >= 32 {
            assert_eq!(self.command >> 24, 0x03, "only reads");
            let start = (self.command & 0xFF_FFFF) as usize - program::Mode::Calls.far_address();
            let bit = start * 8 + self.bits - 32;
            let word = *self.words.get(bit / 32).unwrap_or(&0xFFFF);
            self.output = with_check(0x1000 + bit / 32, word) << (bit % 32) >> 31 != 0;
        }
        if !pins.selected {
            self.bits = 0;
        } else if pins.clock {
            assert!(self.before.selected);
            if self.bits < 32 {
                assert!(!self.before.clock && pins.data == self.before.data);
                self.command = self.command << 1 | u32::from(pins.data);
            }
            self.bits += 1;
        }
        self.before = pins;
        self.output
    }
}

/// A far instruction as the flash holds it, by long division.
fn with_check(place: usize, word: u16) -> u32 {
    let mut rest = (u32::from(word) ^ (place as u32) << 1) << 15;
    for shift in (0..16).rev() {
        rest ^= (rest >> (15 + shift) & 1) * (0xBA0D << shift);
    }
    u32::from(word) << 16 | rest << 1 | !rest & 1
}

impl Bench {
    fn new(program: &Program) -> Self {
        let bank_words = &program.data[BANK_START.into()..BANK_END.into()];
        Self {
            sequencer: Lockstep::clocked(Sequencer::new(program), |block| &mut block.clock),
            ports: [0; PORTS as usize],
            port_writes: Vec::new(),
            inbound: bank_words.iter().map(|&word| word as u8).collect(),
            outbound: vec![0; bank_words.len()],
            flash: Flash {
                words: program.far_code.clone(),
                ..Flash::default()
            },
        }
    }

    fn clock(&mut self) {
        let sequencer = &mut self.sequencer;
        let port = sequencer.access.val().address.index();
        sequencer.port_data.next = self.ports[port].to_bits();
        sequencer.flash_data.next = self.flash.follow(sequencer.flash.val());
        sequencer.settle();
        let access = sequencer.access.val();
        if access.write {
            self.ports[port] = access.data.to_u16();
            self.port_writes.push(access.data.to_u16() as i16);
        }
        let read_data = self.inbound[sequencer.read_index.val().index()];
        let is_read = sequencer.read.val();
        if sequencer.write.val() {
            let (index, data) = (sequencer.write_index.val(), sequencer.write_data.val());
            self.outbound[index.index()] = data.to_u8();
            if (bank::VOICE..bank::FRAME).contains(&index.to_u16()) {
                self.inbound[index.index()] = data.to_u8();
            }
        }
        sequencer.tick();
        sequencer.read_data.next = if is_read { read_data } else { !read_data }.to_bits();
        sequencer.tick.next = false;
    }

    /// Runs until it sleeps, and returns the clocks that took.
    fn run(&mut self) -> usize {
        let mut clocks = 0;
        while clocks == 0 || !self.sequencer.idle.val() {
            self.clock();
            clocks += 1;
            assert!(clocks < 20_000, "the program never sleeps");
        }
        clocks
    }
}

fn program_of(code: &[Instruction], data: Vec<u16>) -> Program {
    let mut program = compile(&[routines! { fn main() { sleep(); } }]).unwrap();
    program.code = code.iter().map(|each| each.encode().unwrap()).collect();
    program.data = data;
    program
}

fn compute(operation: Operation, mode: Mode, destination: Destination, field: u16) -> Instruction {
    Instruction::Compute(Opcode(operation, mode, destination), field)
}

fn report(port: u16) -> Instruction {
    compute(Operation::Keep, Mode::Direct, Destination::Memory, port)
}

fn random_word(rng: &mut StdRng) -> i16 {
    if rng.random_ratio(1, 3) {
        *EDGE_WORDS.choose(rng).unwrap()
    } else {
        rng.random()
    }
}

/// One computation on a variable, a port, an array or the bank, with what must go before it.
fn random_step(rng: &mut StdRng, opcode: Opcode) -> Vec<Instruction> {
    let Opcode(_, mode, _) = opcode;
    let in_bank = BANK_START
        + *[bank::MAIN, bank::SCRATCH, bank::FRAME]
            .choose(rng)
            .unwrap();
    let in_work_ram = *[VARIABLES.start, BANK_END, ADDRESSES as u16 - 8]
        .choose(rng)
        .unwrap();
    // Two bank accesses never follow each other, as the compiler sees to it.
    let spacer = compute(Operation::Add, Mode::Immediate, Destination::Accumulator, 0);
    match (mode, rng.random_range(0..5)) {
        (Mode::Immediate, _) => vec![Instruction::Compute(opcode, rng.random_range(0..0x400))],
        (Mode::Direct, 0) => vec![Instruction::Compute(
            opcode,
            rng.random_range(0..REPORT_PORTS),
        )],
        (Mode::Direct, 1) => vec![
            Instruction::Compute(opcode, BANK_START + rng.random_range(0..4)),
            spacer,
        ],
        (Mode::Direct, _) => vec![Instruction::Compute(opcode, rng.random_range(VARIABLES))],
        (Mode::Indexed, choice) => {
            let base = if choice < 2 { in_bank } else { in_work_ram };
            let index = rng.random_range(0..8);
            vec![
                compute(Operation::Load, Mode::Immediate, Destination::Index, index),
                Instruction::Compute(opcode, base / INDEX_STEP),
            ]
        }
    }
}

/// Every opcode several times over, between forward branches and calls as deep as the stack.
fn random_program(rng: &mut StdRng) -> Program {
    let mut code = vec![Instruction::Jump(2 * STACK_DEPTH as u16 + 2)];
    for level in 1..STACK_DEPTH as u16 {
        code.extend([Instruction::Call(2 * level + 1), Instruction::Return]);
    }
    let increment = compute(
        Operation::Increment,
        Mode::Direct,
        Destination::Memory,
        VARIABLES.start,
    );
    code.extend([increment, report(0), Instruction::Return]);

    let mut opcodes = OPCODES.repeat(6);
    opcodes.retain(|opcode| opcode.0 != Operation::Filter);
    opcodes.shuffle(rng);
    for opcode in opcodes {
        let step = random_step(rng, opcode);
        let signs = *[Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE]
            .choose(rng)
            .unwrap();
        let past_it = step.len() as i16 + 1;
        match rng.random_range(0..12) {
            0 => code.push(Instruction::Branch(signs, past_it)),
            1 => code.push(Instruction::Branch(signs.inverse(), past_it)),
            2 => code.push(Instruction::Call(
                2 * rng.random_range(0..STACK_DEPTH as u16) + 1,
            )),
            _ => {}
        }
        code.extend(step);
        // Every result leaves its mark on a sum, unless the next step is to use it at once.
        if rng.random() {
            code.push(compute(
                Operation::Add,
                Mode::Direct,
                Destination::Memory,
                REPORT_PORTS,
            ));
        }
    }
    // The variables and arrays go where they can be seen.
    let arrays = (BANK_END..BANK_END + 8).chain(ADDRESSES as u16 - 8..ADDRESSES as u16);
    for (port, address) in (0..).zip(VARIABLES.chain(arrays)) {
        code.extend([
            compute(
                Operation::Load,
                Mode::Immediate,
                Destination::Index,
                address % INDEX_STEP,
            ),
            compute(
                Operation::Load,
                Mode::Indexed,
                Destination::Accumulator,
                address / INDEX_STEP,
            ),
            compute(
                Operation::Add,
                Mode::Direct,
                Destination::Memory,
                port % REPORT_PORTS,
            ),
        ]);
    }
    code.push(Instruction::Sleep);

    let word = |address: u16| match address {
        0..PORTS => 0,
        BANK_START..BANK_END => rng.random_range(0..0x100),
        _ => random_word(rng) as u16,
    };
    program_of(&code, (0..ADDRESSES as u16).map(word).collect())
}

#[test]
fn random_programs_do_what_the_model_does_in_the_same_time() {
    let mut rng = StdRng::seed_from_u64(1);
    for _ in 0..4 {
        let program = random_program(&mut rng);
        let (mut model, mut bench) = (Machine::new(&program), Bench::new(&program));
        // The first clock only fetches.
        assert_eq!(bench.run(), 1 + model.run());
        assert_eq!(
            bench.ports.map(|word| word as i16),
            model.memory[..PORTS.into()]
        );
        assert_eq!(bench.outbound, model.outbound);
    }
}

#[test]
fn products_are_exact_in_both_halves() {
    let mut rng = StdRng::seed_from_u64(2);
    let edges = EDGE_WORDS
        .iter()
        .flat_map(|&left| EDGE_WORDS.map(|right| [left, right]));
    let pairs: Vec<[i16; 2]> = edges.chain((0..170).map(|_| rng.random())).collect();
    let mut data = vec![0; ADDRESSES];
    let (mut code, mut expected) = (Vec::new(), Vec::new());
    for (at, [left, right]) in (PORTS..).step_by(2).zip(pairs) {
        data[at.into()..][..2].copy_from_slice(&[left as u16, right as u16]);
        let product = i32::from(left) * i32::from(right);
        for (operation, shift) in [(Operation::Multiply, 0), (Operation::Scale, 15)] {
            code.extend([
                compute(Operation::Load, Mode::Direct, Destination::Accumulator, at),
                compute(operation, Mode::Direct, Destination::Accumulator, at + 1),
                report(0),
            ]);
            expected.push((product >> shift) as i16);
        }
    }
    code.push(Instruction::Sleep);
    let mut bench = Bench::new(&program_of(&code, data));
    bench.run();
    assert_eq!(bench.port_writes, expected);
}

#[test]
fn a_filter_is_the_sum_of_products_over_its_ring() {
    let taps = c6k_hdl::program::Mode::Dmr.taps();
    let mut rng = StdRng::seed_from_u64(3);
    let mut data: Vec<u16> = (0..ADDRESSES).map(|_| rng.random()).collect();
    let (mut code, mut expected) = (Vec::new(), Vec::new());
    // The number, length, stride, base and ring size of each DMR kernel.
    let kernels = [
        (0, 32, 1, 192, 32),
        (1, 16, 1, 208, 32),
        (2, 48, 8, 0, 512),
        (3, 12, 32, 0, 16),
    ];
    for (at, (number, length, stride, base, ring)) in (PORTS..).zip(kernels.repeat(4)) {
        let (start, newest) = (0xC00, rng.random_range(0..ring));
        let first_tap: i32 = length * stride / 2 - 1 - rng.random_range(0..stride);
        data[usize::from(at)] = (start + newest) as u16;
        code.extend([
            compute(
                Operation::Load,
                Mode::Immediate,
                Destination::Index,
                first_tap as u16,
            ),
            compute(Operation::Load, Mode::Direct, Destination::Accumulator, at),
            compute(
                Operation::Filter,
                Mode::Immediate,
                Destination::Accumulator,
                number,
            ),
            report(0),
        ]);
        let term = |age: i32| {
            let tap = first_tap - age * stride;
            let sample = data[(start + (newest - age).rem_euclid(ring)) as usize] as i16;
            i64::from(sample) * i64::from(taps[(base + tap.max(-1 - tap)) as usize])
        };
        expected.push(((0..length).map(term).sum::<i64>() >> 15) as i16);
    }
    code.push(Instruction::Sleep);
    let mut bench = Bench::new(&program_of(&code, data));
    bench.run();
    assert_eq!(bench.port_writes, expected);
}

#[test]
fn ticks_interrupt_anywhere_without_harm_and_restart_begins_again() {
    const RESULT: c6k_microcode::Location = c6k_microcode::Location(0);
    const TICKS: c6k_microcode::Location = c6k_microcode::Location(1);
    let program = compile(&[routines! {
        static squares: [i16; 8];
        static noise: [i16; 4];

        fn tick() {
            TICKS += 1;
            noise[TICKS & 3] = TICKS * 77;
        }

        fn main() {
            sleep();
            let sum = 0;
            for n in 0..40 {
                squares[n & 7] = n * n;
                sum += squares[n & 7];
            }
            RESULT = sum;
            loop {
                sleep();
            }
        }
    }])
    .unwrap();
    let mut rng = StdRng::seed_from_u64(4);
    let mut bench = Bench::new(&program);
    for _ in 0..2 {
        bench.ports = Default::default();
        bench.sequencer.tick.next = true;
        bench.run();
        assert_eq!(
            bench.ports[1], 0,
            "a tick before the first sleep is dropped"
        );
        let mut ticks = 0;
        while bench.ports[0] == 0 {
            bench.sequencer.tick.next = true;
            ticks += 1;
            (0..rng.random_range(30..45)).for_each(|_| bench.clock());
        }
        bench.run();
        assert_eq!(bench.ports[..2], [(0..40).map(|n| n * n).sum(), ticks]);
        bench.sequencer.restart.next = true;
        bench.clock();
        bench.sequencer.restart.next = false;
    }
}

const SUM: Location = Location(0);
const TICK_COUNT: Location = Location(1);

/// Calls, last calls and returns in both directions, with loops and products on each side.
fn near_and_far() -> Program {
    compile(&[routines! {
        static noise: i16;

        fn tick() {
            TICK_COUNT += 1;
            stir();
            stir();
        }

        fn stir() {
            noise = if noise < 0 { noise * 3 } else { noise - 77 };
        }

        fn main() {
            sleep();
            SUM = outer(2) + middle(5);
            loop {
                rest();
            }
        }

        #[far]
        fn rest() {
            sleep();
        }

        #[far]
        fn outer(count: i16) -> i16 {
            let sum = 1;
            for n in 0..count {
                sum = sum * 3 + middle(n) + leaf(sum);
            }
            middle(sum)
        }

        fn middle(n: i16) -> i16 {
            inner(inner(n) + 1)
        }

        #[far]
        fn inner(n: i16) -> i16 {
            if n & 1 { leaf(n) } else { n + 9 }
        }

        fn leaf(n: i16) -> i16 {
            n * 5 ^ 0x21
        }
    }])
    .unwrap()
}

#[test]
fn far_routines_do_what_the_model_does_in_the_same_time() {
    let mut program = near_and_far();
    let (mut model, mut bench) = (Machine::new(&program), Bench::new(&program));
    assert_eq!(bench.run(), 1 + model.run());
    bench.sequencer.tick.next = true;
    bench.clock();
    bench.run();
    model.run();
    assert_eq!(bench.ports[0] as i16, model.memory[0]);

    // The model has no interrupt, so the clocks are counted from a start with no sleep before it.
    let sleep = Instruction::Sleep.encode().unwrap();
    let first = program.code.iter().position(|word| *word == sleep).unwrap();
    program.code[first] = Instruction::Page(0).encode().unwrap();
    assert_eq!(Bench::new(&program).run(), 1 + Machine::new(&program).run());
}

#[test]
fn ticks_interrupt_far_routines_at_once_and_without_harm() {
    let program = near_and_far();
    let mut model = Machine::new(&program);
    model.run();
    model.run();
    let mut rng = StdRng::seed_from_u64(5);
    let mut bench = Bench::new(&program);
    for _ in 0..4 {
        bench.ports = Default::default();
        bench.run();
        let mut latencies = Vec::new();
        while bench.ports[0] == 0 {
            let before = bench.ports[1];
            bench.sequencer.tick.next = true;
            let mut clocks = 0;
            while bench.ports[1] == before {
                bench.clock();
                clocks += 1;
            }
            latencies.push(clocks);
            (0..rng.random_range(24..60)).for_each(|_| bench.clock());
        }
        assert_eq!(bench.ports[0] as i16, model.memory[0]);
        // Only a product, which takes two clocks more, may hold the interrupt up.
        assert!(latencies.iter().all(|clocks| *clocks <= latencies[0] + 2));
        bench.sequencer.restart.next = true;
        bench.clock();
        bench.sequencer.restart.next = false;
    }
}

#[test]
fn every_far_page_is_reached_and_returned_from() {
    let add = |n| compute(Operation::Add, Mode::Immediate, Destination::Accumulator, n);
    use Instruction::{Call, Jump, Page, Return, Sleep};
    let mut program = program_of(
        &[Page(3), Call(0xA55), report(0), Sleep],
        vec![0; ADDRESSES],
    );
    program.far_code = vec![0xFFFF; 0x3000];
    let pieces: [(usize, &[Instruction]); 4] = [
        (0x3A55, &[add(1), Page(1), Call(0x5AA), Jump(0)]),
        (0x15AA, &[add(2), Page(2), Jump(0xFFE)]),
        (0x2FFE, &[add(4), Return]),
        (0x3000, &[add(8), Return]),
    ];
    for (address, code) in pieces {
        for (word, instruction) in program.far_code[address - 0x1000..].iter_mut().zip(code) {
            *word = instruction.encode().unwrap();
        }
    }
    let mut bench = Bench::new(&program);
    assert_eq!(bench.run(), 1 + Machine::new(&program).run());
    assert_eq!(bench.port_writes, [15]);
}
