// The published pow architecture, over the whole domain that its experiment tries.
core paper_pow {
    param B = 52;
    param FW = 32;
    param N = 32;
    param M = 5;
    datapath sfix(B, FW), iterations N, expansion M;
    schedule iterative;

    // A range on the port would drop its sign bit, which the published core keeps. That shows when x overflows.
    input x: sfix(B, FW);
    assume x in [1e-6, 249310];
    input y: sfix(B, FW) in [-2, 2];
    output r: sfix(B, FW) = pow(x, y);
}
