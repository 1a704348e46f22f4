// The length of a vector.
core hypot16 {
    input x: sfix(16, 15);
    input y: sfix(16, 15);
    output m: ufix(16, 15) = hypot(x, y);
}
