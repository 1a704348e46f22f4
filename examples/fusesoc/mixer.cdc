// Shifts a complex signal in frequency: each sample turns by the oscillator's phase.
core mixer {
    param W = 16;
    input i: sfix(W, W - 1);
    input q: sfix(W, W - 1);
    input phase: ufix(W, W);
    let (re, im) = rotate(circular, i, q, 2 * pi * phase);
    output mixed_i: sfix(W + 1, W - 1) = re;
    output mixed_q: sfix(W + 1, W - 1) = im;
}
