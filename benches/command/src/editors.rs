//! One value set in one file, beside the Go `yq` and `edikt`.

use std::fs;
use std::path::Path;

use harness::{Contender, Table, duration, race};

use crate::records::{fill, shapes};
use crate::{run, version_of};

pub fn compare(jp: &Path, folder: &Path) {
    let (Some(yq), Some(edikt)) = (version_of("yq"), version_of("edikt")) else { return };
    let title = format!("One value set in a file, beside {yq} and {edikt}");
    let mut table = Table::new(&title, &["File", "jp", "yq", "edikt"]);
    // For a megabyte of TOML, yq takes minutes.
    for size in [2_000, 100_000] {
        let [_, nested, _] = shapes();
        let json = folder.join("records.json");
        fs::write(&json, format!(r#"{{"events":[{}]}}"#, fill(nested.records, size).join(",")))
            .unwrap();
        for format in ["json", "yaml", "toml"] {
            let [file, new] = ["old", "new"].map(|name| folder.join(name).with_extension(format));
            let text = run(jp, &["$", "--pretty", "--to", format], &json);
            fs::write(&file, &text).unwrap();
            let commands: [(&Path, &[&str]); 3] = [
                (jp, &["set", "$.events[3].user.age", "100"]),
                ("yq".as_ref(), &["-p", format, "-o", format, ".events[3].user.age = 100"]),
                ("edikt".as_ref(), &[".events[3].user.age = 100"]),
            ];
            for (program, arguments) in commands {
                fs::write(&new, run(program, arguments, &file)).unwrap();
                assert_eq!(run(jp, &["$.events[?@.user.age == 100].id"], &new), b"3\n");
            }
            let file = &file;
            let contenders = commands.map(|(it, all)| Contender::new(move || run(it, all, file)));
            table.row(
                &format!("{format}, {} kB", text.len() / 1000),
                race(contenders).map(duration),
            );
        }
    }
    println!("{table}");
}
