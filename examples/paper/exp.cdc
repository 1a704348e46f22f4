// The published exp architecture, over the whole domain that its experiment tries.
core paper_exp {
    param B = 52;
    param FW = 32;
    param N = 32;
    datapath sfix(B, FW), iterations N, expansion 5;
    schedule iterative;

    input x: sfix(B, FW) in [-12.42644, 12.42644];
    output r: sfix(B, FW) = exp(x);
}
