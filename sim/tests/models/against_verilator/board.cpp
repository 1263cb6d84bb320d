// Plays a script on the virtual board's shim, and prints everything that comes out.
// Usage: board FLASH SAMPLES ON_C5000 < SCRIPT. A line is `run CLOCKS` or `pins LEVELS`.

#include <cstdint>
#include <fstream>
#include <iostream>
#include <iterator>
#include <string>

extern "C" {
void* c6k_chip_new(const uint8_t*, size_t, bool);
void c6k_chip_set_inputs(void*, uint32_t);
void c6k_chip_set_sample(void*, int16_t, int16_t);
void c6k_chip_set_audio(void*, int16_t, int16_t);
uint32_t c6k_chip_audio(void*);
uint32_t c6k_chip_outputs(void*);
void c6k_chip_drive(void*, uint32_t[4]);
uint64_t c6k_chip_run(void*, uint64_t);
}

int main(int, char** arguments) {
    std::ifstream flash_file(arguments[1]), samples(arguments[2]);
    const std::string flash(std::istreambuf_iterator<char>(flash_file), {});
    const auto* bytes = reinterpret_cast<const uint8_t*>(flash.data());
    void* model = c6k_chip_new(bytes, flash.size(), std::stoi(arguments[3]));
    constexpr uint32_t TICK = 1 << 15;
    uint64_t time = 0, amount;
    const auto show = [&] {
        uint32_t drive[4] = {};
        c6k_chip_drive(model, drive);
        std::cout << time << ' ' << c6k_chip_outputs(model) << ' ' << c6k_chip_audio(model) << ' '
                  << drive[0] << ' ' << drive[1] << ' ' << drive[2] << '\n';
    };
    for (std::string command; std::cin >> command >> amount; show()) {
        if (command == "pins") c6k_chip_set_inputs(model, amount);
        for (const uint64_t end = time + amount; command == "run" && time < end; show()) {
            time += c6k_chip_run(model, end - time);
            if (int16_t i, q; c6k_chip_outputs(model) & TICK && samples >> i >> q) {
                c6k_chip_set_audio(model, i, q);
                c6k_chip_set_sample(model, i, q);
            }
        }
    }
}
