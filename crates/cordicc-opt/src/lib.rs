//! Bit-exact rewrites of cordicc datapaths.
