// The Verilated sequencer with a register bank and ports that are plain memory. For each inbound
// bank on standard input it runs one tick, then writes both copies and the clocks that it took.

#include <cstdint>
#include <cstdio>

#include "Vtop.h"

struct Memory {
    uint8_t inbound[2048], outbound[2048];
    uint32_t clocks;
};

static Memory memory;
static uint16_t ports[32];

static void run_clock(Vtop& top) {
    uint32_t access = top.access;
    uint32_t port = access >> PORT_ADDRESS & 31;
    top.clock = 0;
    top.port_data = ports[port];
    top.eval();
    access = top.access;
    if (access >> PORT_WRITE & 1) ports[port] = access >> PORT_DATA;
    uint8_t byte = top.read ? memory.inbound[top.read_index] : top.read_data;
    if (top.write) {
        memory.outbound[top.write_index] = top.write_data;
        if (top.write_index >= SHARED_START && top.write_index < SHARED_END) {
            memory.inbound[top.write_index] = top.write_data;
        }
    }
    top.clock = 1;
    top.eval();
    top.read_data = byte;
    memory.clocks++;
}

static void run_to_sleep(Vtop& top) {
    do {
        run_clock(top);
    } while (!top.idle && memory.clocks < 1000000);
}

int main() {
    VerilatedContext context;
    context.threads(1);
    Vtop top(&context);
    top.eval();
    run_to_sleep(top);
    while (fread(memory.inbound, sizeof memory.inbound, 1, stdin)) {
        memory.clocks = 0;
        top.tick = 1;
        run_clock(top);
        top.tick = 0;
        run_to_sleep(top);
        fwrite(&memory, sizeof memory, 1, stdout);
        fflush(stdout);
    }
}
