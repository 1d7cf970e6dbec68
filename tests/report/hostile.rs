//! Names from a dump stay text wherever they go.

use crate::support::{Project, dump, finish};
use serde_json::json;

const NAME: &str = "-</script><img src=x>]]>&amp;\"'`|*\\ $(touch made) @ID@ \u{1b}[2J\u{0}\u{ffff}\n../..";

/// A project in which the id, test, method, stage, source position and file of a mismatch all hold `name`.
fn project(name: &str) -> Project {
    let mut hostile = dump(name, 1, &[("bytecode", "AddNode"), (name, "SubNode")]);
    hostile["cases"][0]["test"] = json!(format!("{name}.Test"));
    hostile["graphs"]["g2"][3]["at"] = json!(name);
    hostile["graphs"]["g2"][3]["data"] = json!({"reason": name});
    // The descriptor starts at the last parenthesis, so the name cannot disturb it.
    Project::with(&[(&name.replace(['/', '\0'], "_"), hostile)])
}

#[test]
fn no_output_has_the_markup_or_a_control_character() {
    let project = project(NAME);
    project.write("none.json", r#"{"format":1,"cases":[]}"#);
    let printed = project.run("run").exits(1).says("1 mismatch").out;
    let shown = project.run_with(&["show", "--", "-<"]).exits(0).out;
    let listed = project.run("diff none.json reports").exits(0).out;
    let pages: Vec<_> = std::fs::read_dir(project.path("reports/pages")).unwrap().flatten().collect();
    assert_eq!(pages.len(), 1);
    let markup = [
        project.read("reports/index.html"),
        std::fs::read_to_string(pages[0].path()).unwrap(),
        project.read("reports/junit.xml"),
        project.run("diff none.json reports --markdown").exits(0).out,
        project.run_with(&["show", "--dot=-", "--", "-<"]).exits(0).out,
    ];
    for text in &markup {
        assert!(text.contains("img src") && !text.contains("<img") && !text.contains("-</script"), "{text}");
    }
    for text in markup.iter().chain([&printed, &shown, &listed]) {
        assert!(!text.contains(['\u{1b}', '\0', '\u{ffff}']) && !text.contains("\n../.."), "{text}");
    }
    let [.., xml, markdown, dot] = markup;
    assert!(!xml.contains("]]>"));
    assert_eq!(markdown.lines().next_back().unwrap().matches('|').count(), 5);
    for line in dot.lines() {
        assert_eq!(line.replace(r"\\", "").replace("\\\"", "").matches('"').count() % 2, 0, "{line}");
    }
    project.run("accept").exits(0);
    project.run("run").exits(0);
}

#[cfg(unix)]
#[test]
fn printed_commands_do_only_what_they_say() {
    for name in [NAME.replace('\0', ""), "it's $(touch made); *".into()] {
        let project = project(&name);
        let shown = project.run_with(&["show", "--", &name]).exits(0).out;
        let printed = project.run("run").exits(1).out;
        for (text, command, code) in [(shown, "graal-replay run ", 1), (printed, "graal-replay show ", 0)] {
            let line = text[text.find(command).unwrap()..].lines().next().unwrap();
            let mut shell = std::process::Command::new("bash");
            shell.arg("-c").arg(line.replacen("graal-replay", "\"$0\"", 1)).arg(crate::support::binary());
            finish(shell.current_dir(project.path(""))).exits(code).says("MISMATCH");
            assert!(!project.path("made").exists());
        }
    }
}
