//! The words of the language, which are reserved only where it expects them.

/// The words that start a statement. Anywhere else they are ordinary names.
pub(super) const KEYWORDS: [&str; 13] = [
    "input", "output", "let", "fn", "param", "assume", "state", "next", "schedule", "datapath", "device", "clock",
    "latency",
];

/// Those that the names being defined follow.
pub(super) const DEFINING_KEYWORDS: [&str; 6] = ["input", "output", "let", "fn", "param", "state"];

/// The words that may follow an expression.
pub(super) const CLAUSE_WORDS: [&str; 6] = ["in", "within", "ulp", "wrapping", "expansion", "MHz"];

/// The words that may follow an operand within an expression.
pub(super) const JOINING_WORDS: [&str; 5] = ["and", "or", "then", "else", "for"];
