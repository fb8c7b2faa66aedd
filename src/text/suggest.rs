//! What a mistyped name was meant to be.

use super::safe::quoted;

/// Asks whether the [`closest`] name was meant.
pub fn did_you_mean<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    closest(typed, known).map(|name| format!("did you mean {}?", quoted(name)))
}

/// The known name that `typed` most likely stands for, if any is close.
pub fn closest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const MAX_NAME: usize = 200;
    let folded = |text: &str| {
        text.chars()
            .take(MAX_NAME)
            .collect::<String>()
            .to_lowercase()
    };
    let typed = folded(typed);
    let likeness = |name: &str| {
        let name = folded(name);
        // Jaro alone misses a swap in a word of three letters.
        let one_slip = name.chars().count() > 2 && strsim::osa_distance(&typed, &name) == 1;
        strsim::jaro(&typed, &name).max(if one_slip { 0.9 } else { 0.0 })
    };
    let scored = known
        .into_iter()
        .map(|name| (likeness(name), name))
        .filter(|(score, _)| *score > 0.75);
    scored
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_find_their_name_and_strangers_do_not() {
        let known = ["due", "duration", "slides"];
        assert_eq!(closest("deu", known), Some("due"));
        assert_eq!(closest("Sildes", known), Some("slides"));
        assert_eq!(closest("zebra", known), None);
    }
}
