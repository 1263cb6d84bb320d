// Stands in for libusb 1.0, libusb 0.1 and /sys through LD_PRELOAD, so that the real libftdi of either
// generation finds the boards of boards.c, and no real device.

#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <libusb-1.0/libusb.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "boards.h"

#define UNUSED __attribute__((unused))

static const char* redirected(const char* path, char* buffer) {
    if (strncmp(path, "/sys/bus/usb/", 13) && strncmp(path, "/sys/class/tty/", 15)) return path;
    snprintf(buffer, PATH_MAX, "%s%s", folder(), path);
    return buffer;
}

#define REAL(function) ((__typeof__(&function))dlsym(RTLD_NEXT, #function))

DIR* opendir(const char* path) { return REAL(opendir)(redirected(path, (char[PATH_MAX]){0})); }

char* realpath(const char* path, char* resolved) {
    // The default version is not the one that allocates its result.
    char* found = REAL(canonicalize_file_name)(redirected(path, (char[PATH_MAX]){0}));
    if (!found || !resolved) return found;
    strcpy(resolved, found);
    free(found);
    return resolved;
}

int open64(const char* path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    const int mode = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, int) : 0;
    va_end(rest);
    return REAL(open64)(redirected(path, (char[PATH_MAX]){0}), flags, mode);
}

// ---- What both generations share. A handle is its device.

struct libusb_device {
    int board;
};

static struct libusb_device devices[BOARDS] = {{0}, {1}};

static const struct libusb_device_descriptor DESCRIPTOR = {
    .idVendor = 0x0403, .idProduct = 0x6010, .bcdDevice = 0x0700,
    .iManufacturer = 1, .iProduct = 2, .iSerialNumber = 3, .bNumConfigurations = 1,
};

static int board_of(const void* handle) { return ((const struct libusb_device*)handle)->board; }

static int give_string(int index, char* text, int room) {
    static const char* const STRINGS[] = {"", "Alchitry", "Alchitry Cu V2", "TWIN"};
    return snprintf(text, room, "%s", STRINGS[index % 4]);
}

static int control(void* handle, int type, int number, int value, int index, void* data, int length) {
    if (type & LIBUSB_ENDPOINT_IN) {
        memset(data, 1, length);
    } else {
        request(board_of(handle), index & 0xFF, number, value);
    }
    return length;
}

// Channel A has the endpoints 81 and 02, and B 83 and 04.
static int bulk(void* handle, int endpoint, void* data, int length) {
    const int channel = ((endpoint & 0x0F) + 1) / 2;
    if (endpoint & LIBUSB_ENDPOINT_IN) return give_packet(board_of(handle), channel, data, length);
    take_bytes(board_of(handle), channel, data, length);
    return length;
}

// ---- libusb 1.0

int libusb_init(libusb_context** context) {
    if (context) *context = (libusb_context*)devices;
    return 0;
}

ssize_t libusb_get_device_list(libusb_context* context UNUSED, libusb_device*** list) {
    static libusb_device* all[] = {&devices[0], &devices[1], NULL};
    *list = all;
    return BOARDS;
}

int libusb_get_device_descriptor(libusb_device* device UNUSED, struct libusb_device_descriptor* descriptor) {
    *descriptor = DESCRIPTOR;
    return 0;
}

int libusb_get_config_descriptor(libusb_device* device UNUSED, uint8_t index UNUSED,
                                 struct libusb_config_descriptor** descriptor) {
    static const struct libusb_endpoint_descriptor ENDPOINT = {.wMaxPacketSize = PACKET_BYTES};
    static const struct libusb_interface_descriptor SETTING = {.bNumEndpoints = 1, .endpoint = &ENDPOINT};
    static const struct libusb_interface INTERFACES[] = {{&SETTING, 1}, {&SETTING, 1}};
    static struct libusb_config_descriptor configuration = {
        .bNumInterfaces = 2, .bConfigurationValue = 1, .interface = INTERFACES};
    *descriptor = &configuration;
    return 0;
}

int libusb_open(libusb_device* device, libusb_device_handle** handle) {
    *handle = (libusb_device_handle*)device;
    return 0;
}

int libusb_get_configuration(libusb_device_handle* handle UNUSED, int* configuration) {
    *configuration = 1;
    return 0;
}

int libusb_claim_interface(libusb_device_handle* handle, int interface) {
    return is_in_use(board_of(handle), interface + 1) ? LIBUSB_ERROR_BUSY : 0;
}

int libusb_get_string_descriptor_ascii(libusb_device_handle* handle UNUSED, uint8_t index, unsigned char* text,
                                       int room) {
    return give_string(index, (char*)text, room);
}

int libusb_control_transfer(libusb_device_handle* handle, uint8_t type, uint8_t number, uint16_t value,
                            uint16_t index, unsigned char* data, uint16_t length, unsigned timeout UNUSED) {
    return control(handle, type, number, value, index, data, length);
}

int libusb_bulk_transfer(libusb_device_handle* handle, unsigned char endpoint, unsigned char* data, int length,
                         int* done, unsigned timeout UNUSED) {
    *done = bulk(handle, endpoint, data, length);
    return 0;
}

uint8_t libusb_get_bus_number(libusb_device* device UNUSED) { return BUS; }
uint8_t libusb_get_device_address(libusb_device* device) { return ADDRESSES[device->board]; }
libusb_device* libusb_get_device(libusb_device_handle* handle) { return (libusb_device*)handle; }
libusb_device* libusb_ref_device(libusb_device* device) { return device; }
int libusb_detach_kernel_driver(libusb_device_handle* handle UNUSED, int interface UNUSED) { return 0; }
int libusb_set_auto_detach_kernel_driver(libusb_device_handle* handle UNUSED, int enable UNUSED) { return 0; }
int libusb_release_interface(libusb_device_handle* handle UNUSED, int interface UNUSED) { return 0; }
void libusb_unref_device(libusb_device* device UNUSED) {}
void libusb_free_device_list(libusb_device** list UNUSED, int unref UNUSED) {}
void libusb_free_config_descriptor(struct libusb_config_descriptor* descriptor UNUSED) {}
void libusb_close(libusb_device_handle* handle UNUSED) {}
void libusb_exit(libusb_context* context UNUSED) {}

// ---- libusb 0.1, which Debian's iceprog uses. These are the leading fields of its two structures.

struct usb_device {
    struct usb_device *next, *previous;
    char filename[PATH_MAX + 1];
    struct usb_bus* bus;
    struct libusb_device_descriptor descriptor;
    void *configuration, *own;
};

struct usb_bus {
    struct usb_bus *next, *previous;
    char dirname[PATH_MAX + 1];
    struct usb_device* devices;
};

struct usb_bus* usb_get_busses(void) {
    static struct usb_bus bus;
    static struct usb_device old[BOARDS];
    // It names them as /dev/bus/usb does.
    sprintf(bus.dirname, "%03d", BUS);
    bus.devices = old;
    for (int board = 0; board < BOARDS; board++) {
        old[board] = (struct usb_device){.bus = &bus, .descriptor = DESCRIPTOR, .own = &devices[board]};
        old[board].next = board + 1 < BOARDS ? &old[board + 1] : NULL;
        sprintf(old[board].filename, "%03d", ADDRESSES[board]);
    }
    return &bus;
}

int usb_control_msg(void* handle, int type, int number, int value, int index, char* data, int length,
                    int timeout UNUSED) {
    return control(handle, type, number, value, index, data, length);
}

int usb_bulk_read(void* handle, int endpoint, char* data, int length, int timeout UNUSED) {
    return bulk(handle, endpoint, data, length);
}

int usb_bulk_write(void* handle, int endpoint, char* data, int length, int timeout UNUSED) {
    return bulk(handle, endpoint, data, length);
}

int usb_get_string_simple(void* handle UNUSED, int index, char* text, size_t room) {
    return give_string(index, text, room);
}

void usb_init(void) {}
int usb_find_busses(void) { return 1; }
int usb_find_devices(void) { return BOARDS; }
void* usb_open(struct usb_device* device) { return device->own; }
int usb_close(void* handle UNUSED) { return 0; }
int usb_claim_interface(void* handle, int interface) { return libusb_claim_interface(handle, interface); }
int usb_release_interface(void* handle UNUSED, int interface UNUSED) { return 0; }
int usb_detach_kernel_driver_np(void* handle UNUSED, int interface UNUSED) { return 0; }
