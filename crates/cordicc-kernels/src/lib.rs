//! Error budgets, range reductions and CORDIC kernels of cordicc.

pub mod pinned;
