// AM and FM from complex baseband samples. (i0, q0) is the sample before (i, q).
core demodulator {
    input i: sfix(12, 11);
    input q: sfix(12, 11);
    input i0: sfix(12, 11);
    input q0: sfix(12, 11);

    output envelope: ufix(12, 11) = hypot(i, q);
    // The turn since the last sample, in half turns; it wraps, as a phase should.
    output frequency: sfix(12, 11) = (atan2(q, i) - atan2(q0, i0)) / pi wrapping;
}
