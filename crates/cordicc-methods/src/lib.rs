//! Ways to compute a function of one word. Each offers circuits that are proven to keep a tolerance.
//!
//! None knows the planner or what a circuit costs on a device. The proofs are in `target`, `evidence`, `horner` and
//! `scale_free`; the other files only propose what those then check.
//!
//! ```
//! use cordicc_datapath::Model;
//! use cordicc_device::Method;
//! use cordicc_methods::{Goal, Target, offers};
//! use cordicc_num::{Interval, Series};
//!
//! // 1000 sqrt(x), to within one code.
//! let root = |x: &Series| x.sqrt().times(&Interval::point(1000.0));
//! let found = offers(&Target::new(&root, [0, 4095], false), &Goal::within(0.99), Method::Polynomial);
//! let result = &Model::new(&found[0].circuit).run(&[49.into(), 0.into()])[0];
//! assert_eq!(*result, 7000.into());
//! ```

mod evidence;
mod fit;
mod horner;
mod layout;
mod multipartite;
mod offer;
mod polynomial;
mod scale_free;
mod target;

use cordicc_device::Method;

pub use offer::{Offer, circuit, inline, undominated};
pub use target::{Goal, MOST_ARGUMENT_BITS, Target, steepest};

type Search = fn(&Target, &Goal) -> Vec<Offer>;

const SEARCHES: [(Method, Search); 4] = [
    (Method::Table, polynomial::plain_tables),
    (Method::Table, multipartite::offers),
    (Method::Polynomial, polynomial::offers),
    (Method::ScaleFree, scale_free::offers),
];

/// The circuits of one method, or of all for [`Method::Auto`], without those that are larger than another in every way.
pub fn offers(target: &Target, goal: &Goal, method: Method) -> Vec<Offer> {
    let chosen = SEARCHES.iter().filter(|(own, _)| method == Method::Auto || *own == method);
    chosen.flat_map(|(_, search)| undominated(search(target, goal), offer::sizes)).collect()
}
