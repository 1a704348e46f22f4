//! The product from outside, against the real tools. `scripts/test` installs those.

mod c_check;
mod explore;
mod flows;
mod hardware;
mod project;
