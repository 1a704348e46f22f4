// The power of a spectrum's bin, in dB below full scale, with a floor at -90 dB.
core decibels {
    input re: sfix(16, 15);
    input im: sfix(16, 15);
    output db: sfix(12, 4) = 10 * log10(max(re * re + im * im, 1e-9));
}
