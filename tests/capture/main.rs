//! Captures with a real JVM and the real compiler. Needs a JDK 25 and Maven.

mod broken_runs;
mod building;
mod compilers;
mod crashing;
mod exploring;
mod faults;
mod launching;
mod ordinary;
mod proving;
mod support;
mod tiers;
mod workplace;
