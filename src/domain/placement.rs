//! Where a block is, apart from how it went.

use serde::{Deserialize, Serialize};

use super::block::Block;
use super::ids::{BlockId, JobId};
use super::people::Team;
use super::time::Span;

/// A block outside the plan: in history, in an iCalendar file, or set aside.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, sqlx::FromRow)]
pub struct Placement {
    pub block: BlockId,
    #[sqlx(flatten)]
    pub job: JobId,
    #[sqlx(flatten)]
    pub span: Span,
    pub place: Option<String>,
    #[serde(default, skip_serializing_if = "Team::is_me")]
    #[sqlx(json)]
    pub who: Team,
    #[serde(default)]
    pub pinned: bool,
}

impl Placement {
    /// As a block that is still to come.
    pub fn to_block(&self, id: BlockId) -> Block {
        Block {
            who: self.who.clone(),
            pinned: self.pinned,
            ..Block::new(id, self.job.clone(), self.span, self.place.clone())
        }
    }
}

impl From<&Block> for Placement {
    fn from(block: &Block) -> Self {
        let Block {
            id,
            job,
            span,
            place,
            who,
            pinned,
            ..
        } = block.clone();
        Self {
            block: id,
            job,
            span,
            place,
            who,
            pinned,
        }
    }
}
