//! Text from outside, made harmless for a terminal or a shell.

use super::people::listed;

/// One line that cannot steer a terminal: control and direction-override characters are replaced.
pub fn printable(text: &str) -> String {
    let tame = |c: char| match c {
        '\n' | '\r' | '\t' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    text.chars().map(tame).collect()
}

/// A name or title from outside, in quotes, tamed and cut to a readable length.
pub fn quoted(name: &str) -> String {
    const MAX_LENGTH: usize = 60;
    let shown: String = name.chars().take(MAX_LENGTH).collect();
    format!(
        "\"{}{}\"",
        printable(&shown),
        if shown.len() < name.len() { "…" } else { "" }
    )
}

/// [`quoted`] names: "a", "a and b", "a, b, c and 4 more"
pub fn names<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 3;
    let mut names = names.into_iter();
    let mut shown: Vec<String> = names.by_ref().take(SHOWN + 1).map(quoted).collect();
    if let rest @ 1.. = names.count() {
        shown[SHOWN] = format!("{} more", rest + 1);
    }
    listed(shown, "and")
}

/// A name as one word of a shell command.
pub fn shell_word(name: &str) -> String {
    let is_plain = !name.is_empty()
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || "-_./:".contains(c));
    printable(&if is_plain {
        name.to_owned()
    } else {
        format!("'{}'", name.replace('\'', r"'\''"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_do_not_reach_the_terminal() {
        assert_eq!(printable("a\x1b[2J\nb\u{202e}"), "a\u{fffd}[2J b\u{fffd}");
    }

    #[test]
    fn a_long_list_counts_the_rest_unless_that_is_one() {
        let lists = [0, 1, 2, 4, 5].map(|length| {
            names(["a", "b", "c", "d", "e"].into_iter().take(length)).replace('"', "")
        });
        assert_eq!(
            lists,
            ["", "a", "a and b", "a, b, c and d", "a, b, c and 2 more"]
        );
    }
}
