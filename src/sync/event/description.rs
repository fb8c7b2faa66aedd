//! The description of an event, which Google holds as HTML.

/// Google cuts what is longer.
const MAX_LENGTH: usize = 8192;

/// `notes` above `rest`, shortened so that the whole is kept.
pub fn compose(notes: &str, rest: &str) -> String {
    let length = |html: &str| html.encode_utf16().count();
    let rest = html_escape::encode_text(rest);
    let notes = html_escape::encode_text(notes);
    let mut room = MAX_LENGTH.saturating_sub(length(&rest));
    if length(&notes) <= room {
        return format!("{notes}{rest}");
    }
    const CUT: &str = "…\n\n";
    room = room.saturating_sub(length(CUT));
    let fits = |c: &char| {
        room.checked_sub(c.len_utf16())
            .map(|left| room = left)
            .is_some()
    };
    let kept = String::from_iter(notes.chars().take_while(fits));
    // No entity is cut in two.
    let whole = kept.rfind('&').filter(|&at| !kept[at..].contains(';'));
    format!("{}{CUT}{rest}", &kept[..whole.unwrap_or(kept.len())])
}

/// `html` as we would have written it: without the markup that an editor may add when it saves any other field.
pub fn without_editors_markup(html: &str) -> String {
    let mut pieces = html.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (tag, after) = piece.split_once('>').unwrap_or(("", piece));
        match tag.trim_matches('/').split(' ').next() {
            Some("br") => text.push('\n'),
            Some("html-blob" | "p" | "span") => {}
            // A link whose text is not its address was made by the user.
            Some("a") if tag == "/a" || (after.contains(['.', '@']) && tag.contains(after)) => {}
            _ => return html.to_owned(),
        }
        text.push_str(after);
    }
    let text = html_escape::decode_html_entities(&text).replace('\u{a0}', " ");
    html_escape::encode_text(&text).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_notes_are_cut_and_the_rest_is_kept() {
        assert_eq!(compose("a<b\n\n", "Late"), "a&lt;b\n\nLate");
        for (letter, ending) in [("x", "x"), ("&", "&amp;"), ("🏃", "🏃")] {
            let html = compose(&letter.repeat(9000), "Late");
            assert!(html.ends_with(&format!("{ending}…\n\nLate")), "{letter}");
            assert!((8188..=8192).contains(&html.encode_utf16().count()));
        }
    }

    #[test]
    fn an_editors_markup_is_taken_out_and_the_users_is_not() {
        let saved = r#"<html-blob><p>&quot;a&quot;&nbsp;&amp; <a href="http://b.c">b.c</a><br>c<br/></p></html-blob>"#;
        assert_eq!(without_editors_markup(saved), "\"a\" &amp; b.c\nc\n");
        for edited in ["<b>a</b>", r#"<a href="http://b.c">the spec</a>"#] {
            assert_eq!(without_editors_markup(edited), edited);
        }
    }
}
