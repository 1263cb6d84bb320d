// A C interface to the Verilated chip that runs many clocks a call. model.rs is the other side.

#include <cstdint>

#include "Vchip.h"
#include "verilated.h"

namespace {

// A pin edge has reached the logic that drives `quiet` within this many clocks.
constexpr unsigned SETTLING_CLOCKS = 6;

struct SingleThreadContext : VerilatedContext {
    SingleThreadContext() { threads(1); }
};

struct Model {
    SingleThreadContext context;
    Vchip chip{&context};
    bool skipping = true;
    unsigned settling = SETTLING_CLOCKS;
    // Quiet clocks that have passed but were not simulated. If the next tick comes before the next
    // pin edge, they never need to be.
    unsigned owed = 0;

    void clock() {
        chip.clock = 0;
        chip.eval();
        chip.clock = 1;
        chip.eval();
    }

    void catch_up() {
        for (; owed; owed--) clock();
    }

    // The outputs that change with the core clock.
    uint32_t timed_pins() const {
        return chip.time_slot_inter | chip.sys_inter << 1 | chip.rf_tx_inter << 2 |
               chip.rf_rx_inter << 3 | chip.rf_tx_en << 4 | chip.rf_rx_en << 5 |
               chip.rf_control << 6 | chip.leds << 11 | chip.tick << 15;
    }
};

}  // namespace

extern "C" {

Model* c6k_chip_new() { return new Model; }

void c6k_chip_free(Model* model) { delete model; }

void c6k_chip_set_skipping(Model* model, bool skipping) {
    model->catch_up();
    model->skipping = skipping;
}

void c6k_chip_set_inputs(Model* model, uint32_t pins) {
    model->catch_up();
    Vchip& chip = model->chip;
    chip.reset_n = pins & 1;
    chip.power_down = pins >> 1 & 1;
    chip.pps = pins >> 2 & 1;
    chip.u_cs = pins >> 3 & 1;
    chip.u_sclk = pins >> 4 & 1;
    chip.u_sdi = pins >> 5 & 1;
    chip.v_cs = pins >> 6 & 1;
    chip.v_sclk = pins >> 7 & 1;
    chip.v_sdi = pins >> 8 & 1;
    chip.eval();
    model->settling = SETTLING_CLOCKS;
}

void c6k_chip_set_sample(Model* model, int16_t i, int16_t q) {
    model->chip.sample_i = i;
    model->chip.sample_q = q;
}

uint32_t c6k_chip_outputs(const Model* model) {
    return model->timed_pins() | model->chip.u_sdo << 16 | model->chip.v_sdo << 17;
}

void c6k_chip_drive(const Model* model, uint32_t words[4]) {
    static_assert(sizeof model->chip.drive <= 4 * sizeof *words);
    for (unsigned n = 0; n < sizeof model->chip.drive / sizeof *words; n++) {
        words[n] = model->chip.drive[n];
    }
}

// Runs until a timed pin changes, but for no more than `limit` clocks. Returns how many passed.
uint64_t c6k_chip_run(Model* model, uint64_t limit) {
    Vchip& chip = model->chip;
    const uint32_t before = model->timed_pins();
    uint64_t passed = 0;
    while (passed < limit && model->timed_pins() == before) {
        if (model->settling) {
            model->settling--;
        } else if (chip.quiet && model->skipping && chip.until_tick > 2) {
            const unsigned idle = chip.until_tick - 1 - model->owed;
            if (limit - passed < idle) {
                model->owed += limit - passed;
                return limit;
            }
            chip.skip = 1;
            model->clock();
            chip.skip = 0;
            model->owed = 0;
            passed += idle;
            continue;
        }
        model->clock();
        passed++;
    }
    return passed;
}
}
