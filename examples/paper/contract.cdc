// x^y by contract on the domain of pow.cdc, with a result of W bits.
core pow_by_contract {
    param W = 24;
    schedule iterative;

    input x: ufix(38, 20) in [1e-6, 249310];
    input y: sfix(18, 16) in [-2, 2];
    assume y * ln(x) in [-12.5, 12.5];
    output r: ufix(W, W - 18) = pow(x, y);
}
