//! The experiment runner, as its user runs it.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Output, Stdio},
};

use tempfile::TempDir;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// A copy of Table II's config and kit.
struct Project(TempDir);

impl Project {
    fn new() -> Self {
        let project = Self(TempDir::new().unwrap());
        for file in
            ["configs/table2.toml", "samples/greyblock/kit.toml", "samples/greyblock/sample.txt"]
        {
            fs::create_dir_all(project.path(file).parent().unwrap()).unwrap();
            fs::copy(Path::new(ROOT).join(file), project.path(file)).unwrap();
        }
        project
    }

    fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    /// Changes a file, and returns the line of the change.
    fn edit(&self, file: &str, from: &str, to: &str) -> usize {
        let text = self.read(file);
        fs::write(self.path(file), text.replacen(from, to, 1)).unwrap();
        text[..text.find(from).unwrap()].matches('\n').count() + 1
    }

    fn command(&self, arguments: &str) -> Command {
        let short = "experiment configs/table2.toml --set runs=3 --set search.epochs=25 --set level.size=8x8";
        let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
        command
            .current_dir(self.0.path())
            .args(short.split(' '))
            .args(arguments.split_whitespace());
        command
    }

    /// Runs it to success, and returns all that it printed.
    fn run(&self, arguments: &str) -> String {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        let printed = String::from_utf8([stderr, stdout].concat()).unwrap();
        assert!(status.success(), "{printed}");
        printed
    }

    fn refusal(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        String::from_utf8(output.stderr).unwrap()
    }

    fn runs_without_timings(&self, out: &str) -> Vec<String> {
        let text = self.read(&format!("{out}/runs.csv"));
        text.lines().map(|line| line.rsplit_once(',').unwrap().0.to_owned()).collect()
    }
}

#[test]
fn threads_and_shards_do_not_change_the_runs() {
    let project = Project::new();
    project.run("--out one --threads 1");
    project.run("--out two --threads 2");
    project.run("--out shards --shard 2/3");
    assert!(project.run("--out shards --shard 1/3").contains("5 runs of other shards"));
    assert!(!project.path("shards/runs.csv").exists());
    project.run("--out shards --shard 3/3");
    let expected = project.runs_without_timings("one");
    assert_eq!(expected.len(), 1 + 15);
    assert_eq!(project.runs_without_timings("two"), expected);
    assert_eq!(project.runs_without_timings("shards"), expected);
}

#[test]
fn a_killed_experiment_resumes_to_the_same_runs() {
    let project = Project::new();
    let arguments = "--set runs=20 --out killed --threads 1";
    let mut child = project.command(arguments).stderr(Stdio::null()).spawn().unwrap();
    let variants_begun = || fs::read_dir(project.path("killed/runs")).map_or(0, Iterator::count);
    while variants_begun() < 3 && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!project.path("killed/runs.csv").exists());
    assert!(!project.run(arguments).contains(" 0 already saved"));
    project.run("--set runs=20 --out whole");
    assert_eq!(project.runs_without_timings("killed"), project.runs_without_timings("whole"));
}

#[test]
fn saved_runs_are_reused_only_for_the_same_recipe_and_files() {
    let project = Project::new();
    project.run("");
    assert!(project.run("--set runs=4").contains("5 runs to do, 15 already saved"));
    for change in ["--set search.mutation=0.05", "--set seed=2", "--fresh"] {
        assert!(project.run(change).contains("15 runs to do, 0 already saved"), "{change}");
    }
    project.edit("samples/greyblock/sample.txt", "....", ".H..");
    assert!(project.run("").contains("15 runs to do, 0 already saved"));
}

#[test]
fn the_report_has_the_table_the_plot_the_tests_and_the_levels() {
    let project = Project::new();
    project.edit("configs/table2.toml", "name = \"wfc-only\"", "name = \"=<b>\"");
    assert!(project.run("").contains("1.45 (0.006)"));
    let summary = project.read("results/table2/summary.csv");
    assert!(summary.starts_with("variant,metric,mean,sd,n,paper\ngenetic-wfc,fitness,1."));
    assert!(summary.contains("\n'=<b>,evaluations,1250,0,3,\n"));
    let page = project.read("results/table2/report.html");
    assert!(page.contains("<svg") && page.contains("genetic-wfc against") && !page.contains("<b>"));
    assert_eq!(page.matches("data:image/png").count(), 5);
    assert!(project.read("results/table2/config.toml").contains("epochs = 25"));
    assert_eq!(project.read("results/table2/best/genetic-wfc.txt").matches('@').count(), 1);
}

#[test]
fn a_sweep_makes_a_variant_of_each_combination() {
    let project = Project::new();
    let sweep = "name = \"wfc-only\"\nsweep = { level.size = [\"5x5\", \"6x6\"], player.drops = [true, false] }";
    project.edit("configs/table2.toml", "name = \"wfc-only\"", sweep);
    project.edit("configs/table2.toml", "fitness = 1.32", "fitness = [1, 2, nan, 4.5]");
    project.run("");
    let summary = project.read("results/table2/summary.csv");
    let rows =
        summary.lines().filter(|row| row.starts_with("wfc-only") && row.contains(",fitness,"));
    let rows: Vec<_> =
        rows.map(|row| (row.split(',').next().unwrap(), row.rsplit(',').next().unwrap())).collect();
    assert_eq!(
        rows[1..],
        [
            ("wfc-only size=5x5 drops=false", "2"),
            ("wfc-only size=6x6 drops=true", ""),
            ("wfc-only size=6x6 drops=false", "4.5"),
        ]
    );
}

#[test]
fn bad_input_is_exit_2_with_the_file_the_line_and_the_cause() {
    let config = "configs/table2.toml";
    let kit = "samples/greyblock/kit.toml";
    for (file, from, to, cause) in [
        (config, "mutation", "mutaton", "the nearest is `mutation`"),
        (config, "search.decoding", "search.decodng", "the nearest is `decoding`"),
        (config, "paper_sd", "paper_s", "the nearest is `paper_sd`"),
        (config, "fitness = 1.45", "fitnes = 1.45", "the nearest is `fitness`"),
        (config, "crossover = 0.75", "crossover = 75", "from 0 to 1"),
        (config, "kit.toml", "kitt.toml", "there is no file"),
        (kit, "sample.txt", "missing.txt", "there is no file"),
        (kit, "format = 1", "format = 2", "upgrade"),
        (kit, "\"^<v>\"", "\"^\"", "needs 4 glyphs"),
        ("samples/greyblock/sample.txt", "@", "?", "unknown module '?'"),
    ] {
        let project = Project::new();
        let line = project.edit(file, from, to);
        let message = project.refusal("");
        let name = file.rsplit('/').next().unwrap();
        assert!(
            message.contains(&format!("{name}:{line}:")) && message.contains(cause),
            "{message}"
        );
    }
    assert!(Project::new().refusal("--set rnus=2").contains("--set rnus=2: unknown key `rnus`"));
}

#[test]
fn runs_that_were_saved_in_format_1_are_found_and_read_whole() {
    let project = Project::new();
    let released = Path::new(ROOT).join("xtask/tests/released/78cd0bd");
    let saved = fs::read_dir(released.join("saved/runs")).unwrap().next().unwrap().unwrap();
    let runs = project.path("out/runs").join(saved.file_name());
    fs::create_dir_all(&runs).unwrap();
    for run in ["0.json", "1.json"] {
        fs::copy(saved.path().join(run), runs.join(run)).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command
        .arg("experiment")
        .arg(released.join("experiment.toml"))
        .arg("--out")
        .arg(project.path("out"));
    let output = command.output().unwrap();
    assert!(
        output.status.success()
            && String::from_utf8(output.stderr).unwrap().contains("2 already saved")
    );
    let expected = fs::read_to_string(released.join("runs.csv")).unwrap();
    let renamed = expected.replace("kl,copy,flat", "pattern_kl,longest_copy,longest_flat");
    assert_eq!(project.read("out/runs.csv"), renamed);
}
