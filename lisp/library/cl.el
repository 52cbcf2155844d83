;;; cl.el --- The old names of cl-lib's functions and macros  -*- lexical-binding: t -*-

(require 'cl-lib)

(mapatoms (lambda (symbol)
            (when (and (fboundp symbol) (string-match-p "\\`cl-[^-]" (symbol-name symbol))
                       (not (string-match-p "\\`cl-\\(?:generic\\|defgeneric\\|defmethod\\|no-\\|flet\\'\\|struct-\\)" (symbol-name symbol))))
              ;; Where Emacs Lisp has the plain name, the old one has a star.
              (let* ((plain (substring (symbol-name symbol) 3)) (old (intern (if (fboundp (intern plain)) (concat plain "*") plain))))
                (unless (fboundp old) (defalias old symbol))))))

(defmacro flet (bindings &rest body)
  "Evaluate BODY with the functions of BINDINGS, each (NAME ARGS BODY...), redefined for all callers."
  (declare (indent 1))
  `(cl-letf ,(mapcar (lambda (binding) `((symbol-function ',(car binding)) (cl-function (lambda ,@(cdr binding))))) bindings) ,@body))

(defun cl--lexically (binder bindings body)
  "Return a form in which BINDER makes BINDINGS around BODY lexically, even in dynamically bound code."
  (if lexical-binding `(,binder ,bindings ,@body) `(eval '(,binder ,bindings ,@body) t)))

(defmacro lexical-let (bindings &rest body)
  "Like `let' of BINDINGS around BODY, but closures capture the variables even in dynamically bound code."
  (declare (indent 1))
  (cl--lexically 'let bindings body))

(defmacro lexical-let* (bindings &rest body)
  "Like `lexical-let' around BODY, but make BINDINGS in turn."
  (declare (indent 1))
  (cl--lexically 'let* bindings body))

(defmacro defsetf (name arg1 &rest args)
  "Define how to set the place NAME: with the function ARG1, or with the argument list ARG1 and ARGS, (STORE) and a body."
  (declare (indent 2))
  (if (symbolp arg1) `(gv-define-simple-setter ,name ,arg1 ,(car args)) `(gv-define-setter ,name (,(caar args) ,@arg1) ,@(cdr args))))

(provide 'cl)
