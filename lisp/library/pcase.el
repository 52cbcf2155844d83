;;; pcase.el --- Pattern matching  -*- lexical-binding: t -*-

;; A pattern becomes a test form that assigns what it captures to hidden variables.  The code that may use them
;; (guards, later patterns, the body) is wrapped in bindings of their real names.

(defvar pcase--captures nil "An alist of the variables of the pattern being compiled, each with its hidden variable.")
(defvar pcase--bound nil "The variables that have been captured on the way to this part of the pattern.")
(defvar pcase--trusting nil "Non-nil means that the value is taken to match, so that its shape is not tested.")

(defun pcase--in-scope (forms)
  "Return a form that evaluates FORMS with the variables captured so far."
  (if pcase--bound
      `(let ,(mapcar (lambda (name) (list name (cdr (assq name pcase--captures)))) pcase--bound) ,@forms)
    (macroexp-progn forms)))

(defun pcase--call (function value)
  "Return the form that applies FUNCTION, as `pred' and `app' take it, to the variable VALUE."
  (cond ((symbolp function) (pcase--in-scope `((,(if (memq function pcase--bound) 'funcall function)
                                                ,@(and (memq function pcase--bound) (list function)) ,value))))
        ((eq (car function) 'not) `(not ,(pcase--call (cadr function) value)))
        ((eq (car function) 'lambda) (pcase--in-scope `((funcall ,function ,value))))
        ((memq '_ function) (pcase--in-scope (list (mapcar (lambda (part) (if (eq part '_) value part)) function))))
        (t (pcase--in-scope `((,@function ,value))))))

(defun pcase--check (test)
  "Return TEST, or t if the value is trusted."
  (if pcase--trusting t test))

(defun pcase--on (form pattern)
  "Return the test of PATTERN against the value of FORM."
  (let ((value (make-symbol "value"))) `(let ((,value ,form)) ,(pcase--test pattern value))))

(defun pcase--capture (name value)
  "Return the test that captures the variable VALUE as NAME, or compares it if NAME has been captured."
  (let ((hidden (cdr (or (assq name pcase--captures) (car (push (cons name (make-symbol (symbol-name name))) pcase--captures))))))
    (if (memq name pcase--bound)
        `(eq ,hidden ,value)
      (push name pcase--bound)
      `(progn (setq ,hidden ,value) t))))

(defun pcase--alternatives (patterns value)
  "Return the test that the variable VALUE matches one of PATTERNS. What the others would capture is nil."
  (let* ((before pcase--bound) (pcase--trusting nil)
         (tests (mapcar (lambda (pattern)
                          (let* ((pcase--bound before) (test (pcase--test pattern value))) (cons test pcase--bound)))
                        patterns)))
    (setq pcase--bound (delete-dups (append (mapcan (lambda (test) (copy-sequence (cdr test))) tests) before nil)))
    (cons 'or (mapcar (lambda (test)
                        (let ((unset (mapcan (lambda (name) (and (not (memq name (cdr test))) (list (cdr (assq name pcase--captures)) nil)))
                                             pcase--bound)))
                          (if unset `(and ,(car test) (progn (setq ,@unset) t)) (car test))))
                      tests))))

(defun pcase--test (pattern value)
  "Return the form that tests PATTERN against the variable VALUE."
  (let ((head (car-safe pattern)) (arguments (cdr-safe pattern)))
    (cond ((memq pattern '(_ t pcase--dontcare)) t)
          ((null pattern) (error "Unknown pattern `nil'"))
          ((or (keywordp pattern) (integerp pattern) (stringp pattern)) (pcase--test (list 'quote pattern) value))
          ((symbolp pattern) (pcase--capture pattern value))
          ((eq head 'quote)
           (pcase--check `(,(if (or (symbolp (car arguments)) (fixnump (car arguments))) 'eq 'equal) ,value ,pattern)))
          ((eq head 'and) (cons 'and (mapcar (lambda (part) (pcase--test part value)) arguments)))
          ((eq head 'or) (pcase--alternatives arguments value))
          ((eq head 'pred) (pcase--check (pcase--call (car arguments) value)))
          ((eq head 'guard) (pcase--check (pcase--in-scope arguments)))
          ((eq head 'app) (pcase--on (pcase--call (car arguments) value) (cadr arguments)))
          ((eq head 'let) (pcase--on (pcase--in-scope (cdr arguments)) (car arguments)))
          ((and head (symbolp head) (pcase--expander head)) (pcase--test (apply (pcase--expander head) arguments) value))
          (t (error "Unknown pattern `%S'" pattern)))))

(defun pcase--expander (name)
  "Return the expander of the pattern NAME, loading the library of a standard one."
  (when-let* ((library (cdr (assq name '((rx . rx) (seq . seq) (map . map) (cl-type . cl-lib) (cl-struct . cl-lib))))))
    (require library))
  (get name 'pcase-macroexpander))

(defun pcase--compile (pattern value make)
  "Return the form that MAKE gives for the test of PATTERN against VALUE, inside its hidden variables."
  (let* ((pcase--captures nil) (pcase--bound nil) (form (funcall make (pcase--test pattern value))))
    (if pcase--captures `(let ,(mapcar #'cdr pcase--captures) ,form) form)))

;;;###autoload
(defmacro pcase (exp &rest cases)
  "Evaluate the body of the first of CASES, each (PATTERN BODY...), that matches the value of EXP.
A pattern is _, a variable, a constant, a backquoted shape, (pred F), (guard FORM), (app F PATTERN),
\(let PATTERN FORM), (and ...), (or ...), or one that `pcase-defmacro' defines."
  (declare (indent 1))
  (let ((value (make-symbol "value")) (pcase--trusting nil) form)
    (dolist (case (reverse cases))
      (setq form (pcase--compile (car case) value (lambda (test) `(if ,test ,(pcase--in-scope (or (cdr case) '(nil))) ,form)))))
    `(let ((,value ,exp)) ,form)))

;;;###autoload
(defmacro pcase-exhaustive (exp &rest cases)
  "Like `pcase' on EXP, but signal an error if none of CASES matches."
  (declare (indent 1))
  (let ((value (make-symbol "value")))
    `(pcase ,exp ,@cases (,value (error "No clause matching `%S'" ,value)))))

(defun pcase--destructure (pattern form make)
  "Return what MAKE gives once the value of FORM has been taken apart by PATTERN, which is trusted to match."
  (let ((value (make-symbol "value")) (pcase--trusting t))
    `(let ((,value ,form)) ,(pcase--compile pattern value (lambda (test) `(progn ,test ,(funcall make)))))))

;;;###autoload
(defmacro pcase-let* (bindings &rest body)
  "Like `let*' around BODY, but each of BINDINGS is (PATTERN FORM), and the value is taken to match."
  (declare (indent 1))
  (let ((form (cons 'progn body)))
    (dolist (binding (reverse bindings) form)
      (let ((pattern (car (ensure-list binding))) (value (car (cdr-safe binding))))
        (setq form (if (symbolp pattern)
                       `(let ((,pattern ,value)) ,form)
                     (pcase--destructure pattern value (lambda () (pcase--in-scope (list form))))))))))

;;;###autoload
(defmacro pcase-let (bindings &rest body)
  "Like `pcase-let*' around BODY, but compute all the values of BINDINGS first."
  (declare (indent 1))
  (let ((values (mapcar (lambda (binding) (list (make-symbol "value") (car (cdr-safe binding)))) bindings)))
    `(let ,values (pcase-let* ,(mapcar (lambda (binding) (list (car (ensure-list binding)) (car (pop values)))) bindings) ,@body))))

;;;###autoload
(defmacro pcase-setq (&rest pairs)
  "Assign the variables of each pattern in PAIRS from the value of the form after it."
  (let (forms)
    (while pairs
      (let ((pattern (pop pairs)) (value (pop pairs)))
        (push (pcase--destructure pattern value
                                  (lambda () (cons 'setq (mapcan (lambda (entry) (list (car entry) (cdr entry))) pcase--captures))))
              forms)))
    (cons 'progn (nreverse forms))))

;;;###autoload
(defmacro pcase-dolist (spec &rest body)
  "Like `dolist' around BODY, but SPEC is (PATTERN LIST)."
  (declare (indent 1))
  (let ((element (make-symbol "element")))
    `(dolist (,element ,@(cdr spec)) (pcase-let* ((,(car spec) ,element)) ,@body))))

;;;###autoload
(defmacro pcase-lambda (lambda-list &rest body)
  "Like `lambda' with BODY, but the parameters in LAMBDA-LIST may be patterns."
  (declare (indent defun) (doc-string 2))
  (let* ((parts (macroexp-parse-body body)) bindings
         (parameters (mapcar (lambda (pattern)
                               (if (symbolp pattern) pattern (cadar (push (list pattern (make-symbol "argument")) bindings))))
                             lambda-list)))
    `(lambda ,parameters ,@(car parts) (pcase-let* ,(nreverse bindings) ,@(cdr parts)))))

;;;###autoload
(defmacro pcase-defmacro (name args &rest body)
  "Define the pattern (NAME . ARGS) to stand for the pattern that BODY returns."
  (declare (indent 2) (doc-string 3))
  `(put ',name 'pcase-macroexpander (lambda ,args ,@body)))

(defun pcase--backquote (shape)
  "Return the pattern that the backquoted SHAPE stands for."
  (cond ((eq (car-safe shape) '\,) (cadr shape))
        ((eq (car-safe shape) '\,@) (error "Unsupported QPAT: %S" shape))
        ((consp shape) (list 'and '(pred consp) (list 'app 'car-safe (pcase--backquote (car shape)))
                             (list 'app 'cdr-safe (pcase--backquote (cdr shape)))))
        ((vectorp shape)
         (let ((index -1))
           `(and (pred vectorp) (pred (length= _ ,(length shape)))
                 ,@(mapcar (lambda (part) `(app (aref _ ,(setq index (1+ index))) ,(pcase--backquote part))) shape))))
        (t (list 'quote shape))))

(put '\` 'pcase-macroexpander #'pcase--backquote)

(provide 'pcase)
