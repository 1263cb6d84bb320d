// A C interface to the models of `Socket` that runs many clocks a call. model.rs is the other side.

#include <cstddef>
#include <variant>

#include "models.h"

namespace {

// A pin edge has reached the logic that drives `quiet` within this many clocks.
constexpr unsigned SETTLING_CLOCKS = 6;

// An SPI flash that knows three commands, and starts asleep as configuration leaves it.
struct Flash {
    static constexpr uint32_t READ = 0x03, WAKE = 0xAB, SLEEP = 0xB9;
    const uint8_t* bytes = nullptr;
    size_t size = 0;
    bool awake = false;
    uint32_t command = 0;
    uint32_t bits = 0;

    // Called once a clock while it is selected and once after; returns its output.
    bool step(unsigned pins) {
        if (!(pins & 1)) {
            if (bits == 8 && (command == WAKE || command == SLEEP)) awake = command == WAKE;
            bits = command = 0;
        } else if ((pins & 2) && bits++ < 32) {
            command = command << 1 | pins >> 2;
        } else if (bits > 32 && awake && command >> 24 == READ) {
            const size_t bit = size_t(command & 0xFFFFFF) * 8 + bits - 33;
            return bit / 8 >= size || (bytes[bit / 8] << bit % 8 & 0x80);
        }
        return true;
    }
};

// The wires between the chip and the flash, with what can go wrong on them.
struct Wires {
    // As `FlashFault` numbers them.
    enum Fault : uint32_t { NONE, FLIPPED_BIT, STUCK_HIGH, STUCK_LOW, MISSED_CLOCK, EXTRA_CLOCK };
    Fault fault = NONE;
    // The pulses of the flash's clock so far, and the one at which the fault comes.
    uint64_t pulses = 0;
    uint64_t faulty_pulse = 0;
    // An idle UART on FTDI channel A holds the flash's select, clock and output high.
    bool contended = false;

    bool carry(unsigned pins, Flash& flash) {
        if (contended) return flash.step(0);
        if (!(pins & 2)) return flash.step(pins);
        const uint64_t pulse = pulses++;
        if (pulse >= faulty_pulse && (fault == STUCK_HIGH || fault == STUCK_LOW)) {
            flash.step(pins);
            return fault == STUCK_HIGH;
        }
        switch (pulse == faulty_pulse ? fault : NONE) {
            case FLIPPED_BIT: return !flash.step(pins ^ 4);
            case MISSED_CLOCK: return Flash(flash).step(pins);
            case EXTRA_CLOCK: flash.step(pins); return flash.step(pins);
            default: return flash.step(pins);
        }
    }
};

template <class Chip>
struct Board {
    Chip chip;
    Flash flash;
    Wires wires;
    bool skipping = true;
    unsigned settling = SETTLING_CLOCKS;
    // Quiet clocks that have passed but were not simulated. If the next tick comes before the next
    // pin edge, they never need to be.
    unsigned owed = 0;

    void clock() {
        chip.step();
        if (chip.flash | flash.bits) answer_from_flash();
    }

    __attribute__((noinline)) void answer_from_flash() {
        chip.flash_data = wires.carry(chip.flash, flash);
        chip.eval();
    }

    void catch_up() {
        for (; owed; owed--) clock();
    }

    uint64_t run(uint64_t limit) {
        const uint32_t before = chip.timed;
        uint64_t passed = 0;
        while (passed < limit && chip.timed == before) {
            if (settling) {
                settling--;
            } else if (chip.quiet && skipping && chip.until_tick > 2) {
                const unsigned idle = chip.until_tick - 1 - owed;
                if (limit - passed < idle) {
                    owed += limit - passed;
                    return limit;
                }
                chip.skip = 1;
                chip.eval();
                clock();
                chip.skip = 0;
                chip.eval();
                owed = 0;
                passed += idle;
                continue;
            }
            clock();
            passed++;
        }
        return passed;
    }
};

using Model = std::variant<Board<C6000>, Board<C5000>>;

template <class Action>
auto with(void* model, Action action) {
    return std::visit(action, *static_cast<Model*>(model));
}

uint32_t pair(int16_t low, int16_t high) { return uint32_t(uint16_t(high)) << 16 | uint16_t(low); }

}  // namespace

extern "C" {

void* c6k_chip_new(const uint8_t* flash, size_t size, bool on_c5000) {
    Model* model = on_c5000 ? new Model(std::in_place_index<1>) : new Model(std::in_place_index<0>);
    with(model, [&](auto& board) { board.flash = {flash, size}; });
    return model;
}

void c6k_chip_free(void* model) { delete static_cast<Model*>(model); }

// The bytes must last until the next call.
void c6k_chip_set_flash(void* model, const uint8_t* flash, size_t size) {
    with(model, [&](auto& board) {
        board.flash.bytes = flash;
        board.flash.size = size;
    });
}

void c6k_chip_set_flash_fault(void* model, uint32_t fault, uint64_t after_pulses) {
    with(model, [&](auto& board) {
        board.wires.fault = Wires::Fault(fault);
        board.wires.faulty_pulse = board.wires.pulses + after_pulses;
    });
}

void c6k_chip_set_flash_contention(void* model, bool contended) {
    with(model, [&](auto& board) { board.wires.contended = contended; });
}

void c6k_chip_set_skipping(void* model, bool skipping) {
    with(model, [&](auto& board) {
        board.catch_up();
        board.skipping = skipping;
    });
}

void c6k_chip_set_inputs(void* model, uint32_t pins) {
    with(model, [&](auto& board) {
        board.catch_up();
        board.chip.inputs = pins;
        board.chip.eval();
        board.settling = SETTLING_CLOCKS;
    });
}

void c6k_chip_set_sample(void* model, int16_t i, int16_t q) {
    with(model, [&](auto& board) {
        board.chip.sample = pair(i, q);
        board.chip.eval();
    });
}

// It reaches the chip with the next sample.
void c6k_chip_set_audio(void* model, int16_t microphone, int16_t pcm) {
    with(model, [&](auto& board) { board.chip.audio_in = pair(microphone, pcm); });
}

uint64_t c6k_chip_meet_vocoder_port(void* model, uint32_t access) {
    return with(model, [&](auto& board) {
        if (access != board.chip.vocoder) {
            board.catch_up();
            board.chip.vocoder = access;
            board.chip.eval();
            board.settling = SETTLING_CLOCKS;
        }
        return board.chip.vocoder_view;
    });
}

bool c6k_chip_audio_due(void* model) {
    return with(model, [](auto& board) { return board.chip.audio_due; });
}

uint32_t c6k_chip_audio(void* model) {
    return with(model, [](auto& board) { return board.chip.audio_out; });
}

uint32_t c6k_chip_outputs(void* model) {
    return with(model, [](auto& board) { return board.chip.timed | board.chip.sdo << 16; });
}

void c6k_chip_drive(void* model, uint32_t words[4]) {
    with(model, [&](auto& board) {
        static_assert(sizeof board.chip.drive <= 4 * sizeof *words);
        for (unsigned n = 0; n < sizeof board.chip.drive / sizeof *words; n++) {
            words[n] = board.chip.drive[n];
        }
    });
}

// Runs until a timed pin changes, but for no more than `limit` clocks. Returns how many passed.
uint64_t c6k_chip_run(void* model, uint64_t limit) {
    return with(model, [&](auto& board) { return board.run(limit); });
}
}
