//! The marks that a user puts before the title of a block.

use crate::domain::block::Outcome;

const TICKS: [char; 7] = ['✓', '✔', '✅', '☑', '🗸', '🗹', '√'];

/// The marks at the start of `title`: `x` for each tick and `d` for each "done".
pub fn leading(title: &str) -> String {
    let mut marks = String::new();
    let mut rest = title.trim_start();
    while marks.len() < 16 {
        let word_end = rest.find(char::is_whitespace).unwrap_or(0);
        let (mark, after) = match rest[..word_end].to_lowercase().as_str() {
            "x" | "[x]" => ('x', &rest[word_end..]),
            "done" | "done:" => ('d', &rest[word_end..]),
            // Phones add a selector after an emoji.
            _ if rest.starts_with(TICKS) => (
                'x',
                rest.strip_prefix(TICKS)
                    .unwrap_or_default()
                    .trim_start_matches(['\u{fe0e}', '\u{fe0f}']),
            ),
            _ => break,
        };
        marks.push(mark);
        rest = after.trim_start();
    }
    marks
}

/// What the user has marked in `title`, given the marks that were in the title as we wrote it.
pub fn added(title: &str, written: &str) -> Option<Outcome> {
    let found = leading(title);
    let shared = found
        .bytes()
        .rev()
        .zip(written.bytes().rev())
        .take_while(|(a, b)| a == b)
        .count();
    match &found[..found.len() - shared] {
        "" => None,
        added if added.contains('d') => Some(Outcome::Finished),
        _ => Some(Outcome::Ticked),
    }
}

/// `title` with the mark that stands for `outcome`.
pub fn shown(title: &str, outcome: Outcome) -> String {
    match outcome {
        Outcome::Ticked => format!("✓ {title}"),
        Outcome::Finished => format!("done {title}"),
        Outcome::Open | Outcome::Passed | Outcome::Missed | Outcome::Covered => title.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_count_in_any_case_and_form() {
        for title in [
            "x Gym",
            "X Gym",
            " ✓ Gym",
            "✅Gym",
            "✔\u{fe0f} Gym",
            "[x] Gym",
        ] {
            assert_eq!(added(title, ""), Some(Outcome::Ticked), "{title}");
        }
        for title in ["done Gym", "DONE Gym", "✓ Done Gym"] {
            assert_eq!(added(title, ""), Some(Outcome::Finished), "{title}");
        }
        for title in ["xylophone", "x-ray", "Donegal trip", "Gym done", "x", ""] {
            assert_eq!(added(title, ""), None, "{title}");
        }
    }

    #[test]
    fn a_mark_in_the_tasks_own_title_is_none() {
        let written = leading("Done deal");
        assert_eq!(added("Done deal", &written), None);
        assert_eq!(added("done deal, at last", &written), None);
        assert_eq!(added("x Done deal", &written), Some(Outcome::Ticked));
        assert_eq!(added("done Done deal", &written), Some(Outcome::Finished));
    }
}
