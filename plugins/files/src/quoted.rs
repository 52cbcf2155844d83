//! File names that start with `/:`, in which nothing has a special meaning.

use tenon_plugin_api::prelude::*;

entries!("file-name-handler-alist" => r#"'("\\`/:" . file-name-non-special)"#);

/// Return t if NAME starts with /:, which keeps it from file name handlers.
#[function]
fn file_name_quoted_p(name: FileName, _top: Flag) -> bool {
    name.to_bytes().starts_with(b"/:")
}

/// Return NAME with /: before it.
#[function]
fn file_name_quote(editor: &Editor, name: FileName, top: Flag) -> Result<FileName> {
    editor.call("concat", ("/:", file_name_unquote(editor, name, top)))
}

/// Return NAME without any /: before it.
#[function]
fn file_name_unquote(editor: &Editor, name: FileName, _top: Flag) -> FileName {
    match name.to_bytes().strip_prefix(b"/:") {
        Some([]) => FileName::new(editor, "/"),
        Some(rest) => FileName::new(editor, rest),
        None => name,
    }
}

/// The name by which the system knows `name`.
pub fn plain(editor: &Editor, name: &FileName) -> FileName {
    file_name_unquote(editor, name.clone(), false)
}

/// Which arguments of `operation` name files.
fn file_arguments(operation: &str) -> &'static [usize] {
    match operation {
        "copy-file" | "copy-directory" | "rename-file" | "add-name-to-file" | "make-symbolic-link" => &[0, 1],
        "file-newer-than-file-p" | "file-equal-p" | "file-in-directory-p" => &[0, 1],
        "file-name-completion" | "file-name-all-completions" => &[1],
        "write-region" => &[2, 4, 5],
        "process-file" | "start-file-process" | "make-process" | "shell-command" => &[],
        _ => &[0],
    }
}

/// Carry out the file OPERATION, with ARGUMENTS, on a name that starts with /: and without any other handler.
#[function]
fn file_name_non_special(editor: &Editor, operation: Symbol, arguments: &[Value]) -> Result<Value> {
    let run = |arguments: &[Value]| {
        editor.with_binding("file-name-handler-alist", (), || editor.apply(&operation, arguments))
    };
    match operation.name().as_str() {
        "substitute-in-file-name" => Ok(arguments.first().cloned().unwrap_or_default()),
        "file-remote-p" | "file-local-copy" => Ok(Value::NIL),
        "expand-file-name"
        | "abbreviate-file-name"
        | "directory-file-name"
        | "file-name-as-directory"
        | "file-name-directory"
        | "file-name-nondirectory"
        | "file-name-sans-versions" => run(arguments),
        name => {
            let mut arguments = arguments.to_vec();
            for &index in file_arguments(name) {
                if let Some(argument) = arguments.get_mut(index).filter(|it| it.is_string()) {
                    *argument = plain(editor, &argument.to(editor)?).into_lisp(editor);
                }
            }
            let directory = plain(editor, &editor.get("default-directory")?);
            let result = match file_arguments(name) {
                [] => editor.with_binding("default-directory", directory, || run(&arguments))?,
                _ => run(&arguments)?,
            };
            match name {
                "file-truename" => Ok(file_name_quote(editor, result.to(editor)?, false)?.into_lisp(editor)),
                _ => Ok(result),
            }
        }
    }
}
