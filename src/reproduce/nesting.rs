//! Makes a member of another class out of a short source file, so that a test can carry its own copy.

use crate::confirm::NestedSource;

const MODIFIERS: [&str; 5] = ["public", "final", "abstract", "sealed", "strictfp"];

/// It goes by lines, and takes a declaration at the start of one for a top-level class. The caller must compile the result.
pub(super) fn nested(source: &str) -> NestedSource {
    let is_header = |line: &&str| line.starts_with("import ") || line.starts_with("package ");
    let lines: Vec<&str> = source.lines().collect();
    let imports = lines.iter().filter(|line| line.starts_with("import ")).map(|line| line.trim_end().into()).collect();
    let member = |line: &str| {
        let is_class = line.starts_with(char::is_alphabetic)
            && line.split(' ').find(|word| !MODIFIERS.contains(word)) == Some("class");
        match line.strip_prefix("public ") {
            _ if line.is_empty() => "\n".into(),
            _ if !is_class => format!("    {line}\n"),
            Some(rest) => format!("    public static {rest}\n"),
            None => format!("    static {line}\n"),
        }
    };
    let members: String = lines.into_iter().filter(|line| !is_header(line)).map(member).collect();
    NestedSource { imports, members: format!("{}\n", members.trim_matches('\n')) }
}

#[test]
fn top_level_classes_become_static_members() {
    let source = nested("package a;\n\nimport b.C;\n\npublic final class A {\n    class In {}\n}\nclass B {}\n");
    assert_eq!(source.imports, ["import b.C;"]);
    assert_eq!(
        source.members,
        "    public static final class A {\n        class In {}\n    }\n    static class B {}\n"
    );
}
