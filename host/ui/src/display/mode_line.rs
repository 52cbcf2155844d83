//! The mode line, as `mode-line-format` describes it.

use tenon_buffer::buffer::{BUFFER_FILE_NAME, MODE_NAME, with_current};
use tenon_buffer::edit::BUFFER_READ_ONLY;
use tenon_buffer::files::BUFFER_FILE_CODING_SYSTEM;
use tenon_buffer::{Buffer, columns};
use tenon_lisp::eval::control;
use tenon_lisp::prelude::*;
use tenon_lisp::text::coding::{Coding, Encoding, LineEnd};

use crate::window::{Window, selected_window};

/// Constructs can refer to themselves.
const DEPTH_LIMIT: usize = 100;
const WIDTH_LIMIT: usize = 1000;

fn construct(source: &str) -> Value {
    tenon_lisp::reader::read_str(source).unwrap_or(NIL)
}

variables! {
    /// What the mode line shows: a string with %-constructs, a variable, or a list of such things.
    /// (VARIABLE THEN ELSE) chooses, (WIDTH ...) pads or if negative cuts, and (:eval FORM) computes.
    pub static MODE_LINE_FORMAT: Local("mode-line-format") = construct(
        r#"("-" "%Z" mode-line-modified "-  " mode-line-buffer-identification "   " mode-line-position "  " mode-line-modes
            mode-line-misc-info "%-")"#
    );
    /// The part of the mode line that says whether the buffer is modified or read-only.
    static MODIFIED: Local("mode-line-modified") = construct(r#"("%*" "%+")"#);
    /// The part of the mode line that names the buffer.
    static BUFFER_IDENTIFICATION: Local("mode-line-buffer-identification") = construct(r#"("%12b")"#);
    /// The part of the mode line that says where point is.
    static POSITION: Global("mode-line-position") = construct(
        r#"((-3 "%p") (line-number-mode (column-number-mode (10 " (%l,%c)") (6 " L%l")) (column-number-mode (5 " C%c"))))"#
    );
    /// The part of the mode line that names the major and minor modes.
    static MODES: Global("mode-line-modes") = construct(r#"("%[" "(" mode-name mode-line-process minor-mode-alist "%n" ")" "%]" " ")"#);
    /// The part of the mode line after the modes.
    static MISC_INFO: Global("mode-line-misc-info") = construct(r#"((global-mode-string ("" global-mode-string " ")))"#);
    /// What the mode line shows about the buffer's process.
    static PROCESS: Local("mode-line-process") = NIL;
    /// What the mode line shows in every buffer, after the modes.
    static GLOBAL_MODE_STRING: Global("global-mode-string") = NIL;
    /// An alist of minor modes' variables, each with what the mode line shows while it is non-nil.
    static MINOR_MODE_ALIST: Global("minor-mode-alist") = NIL;
}

struct Renderer<'a> {
    window: &'a Window,
    buffer: Gc<Buffer>,
    /// Whether the window shows the end of the buffer.
    shows_end: bool,
}

fn fit(mut text: Text, width: i64) -> Text {
    let limit = (width.unsigned_abs() as usize).min(WIDTH_LIMIT);
    if width < 0 {
        return text.slice(0..text.len().min(limit));
    }
    text.push_repeated(0x20, limit.saturating_sub(text.len()));
    text
}

impl Renderer<'_> {
    fn render(&self, construct: &Value, depth: usize) -> Result<Text> {
        let (head, rest) = (construct.car(), construct.cdr());
        if depth > DEPTH_LIMIT {
            Ok("*too-deep*".into())
        } else if let Some(string) = construct.as_string() {
            self.expand(&string.text().clone(), depth)
        } else if let Some(variable) = construct.as_symbol() {
            let value = Some(variable.value_or_nil()).filter(|value| value != construct);
            value.map_or_else(
                || Ok(Text::default()),
                |value| {
                    value.as_string().map_or_else(|| self.render(&value, depth + 1), |text| Ok(text.text().clone()))
                },
            )
        } else if head == sym!(":eval") {
            let value = control::attempt(sym!("error"), || tenon_lisp::eval::eval(&rest.car()))?;
            self.render(&value.unwrap_or(NIL), depth + 1)
        } else if head == sym!(":propertize") {
            self.render(&rest.car(), depth + 1)
        } else if let Some(variable) = head.as_symbol().filter(|_| construct.is_cons()) {
            self.render(&rest.nth(usize::from(variable.value_or_nil().is_nil())), depth + 1)
        } else if let Some(width) = head.as_fixnum() {
            Ok(fit(self.render(&cons("", rest), depth + 1)?, width))
        } else {
            construct.iter().try_fold(Text::default(), |mut text, part| {
                text.push_text(&self.render(&part, depth + 1)?);
                Ok(text)
            })
        }
    }

    fn expand(&self, template: &Text, depth: usize) -> Result<Text> {
        let (mut text, mut chars) = (Text::default(), template.wide_chars().peekable());
        while let Some(c) = chars.next() {
            if c != '%' as Char {
                text.push(c);
                continue;
            }
            let digits = std::iter::from_fn(|| chars.next_if(|c| (0x30..0x3A).contains(c)));
            let width =
                digits.fold(0_i64, |width, digit| width.saturating_mul(10).saturating_add(i64::from(digit - 0x30)));
            text.push_text(&fit(self.field(chars.next().and_then(char::from_u32).unwrap_or('%'), depth)?, width));
        }
        Ok(text)
    }

    fn field(&self, code: char, depth: usize) -> Result<Text> {
        let (buffer, point) = (&self.buffer, self.window.point());
        let (is_modified, is_read_only) = (buffer.is_modified(), BUFFER_READ_ONLY.is_true());
        let recursion = crate::command::recursion_depth().saturating_sub(crate::minibuffer::minibuffer_depth());
        Ok(Text::from(match code {
            'b' => {
                return self
                    .render(&list![sym!(":propertize"), buffer.name.get().to_string().replace('%', "%%")], depth + 1);
            }
            'm' => return self.render(&MODE_NAME.get(), depth + 1),
            'f' => BUFFER_FILE_NAME.get().to::<String>().unwrap_or_default(),
            'l' => (buffer.count_newlines(buffer.start()..point) + 1).to_string(),
            'c' | 'C' => (columns::column_at(buffer, point) + usize::from(code == 'C')).to_string(),
            'i' => buffer.accessible().len().to_string(),
            'p' | 'P' => self.extent(),
            '*' if is_read_only => "%".into(),
            '*' | '+' | '&' if is_modified => "*".into(),
            '+' if is_read_only => "%".into(),
            '*' | '+' | '&' | '@' => "-".into(),
            'n' if buffer.accessible() != buffer.whole() => " Narrow".into(),
            '[' | ']' => code.to_string().repeat(recursion),
            '-' => "-".repeat(self.window.size.get().0),
            'z' | 'Z' => coding_mnemonic(code == 'Z'),
            '%' => "%".into(),
            _ => String::new(),
        }))
    }

    fn extent(&self) -> String {
        let above = self.window.start() - self.buffer.start();
        match (above == 0, self.shows_end) {
            (true, true) => "All".into(),
            (true, false) => "Top".into(),
            (false, true) => "Bot".into(),
            (false, false) => format!("{:2}%", (100 * above).div_ceil(self.buffer.accessible().len()).min(99)),
        }
    }
}

fn coding_mnemonic(shows_line_end: bool) -> String {
    let coding = BUFFER_FILE_CODING_SYSTEM.get().to::<Coding>().unwrap_or(Coding::UNDECIDED);
    let letter = match coding.encoding {
        Encoding::Undecided | Encoding::Ascii => '-',
        Encoding::Latin1 => '1',
        Encoding::Raw => '=',
        Encoding::Utf8 | Encoding::Utf8WithSignature | Encoding::Utf16(..) => 'U',
    };
    let line_end = match coding.line_end.filter(|_| shows_line_end) {
        Some(LineEnd::Dos) => "(DOS)",
        Some(LineEnd::Mac) => "(Mac)",
        _ if shows_line_end => ":",
        _ => "",
    };
    format!("{letter}{line_end}")
}

/// The text of `construct` for `window`.
pub fn render(construct: &Value, window: &Window, buffer: &Gc<Buffer>, shows_end: bool) -> Result<Text> {
    with_current(buffer, || Renderer { window, buffer: buffer.clone(), shows_end }.render(construct, 0))
}

/// Return the text that FORMAT, which is like `mode-line-format', gives for WINDOW. In batch mode it is empty.
#[primitive]
fn format_mode_line(format: &Value, _face: OrNil, window: Option<Gc<Window>>, _buffer: OrNil) -> Result<Text> {
    if crate::session::NONINTERACTIVE.is_true() {
        return Ok(Text::default());
    }
    let window = window.unwrap_or_else(selected_window);
    render(format, &window, &window.buffer(), call!("window-end", &window)?.as_natural() == Some(window.buffer().end()))
}

/// Ask for the mode line to be brought up to date, and return ALL. Every redisplay does that anyway.
#[primitive]
fn force_mode_line_update(all: OrNil) -> Value {
    all.clone()
}
