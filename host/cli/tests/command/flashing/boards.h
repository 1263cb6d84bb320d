// Two Cu V2s with one serial number, as usb.c puts them on the bus.

#include <stdint.h>

enum { BOARDS = 2, BUS = 1, CHANNEL_A = 1, PACKET_BYTES = 512 };

// A programmer that takes the second for octal opens the first.
static const uint8_t ADDRESSES[BOARDS] = {10, 12};

// The folder that holds the boards' files, and what stands in for /sys.
const char* folder(void);
// `channel` is 1 for A and 2 for B, as in the FTDI's requests.
int is_in_use(int board, int channel);
void request(int board, int channel, int number, int value);
void take_bytes(int board, int channel, const uint8_t* bytes, int count);
// Fills one packet, and returns its length.
int give_packet(int board, int channel, uint8_t* packet, int room);
