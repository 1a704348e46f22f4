//! Lowers cordicc netlists to Calyx and Verilog.
