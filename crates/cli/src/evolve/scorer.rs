//! `--score-with`: the user's program, which gets a level on each line and answers each with a line.

use std::{
    io::{BufRead, BufReader, Read, Write},
    process::{Child, Command, Stdio},
    sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel},
    time::{Duration, Instant},
};

use serde_json::Value;

/// Of an answer. More is not read, since a program gone wrong may print without end.
const LONGEST_LINE: u64 = 4096;
/// How long a program has to end by itself, once its input has.
const GRACE: Duration = Duration::from_millis(500);

/// It is started for the first level, and kept for all that follow.
pub(super) struct Program<'a> {
    command: &'a str,
    patience: Duration,
    running: Option<Running>,
}

struct Running {
    child: Child,
    /// Threads of their own write and read, so that a program that does neither cannot hold this one up.
    levels: Option<Sender<String>>,
    answers: Receiver<String>,
}

impl<'a> Program<'a> {
    pub(super) fn new(command: &'a str, patience: Duration) -> Self {
        Self { command, patience, running: None }
    }

    /// The score of the level whose file would be this `json`, or `None` if it is unusable.
    pub(super) fn score(&mut self, json: &str) -> Result<Option<f64>, String> {
        let command = self.command;
        let mut running = match self.running.take() {
            Some(running) => running,
            None => Running::start(command)
                .map_err(|error| format!("cannot start `{command}`: {error}"))?,
        };
        let line = json.lines().map(str::trim_start).chain(["\n"]).collect();
        // If it has gone, its answers tell.
        let _ = running.levels.as_ref().map(|levels| levels.send(line));
        let answer = running.answers.recv_timeout(self.patience).map_err(|error| match error {
            RecvTimeoutError::Timeout => format!(
                "`{command}` gave no answer in {} s; it must print a line for each level and flush it, or have a longer --score-timeout",
                self.patience.as_secs_f64()
            ),
            RecvTimeoutError::Disconnected => format!("`{command}` ended with no answer{}", running.ending()),
        })?;
        let score = parse(&answer).ok_or_else(|| {
            format!(
                "`{command}` printed {:?}, which is not a number, null or {{\"score\": ..}}",
                format!("{:.60}", answer.trim())
            )
        })?;
        self.running = Some(running);
        Ok(score)
    }
}

fn parse(answer: &str) -> Option<Option<f64>> {
    if let Ok(number) = answer.trim().parse::<f64>() {
        return number.is_finite().then_some(Some(number));
    }
    let json: Value = serde_json::from_str(answer).ok()?;
    match json.get("score").unwrap_or(&json) {
        Value::Null => Some(None),
        score => score.as_f64().map(Some),
    }
}

impl Running {
    fn start(command: &str) -> std::io::Result<Self> {
        let mut child = shell(command).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let mut input = child.stdin.take().expect("it is piped");
        let mut output = BufReader::new(child.stdout.take().expect("it is piped"));
        let (levels, to_write) = channel::<String>();
        let (answer, answers) = std::sync::mpsc::sync_channel(1);
        std::thread::spawn(move || {
            to_write.iter().try_for_each(|line| input.write_all(line.as_bytes()))
        });
        std::thread::spawn(move || {
            let mut line = Vec::new();
            while output
                .by_ref()
                .take(LONGEST_LINE)
                .read_until(b'\n', &mut line)
                .is_ok_and(|length| length > 0)
                && answer.send(String::from_utf8_lossy(&line).into_owned()).is_ok()
            {
                line.clear();
            }
        });
        Ok(Self { child, levels: Some(levels), answers })
    }

    /// Ends its input, and says how it ended, if it soon does.
    fn ending(&mut self) -> String {
        let deadline =
            Instant::now() + if self.levels.take().is_some() { GRACE } else { Duration::ZERO };
        while matches!(self.child.try_wait(), Ok(None)) && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(2));
        }
        self.child
            .try_wait()
            .ok()
            .flatten()
            .map(|status| format!(" ({status})"))
            .unwrap_or_default()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if self.ending().is_empty() {
            // The shell may have started others, which would go on holding the terminal.
            #[cfg(unix)]
            let _ = shell(&format!("kill -s KILL -- -{}", self.child.id()))
                .stderr(Stdio::null())
                .status();
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}

/// `cmd` has rules of its own for quotes, and with `/S` takes all between the outer ones as it is.
#[cfg(windows)]
fn shell(command: &str) -> Command {
    let mut shell = Command::new("cmd");
    std::os::windows::process::CommandExt::raw_arg(&mut shell, format!("/S /C \"{command}\""));
    shell
}

#[cfg(not(windows))]
fn shell(command: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", command]);
    // In a group of its own, it outlives the Ctrl-C that only asks the search to stop.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut shell, 0);
    shell
}
