// Clarke and Park transforms for field-oriented motor control: two phase currents to the rotor's frame.
core park {
    // A current loop runs far slower than the clock.
    schedule iterative;

    input ia: sfix(14, 13);
    input ib: sfix(14, 13);
    input theta: ufix(14, 14);

    let beta = (ia + 2 * ib) / sqrt(3);
    let (direct, quadrature) = rotate(circular, ia, beta, -2 * pi * theta);
    output d: sfix(16, 13) = direct;
    output q: sfix(16, 13) = quadrature;
}
