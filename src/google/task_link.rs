//! The link to a task, which is all that a task and its event in the calendar have in common.

const START: &str = "https://tasks.google.com/task/";

/// The code in the first such link in `text`. Old codes hold colons.
pub fn task_code(text: &str) -> Option<String> {
    let (_, rest) = text.split_once(START)?;
    let is_code = |c: char| c.is_ascii_alphanumeric() || "-_:%".contains(c);
    let code = rest.split(|c| !is_code(c)).next()?;
    let code = percent_encoding::percent_decode_str(code).decode_utf8_lossy();
    (!code.is_empty()).then(|| code.into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_is_found_in_a_link_and_in_a_sentence_of_any_language() {
        for (text, code) in [
            ("https://tasks.google.com/task/aB-3_x?sa=6", Some("aB-3_x")),
            (
                "Tâche : <a href=\"https://tasks.google.com/task/01%3A0:7\">ici</a>.",
                Some("01:0:7"),
            ),
            ("https://tasks.google.com/task/", None),
            ("Deep work", None),
        ] {
            assert_eq!(task_code(text).as_deref(), code);
        }
    }
}
