// The published exp architecture, over the whole domain that its experiment tries.
core paper_exp {
    param B = 32;
    param FW = 12;
    param N = 20;
    param M = 5;
    datapath sfix(B, FW), iterations N, expansion M;
    schedule iterative;

    input x: sfix(B, FW) in [-12.42644, 12.42644];
    output r: sfix(B, FW) = exp(x);
}
