//! Queries: the suites, and the tuned evaluator against a naive one.

mod differential;
mod generate;
mod naive;
mod sets;
mod suites;
