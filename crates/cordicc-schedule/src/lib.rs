//! Clock cycles, registers and shared units for cordicc datapaths.
