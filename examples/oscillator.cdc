// A quadrature oscillator. Feed `phase` from an accumulator: its whole range is one turn.
core oscillator {
    param PHASE_BITS = 20;
    param BITS = 14;

    input phase: ufix(PHASE_BITS, PHASE_BITS);
    // One ulp below full scale, so that both peaks fit the format.
    let amplitude = 1 - exp2(1 - BITS);
    output i: sfix(BITS, BITS - 1) = amplitude * cos(2 * pi * phase);
    output q: sfix(BITS, BITS - 1) = amplitude * sin(2 * pi * phase);
}
