//! Captures with a real JVM and the real compiler. Needs a JDK 25 and Maven.

mod building;
mod compilers;
mod exploring;
mod faults;
mod launching;
mod ordinary;
mod proving;
mod support;
mod tiers;
