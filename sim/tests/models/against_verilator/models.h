// Verilator's model in the form that the shim expects.

#include "Vtop.h"

struct C6000 : Vtop {
    C6000() { eval(); }

    void step() {
        clock = 0;
        eval();
        clock = 1;
        eval();
    }
};

using C5000 = C6000;
