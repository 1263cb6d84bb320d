// Plays a script on the virtual board's shim, and prints everything that comes out.
// Usage: replay FLASH SAMPLES < SCRIPT. A line is `run CLOCKS` or `pins LEVELS`.

#include <fstream>
#include <iostream>
#include <iterator>
#include <string>

#include "shim.cpp"

int main(int, char** arguments) {
    std::ifstream flash_file(arguments[1]), samples(arguments[2]);
    const std::string flash(std::istreambuf_iterator<char>(flash_file), {});
    const auto* bytes = reinterpret_cast<const uint8_t*>(flash.data());
    void* model = c6k_chip_new(bytes, flash.size(), false);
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
