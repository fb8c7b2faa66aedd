//! The text of a unit, in which each word of the command stays one word, whatever it holds.

use std::ffi::OsStr;
use std::fmt::Write;
use std::path::Path;

pub fn systemd(program: &Path, arguments: &[&OsStr]) -> String {
    let program = program.as_os_str();
    // systemd refuses these in the path of a program, and takes them in an argument.
    let is_refused = |c: char| c.is_control() || matches!(c, '"' | '\'' | '\\' | '$');
    let start = match program.to_str() {
        Some(path) if !path.contains(is_refused) => systemd_word(program),
        _ => format!(r#"/bin/sh -c 'exec "$$@"' sh {}"#, systemd_word(program)),
    };
    let arguments = Vec::from_iter(arguments.iter().map(|word| systemd_word(word))).join(" ");
    format!(
        "[Unit]\nDescription=Slotwise, which plans tasks into the calendar\n\n\
         [Service]\nType=notify\nExecStart={start} {arguments}\nRestart=on-failure\nRestartSec=30\nWatchdogSec=300\n\n\
         [Install]\nWantedBy=default.target\n"
    )
}

fn systemd_word(word: &OsStr) -> String {
    let mut text = String::from('"');
    let escape = |text: &mut String, bytes: &[u8]| {
        for byte in bytes {
            let _ = write!(text, "\\x{byte:02x}");
        }
    };
    for chunk in word.as_encoded_bytes().utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\\' | '"' => text.extend(['\\', c]),
                '%' | '$' => text.extend([c, c]),
                _ if c.is_control() || is_noncharacter(c) => {
                    escape(&mut text, c.to_string().as_bytes())
                }
                _ => text.push(c),
            }
        }
        escape(&mut text, chunk.invalid());
    }
    text + "\""
}

/// systemd does not take a line with one of them for UTF-8.
fn is_noncharacter(c: char) -> bool {
    matches!(c, '\u{fdd0}'..='\u{fdef}') || u32::from(c) & 0xfffe == 0xfffe
}

pub fn launchd(program: &Path, arguments: &[&OsStr], log: &Path) -> Result<String, String> {
    let mut command = String::new();
    for word in [program.as_os_str()].iter().chain(arguments) {
        command += &format!("    {}\n", plist_string(word)?);
    }
    Ok(format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
  <key>Label</key><string>slotwise</string>
  <key>ProgramArguments</key>
  <array>
{command}  </array>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <key>ThrottleInterval</key><integer>30</integer>
  <key>StandardErrorPath</key>{}
</dict>
</plist>
"#,
        plist_string(log.as_os_str())?
    ))
}

fn plist_string(word: &OsStr) -> Result<String, String> {
    let is_xml = |c: char| matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..);
    let text = word.to_str().filter(|text| text.chars().all(is_xml));
    let text =
        text.ok_or_else(|| format!("XML, and so a launchd unit, cannot hold the path {word:?}"))?;
    let escape = |c: char| match c.is_control() {
        true => format!("&#{};", u32::from(c)),
        false => c.to_string(),
    };
    let text = String::from_iter(html_escape::encode_text(text).chars().map(escape));
    Ok(format!("<string>{text}</string>"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn start(program: &str, argument: &OsStr) -> String {
        let unit = systemd(Path::new(program), &[argument]);
        let line = unit
            .lines()
            .find_map(|line| line.strip_prefix("ExecStart="));
        line.unwrap().to_owned()
    }

    #[test]
    fn odd_paths_stay_one_argument() {
        let odd = OsStr::new("/a \"b\"/100%/$HOME/<c>&\r\n\\");
        assert_eq!(
            start("/my bin/slotwise", odd),
            r#""/my bin/slotwise" "/a \"b\"/100%%/$$HOME/<c>&\x0d\x0a\\""#
        );
        let plist = launchd(Path::new("/a"), &[odd], Path::new("/log")).unwrap();
        assert!(plist.contains("/$HOME/&lt;c&gt;&amp;&#13;&#10;\\</string>"));
    }

    #[test]
    fn a_program_that_systemd_would_refuse_is_started_by_the_shell() {
        assert_eq!(
            start("/home/o'neil/slotwise", OsStr::new("run")),
            r#"/bin/sh -c 'exec "$$@"' sh "/home/o'neil/slotwise" "run""#
        );
    }

    #[cfg(unix)]
    #[test]
    fn bytes_that_are_no_text_are_escaped_or_refused() {
        let word = <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"/caf\xe9");
        assert_eq!(start("/a", word), r#""/a" "/caf\xe9""#);
        assert!(launchd(Path::new("/a"), &[word], Path::new("/log")).is_err());
    }
}
