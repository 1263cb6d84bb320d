// Plays a script on the bridge's shim, and prints its outputs at each clock.
// A line of the script is `PINS CLOCKS`.

#include <cstdint>
#include <iostream>

extern "C" {
void* c6k_bridge_new();
uint32_t c6k_bridge_step(void*, uint32_t, bool);
}

int main() {
    void* model = c6k_bridge_new();
    for (uint32_t pins, clocks; std::cin >> pins >> clocks;) {
        std::cout << c6k_bridge_step(model, pins, false) << '\n';
        while (clocks--) std::cout << c6k_bridge_step(model, pins, true) << '\n';
    }
}
