// No assumption: tiny vectors, the origin, the axes and the corners all count.
core any_angle {
    input x: sfix(16, 15);
    input y: sfix(16, 15);
    output a: sfix(16, 13) = atan2(y, x);
}
