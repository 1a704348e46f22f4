// The brightness of a breathing LED. The eye sees about the logarithm of light, so this looks like a sine.
core breath {
    schedule iterative;
    input phase: ufix(12, 12);
    output level: ufix(10, 10) = 0.999 * exp(2 * (sin(2 * pi * phase) - 1));
}
