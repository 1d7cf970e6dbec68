//! Why an execution ends without returning or throwing.

/// Each message begins with the general cause; details follow a colon and a space.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stop {
    /// A node, a native method or a piece of the dump is lacking.
    Unsupported(String),
    /// A budget ran out.
    Exhausted(String),
    /// A graph or the dump is ill formed.
    Invalid(String),
    /// A guard failed, or the graph asked for the JVM's interpreter.
    Deoptimized(String),
    /// The graph did what it claims cannot happen, such as an unchecked access out of bounds.
    Crashed(String),
    /// A raw access missed every object. `Unsafe` lets a program ask for that, but no compiler may add one.
    WildAccess(String),
}

impl Stop {
    /// The dump lacks something that execution needs.
    pub fn not_captured(sort: &str, name: impl std::fmt::Display) -> Stop {
        Stop::Unsupported(format!("{sort} not captured: {name}"))
    }

    /// Names the reason as HotSpot's `DeoptimizationReason` does.
    pub fn deoptimized(reason: &str) -> Stop {
        Stop::Deoptimized(format!("deoptimized for {reason}"))
    }

    pub fn message(&self) -> &str {
        let (Stop::Unsupported(message)
        | Stop::Exhausted(message)
        | Stop::Invalid(message)
        | Stop::Deoptimized(message)
        | Stop::Crashed(message)
        | Stop::WildAccess(message)) = self;
        message
    }
}
