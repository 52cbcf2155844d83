;;; cl-control.el --- Common Lisp's blocks, bindings, conditionals and assignments  -*- lexical-binding: t -*-

(require 'gv)

(defun cl--block-tag (name)
  "Return the catch tag of the block NAME."
  (intern (format "--cl-block-%s--" name)))

(defun cl--mentions-p (symbol tree)
  "Return non-nil if SYMBOL occurs in the code TREE."
  (while (and (consp tree) (not (if (eq (car tree) 'quote) (eq (car-safe (cdr tree)) symbol) (cl--mentions-p symbol (car tree)))))
    (setq tree (and (not (eq (car tree) 'quote)) (cdr tree))))
  (or (consp tree) (eq tree symbol)))

;;;###autoload
(defmacro cl-block (name &rest body)
  "Evaluate BODY, which `cl-return-from' with NAME leaves at once."
  (declare (indent 1))
  (let ((code (macroexpand-all (cons 'progn body) macroexpand-all-environment)) (tag (cl--block-tag name)))
    (if (cl--mentions-p tag code) `(catch ',tag ,code) code)))

;;;###autoload
(defmacro cl-return-from (name &optional result)
  "Leave the block NAME, which returns RESULT."
  (declare (indent 1))
  `(throw ',(cl--block-tag name) ,result))

;;;###autoload
(defmacro cl-return (&optional result)
  "Leave the innermost block named nil, which returns RESULT."
  `(cl-return-from nil ,result))

(defmacro cl-dolist (spec &rest body)
  "Like `dolist' with SPEC and BODY, inside a block named nil."
  (declare (indent 1))
  `(cl-block nil (dolist ,spec ,@body)))

(defmacro cl-dotimes (spec &rest body)
  "Like `dotimes' with SPEC and BODY, inside a block named nil."
  (declare (indent 1))
  `(cl-block nil (dotimes ,spec ,@body)))

(defun cl--do (binder assigner steps end body)
  "Return the loop of `cl-do', which binds STEPS with BINDER and steps them with ASSIGNER until END, around BODY."
  `(cl-block nil
     (,binder ,(mapcar (lambda (step) (take 2 (ensure-list step))) steps)
       (while (not ,(car end))
         ,@body
         (,assigner ,@(mapcan (lambda (step) (and (cddr (ensure-list step)) (list (car step) (nth 2 step)))) steps)))
       ,@(or (cdr end) '(nil)))))

(defmacro cl-do (steps endtest &rest body)
  "Bind STEPS, each (VAR INIT [STEP]), and evaluate BODY and step them until ENDTEST, (TEST RESULT...), holds."
  (declare (indent 2))
  (cl--do 'let 'cl-psetq steps endtest body))

(defmacro cl-do* (steps endtest &rest body)
  "Like `cl-do' with STEPS, ENDTEST and BODY, but bind and step the variables in turn."
  (declare (indent 2))
  (cl--do 'let* 'setq steps endtest body))

(defmacro cl-do-symbols (spec &rest body)
  "Evaluate BODY for each symbol of an obarray. SPEC is (VAR [OBARRAY [RESULT]])."
  (declare (indent 1))
  `(cl-block nil (mapatoms (lambda (,(car spec)) ,@body) ,(cadr spec)) ,(nth 2 spec)))

(defmacro cl-tagbody (&rest labels-or-stmts)
  "Evaluate the forms of LABELS-OR-STMTS, in which (go LABEL) jumps to the atom LABEL. Return nil."
  (let ((tag (make-symbol "tag")) (next (make-symbol "next")) (index 0) labels steps)
    (dolist (item labels-or-stmts)
      (if (atom item) (push (cons item index) labels) (push `(when (<= ,next ,index) ,item) steps))
      (setq index (1+ index)))
    `(let ((,next 0))
       (cl-macrolet ((go (label) (list 'throw '',tag (or (cdr (assoc label ',labels)) (error "Unknown label: %S" label)))))
         (while (setq ,next (catch ',tag ,@(nreverse steps) nil)))))))

(defmacro cl-prog (bindings &rest body)
  "Evaluate BODY as `cl-tagbody' does, inside BINDINGS and a block named nil."
  (declare (indent 1))
  `(cl-block nil (let ,bindings (cl-tagbody ,@body))))

;;;###autoload
(defmacro cl-case (expr &rest clauses)
  "Evaluate the body of the first of CLAUSES whose key, or list of keys, is `eql' to EXPR; t or `otherwise' always is."
  (declare (indent 1))
  (macroexp-let2 macroexp-copyable-p value expr
    (cons 'cond (mapcar (lambda (clause)
                          (cons (cond ((memq (car clause) '(t otherwise)) t)
                                      ((listp (car clause)) `(memql ,value ',(car clause)))
                                      (t `(,(if (symbolp (car clause)) 'eq 'eql) ,value ',(car clause))))
                                (or (cdr clause) '(nil))))
                        clauses))))

(defmacro cl-ecase (expr &rest clauses)
  "Like `cl-case' on EXPR, but signal an error if none of CLAUSES applies."
  (declare (indent 1))
  (macroexp-let2 macroexp-copyable-p value expr
    `(cl-case ,value ,@clauses (t (error "cl-ecase failed: %s, %s" ,value ',(flatten-tree (mapcar #'car clauses)))))))

;;; Local functions and macros

(defun cl--with-local-functions (variables body)
  "Return BODY expanded so that each function in the alist VARIABLES is the value of its variable."
  (let ((environment macroexpand-all-environment))
    (dolist (entry variables)
      (push (cons (car entry) (lambda (&rest args) `(funcall ,(cdr entry) ,@args))) environment))
    (macroexpand-all (cons 'progn body)
                     (cons (cons :cl-local-functions (append variables (cdr (assq :cl-local-functions environment)))) environment))))

(defun cl--function-variables (bindings)
  "Return an alist of the names of the function BINDINGS, each with a new variable."
  (mapcar (lambda (binding) (cons (car binding) (make-symbol (symbol-name (car binding))))) bindings))

(defun cl--local-function (binding)
  "Return the form for the function that BINDING, (NAME FORM) or (NAME ARGS BODY...), defines."
  (if (cddr binding) (cons 'lambda (cl--transform-lambda (cadr binding) (cddr binding) (car binding))) (cadr binding)))

;;;###autoload
(defmacro cl-flet (bindings &rest body)
  "Evaluate BODY with local functions: each of BINDINGS is (NAME ARGS BODY...) or (NAME FORM)."
  (declare (indent 1))
  (let ((variables (cl--function-variables bindings)))
    `(let ,(mapcar (lambda (binding) (list (cdr (assq (car binding) variables)) (cl--local-function binding))) bindings)
       ,(cl--with-local-functions variables body))))

(defmacro cl-flet* (bindings &rest body)
  "Like `cl-flet' around BODY, but each of BINDINGS can call those before it."
  (declare (indent 1))
  (if bindings `(cl-flet (,(car bindings)) (cl-flet* ,(cdr bindings) ,@body)) (cons 'progn body)))

;;;###autoload
(defmacro cl-labels (bindings &rest body)
  "Like `cl-flet' around BODY, but the functions of BINDINGS can call themselves and each other."
  (declare (indent 1))
  (let ((variables (cl--function-variables bindings)))
    `(let ,(mapcar #'cdr variables)
       ,(cl--with-local-functions
         variables
         (append (mapcar (lambda (binding) `(setq ,(cdr (assq (car binding) variables)) ,(cl--local-function binding))) bindings)
                 (or body '(nil)))))))

(defun cl--loop-tail-calls (form function repeat)
  "Return FORM with its tail calls of the variable FUNCTION replaced by what REPEAT makes of their arguments."
  (let* ((recur (lambda (form) (cl--loop-tail-calls form function repeat)))
         (on-last (lambda (list fixed) (if (length> list fixed) `(,@(butlast list) ,(funcall recur (car (last list)))) list))))
    (cl-case (car-safe form)
      (funcall (if (eq (cadr form) function) (funcall repeat (cddr form)) form))
      ((progn and or) (funcall on-last form 1))
      (if `(if ,(nth 1 form) ,(funcall recur (nth 2 form)) ,@(funcall on-last (nthcdr 3 form) 0)))
      (cond (cons 'cond (mapcar (lambda (clause) (funcall on-last clause 1)) (cdr form))))
      ((let let*) (if (memq t (mapcar (lambda (binding) (special-variable-p (car (ensure-list binding)))) (cadr form)))
                      form
                    (funcall on-last form 2)))
      (t form))))

;;;###autoload
(defmacro named-let (name bindings &rest body)
  "Like `let' of BINDINGS, but BODY can call NAME to run again with new values. A tail call takes no stack."
  (declare (indent 2))
  (let* ((function (make-symbol (symbol-name name))) (again (make-symbol "again")) (result (make-symbol "result"))
         (pairs (mapcar (lambda (binding) (list (car (ensure-list binding)) (make-symbol "next"))) bindings))
         (repeat (lambda (values) `(setq ,@(mapcan (lambda (pair) (list (cadr pair) (pop values))) pairs) ,again t))))
    `(let (,function)
       (setq ,function
             (lambda ,(mapcar #'cadr pairs)
               (let ((,again t) ,result)
                 (while ,again
                   (setq ,again nil
                         ,result (let ,pairs ,(cl--loop-tail-calls (cl--with-local-functions (list (cons name function)) body) function repeat))))
                 ,result)))
       (funcall ,function ,@(mapcar (lambda (binding) (car (cdr-safe binding))) bindings)))))

;;;###autoload
(defmacro cl-macrolet (bindings &rest body)
  "Evaluate BODY with local macros: each of BINDINGS is (NAME ARGS BODY...)."
  (declare (indent 1))
  (macroexpand-all (cons 'progn body)
                   (append (mapcar (lambda (binding)
                                     (cons (car binding) (eval (cons 'lambda (cl--transform-lambda (cadr binding) (cddr binding))) t)))
                                   bindings)
                           macroexpand-all-environment)))

;;;###autoload
(defmacro cl-symbol-macrolet (bindings &rest body)
  "Evaluate BODY with each symbol of BINDINGS, (SYMBOL EXPANSION), standing for its expansion."
  (declare (indent 1))
  (macroexpand-all (cons 'progn body)
                   (cons (cons :cl-symbol-macros (append bindings (cdr (assq :cl-symbol-macros macroexpand-all-environment))))
                         macroexpand-all-environment)))

(defmacro cl-progv (symbols values &rest body)
  "Evaluate BODY with the list SYMBOLS bound dynamically to the list VALUES."
  (declare (indent 2))
  `(let ((cl--values ,values))
     (eval (list 'let (mapcar (lambda (symbol) (list symbol (list 'quote (pop cl--values)))) ,symbols)
                 (list 'funcall (list 'quote (lambda () ,@body)))))))

(defmacro cl-with-gensyms (names &rest body)
  "Evaluate BODY with each of NAMES bound to a new uninterned symbol."
  (declare (indent 1))
  `(let ,(mapcar (lambda (name) `(,name (gensym ,(symbol-name name)))) names) ,@body))

(defmacro cl-once-only (names &rest body)
  "Evaluate BODY, which makes a form, so that the forms in the variables NAMES are evaluated just once in it."
  (declare (indent 1))
  `(macroexp-let2* nil ,names ,@body))

(defmacro cl-eval-when (when &rest body)
  "Evaluate BODY if WHEN has `eval' or `:execute'."
  (declare (indent 1))
  (and (or (memq 'eval when) (memq :execute when)) (cons 'progn body)))

(defmacro cl-load-time-value (form &optional _read-only)
  "Expand to the value of FORM."
  (list 'quote (eval form t)))

(defmacro cl-locally (&rest body) "Evaluate BODY." (cons 'progn body))
(defmacro cl-the (_type form) "Return the value of FORM, which is of TYPE." form)
(defmacro cl-declare (&rest _specs) "Give advice to a compiler. This is nil." nil)
(defmacro cl-declaim (&rest _specs) "Give advice to a compiler. This is nil." nil)

;;; Assignments

;;;###autoload
(defmacro cl-callf (func place &rest args)
  "Set PLACE to what FUNC gives for its value and ARGS."
  (declare (indent 2))
  (gv-letplace (getter setter) place (funcall setter `(,func ,getter ,@args))))

(defmacro cl-callf2 (func arg1 place &rest args)
  "Set PLACE to what FUNC gives for ARG1, its value and ARGS."
  (declare (indent 3))
  (macroexp-let2 nil first arg1 (gv-letplace (getter setter) place (funcall setter `(,func ,first ,getter ,@args)))))

;;;###autoload
(defmacro cl-incf (place &optional x)
  "Add X, by default 1, to PLACE, and return the result."
  `(cl-callf + ,place ,(or x 1)))

;;;###autoload
(defmacro cl-decf (place &optional x)
  "Subtract X, by default 1, from PLACE, and return the result."
  `(cl-callf - ,place ,(or x 1)))

;;;###autoload
(defmacro cl-pushnew (x place &rest keys)
  "Put X at the front of the list in PLACE unless it is there, as `cl-member' with KEYS sees it."
  `(cl-callf2 cl-adjoin ,x ,place ,@keys))

(defun cl--with-places (places make &optional accessors)
  "Return what MAKE gives for a list of (GETTER . SETTER) for PLACES. ACCESSORS are those done so far."
  (if places
      (gv-letplace (getter setter) (car places) (cl--with-places (cdr places) make (cons (cons getter setter) accessors)))
    (funcall make (reverse accessors))))

(defun cl--assign-in-parallel (accessors forms)
  "Return a form that computes all FORMS and then stores them through ACCESSORS."
  (let ((values (mapcar (lambda (form) (list (make-symbol "value") form)) forms)))
    `(let ,values ,@(mapcar (lambda (accessor) (funcall (cdr accessor) (car (pop values)))) accessors) nil)))

(defmacro cl-psetf (&rest args)
  "Like `setf' on ARGS, but compute all the values before setting any place. Return nil."
  (let (places forms)
    (while args (push (pop args) places) (push (pop args) forms))
    (cl--with-places (nreverse places) (lambda (accessors) (cl--assign-in-parallel accessors (reverse forms))))))

(defalias 'cl-psetq 'cl-psetf)

(defmacro cl-shiftf (place &rest args)
  "Give PLACE and each of ARGS but the last the value of the next, and return the old value of PLACE."
  (cl--with-places (butlast (cons place args))
                   (lambda (accessors)
                     `(prog1 ,(caar accessors) ,(cl--assign-in-parallel accessors (append (mapcar #'car (cdr accessors)) (last args)))))))

(defmacro cl-rotatef (&rest args)
  "Give each place in ARGS the value of the next, and the last that of the first. Return nil."
  (cl--with-places args (lambda (accessors) (cl--assign-in-parallel accessors (mapcar #'car (append (cdr accessors) (take 1 accessors)))))))

;;;###autoload
(defmacro cl-letf (bindings &rest body)
  "Like `let' around BODY, but BINDINGS may be of any places, which get their old values back afterwards."
  (declare (indent 1))
  (let (variables places values)
    (dolist (binding bindings)
      (let ((value (list (make-symbol "value") (if (cdr binding) (cadr binding) (car binding)))))
        (push value values)
        (if (symbolp (macroexpand-all (car binding) macroexpand-all-environment))
            (push (list (car binding) (car value)) variables)
          (push (list (car binding) (car value)) places))))
    (setq places (nreverse places))
    `(let ,(nreverse values)
       ,(cl--with-places
         (mapcar #'car places)
         (lambda (accessors)
           (let* ((saved (mapcar (lambda (accessor) (list (make-symbol "old") (car accessor))) accessors))
                  (store (lambda (sources) (mapcar (lambda (accessor) (funcall (cdr accessor) (pop sources))) accessors))))
             `(let (,@saved ,@variables)
                (unwind-protect (progn ,@(funcall store (mapcar #'cadr places)) ,@(or body '(nil)))
                  ,@(funcall store (mapcar #'car saved))))))))))

;;;###autoload
(defmacro cl-letf* (bindings &rest body)
  "Like `cl-letf' around BODY, but make BINDINGS in turn."
  (declare (indent 1))
  (if bindings `(cl-letf (,(car bindings)) (cl-letf* ,(cdr bindings) ,@body)) (cons 'progn body)))

;;; Multiple values, which are lists

(defalias 'cl-values #'list)
(defalias 'cl-values-list #'identity)
(defalias 'cl-multiple-value-list #'identity)
(defalias 'cl-multiple-value-apply #'apply)
(defalias 'cl-multiple-value-call #'apply)
(defalias 'cl-nth-value #'nth)
(defalias 'cl-gensym #'gensym)

(defmacro cl-multiple-value-bind (vars form &rest body)
  "Bind VARS to the elements of the list that FORM returns, and evaluate BODY."
  (declare (indent 2))
  (let ((values (make-symbol "values")))
    `(let* ((,values ,form) ,@(mapcar (lambda (variable) `(,variable (pop ,values))) vars)) ,@body)))

(defmacro cl-multiple-value-setq (vars form)
  "Set VARS to the elements of the list that FORM returns, and return the first."
  (declare (indent 1))
  (let ((values (make-symbol "values")))
    `(let ((,values ,form)) (prog1 (car ,values) (setq ,@(mapcan (lambda (variable) (list variable `(pop ,values))) vars))))))

(defmacro cl-prog* (bindings &rest body)
  "Like `let*' with BINDINGS, inside a block named nil, and with BODY as in `cl-tagbody'."
  (declare (indent 1))
  `(cl-block nil (let* ,bindings (cl-tagbody ,@body))))

(defmacro cl-do-all-symbols (spec &rest body)
  "Evaluate BODY for each interned symbol. SPEC is (VAR [RESULT])."
  (declare (indent 1))
  `(cl-do-symbols (,(car spec) nil ,(cadr spec)) ,@body))

(defun cl-constantly (value)
  "Return a function that takes any arguments and returns VALUE."
  (lambda (&rest _) value))

(defun cl-gentemp (&optional prefix)
  "Return a newly interned symbol whose name begins with PREFIX, by default \"T\"."
  (let (name)
    (while (intern-soft (setq name (symbol-name (gensym (if (stringp prefix) prefix "T"))))))
    (intern name)))

(defun cl-proclaim (spec)
  "Take note of the declaration SPEC. Only (special VARS...) has an effect."
  (when (eq (car-safe spec) 'special)
    (dolist (variable (cdr spec)) (internal--define-uninitialized-variable variable))))

(defun cl-fresh-line (&optional stream)
  "Print a newline to STREAM unless it is at the start of a line."
  (terpri stream t))

(defun cl-compiler-macroexpand (form)
  "Return FORM as its compiler macros rewrite it."
  (let* ((handler (and (symbolp (car-safe form)) (get (car-safe form) 'compiler-macro)))
         (new (if handler (apply handler form (cdr form)) form)))
    (if (eq new form) form (cl-compiler-macroexpand new))))

(provide 'cl-control)
