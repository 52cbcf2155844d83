;;; macroexp.el --- Help for writing macros  -*- lexical-binding: t -*-

(defun macroexp-macroexpand (form env)
  "Expand FORM until it is no macro call, with the definitions in ENV."
  (macroexpand form env))

(provide 'macroexp)

(defvar gensym-counter 0 "The number in the name of the next symbol that `gensym' makes.")

(defun gensym (&optional prefix)
  "Return a new uninterned symbol whose name is PREFIX, by default \"g\", and a number."
  (make-symbol (format "%s%d" (or prefix "g") (prog1 gensym-counter (setq gensym-counter (1+ gensym-counter))))))

(defun macrop (object)
  "Return non-nil if OBJECT is, or names, a macro."
  (let ((definition (indirect-function object)))
    (or (eq (car-safe definition) 'macro)
        (and (autoloadp definition) (memq (nth 4 definition) '(macro t))))))

(defun macroexp-progn (exps)
  "Return a form that evaluates the list EXPS."
  (if (cdr exps) (cons 'progn exps) (car exps)))

(defun macroexp-unprogn (exp)
  "Return a list of forms that does what EXP does."
  (if (eq (car-safe exp) 'progn) (or (cdr exp) '(nil)) (list exp)))

(defun macroexp-let* (bindings exp)
  "Return a form that evaluates EXP inside BINDINGS."
  (cond ((null bindings) exp)
        ((eq (car-safe exp) 'let*) `(let* (,@bindings ,@(cadr exp)) ,@(cddr exp)))
        (t `(let* ,bindings ,exp))))

(defun macroexp-if (test then else)
  "Return a form that chooses THEN or ELSE by TEST."
  `(if ,test ,then ,@(and else (macroexp-unprogn else))))

(defun macroexp-const-p (exp)
  "Return non-nil if the form EXP always has the same value."
  (cond ((consp exp) (or (eq (car exp) 'quote) (and (eq (car exp) 'function) (symbolp (cadr exp)))))
        ((symbolp exp) (or (memq exp '(nil t)) (keywordp exp)))
        (t t)))

(defun macroexp-copyable-p (exp)
  "Return non-nil if the form EXP is cheap and safe to evaluate more than once."
  (or (symbolp exp) (macroexp-const-p exp)))

(defun macroexp-quote (value)
  "Return a form whose value is VALUE."
  (if (and (atom value) (macroexp-const-p value)) value (list 'quote value)))

(defmacro macroexp-let2 (test sym exp &rest body)
  "Evaluate BODY, which makes a form, with SYM bound to a form for the value of the form EXP.
That is EXP itself if the function TEST accepts it, and otherwise a variable that the result binds to it."
  (declare (indent 3))
  (let ((form (make-symbol "form")) (result (make-symbol "result")))
    `(let* ((,form ,exp)
            (,sym (if (funcall #',(or test 'macroexp-const-p) ,form) ,form (make-symbol ,(symbol-name sym))))
            (,result (progn ,@body)))
       (if (eq ,sym ,form) ,result (macroexp-let* (list (list ,sym ,form)) ,result)))))

(defmacro macroexp-let2* (test bindings &rest body)
  "Apply `macroexp-let2' with TEST to each of BINDINGS, (SYM EXP) or SYM, around BODY."
  (declare (indent 2))
  (if bindings
      (let ((binding (ensure-list (car bindings))))
        `(macroexp-let2 ,test ,(car binding) ,(car (last binding)) (macroexp-let2* ,test ,(cdr bindings) ,@body)))
    (macroexp-progn body)))

(defun macroexp-parse-body (body)
  "Split BODY into a cons of its docstring and declarations, and its forms."
  (let (preamble)
    (while (and (cdr body)
                (or (stringp (car body)) (memq (car-safe (car body)) '(:documentation declare interactive cl-declare))))
      (push (pop body) preamble))
    (cons (nreverse preamble) body)))

(defun macroexp-warn-and-return (message form &optional _category compile-only _arg)
  "Show MESSAGE, unless it is nil or COMPILE-ONLY, and return FORM."
  (when (and message (not compile-only)) (message "Warning: %s" message))
  form)

(defun macroexp-file-name ()
  "Return the name of the file whose code is being expanded, or nil."
  (let ((file (car (last current-load-list)))) (and (stringp file) file)))

(defun macroexp-compiling-p ()
  "Return non-nil if code is being expanded for a compiled file, which Tenon never writes."
  nil)

(defmacro eval-when-compile (&rest body)
  "Evaluate BODY when the macro is expanded, and expand to its value."
  (declare (indent 0))
  (list 'quote (eval (cons 'progn body) lexical-binding)))

(defmacro eval-and-compile (&rest body)
  "Evaluate BODY when the macro is expanded, so that later macros can use what it defines."
  (declare (indent 0))
  (list 'quote (eval (cons 'progn body) lexical-binding)))

(defun with-no-warnings (&rest body)
  "Return the last of BODY. A compiler would not warn about it."
  (declare (indent 0))
  (car (last body)))

(defmacro with-suppressed-warnings (_warnings &rest body)
  "Evaluate BODY. A compiler would not give the WARNINGS about it."
  (declare (indent 1))
  (macroexp-progn body))

(defmacro declare (&rest _specs)
  "Say something about the enclosing definition; see `defun-declarations-alist'. Elsewhere this is nil."
  nil)

(defmacro declare-function (_function _file &rest _args)
  "Tell a compiler that FUNCTION is defined in FILE. This is nil."
  nil)

(defmacro def-edebug-spec (symbol spec)
  "Record SPEC as the shape of the calls of the macro SYMBOL."
  (declare (indent 1))
  `(put ',symbol 'edebug-form-spec ',spec))

(defun def-edebug-elem-spec (name spec)
  "Record SPEC as what NAME stands for in the shapes of macro calls."
  (declare (indent 1))
  (put name 'edebug-elem-spec spec))
