//! The login, path and query of an address are secrets, as whoever has them can read the calendar.

/// `text` with a star for each byte of them, so that offsets into it still hold.
pub fn masked(text: &str) -> String {
    let stars = |secret: &str| "*".repeat(secret.len());
    let mut shown = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find("://") {
        let (before, after) = rest.split_at(at + "://".len());
        let opening = before.chars().rev().find(|c| matches!(c, '"' | '\''));
        let end = after
            .find([opening.unwrap_or('"'), '\n'])
            .unwrap_or(after.len());
        let (authority, path) =
            after[..end].split_at(after[..end].find(['/', '?', '#']).unwrap_or(end));
        let (login, host) = authority.split_at(authority.rfind('@').unwrap_or(0));
        let (separator, path) = path.split_at(path.len().min(1));
        shown.extend([before, &stars(login), host, separator, &stars(path)]);
        rest = &after[end..];
    }
    shown + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_scheme_and_the_host_stay() {
        assert_eq!(
            masked(
                r#"busy = ["https://ana:pw@a.example:8/é'x.ics?k=1", 'webcal://b.example?k', "c.ics", "http://d/e"#
            ),
            r#"busy = ["https://******@a.example:8/************", 'webcal://b.example?*', "c.ics", "http://d/*"#
        );
    }
}
