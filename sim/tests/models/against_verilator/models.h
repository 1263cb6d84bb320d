// Verilator's model in the form that the shims expect, under the name of every design.

#include "Vtop.h"

struct Stepped : Vtop {
    Stepped() { eval(); }

    void step() {
        clock = 0;
        eval();
        clock = 1;
        eval();
    }
};

using C6000 = Stepped;
using C5000 = Stepped;
using Bridge = Stepped;
using Converters = Stepped;
