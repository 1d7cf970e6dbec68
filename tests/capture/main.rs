//! Captures with a real JVM and the real compiler. Needs a JDK 25 and Maven.

mod any_code;
mod broken_runs;
mod building;
mod compilers;
mod confirming;
mod crashing;
mod current_line;
mod editing;
mod exploring;
mod false_proofs;
mod faults;
mod launching;
mod layouts;
#[path = "../common/notation.rs"]
mod notation;
mod ordinary;
mod own_nodes;
mod patching;
mod proving;
mod rules;
mod support;
mod tiers;
mod watching_the_jit;
mod workplace;
