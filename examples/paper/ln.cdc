// The published ln architecture, over the whole domain that its experiment tries.
core paper_ln {
    param B = 72;
    param FW = 32;
    param N = 32;
    param M = 5;
    datapath sfix(B, FW), iterations N, expansion M;
    schedule iterative;

    // A range on the port would drop its sign bit, which the published core keeps. That shows when x overflows.
    input x: sfix(B, FW);
    assume x in [1e-9, 6.2154e10];
    output r: sfix(B, FW) = ln(x);
}
