//! The description of an event, which Google holds as HTML, and other apps show as it is.

use std::borrow::Cow;

/// Google cuts what is longer.
const MAX_LENGTH: usize = 8192;

/// How text is made into a description.
#[derive(Clone, Copy)]
pub enum Escaping {
    /// Only what could be read as markup, so that "Q&A" reads well in an app that shows no HTML.
    Sparing,
    /// Every `&`, `<` and `>`, as versions before 0.7 had it.
    Full,
}

impl Escaping {
    pub const ALL: [Self; 2] = [Self::Sparing, Self::Full];

    pub fn apply(self, text: &str) -> Cow<'_, str> {
        if let Self::Full = self {
            return html_escape::encode_text(text);
        }
        let escape = |(at, c): (usize, &str)| match c {
            "<" if starts_tag(&text[at + 1..]) => Some((at, "&lt;")),
            "&" if starts_entity(&text[at + 1..]) => Some((at, "&amp;")),
            _ => None,
        };
        let mut html = String::new();
        let mut done = 0;
        for (at, entity) in text.match_indices(['<', '&']).filter_map(escape) {
            html.extend([&text[done..at], entity]);
            done = at + 1;
        }
        (html + &text[done..]).into()
    }
}

/// `after` follows a `<`.
fn starts_tag(after: &str) -> bool {
    after.starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c))
}

/// `after` follows an `&`.
fn starts_entity(after: &str) -> bool {
    let rest = after.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '#');
    rest.len() < after.len() && rest.starts_with(';')
}

fn length(html: &str) -> usize {
    html.encode_utf16().count()
}

pub fn fits(html: &str) -> bool {
    length(html) <= MAX_LENGTH
}

/// `notes` above `rest`, shortened so that the whole is kept.
pub fn compose(notes: &str, rest: &str, escaping: Escaping) -> String {
    let rest = escaping.apply(rest);
    let notes = escaping.apply(notes);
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
    let whole = kept
        .rfind('&')
        .filter(|&at| starts_entity(&notes[at + 1..]) && !kept[at..].contains(';'));
    format!("{}{CUT}{rest}", &kept[..whole.unwrap_or(kept.len())])
}

/// Each `<` in `html` with what follows it: the tag, if it is one, and the text up to the next.
fn pieces(html: &str) -> (&str, impl Iterator<Item = (Option<&str>, &str)>) {
    let mut pieces = html.split('<');
    let first = pieces.next().unwrap_or_default();
    let rest = pieces.map(|piece| match piece.split_once('>') {
        Some((tag, after)) if starts_tag(piece) => (Some(tag), after),
        _ => (None, piece),
    });
    (first, rest)
}

fn tag_name(tag: &str) -> String {
    let name = tag.trim_matches('/').split_whitespace().next();
    name.unwrap_or_default().to_lowercase()
}

fn decoded(html: &str) -> String {
    html_escape::decode_html_entities(html).replace('\u{a0}', " ")
}

/// The text of `html`, if it has no markup but what an editor may add when it saves any other field.
pub fn without_editors_markup(html: &str) -> Option<String> {
    let (first, rest) = pieces(html);
    let mut text = first.to_owned();
    for (tag, after) in rest {
        match tag.map(|tag| (tag, tag_name(tag))) {
            None => text.push('<'),
            Some((tag, name)) => match name.as_str() {
                "br" => text.push('\n'),
                "html-blob" | "p" | "span" => {}
                // A link whose text is not its address was made by the user.
                "a" if tag == "/a" || (after.contains(['.', '@']) && tag.contains(after)) => {}
                _ => return None,
            },
        }
        text.push_str(after);
    }
    Some(decoded(&text))
}

/// What a user has written, as text. It may be HTML or not, so what is no tag of Google's editor stays.
pub fn as_text(html: &str) -> String {
    const INLINE: [&str; 8] = ["html-blob", "span", "b", "strong", "i", "em", "u", "wbr"];
    let (first, rest) = pieces(html);
    let mut text = first.to_owned();
    let mut link: Option<&str> = None;
    for (tag, after) in rest {
        let Some(tag) = tag else {
            text.extend(["<", after]);
            continue;
        };
        let is_end = tag.starts_with('/');
        let line_break = if text.ends_with('\n') { "" } else { "\n" };
        match tag_name(tag).as_str() {
            "br" => text.push('\n'),
            "li" if !is_end => text.extend([line_break, "- "]),
            "p" | "div" | "ul" | "ol" | "li" => text.push_str(line_break),
            "a" if is_end => {
                if let Some(address) = link.take().filter(|address| !text.ends_with(*address)) {
                    text.extend([" (", address, ")"]);
                }
            }
            "a" if let Some((_, rest)) = tag.split_once("href=\"") => {
                let address = rest.split('"').next();
                link = address.map(|address| address.trim_start_matches("mailto:"));
            }
            name if INLINE.contains(&name) => {}
            _ => text.extend(["<", tag, ">"]),
        }
        text.push_str(after);
    }
    decoded(text.trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_could_be_markup_is_escaped() {
        for plain in ["Q&A", "a < b > c", "x?a=1&b=2", "<3 & more;"] {
            assert_eq!(Escaping::Sparing.apply(plain), plain);
            assert_eq!(without_editors_markup(plain).as_deref(), Some(plain));
        }
        let markup = "<img src=x> </p> <!-- &lt; &#60;";
        let html = Escaping::Sparing.apply(markup);
        assert_eq!(html, "&lt;img src=x> &lt;/p> &lt;!-- &amp;lt; &amp;#60;");
        assert_eq!(without_editors_markup(&html).as_deref(), Some(markup));
    }

    #[test]
    fn long_notes_are_cut_and_the_rest_is_kept() {
        for escaping in Escaping::ALL {
            assert_eq!(compose("a<b\n\n", "Late", escaping), "a&lt;b\n\nLate");
        }
        let cases = [
            ("x", "x", Escaping::Sparing),
            ("🏃", "🏃", Escaping::Sparing),
            ("&x", "x", Escaping::Sparing),
            ("&", "&amp;", Escaping::Full),
        ];
        for (letters, ending, escaping) in cases {
            let html = compose(&letters.repeat(9000), "Later", escaping);
            assert!(html.ends_with(&format!("{ending}…\n\nLater")), "{letters}");
            assert!((8188..=8192).contains(&length(&html)));
        }
    }

    #[test]
    fn an_editors_markup_is_taken_out_and_the_users_is_not() {
        let saved = r#"<html-blob><p>&quot;a&quot;&nbsp;&amp; <a href="http://b.c">b.c</a><br>c<br/></p></html-blob>"#;
        assert_eq!(without_editors_markup(saved).unwrap(), "\"a\" & b.c\nc\n");
        for edited in ["<b>a</b>", r#"<a href="http://b.c">the spec</a>"#] {
            assert_eq!(without_editors_markup(edited), None);
        }
    }

    #[test]
    fn a_users_text_keeps_its_lines_and_links() {
        let html = r#"<b>Bring</b><ul><li>a &amp; b</li><li><a href="http://b.c">the form</a></li></ul><a href="http://d.e">http://d.e</a>"#;
        assert_eq!(
            as_text(html),
            "Bring\n- a & b\n- the form (http://b.c)\nhttp://d.e"
        );
        let plain = "Ask <ana@example.com> if a < b";
        assert_eq!(as_text(plain), plain);
    }
}
