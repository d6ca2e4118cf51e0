//! The man page, and the released command lines that have the word `man`.

use crate::Folder;

#[test]
fn the_page_has_every_option_and_example_of_the_help() {
    let folder = Folder::new();
    let page = folder.ok(&["man"]).replace("\\-", "-").replace("\\*(Aq", "'").replace("\\\\", "\\");
    let (_, shared) = page.split_once(".SH OPTIONS").unwrap();
    let overview = folder.ok(&["--help"]);
    let commands = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = commands.map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = commands.filter(|command| *command != "help").collect();
    assert!(commands.contains(&"set") && commands.contains(&"man"));

    for command in commands {
        let (_, section) = page.split_once(&format!(".SS {command}\n")).unwrap();
        let (section, _) = section.split_once("\n.S").unwrap();
        let help = folder.ok(&[command, "--help"]);
        let (options, examples) = help.split_once("Examples:\n").unwrap();
        let options = options.lines().filter(|line| line.trim_start().starts_with('-'));
        for option in options.filter_map(|line| line.split(' ').find(|it| it.starts_with("--"))) {
            let entry = format!("{option} \\fR");
            let is_shared = shared.contains(&entry) && section.contains(option);
            assert!(section.contains(&entry) || is_shared || option == "--help", "{option}");
        }
        for example in examples.lines() {
            assert!(section.contains(example.trim()), "{example}");
        }
    }
}

#[test]
fn man_is_still_a_query_and_a_file() {
    let folder = Folder::with("man", r#"{"man": 1}"#);
    folder.write("query", "$.man");
    assert_eq!(folder.ok(&["-x", "man", "man"]), "1\n");
    assert_eq!(folder.ok(&["man", "--arg", "a", "b", "man"]), "1\n");
    assert_eq!(folder.pipe(&["man", "-x"], br#"{"man": 2}"#).stdout, "2\n");
    assert_eq!(folder.ok(&["-f", "query", "man"]), "1\n");
    assert_eq!(folder.ok(&["man", "-f", "query"]), "1\n");
}
