//! Indenting Lisp.

use tenon_plugin_api::prelude::*;

/// The function that gives the column for a line inside a list, or nil to leave that to the usual rules.
/// It is given the start of the line and the parser's state there.
#[option(group = "lisp")]
static LISP_INDENT_FUNCTION: Variable<Option<Function>> = Variable::new(Some("lisp-indent-function"));

/// How far the body of a definition or special form is indented.
#[option(group = "lisp", safe = "integerp")]
static LISP_BODY_INDENT: Variable<usize> = Variable::new(2);

/// If non-nil, how far every line is indented from the start of its list.
#[option(group = "lisp", safe = "integerp")]
static LISP_INDENT_OFFSET: Variable<Option<i64>> = Variable::new(None);

/// While `lisp-indent-function' runs, the start of the last expression before the line.
#[variable]
static CALCULATE_LISP_INDENT_LAST_SEXP: Variable<Option<Position>> = Variable::new(None);

properties!("lisp-indent-function":
    "progn" => "0", "save-excursion" => "0", "save-restriction" => "0", "save-current-buffer" => "0",
    "let" => "1", "let*" => "1", "while" => "1", "catch" => "1", "prog1" => "1", "unwind-protect" => "1",
    "if" => "2", "condition-case" => "2", "prog2" => "2", "defun" => "2", "defmacro" => "2",
    "lambda" => "defun", "defvar" => "defun", "defconst" => "defun", "defalias" => "defun", "autoload" => "defun",
    "defvaralias" => "defun", "define-abbrev" => "defun", "define-abbrev-table" => "defun",
    "define-category" => "defun", "define-key-after" => "defun", "save-match-data" => "0",
);

/// More arguments than any form has before its body.
const LEADING_ELEMENTS: usize = 12;

/// The list around a line, as far as that line.
struct List<'a> {
    editor: &'a Editor,
    open: Position,
    /// Where the elements before the line start; of a long list, only the first few and the last.
    elements: Vec<Position>,
}

impl<'a> List<'a> {
    fn before(editor: &'a Editor, open: Position, line: Position) -> Result<Self> {
        let (mut elements, mut from) = (Vec::new(), open + 1);
        editor.save_excursion(|| {
            loop {
                editor.goto(from);
                editor.run("forward-comment", (editor.end(),))?;
                let start = editor.point();
                match (start < line)
                    .then(|| editor.attempt("scan-error", || editor.scan_expressions(start, 1)))
                    .transpose()?
                {
                    Some(Ok(Some(end))) if end <= line => from = end,
                    _ => return Ok(()),
                }
                elements.push(start);
                if elements.len() == LEADING_ELEMENTS {
                    let rest: SyntaxState = editor.call("parse-partial-sexp", (from, line))?;
                    elements.extend(rest.last_expression);
                    return Ok(());
                }
            }
        })?;
        Ok(List { editor, open, elements })
    }

    fn is_on_line_of(&self, position: Position, earlier: Position) -> Result<bool> {
        Ok(position <= self.editor.line_at(earlier)?.end)
    }

    /// The first expression on the line of the last element, which may be the tail of an earlier element.
    fn first_of_last_line(&self) -> Result<Position> {
        let line = self.editor.line_at(self.elements.last().copied().unwrap_or(self.open))?.start;
        if self.open < line && !self.editor.syntax_state(line)?.is_in_string {
            return self.editor.skip(line, self.editor.end(), |c| " \t)]".contains(c));
        }
        Ok(self.elements.iter().copied().find(|&element| element >= line).unwrap_or(self.open + 1))
    }

    /// The column for an argument of a call or an element of data.
    fn usual_column(&self) -> Result<usize> {
        let editor = self.editor;
        let anchor = match self.elements[..] {
            [] => self.open + 1,
            [first, ..] if editor.char_after(first)?.is_some_and(|c| matches!(c, '(' | '[')) => first,
            [first, .., last] if !self.is_on_line_of(last, first)? => self.first_of_last_line()?,
            [first, second, ..] if first == self.open + 1 => second,
            [first, ..] => first,
        };
        editor.column_of(anchor)
    }

    /// The column of the first keyword on the last line that starts an element, unless that heads the list.
    fn keyword_column(&self) -> Result<Option<usize>> {
        let first = self.first_of_last_line()?;
        let leader = if Some(&first) == self.elements.first() { self.elements.get(1).copied() } else { Some(first) };
        let keyword = leader.filter(|&leader| self.editor.char_after(leader).is_ok_and(|c| c == Some(':')));
        keyword.map(|keyword| self.editor.column_of(keyword)).transpose()
    }

    /// The name that heads the list.
    fn head(&self) -> Result<Option<String>> {
        let (editor, Some(&start)) = (self.editor, self.elements.first()) else { return Ok(None) };
        let end = editor.destination(|| {
            editor.goto(start);
            editor.skip_syntax("w_", editor.end())
        })?;
        (end > start).then(|| editor.string(start..end)).transpose()
    }

    /// Whether this defines a local function, as an element of the first argument of `cl-flet` does.
    fn is_local_function(&self, open_lists: &[Position]) -> Result<bool> {
        let [.., form, bindings, _] = *open_lists else { return Ok(false) };
        let form = List::before(self.editor, form, bindings)?;
        let binders = ["cl-flet", "cl-flet*", "cl-labels", "cl-macrolet"];
        Ok(form.elements.len() == 1 && form.head()?.is_some_and(|head| binders.contains(&head.as_str())))
    }
}

fn list_at(editor: &Editor, state: &Value, line: Position) -> Result<Option<Position>> {
    Ok(state.nth(1).to::<Option<Position>>(editor)?.filter(|&open| open < line))
}

/// Return the column for the line at INDENT-POINT, where the parser's state is STATE, or nil for the usual one.
/// That follows the `lisp-indent-function' property of the list's head: `defun', the number of arguments that come
/// before the body, or a function that takes these same arguments.
#[function(name = "lisp-indent-function")]
fn column_by_head(editor: &Editor, indent_point: Position, state: Value) -> Result<Value> {
    let Some(open) = list_at(editor, &state, indent_point)? else { return Ok(Value::NIL) };
    let list = List::before(editor, open, indent_point)?;
    let Some(head) = list.head()? else { return Ok(editor.column_of(list.first_of_last_line()?)?.into_lisp(editor)) };
    let symbol: Value = editor.call("intern-soft", (head,))?;
    let method: Value = editor.call("function-get", (&symbol, sym("lisp-indent-function"), sym("macro")))?;
    let method = method.non_nil().map_or_else(|| editor.property(&symbol, "lisp-indent-hook"), Ok)?;
    if method.is_symbol("defun") || list.is_local_function(&state.nth(9).to::<Vec<_>>(editor)?)? {
        lisp_indent_defform(editor, state, indent_point).map(|column| column.into_lisp(editor))
    } else if let Some(count) = method.as_integer() {
        lisp_indent_specform(editor, count, state, indent_point, list.usual_column()?)
    } else {
        method.non_nil().map_or(Ok(Value::NIL), |function| editor.funcall(&function, (indent_point, state)))
    }
}

/// Return the column for the line at INDENT-POINT in a form that has COUNT arguments before its body.
/// STATE is the parser's state there, and NORMAL-INDENT the column for an argument of a call.
#[function]
fn lisp_indent_specform(
    editor: &Editor,
    count: i64,
    state: Value,
    indent_point: Position,
    normal_indent: usize,
) -> Result<Value> {
    let Some(open) = list_at(editor, &state, indent_point)? else { return Ok(Value::NIL) };
    let given = List::before(editor, open, indent_point)?.elements.len() as i64 - 1;
    let (base, step) = (editor.column_of(open)?, LISP_BODY_INDENT.get(editor)?);
    Ok(if given < count {
        editor.list((if given <= 1 { base + 2 * step } else { normal_indent }, open))
    } else {
        let starts_body = given == count && (count == 0 || base + step <= normal_indent);
        if starts_body { base + step } else { normal_indent }.into_lisp(editor)
    })
}

/// Return the column for the line at INDENT-POINT if it is the second of a definition. STATE is the parser's state.
#[function]
fn lisp_indent_defform(editor: &Editor, state: Value, indent_point: Position) -> Result<Option<usize>> {
    let Some(open) = list_at(editor, &state, indent_point)? else { return Ok(None) };
    let list = List::before(editor, open, indent_point)?;
    let is_second = list.is_on_line_of(list.elements.last().copied().unwrap_or(open), open)?;
    is_second.then(|| Ok(editor.column_of(open)? + LISP_BODY_INDENT.get(editor)?)).transpose()
}

/// Return the column for this line as Lisp, or nil if it starts inside a string.
/// A list (COLUMN START) means that later lines may differ. PARSE-START is where to parse from, or a parser's state.
#[function]
fn calculate_lisp_indent(editor: &Editor, parse_start: Option<Value>) -> Result<Value> {
    let line = editor.this_line()?.start;
    editor.save_excursion(|| {
        let state: Value = match parse_start {
            Some(state) if state.is_cons() => state,
            Some(start) => editor.call("parse-partial-sexp", (start, line))?,
            None => editor.call("syntax-ppss", (line,))?,
        };
        if state.nth(3).is_true() {
            return Ok(Value::NIL);
        }
        let Some(open) = list_at(editor, &state, line)? else { return Ok(0.into_lisp(editor)) };
        if let Some(offset) = LISP_INDENT_OFFSET.get(editor)? {
            return Ok((editor.column_of(open)? as i64 + offset).into_lisp(editor));
        }
        let list = List::before(editor, open, line)?;
        let usual = list.usual_column()?;
        let Some(&last) = list.elements.last() else { return Ok(usual.into_lisp(editor)) };
        let state: Value = editor.call("copy-sequence", (state,))?;
        editor.run("setcar", (state.cdr().cdr(), last))?;
        // The function takes point's column for the usual one.
        editor.goto(list.first_of_last_line()?);
        editor.move_to_column(usual)?;
        if let Some(function) = LISP_INDENT_FUNCTION.get(editor)?
            && let Some(column) =
                CALCULATE_LISP_INDENT_LAST_SEXP.with(editor, Some(last), || function.call(editor, (line, state)))?
        {
            return Ok(column);
        }
        let starts_with_keyword = editor.char_after(editor.blanks_around(line)?.end)? == Some(':');
        Ok(if starts_with_keyword { list.keyword_column()? } else { None }.unwrap_or(usual).into_lisp(editor))
    })
}

/// Indent this line as Lisp, or to the column INDENT. A comment with one semicolon goes to the comment column,
/// and one with three stays where it is.
#[command]
fn lisp_indent_line(editor: &Editor, indent: Option<Value>) -> Result<()> {
    let (from_end, line) = (editor.end() - editor.point(), editor.this_line()?);
    let Some(column) = indent.map_or_else(|| calculate_lisp_indent(editor, None), Ok)?.non_nil() else { return Ok(()) };
    editor.goto(editor.blanks_around(line.start)?.end);
    if editor.looking_at(r"\s<\(\S<\|\'\)")? {
        editor.save_excursion(|| editor.run("comment-indent", ()))?;
        editor.move_over(" \t", editor.end())?;
    } else if !editor.looking_at(r"\s<\s<\s<")? {
        editor.run("indent-line-to", (if column.is_cons() { column.car() } else { column },))?;
    }
    editor.goto(editor.point().max(editor.end() - from_end));
    Ok(())
}

/// Indent each line from START to END as Lisp.
#[function]
fn lisp_indent_region(editor: &Editor, start: Position, end: Position) -> Result<()> {
    let indent = || if editor.is_at_line_end()? { Ok(()) } else { lisp_indent_line(editor, None) };
    editor.save_excursion(|| editor.for_each_line(editor.line_at(start)?.start..end, indent))
}

/// Indent the later lines of the expression that starts after point, or those as far as ENDPOS.
#[command]
fn indent_sexp(editor: &Editor, endpos: Option<Position>) -> Result<()> {
    let line_end = editor.this_line()?.end;
    let mut end = endpos.unwrap_or(editor.point());
    while endpos.is_none() && end < line_end {
        let Ok(Some(next)) = editor.attempt("scan-error", || editor.scan_expressions(end, 1))? else { break };
        if end > editor.point() && editor.scan_expressions(next, -1)?.is_some_and(|start| start > line_end) {
            break;
        }
        end = next;
    }
    if end > line_end { lisp_indent_region(editor, line_end + 1, end) } else { Ok(()) }
}

/// Indent the expression after point. With ARG, lay it out afresh.
#[command(interactive = "P")]
fn indent_pp_sexp(editor: &Editor, arg: Flag) -> Result<()> {
    if arg {
        let end = editor.destination(|| editor.run("forward-sexp", ()))?;
        editor.save_excursion(|| editor.run("pp-fill", (editor.point(), end)))?;
    }
    indent_sexp(editor, None)
}

/// Return the column for the comment at point, as `comment-indent-function' does.
#[function]
fn lisp_comment_indent(editor: &Editor) -> Result<Value> {
    editor.call("comment-indent-default", ())
}
