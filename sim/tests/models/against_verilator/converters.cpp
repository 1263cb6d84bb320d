// Plays a script on the converters' shim, and prints their pins and their sample at each clock.
// Usage: converters PARALLEL < SCRIPT. A line is `drive WORD WORD WORD` or `clock TICK LEAP I Q`.

#include <cstdint>
#include <iostream>
#include <string>

extern "C" {
void* c6k_converters_new(bool);
void c6k_converters_set_drive(void*, const uint32_t[4]);
uint32_t c6k_converters_clock(void*, bool, bool, uint16_t, uint16_t);
uint32_t c6k_converters_sample(const void*);
}

int main(int, char** arguments) {
    void* model = c6k_converters_new(std::stoi(arguments[1]));
    for (std::string command; std::cin >> command;) {
        uint32_t words[4] = {};
        std::cin >> words[0] >> words[1] >> words[2];
        if (command == "drive") {
            c6k_converters_set_drive(model, words);
            continue;
        }
        std::cin >> words[3];
        std::cout << c6k_converters_clock(model, words[0], words[1], words[2], words[3]) << ' ';
        std::cout << c6k_converters_sample(model) << '\n';
    }
}
