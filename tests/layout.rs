//! The shape of `src`: which folder may import from which, by the table in `docs/code.md`; no circles; no crowds.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The rows of the form "| `folder` | its job | `other`, `other` |".
fn allowed() -> BTreeMap<String, BTreeSet<String>> {
    let page = fs::read_to_string(root().join("docs/code.md")).unwrap();
    let rows = page
        .lines()
        .skip_while(|line| !line.starts_with("| Folder"))
        .skip(2)
        .take_while(|line| line.starts_with('|'));
    let names = |cell: &str| {
        cell.split('`')
            .skip(1)
            .step_by(2)
            .map(str::to_owned)
            .collect::<BTreeSet<_>>()
    };
    rows.map(|row| row.split('|').collect::<Vec<_>>())
        .map(|cells| (names(cells[1]).pop_first().unwrap(), names(cells[3])))
        .collect()
}

/// Tests may reach further, to set themselves up.
fn sources(path: PathBuf) -> Vec<PathBuf> {
    match path.file_stem().unwrap().to_str().unwrap() {
        "tests" | "simulation" => Vec::new(),
        _ if path.is_dir() => fs::read_dir(path)
            .unwrap()
            .flat_map(|entry| sources(entry.unwrap().path()))
            .collect(),
        _ => Vec::from_iter(
            path.extension()
                .is_some_and(|end| end == "rs")
                .then_some(path),
        ),
    }
}

/// The first name of each path that starts at `crate::`, also inside braces.
fn imported(source: &str) -> BTreeSet<String> {
    let name = |text: &str| {
        text.trim_start()
            .chars()
            .take_while(|c| c.is_alphanumeric() || *c == '_')
            .collect::<String>()
    };
    let mut found = BTreeSet::new();
    for rest in source
        .split("#[cfg(test)]\nmod tests {")
        .next()
        .unwrap()
        .split("crate::")
        .skip(1)
    {
        found.insert(name(rest));
        let mut depth = 0;
        for (index, c) in rest.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match (depth, c) {
                (0, _) => break,
                (1, '{' | ',') => drop(found.insert(name(&rest[index + 1..]))),
                _ => {}
            }
        }
    }
    found.remove("");
    found
}

#[test]
fn imports_are_found_in_every_form() {
    let found = imported("use crate::{a::{b, c}, d,\n e::f,\n};\nfn g() { crate::h::i(); }");
    assert_eq!(Vec::from_iter(found), ["a", "d", "e", "h"]);
}

#[test]
fn imports_go_one_way() {
    let allowed = allowed();
    let mut earlier = BTreeSet::new();
    let page = fs::read_to_string(root().join("docs/code.md")).unwrap();
    let mut in_order: Vec<_> = allowed.iter().collect();
    in_order.sort_by_key(|(folder, _)| page.find(&format!("| `{folder}` |")));
    for (folder, others) in in_order {
        assert!(
            others.is_subset(&earlier),
            "{folder} may only use folders above it in the table"
        );
        earlier.insert(folder.clone());
    }

    for entry in fs::read_dir(root().join("src"))
        .unwrap()
        .map(|entry| entry.unwrap())
        .filter(|entry| entry.path().is_dir())
    {
        let folder = entry.file_name().into_string().unwrap();
        let others = allowed
            .get(&folder)
            .unwrap_or_else(|| panic!("{folder} is not in docs/code.md"));
        for path in sources(entry.path()) {
            for used in imported(&fs::read_to_string(&path).unwrap()) {
                assert!(
                    used == folder || others.contains(&used),
                    "{} imports from {used}",
                    path.display()
                );
            }
        }
    }
}

/// The modules that `source` imports from, as paths from `src`. `module` is its own.
fn used_modules(module: &Path, source: &str) -> BTreeSet<PathBuf> {
    let is_module = |path: &&Path| {
        let path = root().join("src").join(path);
        path.is_dir() || path.with_extension("rs").is_file()
    };
    let mut used = BTreeSet::new();
    for statement in source.split("\nuse ").skip(1) {
        let statement = statement.split(';').next().unwrap();
        let (prefix, group) = statement.split_once('{').unwrap_or((statement, ""));
        for item in group.trim_end_matches('}').split(',') {
            let mut path = module.to_owned();
            for name in format!("{prefix}{}", item.trim()).split("::") {
                match name {
                    "crate" => path.clear(),
                    "super" => drop(path.pop()),
                    "self" => {}
                    name => path.push(name),
                }
            }
            used.extend(path.ancestors().find(is_module).map(Path::to_owned));
        }
    }
    used
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let src = root().join("src");
    let mut imports = BTreeMap::new();
    for file in sources(src.clone()) {
        let mut module = file.strip_prefix(&src).unwrap().with_extension("");
        if module.ends_with("mod") {
            module.pop();
        }
        let mut used = used_modules(&module, &fs::read_to_string(file).unwrap());
        // A module and its own children belong together.
        used.retain(|other| !module.starts_with(other) && !other.starts_with(&module));
        imports.insert(module, used);
    }
    assert!(imports[Path::new("sync/cycle")].contains(Path::new("sync/fetch")));

    // What is left once all that imports nothing has gone, again and again, leads into a circle.
    loop {
        let left: BTreeSet<PathBuf> = imports.keys().cloned().collect();
        imports.retain(|_, used| !used.is_disjoint(&left));
        if imports.len() == left.len() {
            break;
        }
    }
    assert!(imports.is_empty(), "{:#?}", imports.keys());
}

#[test]
fn no_folder_has_twenty_files() {
    let mut folders = vec![root().join("src")];
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder)
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let (inner, files): (Vec<_>, Vec<_>) = entries.partition(|path| path.is_dir());
        assert!(files.len() < 20, "{}", folder.display());
        folders.extend(inner);
    }
}
