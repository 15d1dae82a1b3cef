//! The generators that `cargo xtask dist` runs. They are apart from it, so that other tasks need not build them.

use std::{fs, path::Path};

use anyhow::{Result, bail};
use base64::prelude::*;
use cbindgen::{Builder, Config, DocumentationStyle, EnumConfig, Language, RenameRule};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    match &std::env::args().skip(1).collect::<Vec<String>>()[..] {
        [task, source, path] if task == "header" => header(source, path),
        [task, module, folder] if task == "script" => script(module, folder),
        _ => bail!("give `header SOURCE HEADER`, or `script MODULE FOLDER`"),
    }
}

/// It opens with the documentation of the crate whose root is `source`.
fn header(source: &str, path: &str) -> Result<()> {
    let text = fs::read_to_string(source)?;
    let about = text.lines().map_while(|line| line.strip_prefix("//!"));
    let config = Config {
        header: Some(about.map(|line| format!("//{line}")).collect::<Vec<String>>().join("\n")),
        language: Language::C,
        cpp_compat: true,
        usize_is_size_t: true,
        include_guard: Some("WAVESMITH_H".to_owned()),
        documentation_style: DocumentationStyle::C99,
        enumeration: EnumConfig {
            rename_variants: RenameRule::QualifiedScreamingSnakeCase,
            ..EnumConfig::default()
        },
        ..Config::default()
    };
    Builder::new().with_config(config).with_src(source).generate()?.write_to_file(path);
    Ok(())
}

/// Unlike the `wasm-bindgen` command, this always has the version that `module` was built with.
fn script(module: &str, folder: &str) -> Result<()> {
    Bindgen::new()
        .input_path(module)
        .out_name("native")
        .web(true)?
        .typescript(true)
        .remove_name_section(true)
        .omit_default_module_path(true)
        .generate(folder)?;
    // As a script, the module needs no bundler to know of WebAssembly, and no address to be fetched from.
    let file = |name: &str| Path::new(folder).join(name);
    let text = BASE64_STANDARD.encode(fs::read(file("native_bg.wasm"))?);
    fs::write(file("module.js"), format!("export default \"{text}\";\n"))?;
    fs::write(file("module.d.ts"), "declare const text: string;\nexport default text;\n")?;
    Ok(["native_bg.wasm", "native_bg.wasm.d.ts"].map(file).iter().try_for_each(fs::remove_file)?)
}
