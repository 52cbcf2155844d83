//! No file, terminal or signal loses the user's text.

use rustix::process::Signal;
use tenon_tests::{Home, Terminal};

fn home() -> Home {
    Home::new(env!("CARGO_BIN_EXE_tenon"))
}

fn edit(home: &Home, file: &str) -> Terminal {
    Terminal::start(home.editor().args(["-Q", file]))
}

#[test]
fn any_file_is_saved_as_it_was_read() {
    let every_byte: Vec<u8> = (0..=255).collect();
    let contents: [&[u8]; 10] = [
        b"no final newline",
        b"dos\r\nlines\r\n",
        b"mixed\r\nline\nends\r",
        b"\xef\xbb\xbfsigned\n",
        b"\xff\xfea\0\r\0\n\0",
        b"\xff\xfeodd",
        b"caf\xe9\n",
        b"caf\xc3\xa9 \xc3\n",
        b"\xf4\x8f\xbf\xbf \xed\xa0\x80\n",
        &every_byte,
    ];
    for content in contents {
        let home = home();
        home.write("file", content);
        let mut terminal = edit(&home, "file");
        terminal.type_keys("x DEL C-x C-s");
        terminal.expect("Wrote");
        assert_eq!(home.read("file").unwrap().escape_ascii().to_string(), content.escape_ascii().to_string());
    }
}

#[test]
fn an_unreadable_file_is_reported() {
    let home = home();
    // Not even root can read a link to itself.
    std::os::unix::fs::symlink("loop", home.path().join("loop")).unwrap();
    let mut terminal = edit(&home, "notes");
    terminal.type_keys("kept C-x C-f loop RET");
    terminal.expect("symbolic link");
    assert_eq!(terminal.rows()[1], "kept");
}

#[test]
fn text_that_cannot_be_saved_stays_in_its_buffer() {
    let home = home();
    let mut terminal = edit(&home, "sub/notes");
    // Not even root can write below a plain file.
    home.write("sub", "");
    terminal.type_keys("kept C-x C-s");
    terminal.wait_until(|terminal| terminal.rows()[20..].concat().contains("sub"));
    assert!(!terminal.screen().contains("Wrote"));
    terminal.type_keys("C-g C-x C-w ~/elsewhere RET");
    terminal.expect("Wrote");
    assert_eq!(home.read("elsewhere").unwrap(), b"kept");
}

#[test]
fn a_terminal_that_is_too_small_says_so_until_it_grows() {
    let home = home();
    let mut terminal = edit(&home, "notes");
    terminal.type_keys("kept");
    terminal.resize(2, 30);
    terminal.expect("too small");
    terminal.resize(10, 40);
    terminal.expect("kept");
    assert!(terminal.rows()[8].contains("notes"));
}

#[test]
fn quitting_restores_the_terminal() {
    let home = home();
    let mut terminal = edit(&home, "notes");
    assert!(!terminal.is_restored());
    terminal.type_keys("C-x C-c");
    assert!(terminal.wait_for_exit().success());
    assert!(terminal.is_restored());
}

#[test]
fn a_fatal_signal_restores_the_terminal_and_rescues_unsaved_text() {
    for signal in [Signal::TERM, Signal::HUP] {
        let home = home();
        let mut terminal = edit(&home, "notes");
        terminal.type_keys("unsaved");
        terminal.signal(signal);
        terminal.wait_for_exit();
        assert!(terminal.is_restored());
        assert_eq!(home.read("#notes#").unwrap(), b"unsaved");
    }
}

#[test]
fn c_g_interrupts_what_would_not_end() {
    for endless in ["(while t)", r#"(while t (string-match "\\(a*\\)*\\1b" (make-string 60 ?a)))"#] {
        let home = home();
        let bind = format!(r#"(global-set-key [f5] (lambda () (interactive) (message "Busy") {endless}))"#);
        let mut terminal = Terminal::start(home.editor().args(["-Q", "--eval", &bind]));
        terminal.send("<f5>");
        terminal.expect("Busy");
        terminal.send("C-g");
        terminal.expect("Quit");
    }
}

#[test]
fn absurd_lisp_is_an_error_and_not_the_end_of_the_process() {
    for form in [
        "(letrec ((f (lambda () (1+ (funcall f))))) (funcall f))",
        "(let ((max-lisp-eval-depth most-positive-fixnum)) (letrec ((f (lambda () (1+ (funcall f))))) (funcall f)))",
        "(let ((ring (list 1 2))) (setcdr (cdr ring) ring) (length ring))",
        "(let (a b) (dotimes (_ 1000000) (setq a (list a) b (list b))) (equal a b))",
        "(read (make-string 1000000 40))",
        "(make-vector most-positive-fixnum nil)",
        "(make-string most-positive-fixnum ?a)",
    ] {
        let home = home();
        let caught = format!("(condition-case nil {form} (error (princ 'refused)))");
        assert_eq!(home.run(home.editor().args(["--batch", "--eval", &caught]), "").stdout, b"refused", "{form}");
    }
}

#[test]
fn a_syntax_error_names_its_place() {
    let home = home();
    home.write("broken.el", "(setq a 1)\n  )\n");
    let output = home.run(home.editor().args(["--batch", "-l", "broken.el"]), "");
    assert!(String::from_utf8_lossy(&output.stderr).contains("broken.el:2:"), "{output:?}");
}

#[test]
fn an_init_file_reads_the_same_however_it_was_saved() {
    let source = ";;; -*- lexical-binding: t -*-\n(setq greeting (let ((a \"café\n\")) (lambda () a)))\n";
    let utf_16 = format!("\u{feff}{source}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin_1 = source.chars().map(|c| u8::try_from(c).unwrap()).collect();
    for content in
        [source.into(), format!("\u{feff}{source}").into(), source.replace('\n', "\r\n").into(), utf_16, latin_1]
    {
        let (home, content): (_, Vec<u8>) = (home(), content);
        home.write(".emacs", content);
        let show = r#"(message "Same: %s" (equal (funcall greeting) "café\n"))"#;
        Terminal::start(home.editor().args(["--eval", show])).expect("Same: t");
    }
}
