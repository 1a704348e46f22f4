//! Keeps the cheaper of two ways to build a core, and remembers the best that lost.

use cordicc_syntax::Diagnostic;

/// What a core is, in words, and its cost in LUTs.
pub type Standing = (String, f64);

pub struct Entry<T> {
    pub core: T,
    pub standing: Standing,
    /// The best of the others that it beat.
    pub second: Option<Standing>,
}

pub type Outcome<T> = Result<Entry<T>, Vec<Diagnostic>>;

/// The one that costs less; of equals, or of two refusals, the first.
pub fn smaller<T>(first: Outcome<T>, second: Outcome<T>) -> Outcome<T> {
    let (winner, loser) = match (first, second) {
        (Ok(first), Ok(second)) if second.standing.1 < first.standing.1 => (second, first),
        (Ok(first), Ok(second)) => (first, second),
        (Err(_), Ok(second)) => return Ok(second),
        (first, _) => return first,
    };
    let others = [winner.second, Some(loser.standing), loser.second].into_iter().flatten();
    let second = others.filter(|(what, _)| *what != winner.standing.0).min_by(|a, b| a.1.total_cmp(&b.1));
    Ok(Entry { second, ..winner })
}
