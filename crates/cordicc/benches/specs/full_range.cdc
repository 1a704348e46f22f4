// Whole formats: exp underflows to 0 and saturates, sin reduces large arguments.
core full_range {
    input x: sfix(32, 16);
    input p: ufix(32, 16) in [1/65536, 65536];
    output e: sfix(32, 16) = exp(x);
    output s: sfix(18, 16) = sin(x);
    output l: sfix(22, 16) = ln(p);
    output q: ufix(25, 17) = sqrt(p);
}
