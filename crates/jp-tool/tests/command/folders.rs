//! Many files at once, where the cases in `repository.json` cannot say it.

use std::fmt::Write;

use crate::{Folder, Outcome};

#[test]
fn results_and_errors_come_in_the_order_of_the_paths() {
    let (folder, mut results, mut errors) = (Folder::new(), String::new(), Vec::new());
    for number in 0..600 {
        let name = format!("d/{}/{number:03}.json", number / 70);
        // Some are too large for a worker, and some print too much for one.
        let copies =
            [(97, 40_000), (41, 9_000)].iter().find(|it| number % it.0 == 0).map_or(1, |it| it.1);
        if number % 50 == 7 {
            folder.write(&name, "[");
            errors.push(name);
        } else {
            folder.write(&name, format!("[{}]", vec![(number % 10).to_string(); copies].join(",")));
            (0..copies).for_each(|_| writeln!(results, "{name}:{}", number % 10).unwrap());
        }
    }
    let Outcome { status, stdout, stderr } = folder.run(&["$[*]", "d"]);
    let named = stderr.lines().filter_map(|line| line.strip_prefix("jp: ")?.split(':').next());
    assert_eq!((status, named.map(|it| it.replace('\\', "/")).collect()), (2, errors));
    assert!(stdout.replace('\\', "/") == results);
}

#[cfg(unix)]
#[test]
fn links_and_pipes_in_a_folder_are_passed_over() {
    let folder = Folder::with("d/a.json", "1");
    std::os::unix::fs::symlink("a.json", folder.path("d/b.json")).unwrap();
    std::os::unix::fs::symlink(".", folder.path("d/loop")).unwrap();
    assert!(
        std::process::Command::new("mkfifo")
            .arg(folder.path("d/c.json"))
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(folder.ok(&["$", "d"]), "d/a.json:1\n");
    assert_eq!(folder.ok(&["$", "d/loop"]), "d/loop/a.json:1\n");
}

#[cfg(unix)]
#[test]
fn an_edit_may_have_more_files_than_can_be_open() {
    let folder = Folder::new();
    (0..100).for_each(|number| folder.write(&format!("d/{number}.json"), "[1]"));
    let edit = |flags: &str| -> Outcome {
        let script = format!("ulimit -n 48; exec \"$0\" append -i {flags} '$' 2 d");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, crate::JP]).current_dir(folder.0.path()).output().unwrap().into()
    };
    let added =
        || folder.ok(&["--count", "--no-filename", "--skip-invalid", "-g!z*", "$[1:]", "d"]);
    assert_eq!((edit("--atomic").stderr, added()), (String::new(), "100\n".into()));
    folder.write("d/z.json", "[");
    assert_eq!((edit("--atomic").status, added()), (2, "100\n".into()));
    assert_eq!((edit("").status, added()), (2, "200\n".into()));
    assert_eq!(std::fs::read_dir(folder.path("d")).unwrap().count(), 101);
}
