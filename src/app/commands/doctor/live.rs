//! `doctor --live`: the probes, in calendars that are deleted however it ends.

use serde::Serialize;

use super::{Check, Grade};
use crate::app::installation::permissions;
use crate::app::{Error, Installation};
use crate::calendar::backends::google::probes;
use crate::calendar::backends::google::probes::{Finding, Miss, SCRATCH_NAME, Scratch};
use crate::store::Lock;
use crate::sync::{Attempt, Environment};

/// It holds nothing private.
#[derive(Serialize)]
pub struct Trial {
    pub probes: Vec<Probe>,
    pub interrupted: bool,
    /// Google has answered, and not as assumed.
    #[serde(skip)]
    pub has_surprise: bool,
}

impl Trial {
    pub fn has_fault(&self) -> bool {
        let mut probes = self.probes.iter();
        probes.any(|probe| probe.verdict == Grade::Fault)
    }
}

#[derive(Serialize)]
pub struct Probe {
    pub name: &'static str,
    pub verdict: Grade,
    pub assumption: &'static str,
    /// What was seen instead, or why nothing was.
    pub finding: Option<String>,
}

impl From<Finding> for Probe {
    fn from(found: Finding) -> Self {
        let (verdict, finding) = match found.outcome {
            Ok(()) => (Grade::Ok, None),
            Err(Miss::Differs(seen)) => (Grade::Fault, Some(format!("not so: {seen}"))),
            Err(Miss::Unanswered(why)) => (Grade::Fault, Some(format!("not known: {why}"))),
            Err(Miss::Untried(why)) => (Grade::Skipped, Some(format!("not tried: {why}"))),
        };
        Self {
            name: found.name,
            verdict,
            assumption: found.assumption,
            finding,
        }
    }
}

/// Whether these checks have found an account to try.
pub fn is_possible(checks: &[Check]) -> bool {
    let is_sound = |name| {
        let mut checks = checks.iter();
        checks.any(|check| check.name == name && matches!(check.verdict, Grade::Ok | Grade::Note))
    };
    ["data", "link", "scopes"].into_iter().all(is_sound)
}

/// Stops probing once `interrupt` is ready. A calendar that is being made is waited for, as it could else turn up
/// after the last look for it.
pub async fn run(
    installation: &Installation,
    interrupt: impl Future<Output = ()>,
) -> Result<Trial, Error> {
    let config = installation.load_config()?;
    let settings = config.settings.google.as_ref().ok_or(Error::NoAccount)?;
    // Each deletes the calendars that it finds, which could be the other's.
    let _alone =
        Lock::try_take(&installation.data.join("doctor.lock"))?.ok_or(Error::AlreadyProbing)?;
    let open = || {
        let account = installation.open_account(settings, &config.settings, &config.tasks);
        account.map_err(|error| Attempt::Open.failed(error))
    };
    // Each has its own time for retries, and the first little, as nothing interrupts it.
    let (maker, prober, cleaner) = (open()?.impatient(), open()?, open()?);

    let mut made = Vec::new();
    let may_move = permissions(&config.settings, &config.tasks).write_existing;
    let making = probes::make_scratch_calendars(&maker, 1 + usize::from(may_move), &mut made).await;
    let mut findings = vec![Finding {
        name: "set-up",
        assumption: "The link allows making a calendar",
        outcome: making.map_err(Miss::from),
    }];
    let probing = async {
        if let Some(scratch) =
            Scratch::new(&prober, &installation.data, &made, installation.clock.now())
        {
            probes::run(&scratch, &mut findings).await;
        }
    };
    let interrupted = tokio::select! {
        biased;
        () = interrupt => true,
        () = probing => false,
    };
    findings.push(probes::clean_up(&cleaner, &made).await);

    let differs = |finding: &Finding| matches!(finding.outcome, Err(Miss::Differs(_)));
    let has_surprise = findings.iter().any(differs);
    let mut probes = Vec::from_iter(findings.into_iter().map(Probe::from));
    if let Some(left) = probes.last_mut().and_then(|last| last.finding.as_mut()) {
        *left += &format!(". Run this again, or delete \"{SCRATCH_NAME}\" in Google Calendar");
    }
    Ok(Trial {
        probes,
        interrupted,
        has_surprise,
    })
}
