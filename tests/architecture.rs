//! The rules of `docs/architecture.md`, checked on the text of the source.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// A module imports only from the rows above it, and from those before it in its own row where
/// they are joined by `<`.
const LAYERS: [&str; 13] = [
    "key < error < interrupt < deadline < parallel < random < shard < simd",
    "code < distance < probabilities",
    "channel",
    "inner outer",
    "codec",
    "measure",
    "simulate",
    "search",
    "formats",
    "catalogue",
    "experiment",
    "report",
    "cli",
];

/// A module's path below the crate.
type Module = Vec<String>;

struct Source {
    file: PathBuf,
    /// The text without comments and unit tests.
    code: String,
}

fn sources() -> BTreeMap<Module, Source> {
    let mut sources = BTreeMap::new();
    let mut folders = vec![PathBuf::from("src")];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let file = entry.unwrap().path();
            if file.is_dir() {
                folders.push(file);
            } else if !file.ends_with("main.rs") {
                sources.insert(module_of(&file), read(file));
            }
        }
    }
    assert!(sources.len() > 100);
    sources
}

fn module_of(file: &Path) -> Module {
    let stem = file.with_extension("");
    let names = stem.iter().skip(1).map(|name| name.to_str().unwrap());
    names
        .filter(|name| !["mod", "lib"].contains(name))
        .map(str::to_owned)
        .collect()
}

fn read(file: PathBuf) -> Source {
    let text = fs::read_to_string(&file).unwrap();
    let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
    let lines = lines.filter(|line| !line.trim_start().starts_with("//"));
    let code = lines.collect::<Vec<_>>().join("\n");
    Source { file, code }
}

/// The paths in a `use` tree, such as `a::{b, c::d}`, that `text` starts with.
fn paths_in(text: &str) -> Vec<Module> {
    let mut paths = Vec::new();
    let mut prefixes = vec![Module::new()];
    let mut path = Module::new();
    let mut rest = text;
    loop {
        let length = rest
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(rest.len());
        path.extend((length > 0).then(|| rest[..length].to_owned()));
        rest = &rest[length..];
        if let Some(after) = rest.strip_prefix("::{") {
            prefixes.push(path.clone());
            rest = after.trim_start();
        } else if let Some(after) = rest.strip_prefix("::") {
            rest = after;
        } else {
            paths.extend((length > 0).then(|| path.clone()));
            if prefixes.len() == 1 {
                return paths;
            }
            let end = rest.find([',', '}']).unwrap();
            if rest[end..].starts_with('}') {
                prefixes.pop();
            }
            path = prefixes.last().unwrap().clone();
            rest = rest[end + 1..].trim_start();
        }
    }
}

/// The paths that a file re-exports, or else those that it uses itself.
fn paths_of(source: &Source, exported: bool) -> Vec<Module> {
    let mut paths = Vec::new();
    for start in ["use ", "crate::", "super::"] {
        for (place, _) in source.code.match_indices(start) {
            let line = source.code[..place].rsplit('\n').next().unwrap().trim();
            let is_use = start == "use " && (line.is_empty() || line.ends_with(['b', ')']));
            let is_export = line.starts_with("pub") && (is_use || line.ends_with(" use"));
            if is_export == exported && (is_use || start != "use " && !line.ends_with("::")) {
                let text = &source.code[place..];
                paths.extend(paths_in(text.trim_start_matches("use ")));
            }
        }
    }
    paths
}

/// The module that defines what `path` names in module `from`, through any re-exports.
fn resolve(sources: &BTreeMap<Module, Source>, from: &Module, path: &Module) -> Module {
    let mut module = from.clone();
    for name in path {
        let child = [module.clone(), vec![name.clone()]].concat();
        match name.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            "self" => {}
            _ if sources.contains_key(&child) => module = child,
            _ => {
                let exports = paths_of(&sources[&module], true);
                let export = exports.iter().find(|export| export.last() == Some(name));
                match export.filter(|export| export.len() > 1) {
                    Some(export) => module = resolve(sources, &module, export),
                    None => return module,
                }
            }
        }
    }
    module
}

fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let sources = sources();
    let mut imports = BTreeMap::new();
    for (module, source) in &sources {
        let paths = paths_of(source, false);
        let used = paths.iter().map(|path| resolve(&sources, module, path));
        let others = used.filter(|used| used != module && !used.is_empty());
        imports.insert(module.clone(), others.collect());
    }
    imports
}

#[test]
fn imports_have_no_circle() {
    let mut imports = imports();
    assert!(imports.values().map(BTreeSet::len).sum::<usize>() > 500);
    // What is left after peeling off all that imports nothing, or that nothing imports, is circles.
    loop {
        let left: BTreeSet<Module> = imports.keys().cloned().collect();
        let imported: BTreeSet<Module> = imports.values().flatten().cloned().collect();
        imports.retain(|module, used| {
            used.retain(|used| left.contains(used));
            !used.is_empty() && imported.contains(module)
        });
        if imports.len() == left.len() {
            break;
        }
    }
    let mut circles = String::new();
    for (module, used) in &imports {
        let used: Vec<String> = used.iter().map(|used| used.join("/")).collect();
        circles += &format!("\n{} -> {}", module.join("/"), used.join(" "));
    }
    assert!(circles.is_empty(), "{circles}");
}

#[test]
fn layers_import_one_way() {
    let rows: Vec<&str> = LAYERS.iter().flat_map(|row| row.split(" < ")).collect();
    let row_of = |module: &Module| {
        let holds = |row: &&str| row.split(' ').any(|name| name == module[0]);
        rows.iter().position(holds).expect(&module[0])
    };
    let mut faults = String::new();
    for (module, used) in imports() {
        for used in used {
            if module[0] != used[0] && row_of(&used) >= row_of(&module) {
                faults += &format!("\n{} imports {}", module.join("/"), used.join("/"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn only_the_command_line_names_a_flag() {
    let mut faults = String::new();
    for source in sources().values() {
        let names_flag = |line: &&str| {
            let mut after_dashes = line.split("--").skip(1);
            after_dashes.any(|rest| rest.starts_with(|c: char| c.is_ascii_lowercase()))
        };
        if !source.file.starts_with("src/cli") {
            for line in source.code.lines().filter(names_flag) {
                faults += &format!("\n{}: {}", source.file.display(), line.trim());
            }
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn a_type_name_has_one_meaning() {
    let mut homes: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for source in sources().values() {
        for line in source.code.lines().filter(|line| !line.starts_with(' ')) {
            let mut words = line.split([' ', '<', '(', ':', ';']);
            if words.any(|word| ["struct", "enum", "trait", "type"].contains(&word)) {
                let files = homes.entry(words.next().unwrap().to_owned()).or_default();
                files.push(source.file.display().to_string());
            }
        }
    }
    assert!(homes.len() > 100);
    // Each subcommand has its arguments.
    homes.retain(|name, files| files.len() > 1 && name != "Args");
    assert!(homes.is_empty(), "{homes:#?}");
}
