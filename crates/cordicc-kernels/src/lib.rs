//! Error budgets, range reductions and CORDIC kernels of cordicc.
