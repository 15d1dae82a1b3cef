//! Makes the manual's pictures.
//!
//! A page's commands are run in turn, in a copy of the project's samples. The `title` of each of its pictures says what that shows:
//! a file that those commands have written, or a command that serves a page.

use std::{
    collections::BTreeSet,
    env, fs,
    io::{BufRead, BufReader},
    path::Path,
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use wavesmith::{Files, GenerateJob, Recipe};
use wavesmith_formats::{encode_png, extension, write_file};

use crate::command::{binary_in, build, entries, project, succeed};

const EXPERIMENT: &str = "cargo xtask experiment ";
const WORKBENCH: &str = "wavesmith workbench ";

pub(crate) fn run() -> Result<()> {
    let project = project()?;
    build(project, &project.join("target"))?;
    let binary = binary_in(&project.join("target"));
    let mut unmade = BTreeSet::from_iter(entries(&project.join("docs/pictures"))?);
    let pages = entries(&project.join("docs"))?.into_iter().filter(|page| extension(page) == "md");
    for page in pages.chain([project.join("README.md")]) {
        let text = fs::read_to_string(&page)?;
        let tags = text
            .split("<img ")
            .skip(1)
            .filter_map(|tag| Some((attribute(tag, "src")?, attribute(tag, "title")?)));
        let pictures: Vec<(&str, &str)> = tags.collect();
        if pictures.is_empty() {
            continue;
        }
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        ["samples", "configs"]
            .into_iter()
            .try_for_each(|name| copy(&project.join(name), &folder.join(name)))?;
        run_commands(&text, &binary, folder).with_context(|| format!("in {}", page.display()))?;
        for (source, title) in pictures {
            let picture = page.with_file_name(source);
            make(&picture, title, &binary, folder)
                .with_context(|| format!("making {source} from `{title}`"))?;
            println!("{}", picture.display());
            unmade.remove(&picture);
        }
    }
    ensure!(unmade.is_empty(), "no page says how to make {unmade:?}");
    Ok(())
}

fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    tag.split('>').next()?.split_once(&format!("{name}=\""))?.1.split('"').next()
}

/// Those of the blocks that the tests run too, and any experiment.
fn run_commands(page: &str, binary: &Path, folder: &Path) -> Result<()> {
    for block in page.split("```").skip(1).step_by(2) {
        for line in block.lines().skip(1) {
            let (program, words) =
                match (line.strip_prefix("wavesmith "), line.strip_prefix("cargo xtask ")) {
                    (Some(words), _) if block.starts_with("sh\n") => (binary.to_owned(), words),
                    (_, Some(words)) if line.starts_with(EXPERIMENT) => {
                        (env::current_exe()?, words)
                    }
                    _ => continue,
                };
            let words =
                shlex::split(words).with_context(|| format!("`{line}` has an open quote"))?;
            succeed(Command::new(program).current_dir(folder).args(words).stdout(Stdio::null()))?;
        }
    }
    Ok(())
}

fn make(picture: &Path, title: &str, binary: &Path, folder: &Path) -> Result<()> {
    if let Some(input) = title.strip_prefix(WORKBENCH) {
        let mut server = Command::new(binary)
            .current_dir(folder)
            .args(["workbench", input, "--no-open"])
            .stdout(Stdio::piped())
            .spawn()?;
        let address = server.stdout.take().and_then(|output| BufReader::new(output).lines().next());
        let taken = address
            .context("the workbench has printed no address")
            .and_then(|address| photograph(&address?, "1366,768", picture));
        server.kill()?;
        server.wait()?;
        return taken;
    }
    let file = folder.join(title);
    match extension(&file).as_str() {
        "png" => Ok(write_file(picture, fs::read(file)?)?),
        "html" => photograph(&format!("file://{}", file.display()), "1300,590", picture),
        _ => {
            let job = GenerateJob::new(&Recipe::with_settings(&Files::on_disk(), &[file], "{}")?)?;
            let sample = job
                .picture(&job.sample().context("it is no flat sample")?)
                .map_err(anyhow::Error::msg)?;
            Ok(write_file(picture, encode_png(&sample))?)
        }
    }
}

/// By the tools that test the workbench.
fn photograph(address: &str, size: &str, picture: &Path) -> Result<()> {
    succeed(
        Command::new("node")
            .arg(project()?.join("xtask/photograph.mjs"))
            .args([address, size])
            .arg(picture),
    )
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_file() {
        return Ok(write_file(to, fs::read(from)?)?);
    }
    entries(from)?
        .iter()
        .try_for_each(|entry| copy(entry, &to.join(entry.file_name().unwrap_or_default())))
}
