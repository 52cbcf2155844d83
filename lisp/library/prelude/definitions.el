;;; definitions.el --- Defining variables and functions  -*- lexical-binding: t -*-

(defvar defun-declarations-alist
  (list (list 'indent (lambda (name _ value) `(function-put ',name 'lisp-indent-function ',value)))
        (list 'doc-string (lambda (name _ value) `(function-put ',name 'doc-string-elt ',value)))
        (list 'pure (lambda (name _ value) `(function-put ',name 'pure ',value)))
        (list 'side-effect-free (lambda (name _ value) `(function-put ',name 'side-effect-free ',value)))
        (list 'interactive-only (lambda (name _ value) `(function-put ',name 'interactive-only ',value)))
        (list 'completion (lambda (name _ value) `(function-put ',name 'completion-predicate #',value)))
        (list 'modes (lambda (name _ &rest modes) `(function-put ',name 'command-modes ',modes)))
        (list 'obsolete (lambda (name _ new when) `(make-obsolete ',name ',new ,when)))
        (list 'advertised-calling-convention
              (lambda (name _ signature when) `(set-advertised-calling-convention ',name ',signature ,when)))
        (list 'compiler-macro
              (lambda (name arglist expander)
                `(function-put ',name 'compiler-macro
                               #',(if (symbolp expander) expander `(lambda (,@(cadr expander) ,@arglist) ,@(cddr expander))))))
        (list 'gv-expander (lambda (name arglist handler) (gv--declaration 'gv-define-expander name arglist handler)))
        (list 'gv-setter (lambda (name arglist handler) (gv--declaration 'gv-define-setter name arglist handler))))
  "The properties that `declare' takes in a function, each as (NAME HANDLER).
The handler gets the function's name and arguments and the declared values, and returns a form to evaluate.")

(defvar macro-declarations-alist
  (cons (list 'debug (lambda (name _ spec) `(put ',name 'edebug-form-spec ',spec))) defun-declarations-alist)
  "Like `defun-declarations-alist', for macros.")

(defmacro defsubst (name arglist &rest body)
  "Define NAME as a function of ARGLIST with BODY, which a compiler may open in its callers."
  (declare (indent 2) (doc-string 3))
  `(defun ,name ,arglist ,@body))

(defmacro defvar-local (symbol &rest value-and-docstring)
  "Define SYMBOL with VALUE-AND-DOCSTRING as `defvar' does, and make it local wherever it is set."
  (declare (indent 2) (doc-string 3))
  `(progn (defvar ,symbol ,@value-and-docstring) (make-variable-buffer-local ',symbol)))

(defun internal--assignments (pairs make)
  "Return a form of the assignments that MAKE gives for each variable and value in PAIRS."
  (let (forms)
    (while pairs
      (unless (symbolp (car pairs)) (error "Attempting to set a non-symbol: %s" (car pairs)))
      (push (funcall make (pop pairs) (pop pairs)) forms))
    (macroexp-progn (nreverse forms))))

(defmacro setq-default (&rest pairs)
  "Set the default value of each variable in PAIRS to the value of the form after it."
  (internal--assignments pairs (lambda (variable value) `(set-default ',variable ,value))))

(defmacro setq-local (&rest pairs)
  "Set each variable in PAIRS, in the current buffer only, to the value of the form after it."
  (unless (zerop (% (length pairs) 2)) (error "PAIRS must have an even number of variable/value members"))
  (internal--assignments pairs (lambda (variable value) `(set (make-local-variable ',variable) ,value))))

(defmacro bound-and-true-p (var)
  "Return the value of VAR, or nil if it is void."
  `(and (boundp ',var) ,var))

(defun make-obsolete (obsolete-name current-name when)
  "Note that the function OBSOLETE-NAME gave way to CURRENT-NAME in version WHEN."
  (put obsolete-name 'byte-obsolete-info (list current-name nil when))
  obsolete-name)

(defun make-obsolete-variable (obsolete-name current-name when &optional access-type)
  "Note that the variable OBSOLETE-NAME gave way to CURRENT-NAME in version WHEN, for ACCESS-TYPE if given."
  (put obsolete-name 'byte-obsolete-variable (list current-name access-type when))
  obsolete-name)

(defmacro define-obsolete-function-alias (obsolete-name current-name when &optional docstring)
  "Make OBSOLETE-NAME an alias of the function CURRENT-NAME with DOCSTRING, obsolete since WHEN."
  (declare (indent defun) (doc-string 4))
  `(progn (defalias ,obsolete-name ,current-name ,docstring) (make-obsolete ,obsolete-name ,current-name ,when)))

(defmacro define-obsolete-variable-alias (obsolete-name current-name when &optional docstring)
  "Make OBSOLETE-NAME an alias of the variable CURRENT-NAME with DOCSTRING, obsolete since WHEN."
  (declare (indent defun) (doc-string 4))
  `(progn (defvaralias ,obsolete-name ,current-name ,docstring)
          (dolist (property '(saved-value saved-variable-comment))
            (unless (get ,current-name property)
              (when (get ,obsolete-name property) (put ,current-name property (get ,obsolete-name property)))))
          (make-obsolete-variable ,obsolete-name ,current-name ,when)))

(defun set-advertised-calling-convention (function signature _when)
  "Have help show SIGNATURE as the arguments of FUNCTION."
  (put function 'advertised-calling-convention signature))

(defun function-alias-p (func &optional _noerror)
  "Return the chain of symbols that the function FUNC is an alias of, or nil."
  (let (chain)
    (while (and (symbolp func) (setq func (symbol-function func)) (symbolp func))
      (push func chain))
    (nreverse chain)))

(defun interactive-p ()
  "Return t if the calling function was run as a command by the user."
  (and (not executing-kbd-macro) (not noninteractive)
       (eq (nth 1 (backtrace-frame 2 'interactive-p)) 'funcall-interactively)))
