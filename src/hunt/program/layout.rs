//! Breaks Java statements into indented lines.

/// Lays out statements that stand on one line, starting at this depth of indentation.
pub(super) fn lines(statements: &str, mut depth: usize) -> String {
    let (mut text, mut line, mut open_brackets) = (String::new(), Vec::new(), 0);
    let mut words = statements.split_whitespace().peekable();
    while let Some(word) = words.next() {
        depth -= usize::from(word == "}");
        open_brackets += word.matches('(').count();
        open_brackets -= word.matches(')').count();
        line.push(word);
        let goes_on = words.peek().is_some_and(|next| ["else", "catch", "finally", "while"].contains(next));
        if word == "{" || (word == "}" && !goes_on) || (word.ends_with(';') && open_brackets == 0) {
            text += &format!("{}{}\n", "    ".repeat(depth), line.join(" "));
            line.clear();
        }
        depth += usize::from(word == "{");
    }
    text
}
