//! File names and URLs at point.

use tenon_plugin_api::prelude::*;

use crate::{Bounds, from_cons, pattern, run_around_point, text_of, to_cons};

/// The characters of a file name, as they are written between a regexp's brackets.
#[variable]
static THING_AT_POINT_FILE_NAME_CHARS: Variable<Text> = Variable::new("-@~/[:alnum:]_.${}#%,:");

/// A regexp for a URL that is marked as one, whose first group is the URL.
#[variable]
static THING_AT_POINT_MARKEDUP_URL_REGEXP: Variable<Text> = Variable::new("<URL:\\([^<>\n]+\\)>");

/// A regexp for what follows the scheme of a URL.
#[variable]
static THING_AT_POINT_URL_PATH_REGEXP: Variable<Text> = Variable::new("[^]\t\n \"'<>[^`{}]*[^]\t\n \"'<>[^`{}.,;]+");

/// A regexp for the start of a URL, or nil to use `thing-at-point-uri-schemes'.
#[variable]
static THING_AT_POINT_BEGINNING_OF_URL_REGEXP: Variable<Option<Text>> = Variable::new(None);

/// The strings that start a URL.
#[variable]
static THING_AT_POINT_URI_SCHEMES: Variable<Vec<String>> = Variable::new(&[
    "aaa://",
    "about:",
    "acap://",
    "apt:",
    "bzr://",
    "bzr+ssh://",
    "attachment:/",
    "chrome://",
    "cid:",
    "content://",
    "crid://",
    "cvs://",
    "data:",
    "dav:",
    "dict://",
    "doi:",
    "dns:",
    "dtn:",
    "feed:",
    "file:/",
    "finger://",
    "fish://",
    "ftp://",
    "geo:",
    "git://",
    "go:",
    "gopher://",
    "h323:",
    "http://",
    "https://",
    "im:",
    "imap://",
    "info:",
    "ipp:",
    "irc://",
    "irc6://",
    "ircs://",
    "iris.beep:",
    "jar:",
    "ldap://",
    "ldaps://",
    "magnet:",
    "mailto:",
    "mid:",
    "mtqp://",
    "mupdate://",
    "news:",
    "nfs://",
    "nntp://",
    "opaquelocktoken:",
    "pop://",
    "pres:",
    "resource://",
    "rmi://",
    "rsync://",
    "rtsp://",
    "rtspu://",
    "service:",
    "sftp://",
    "sip:",
    "sips:",
    "smb://",
    "sms:",
    "snmp://",
    "soap.beep://",
    "soap.beeps://",
    "ssh://",
    "svn://",
    "svn+ssh://",
    "tag:",
    "tel:",
    "telnet://",
    "tftp://",
    "tip://",
    "tn3270://",
    "udp://",
    "urn:",
    "uuid:",
    "vemmi://",
    "webcal://",
    "xri://",
    "xmlrpc.beep://",
    "xmlrpc.beeps://",
    "z39.50r://",
    "z39.50s://",
    "xmpp:",
    "gemini://",
    "fax:",
    "man:",
    "mms://",
    "mmsh://",
    "modem:",
    "prospero:",
    "snews:",
    "wais://",
]);

const URL_CHARACTERS: &str = "--:=&?$+@-Z_[:alpha:]~#,%;*()!'[]";

pub fn file_name_bounds(editor: &Editor) -> Result<Option<Bounds>> {
    Ok(Some(run_around_point(editor, THING_AT_POINT_FILE_NAME_CHARS.get(editor)?)?).filter(|name| !name.is_empty()))
}

/// Where the name at point is, and the file's full name, if there is such a file.
pub fn existing_file(editor: &Editor) -> Result<Option<(Bounds, Text)>> {
    let Some(bounds) = file_name_bounds(editor)? else { return Ok(None) };
    let name: Text = editor.call("substitute-in-file-name", (editor.text(bounds.clone())?,))?;
    let name: Text = editor.call("expand-file-name", (name,))?;
    Ok(editor.call::<bool>("file-exists-p", (&name,))?.then_some((bounds, name)))
}

/// Return the name of the existing file at point, or nil. LAX and BOUNDS are not used.
#[function]
fn thing_at_point_file_at_point(editor: &Editor, _lax: Flag, _bounds: Flag) -> Result<Option<Text>> {
    Ok(existing_file(editor)?.map(|(_, name)| name))
}

/// Return the bounds of the URL at point, or nil. If LAX is non-nil, it need not have a scheme.
#[function]
fn thing_at_point_bounds_of_url_at_point(editor: &Editor, lax: Flag) -> Result<Value> {
    let line_length = editor.line_end()? - editor.line_start()?;
    if pattern::match_at_point(editor, &THING_AT_POINT_MARKEDUP_URL_REGEXP, line_length)?.is_some() {
        return Ok(to_cons(editor, editor.matched(1)?));
    }
    let (point, run) = (editor.point(), run_around_point(editor, URL_CHARACTERS)?);
    let start = editor.skip(run.start, point, |c| !c.is_ascii_alphanumeric())?;
    let end = editor.skip(run.end, point, |c| ":;.,!?'".contains(c))?;
    let url =
        editor.save_excursion(|| well_formed(editor, start..end))?.filter(|url| url.start <= point && point <= url.end);
    Ok(to_cons(editor, url.or((lax && start < end).then_some(start..end))))
}

/// The part of `run` from a scheme on, less the end of any brackets that the URL stands in.
fn well_formed(editor: &Editor, run: Bounds) -> Result<Option<Bounds>> {
    let schemes = match THING_AT_POINT_BEGINNING_OF_URL_REGEXP.get(editor)? {
        Some(regexp) => regexp,
        None => editor.call("regexp-opt", (THING_AT_POINT_URI_SCHEMES.get(editor)?,))?,
    };
    editor.goto(run.start);
    let Some(scheme) = editor.search_forward(schemes, run.end)? else { return Ok(None) };
    let end = scheme.end + path_length(editor.char_before(scheme.start)?, &editor.string(scheme.end..run.end)?);
    Ok((end > scheme.end).then_some(scheme.start..end))
}

/// How many characters of `path` belong to a URL that comes after `opener`.
fn path_length(opener: Option<char>, path: &str) -> usize {
    let closer = match opener {
        Some('(') => ')',
        Some('[') => ']',
        _ => return path.chars().count(),
    };
    let mut depth = 1;
    let is_inside = |c: &char| {
        depth += i64::from(Some(*c) == opener) - i64::from(*c == closer);
        depth > 0
    };
    path.chars().take_while(is_inside).count()
}

/// Return the URL at point, or nil. If LAX is non-nil, guess a missing scheme.
/// BOUNDS, if non-nil, says where the URL is.
#[function]
fn thing_at_point_url_at_point(
    editor: &Editor,
    lax: Flag,
    bounds: Option<(Position, Position)>,
) -> Result<Option<String>> {
    let bounds =
        if bounds.is_some() { bounds } else { editor.call("thing-at-point-bounds-of-url-at-point", (lax,))? };
    let Some(text) = text_of(editor, from_cons(bounds).filter(|url| !url.is_empty()))? else { return Ok(None) };
    let url: String = text.to_string().lines().map(str::trim).collect();
    if editor.is_match(r"\`[a-zA-Z][-a-zA-Z0-9+.]*:", &url)? {
        return Ok(Some(url));
    }
    Ok(lax.then(|| guess_scheme(&url)).flatten().map(|scheme| format!("{scheme}{url}")))
}

fn guess_scheme(address: &str) -> Option<&'static str> {
    let host = address.split('/').next()?;
    match host.split_once('.') {
        _ if host.contains('@') => Some("mailto:"),
        Some(("ftp", _)) => Some("ftp://"),
        Some((name, domain)) if !name.is_empty() && !domain.is_empty() => Some("https://"),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_ends_with_the_brackets_around_it() {
        assert_eq!(path_length(Some('('), "a(b)c),d"), 5);
        assert_eq!(path_length(Some(' '), "a)b"), 3);
    }

    #[test]
    fn a_scheme_is_guessed_from_the_host() {
        assert_eq!(
            ["a@b.c", "ftp.b.c", "b.c/@", "b"].map(guess_scheme),
            [Some("mailto:"), Some("ftp://"), Some("https://"), None]
        );
    }
}
