;;; syntax.el --- Parser states, balanced expressions and syntax properties  -*- lexical-binding: t -*-

(defun ppss-two-character-syntax (ppss) "Return the syntax of a last character of PPSS that may begin a pair." (nth 10 ppss))

(defun forward-same-syntax (&optional arg)
  "Move over ARG runs of characters that have one syntax, backward if ARG is negative."
  (interactive "^p")
  (dotimes (_ (abs (or arg 1)))
    (if (< (or arg 1) 0)
        (skip-syntax-backward (string (char-syntax (char-before))))
      (skip-syntax-forward (string (char-syntax (char-after)))))))

(provide 'syntax)

(defvar forward-sexp-function nil "If non-nil, the function that `forward-sexp' calls with its count.")

(defun syntax-class (syntax)
  "Return the number of the class in SYNTAX, an entry of a syntax table, or nil for nil."
  (and syntax (logand (car syntax) 65535)))

(defun syntax-ppss-depth (ppss)
  "Return the depth in parentheses of the parser state PPSS."
  (car ppss))

(defun syntax-ppss-context (ppss)
  "Return `string' or `comment' if the parser state PPSS is inside one, and otherwise nil."
  (cond ((nth 3 ppss) 'string) ((nth 4 ppss) 'comment)))

(defun syntax-ppss-toplevel-pos (ppss)
  "Return the start of the outermost list, string or comment that the parser state PPSS is in, or nil."
  (or (car (nth 9 ppss)) (nth 8 ppss)))

(defun ppss-depth (ppss) "Return the depth in parentheses of PPSS." (nth 0 ppss))
(defun ppss-innermost-start (ppss) "Return the start of the innermost list of PPSS." (nth 1 ppss))
(defun ppss-last-complete-sexp-start (ppss) "Return the start of the last whole expression of PPSS." (nth 2 ppss))
(defun ppss-string-terminator (ppss) "Return what ends the string that PPSS is in." (nth 3 ppss))
(defun ppss-comment-depth (ppss) "Return t, or the depth, if PPSS is in a comment." (nth 4 ppss))
(defun ppss-quoted-p (ppss) "Return t if PPSS is just after an escape." (nth 5 ppss))
(defun ppss-min-depth (ppss) "Return the least depth that the parse of PPSS reached." (nth 6 ppss))
(defun ppss-comment-style (ppss) "Return the style of the comment that PPSS is in." (nth 7 ppss))
(defun ppss-comment-or-string-start (ppss) "Return the start of the comment or string of PPSS." (nth 8 ppss))
(defun ppss-open-parens (ppss) "Return the starts of the lists that are open in PPSS." (nth 9 ppss))

(defun forward-word-strictly (&optional arg)
  "Like `forward-word' with ARG, but go by the syntax table alone."
  (let ((find-word-boundary-function-table (make-char-table nil))) (forward-word arg)))

(defun backward-word-strictly (&optional arg)
  "Like `backward-word' with ARG, but go by the syntax table alone."
  (forward-word-strictly (- (or arg 1))))

(defun syntax-propertize-wholelines (start end)
  "Return START and END widened to whole lines, as a cons, or nil if they are that already."
  (let ((wide (save-excursion (cons (progn (goto-char start) (pos-bol))
                                    (progn (goto-char end) (if (bolp) end (pos-bol 2)))))))
    (and (not (equal wide (cons start end))) wide)))

(defun syntax-propertize-multiline (beg end)
  "Return BEG and END widened over the text with a `syntax-multiline' property at them, as a cons."
  (cons (if (get-text-property beg 'syntax-multiline) (previous-single-property-change beg 'syntax-multiline nil (point-min)) beg)
        (if (get-text-property end 'syntax-multiline) (next-single-property-change end 'syntax-multiline nil (point-max)) end)))

(defun internal--syntax-propertize (start end)
  "Have `syntax-propertize-function' do at least the text from START to END, and return where it ended."
  (setq-local parse-sexp-lookup-properties t)
  (save-excursion
    (save-match-data
      (with-silent-modifications
        (while (run-hook-wrapped 'syntax-propertize-extend-region-functions
                                 (lambda (extend)
                                   (let ((wide (funcall extend start end)))
                                     (and wide (or (< (car wide) start) (> (cdr wide) end))
                                          (setq start (min start (car wide)) end (max end (cdr wide))))))))
        (remove-text-properties start end '(syntax-table nil syntax-multiline nil))
        (with-syntax-table (or syntax-ppss-table (syntax-table))
          (funcall syntax-propertize-function start end)))))
  end)

(defun internal--apply-syntax-rules (rules start end)
  "Apply RULES, each (REGEXP . FUNCTION), to the text from START to END; the earliest match always comes next."
  (let ((upcoming (mapcar (lambda (rule) (cons -1 rule)) rules)))
    (goto-char start)
    (while (let ((from (point)) best)
             (dolist (entry upcoming)
               (when (and (car entry) (< (car entry) from))
                 (goto-char from)
                 (setcar entry (and (< from end) (re-search-forward (cadr entry) end t) (match-beginning 0))))
               (when (and (car entry) (or (null best) (< (car entry) (car best)))) (setq best entry)))
             (when best
               (goto-char (car best))
               (re-search-forward (cadr best) end)
               (funcall (cddr best))
               (or (> (point) from) (and (< from end) (goto-char (1+ from)))))))))

(defmacro syntax-propertize-precompile-rules (&rest rules)
  "Return RULES in a form that a variable can hold for use in `syntax-propertize-rules'."
  (list 'quote rules))

(defmacro syntax-propertize-rules (&rest rules)
  "Return a function for `syntax-propertize-function' that applies RULES.
A rule is (REGEXP (GROUP SYNTAX)...), where SYNTAX is a descriptor string, or a form that gives a table entry or nil."
  (let ((action (lambda (highlight)
                  (let* ((group (car highlight)) (syntax (cadr highlight))
                         (entry (if (stringp syntax) `',(string-to-syntax syntax) syntax)))
                    `(when (match-beginning ,group)
                       (let* ((bounds (cons (match-beginning ,group) (match-end ,group))) (entry ,entry))
                         (when entry
                           (put-text-property (car bounds) (cdr bounds) 'syntax-table
                                              (if (stringp entry) (string-to-syntax entry) entry)))))))))
    `(lambda (start end)
       (internal--apply-syntax-rules
        (list ,@(mapcar (lambda (rule) `(cons ,(car rule) (lambda () ,@(mapcar action (cdr rule)))))
                        (mapcan (lambda (rule) (if (symbolp rule) (copy-sequence (symbol-value rule)) (list rule))) rules)))
        start end))))
