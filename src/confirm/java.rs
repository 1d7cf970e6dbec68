//! What all reproducers share: the JIT's flags, and how text gets into Java source.

/// A loop that calls a method then waits for Graal to compile it.
pub(crate) const JIT_FLAGS: [&str; 3] = ["-Xbatch", "-XX:-TieredCompilation", "-XX:CompileCommand=quiet"];
/// Graal then also compiles the paths that the warm-up did not take.
pub(crate) const KEEP_UNSEEN_BRANCHES: &str = "-Djdk.graal.RemoveNeverExecutedCode=false";

/// Methods that several programs have.
pub(super) const JIT_CHECK: &str = include_str!("templates/jit_check.java.in");
pub(super) const SHOW: &str = include_str!("templates/show.java.in");

/// A Java string literal. Every character but printable ASCII is escaped, so no name can end it.
pub(super) fn literal(units: impl IntoIterator<Item = u16>) -> String {
    let escape = |unit: u16| match unit {
        0x20..=0x7e if !b"\"\\".contains(&(unit as u8)) => char::from(unit as u8).to_string(),
        // A Unicode escape of a quote or a line end would act as one.
        ..=0xff => format!("\\{unit:03o}"),
        _ => format!("\\u{unit:04x}"),
    };
    format!("\"{}\"", units.into_iter().map(escape).collect::<String>())
}

/// Replaces each `$NAME` in one pass, so that the user's text is never taken for another.
pub(super) fn fill(template: &str, text_for: impl Fn(&str) -> String) -> String {
    let mut pieces = template.split('$');
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |text, piece| {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_uppercase() || c == '_');
        text + &text_for(&piece[..piece.len() - rest.len()]) + rest
    })
}
