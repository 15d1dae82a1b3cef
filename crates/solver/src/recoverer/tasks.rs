//! One attempt, from each choice to the next: bans, backtracking and repairs.

use super::{OnConflict, Recoverer};
use crate::{
    Failure, Recovery,
    constraint::Contradiction,
    engine::{Choice, Engine, Laying, Pause, Steer, Stop, Survey},
    wave::Progress,
};

const FAILURES_A_TRY: u64 = 12;

/// What has to be seen through before the next choice. Each can take long, and so can be interrupted.
#[derive(Clone, Debug)]
pub(super) enum Task {
    Choice(Choice),
    /// The ban of `choice`, which failed `at` this cell, or of an earlier one.
    Ban {
        choice: Choice,
        at: usize,
    },
    /// Vetoes are off meanwhile, since one would only throw away what was acceptable a moment ago.
    Repair {
        takes_vetoes: bool,
    },
    /// The two steps of checking a [speculation](super::speculation).
    CatchUp,
    Replay(Choice),
    Laying(Box<Laying>),
    /// Of the whole trail, which may reach every cell.
    Undo(AfterUndo),
    Survey(Box<Survey>),
}

#[derive(Clone, Debug)]
pub(super) enum AfterUndo {
    TryAgain,
    MoveOn,
    /// With how its last change failed.
    Lay(Box<Laying>, Contradiction),
}

impl Recoverer {
    /// Observes and recovers until it is time to `pause`. Returns whether every cell is decided.
    #[inline]
    pub(crate) fn advance(
        &mut self,
        engine: &mut Engine,
        pause: Pause,
        mut steer: Option<&mut Steer>,
    ) -> Result<bool, Failure> {
        loop {
            while let Some(task) = self.task.take() {
                if self.work_on(engine, task, pause.interruption)? == Progress::Interrupted
                    || self.task.is_some() && engine.wave.work >= pause.interruption
                {
                    return Ok(false);
                }
            }
            let work = pause.work.min(self.work_limit);
            match engine.run(Pause { work, ..pause }, steer.as_deref_mut()) {
                Stop::Solved => return Ok(true),
                Stop::Paused if engine.wave.work >= self.work_limit => self.end_turn(engine)?,
                Stop::Paused => return Ok(false),
                Stop::Interrupted(choice) => self.task = Some(Task::Choice(choice)),
                Stop::Contradiction { choice, at } => self.recover(engine, choice, at)?,
            }
        }
    }

    /// Takes back a `choice` that has failed `at` a cell, or says why it cannot go on.
    pub(crate) fn recover(
        &mut self,
        engine: &mut Engine,
        choice: Choice,
        at: usize,
    ) -> Result<(), Failure> {
        if engine.is_speculating() {
            engine.choices.push(choice);
            self.go_back(engine);
            return Ok(());
        }
        self.contradictions += 1;
        self.failed += 1;
        engine.blame.cell = Some(at);
        engine.undo(choice.checkpoint);
        if self.recovery == Recovery::Plain || self.contradictions > self.limit {
            return Err(Failure::GaveUp { contradictions: self.contradictions });
        }
        if self.phase.attempt().on_conflict == OnConflict::Retry
            && self.failed.is_multiple_of(FAILURES_A_TRY)
            && !engine.choices.is_empty()
        {
            engine.choices.clear();
            self.task = Some(Task::Undo(AfterUndo::TryAgain));
            return Ok(());
        }
        engine.wave.ban(choice.cell, choice.state);
        self.task = Some(Task::Ban { choice, at });
        Ok(())
    }

    /// Leaves in its place what is left of `task`, or any that follows from it.
    fn work_on(
        &mut self,
        engine: &mut Engine,
        mut task: Task,
        interruption: u64,
    ) -> Result<Progress, Failure> {
        let result = match &mut task {
            Task::Survey(survey) => Ok(survey.advance(
                engine,
                &self.rules,
                interruption.saturating_sub(engine.wave.work),
            )),
            Task::Undo(_) => Ok(engine.undo_all_until(interruption)),
            _ => engine.propagate_until(interruption),
        };
        if result == Ok(Progress::Interrupted) {
            self.task = Some(task);
            return Ok(Progress::Interrupted);
        }
        match (task, result) {
            (Task::Choice(choice), Ok(_)) => engine.commit(choice),
            (Task::Choice(choice) | Task::Replay(choice), Err(found)) => {
                self.recover(engine, choice, found.cell.unwrap_or(choice.cell))?;
            }
            (Task::Ban { .. }, Ok(_)) => {
                engine.accept();
                self.move_on_if_stalled(engine)?;
            }
            (Task::Ban { choice, at }, Err(_)) => self.look_further_back(engine, choice, at)?,
            (Task::Repair { takes_vetoes }, result) => {
                engine.takes_vetoes = takes_vetoes;
                if result.is_ok() {
                    engine.accept()
                } else {
                    self.restart(engine, self.phase)?
                }
                self.move_on_if_stalled(engine)?;
            }
            (Task::CatchUp | Task::Replay(_), Ok(_)) => self.replay(engine),
            (Task::CatchUp, Err(_)) => self.go_back(engine),
            (Task::Laying(laying), Ok(_)) => self.lay(engine, laying, Ok(())),
            (Task::Laying(laying), Err(found)) => {
                self.task = Some(Task::Undo(AfterUndo::Lay(laying, found)));
            }
            (Task::Undo(AfterUndo::TryAgain), _) => {}
            (Task::Undo(AfterUndo::MoveOn), _) => self.move_on(engine)?,
            (Task::Undo(AfterUndo::Lay(laying, found)), _) => self.lay(engine, laying, Err(found)),
            (Task::Survey(survey), _) => {
                self.grounds = Some(survey.grounds());
                self.move_on(engine)?;
            }
        }
        Ok(Progress::Settled)
    }

    /// The ban of `choice` has failed too. So it bans the choice before, if that is kept, or else repairs.
    fn look_further_back(
        &mut self,
        engine: &mut Engine,
        choice: Choice,
        at: usize,
    ) -> Result<(), Failure> {
        if let Some(earlier) = engine.choices.pop() {
            self.contradictions += 1;
            engine.undo(earlier.checkpoint);
            engine.wave.ban(earlier.cell, earlier.state);
            self.task = Some(Task::Ban { choice, at });
            return Ok(());
        }
        let no_choice_stands = engine.observations - self.began.observations == self.failed;
        let on_conflict = self.phase.attempt().on_conflict;
        if (on_conflict == OnConflict::Backtrack || no_choice_stands)
            && !engine.has_vetoed
            && !self.is_on_ground()
        {
            return Err(Failure::Unsatisfiable { cell: None });
        }
        match on_conflict {
            OnConflict::Repair => self.repair(engine, choice, at),
            OnConflict::Retry => self.task = Some(Task::Undo(AfterUndo::MoveOn)),
            OnConflict::Backtrack => {
                return Err(Failure::GaveUp { contradictions: self.contradictions });
            }
        }
        Ok(())
    }

    fn repair(&mut self, engine: &mut Engine, choice: Choice, at: usize) {
        engine.undo(choice.checkpoint);
        self.repairs += 1;
        let centre = open_cell_by(engine, at).unwrap_or(choice.cell);
        let before = self.repairer.reopened;
        self.repairer.reopen_round(engine, centre);
        self.reopened += self.repairer.reopened - before;
        self.task = Some(Task::Repair { takes_vetoes: std::mem::take(&mut engine.takes_vetoes) });
    }

    pub(super) fn lay(
        &mut self,
        engine: &mut Engine,
        mut laying: Box<Laying>,
        last: Result<(), Contradiction>,
    ) {
        self.task = laying.go_on(engine, last).then_some(Task::Laying(laying));
        // The turn is for what the ground leaves open.
        self.allow_work(engine, self.phase);
    }
}

/// `cell` or a neighbour, if one may change.
fn open_cell_by(engine: &Engine, cell: usize) -> Option<usize> {
    let neighbours = engine.topology().neighbours(cell).map(|(next, _)| next);
    std::iter::once(cell).chain(neighbours).find(|&cell| engine.region.contains(cell))
}
