// A negative base with an integer exponent.
core signed_power {
    input x: sfix(11, 8);
    input n: ufix(3, 0);
    output r: sfix(24, 8) = pow(x, n);
}
