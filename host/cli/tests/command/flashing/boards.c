// Channel A of each board's FT2232H, after FTDI's AN_108, with the flash and the FPGA's reset on it.
// For the board at address N, the file flash-N is the flash, and events-N notes what was done to its pins.

#include "boards.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { FLASH_BYTES = 1 << 22, QUEUE_BYTES = 1 << 20 };
enum { SELECT_PIN = 0x10, DONE_PIN = 0x40, RESET_PIN = 0x80 };
enum { SET_BIT_MODE = 0x0B, MPSSE = 0x02 };

struct Board {
    int mode;
    // The pins as they are with their pull-ups, inverted, so that zero is at rest.
    uint8_t low_pins;
    uint8_t command[3];
    int command_bytes, bytes_to_shift;
    uint8_t replies[QUEUE_BYTES];
    int replies_in, replies_out;
    uint8_t* flash;
    uint8_t opcode;
    uint32_t address, position;
    int write_enabled, unlocked;
};

static struct Board boards[BOARDS];

const char* folder(void) { return getenv("C6K_BOARDS"); }

static const char* file(const char* name, int board) {
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s-%d", folder(), name, ADDRESSES[board]);
    return path;
}

static int has(const char* name, int board) { return access(file(name, board), F_OK) == 0; }

static void note(int board, const char* event, int value) {
    FILE* events = fopen(file("events", board), "a");
    fprintf(events, "%s %04X\n", event, value);
    fclose(events);
}

int is_in_use(int board, int channel) { return channel == CHANNEL_A && has("in-use", board); }

static int may_write(int board) {
    return boards[board].write_enabled && (boards[board].unlocked || !has("sst26", board));
}

static uint8_t exchange_with_flash(int number, uint8_t byte) {
    struct Board* board = &boards[number];
    if (!(board->low_pins & SELECT_PIN)) return 0xFF;
    if (!board->flash) {
        const int flash = open(file("flash", number), O_RDWR);
        board->flash = mmap(NULL, FLASH_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, flash, 0);
    }
    const uint32_t position = board->position++;
    if (position == 0) {
        board->opcode = byte;
        return 0xFF;
    }
    switch (board->opcode) {
        case 0x9F: return (has("sst26", number) ? "\xBF\x26\x42\xBF" : "\xEF\x40\x16")[(position - 1) % 4];
        case 0x05: return board->write_enabled << 1;
        case 0x35:
        case 0x72: return 0;
    }
    if (position < 4) {
        board->address = (board->address << 8 | byte) % FLASH_BYTES;
    } else if (board->opcode == 0x03) {
        return board->flash[(board->address + position - 4) % FLASH_BYTES];
    } else if (board->opcode == 0x02 && may_write(number)) {
        board->flash[(board->address & ~0xFFu) | ((board->address + position - 4) & 0xFF)] &= byte;
    }
    return 0xFF;
}

static void deselect_flash(int number) {
    struct Board* board = &boards[number];
    const uint8_t opcode = board->position ? board->opcode : 0;
    const uint32_t erased = opcode == 0xD8 ? 0x10000 : opcode == 0x20 ? 0x1000 : 0;
    if (erased && may_write(number)) memset(board->flash + board->address / erased * erased, 0xFF, erased);
    if (opcode == 0x98 && board->write_enabled) board->unlocked = 1;
    if (opcode == 0x06) board->write_enabled = 1;
    if (erased || opcode == 0x02 || opcode == 0x04 || opcode == 0x98) board->write_enabled = 0;
    board->position = 0;
}

static void pull_low(int board, uint8_t pins) {
    const uint8_t before = boards[board].low_pins;
    boards[board].low_pins = pins;
    if (pins & ~before & RESET_PIN) note(board, "reset", pins);
    if (before & ~pins & SELECT_PIN) deselect_flash(board);
}

void request(int board, int channel, int number, int value) {
    if (channel != CHANNEL_A) return;
    // Requests 1 and 2 move DTR and RTS, which are the flash's select and output.
    if (number == 1 || number == 2) note(board, "modem", value);
    if (number != SET_BIT_MODE) return;
    note(board, "mode", value);
    boards[board].mode = value >> 8;
    pull_low(board, 0);
}

static void reply(struct Board* board, uint8_t byte) { board->replies[board->replies_in++ % QUEUE_BYTES] = byte; }

static int length_of(uint8_t opcode) {
    if (opcode == 0x80 || opcode == 0x82 || opcode == 0x86 || opcode == 0x8F) return 3;
    if (opcode == 0x8E) return 2;
    if (opcode >= 0x80) return 1;
    return (opcode & 0x12) == 0x02 ? 2 : 3;
}

static void carry_out(int number) {
    struct Board* board = &boards[number];
    const uint8_t opcode = board->command[0], first = board->command[1], second = board->command[2];
    if (opcode == 0x80) {
        pull_low(number, ~first & second);
    } else if (opcode == 0x81) {
        reply(board, ~board->low_pins & ~(board->low_pins & RESET_PIN ? DONE_PIN : 0));
    } else if (opcode == 0x83) {
        reply(board, 0xFF);
    } else if (opcode < 0x40 && opcode & 0x02) {
        // Fewer than 8 bits are no command to the flash.
        if (opcode & 0x20) reply(board, 0xFF);
    } else if (opcode < 0x40 && opcode & 0x10) {
        board->bytes_to_shift = (second << 8 | first) + 1;
    } else if (opcode < 0x40) {
        for (int left = second << 8 | first; left >= 0; left--) reply(board, exchange_with_flash(number, 0));
    }
}

void take_bytes(int number, int channel, const uint8_t* bytes, int count) {
    struct Board* board = &boards[number];
    if (channel != CHANNEL_A) return;
    if (board->mode != MPSSE) {
        note(number, "sent", count);
        return;
    }
    for (int at = 0; at < count; at++) {
        if (board->bytes_to_shift) {
            board->bytes_to_shift--;
            const uint8_t answer = exchange_with_flash(number, bytes[at]);
            if (board->command[0] & 0x20) reply(board, answer);
            continue;
        }
        board->command[board->command_bytes++] = bytes[at];
        if (board->command_bytes == length_of(board->command[0])) {
            board->command_bytes = 0;
            carry_out(number);
        }
    }
}

int give_packet(int number, int channel, uint8_t* packet, int room) {
    struct Board* board = &boards[number];
    int length = 0;
    packet[length++] = 0x32;
    packet[length++] = 0x60;
    while (channel == CHANNEL_A && length < room && length < PACKET_BYTES && board->replies_out < board->replies_in) {
        packet[length++] = board->replies[board->replies_out++ % QUEUE_BYTES];
    }
    // The latency timer.
    if (length == 2) usleep(1000);
    return length;
}
