;;; cl-arguments.el --- Argument lists with defaults, keywords and destructuring  -*- lexical-binding: t -*-

(defconst cl--lambda-list-keywords '(&optional &rest &body &key &allow-other-keys &aux &whole &environment &cl-defs))

;;;###autoload
(defun cl--check-keys (arguments known)
  "Signal an error if the property list ARGUMENTS has a keyword that is not KNOWN, unless it allows others."
  (unless (plist-get arguments :allow-other-keys)
    (while arguments
      (unless (or (memq (car arguments) known) (eq (car arguments) :allow-other-keys))
        (error "Keyword argument %S not one of %S" (car arguments) known))
      (unless (cdr arguments) (error "Missing argument for %S" (car arguments)))
      (setq arguments (cddr arguments)))))

(defun cl--bind-target (target form)
  "Return the `let*' bindings that give TARGET, a variable or an argument list, the value of FORM."
  (cond ((null target) `((,(make-symbol "ignored") ,form)))
        ((symbolp target) `((,target ,form)))
        (t (cl--destructure target form))))

(defun cl--key-of (spec)
  "Return the keyword of the `&key' parameter SPEC."
  (let ((name (car (ensure-list spec))))
    (if (consp name) (car name) (intern (concat ":" (string-remove-prefix "_" (symbol-name name)))))))

(defun cl--destructure (arglist form)
  "Return the `let*' bindings that take the value of FORM apart as ARGLIST says."
  (let* ((rest (make-symbol "rest")) (whole (make-symbol "whole")) (bindings `((,rest ,whole) (,whole ,form)))
         (wrong `(signal 'wrong-number-of-arguments (list ',arglist (safe-length ,whole))))
         (add (lambda (target form) (setq bindings (nconc (nreverse (cl--bind-target target form)) bindings))))
         section open keys lenient)
    (while (consp arglist)
      (let* ((spec (pop arglist)) (target (if (and section (consp spec)) (car spec) spec)) (default (car-safe (cdr-safe spec))))
        (cond ((eq spec '&whole) (funcall add (pop arglist) whole))
              ((eq spec '&environment) (funcall add (pop arglist) 'macroexpand-all-environment))
              ((memq spec '(&rest &body)) (setq open t) (funcall add (pop arglist) rest))
              ((eq spec '&allow-other-keys) (setq lenient t))
              ((memq spec '(&optional &key &aux)) (setq section spec open (or open (eq spec '&key))))
              ((null section) (funcall add spec `(if ,rest (pop ,rest) ,wrong)))
              ((eq section '&aux) (funcall add target default))
              ((eq section '&optional)
               (when (nth 2 (ensure-list spec)) (funcall add (nth 2 spec) `(and ,rest t)))
               (funcall add target `(if ,rest (pop ,rest) ,default)))
              (t (let ((found `(plist-member ,rest ',(car (push (cl--key-of spec) keys)))))
                   (when (nth 2 (ensure-list spec)) (funcall add (nth 2 spec) `(and ,found t)))
                   (funcall add (if (consp target) (cadr target) target)
                            (if default `(if ,found (cadr ,found) ,default) `(cadr ,found))))))))
    (cond (arglist (funcall add arglist rest))
          ((and keys (not lenient)) (funcall add nil `(cl--check-keys ,rest ',(reverse keys))))
          ((not open) (funcall add nil `(if ,rest ,wrong))))
    (nreverse bindings)))

;;;###autoload
(defun cl--transform-lambda (arglist body &optional block)
  "Return the (ARGLIST . BODY) of a plain function that does what ARGLIST and BODY say, inside BLOCK if given."
  (let* ((parts (macroexp-parse-body body))
         (forms (if block `((cl-block ,block ,@(cdr parts))) (cdr parts)))
         (rest (make-symbol "rest"))
         plain)
    (if (and (proper-list-p arglist)
             (not (memq nil (mapcar (lambda (parameter)
                                      (and parameter (symbolp parameter) (not (memq parameter (cddr cl--lambda-list-keywords)))))
                                    arglist))))
        `(,arglist ,@(car parts) ,@forms)
      (while (and (consp arglist) (car arglist) (symbolp (car arglist)) (not (memq (car arglist) cl--lambda-list-keywords)))
        (push (pop arglist) plain))
      `((,@(nreverse plain) &rest ,rest) ,@(car parts) (let* ,(cl--destructure arglist rest) ,@forms)))))

;;;###autoload
(defmacro cl-defun (name args &rest body)
  "Like `defun' of NAME, but ARGS may have defaults, `&key', `&aux' and patterns, and BODY is in a block NAME."
  (declare (indent 2) (doc-string 3))
  `(defun ,name ,@(cl--transform-lambda args body name)))

;;;###autoload
(defmacro cl-defmacro (name args &rest body)
  "Like `defmacro' of NAME with BODY, but ARGS is as for `cl-defun' and may have `&body' and `&environment'."
  (declare (indent 2) (doc-string 3))
  `(defmacro ,name ,@(cl--transform-lambda args body name)))

(defalias 'cl-defsubst 'cl-defun)

(defmacro cl-function (func)
  "Like `function', but a lambda expression FUNC may have arguments as for `cl-defun'."
  (list 'function (if (eq (car-safe func) 'lambda) (cons 'lambda (cl--transform-lambda (cadr func) (cddr func))) func)))

;;;###autoload
(defmacro cl-destructuring-bind (args expr &rest body)
  "Bind the variables of ARGS, which is as for `cl-defun', to the parts of the value of EXPR, and evaluate BODY."
  (declare (indent 2))
  `(let* ,(cl--destructure args expr) ,@body))

(defmacro cl-define-compiler-macro (func args &rest body)
  "Record a rewriting of the calls of FUNC, which BODY makes from ARGS. Tenon runs the function itself instead."
  (declare (indent 2))
  `(put ',func 'compiler-macro
        (lambda (cl--form &rest cl--arguments)
          ,(if (eq (car args) '&whole)
               `(let ((,(cadr args) cl--form)) (cl-destructuring-bind ,(cddr args) cl--arguments ,@body))
             `(cl-destructuring-bind ,args cl--arguments ,@body)))))

(provide 'cl-arguments)
