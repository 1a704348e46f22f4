//! Compiles fixed-point maths to CORDIC hardware with proven error bounds.
